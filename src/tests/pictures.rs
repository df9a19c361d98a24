//! `image` and `resolution`, from the files to the dots. The decoding is done here, when a test says so.

use std::io::Cursor;

use image::{GrayImage, ImageFormat, Luma};

use super::Rig;
use super::rig::{TRUNCATE, is_full, is_invalid};
use crate::files::{self, Error, HandleId};
use crate::pixels::decode::{MAX_ENCODED, decode_for_glass};
use crate::pixels::frame::Resolution;
use crate::screen::quota::User;
use crate::screen::{AccessChange, Screen};

const OLED: &str = "module=ssd1306 refresh=0 owner=7";
const DOTS: usize = 128 * 64;

/// White in so many columns from the left.
fn file(columns: u32, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    GrayImage::from_fn(128, 64, |x, _| Luma([if x < columns { 255 } else { 0 }])).write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn png(columns: u32) -> Vec<u8> {
    file(columns, ImageFormat::Png)
}

fn pnm(columns: u32) -> Vec<u8> {
    file(columns, ImageFormat::Pnm)
}

impl Rig {
    /// Does for the next picture what the decoder would.
    fn decode_next(&mut self) -> Option<files::Result<()>> {
        let (file, glass) = self.fs.start_decoding()?;
        Some(self.fs.finish_decoding(decode_for_glass(&file, glass), self.now())?.1)
    }

    /// What `close` answers.
    fn close_picture(&mut self, id: HandleId) -> files::Result<()> {
        self.fs.submit_picture(id, self.now())?;
        std::iter::from_fn(|| self.decode_next()).last().unwrap_or(Ok(()))
    }

    /// Leaves it open, and not decoded.
    fn begin_picture(&mut self, path: &str, file: &[u8]) -> HandleId {
        let id = self.open(path, TRUNCATE).unwrap();
        self.write(id, 0, file).unwrap();
        id
    }

    fn copy_picture(&mut self, path: &str, file: &[u8]) -> files::Result<()> {
        let id = self.begin_picture(path, file);
        let closed = self.close_picture(id);
        self.release(id);
        closed
    }

    fn lit_dots(&mut self) -> usize {
        let raster = self.glass().raster.unwrap();
        (0..DOTS).filter(|dot| raster.is_lit(dot % 128, dot / 128)).count()
    }
}

#[test]
fn only_a_pixel_display_has_the_files_and_resolution_takes_only_what_it_reads() {
    let mut characters = Rig::new("");
    assert!(characters.node("image").is_err() && characters.node("resolution").is_err());
    assert!(characters.try_put("image", png(1)).unwrap_err().to_string().contains("shows no pictures"));
    let mut rig = Rig::new("module=ssd1306 rotate=90");
    assert_eq!(rig.get("resolution"), "64x128\n");
    rig.put("resolution", "64x128\n");
    assert!(is_invalid(rig.try_put("resolution", "128x64\n")));
}

#[test]
fn text_covers_its_cells_an_alert_covers_all_and_emptying_removes_the_picture() {
    let mut rig = Rig::new(OLED);
    rig.copy_picture("image", &png(128)).unwrap();
    rig.put("line0", "  .\n");
    assert!((DOTS - 48..DOTS - 40).contains(&rig.lit_dots()));
    rig.put("alert", ".\n");
    assert!(rig.lit_dots() < 200);
    rig.put("alert", "");
    rig.put("screen", "");
    assert_eq!(rig.lit_dots(), DOTS);
    for nothing in ["", "\n"] {
        rig.copy_picture("image", &png(128)).unwrap();
        rig.put("image", nothing);
        assert_eq!((rig.lit_dots(), rig.bytes("image").len()), (0, 0));
    }
}

#[test]
fn truncating_keeps_the_picture_until_fsync() {
    let mut rig = Rig::new(OLED);
    rig.copy_picture("image", &png(1)).unwrap();
    let id = rig.open("image", TRUNCATE).unwrap();
    assert_eq!(rig.lit_dots(), 64);
    rig.fsync(id).unwrap();
    assert_eq!(rig.lit_dots(), 0);
}

#[test]
fn of_the_pictures_of_a_stream_that_wait_only_the_newest_is_decoded() {
    let mut rig = Rig::new(OLED);
    let id = rig.begin_picture("image", &[pnm(1), pnm(2), pnm(3), pnm(4)[..100].to_vec()].concat());
    assert_eq!([rig.decode_next(), rig.decode_next()], [Some(Ok(())), None]);
    assert!(is_invalid(rig.close_picture(id)));
    assert_eq!(rig.lit_dots(), 3 * 64);
}

#[test]
fn half_a_picture_fails_each_close_but_is_decoded_once_and_can_be_finished() {
    let mut rig = Rig::new(OLED);
    let file = png(2);
    let id = rig.begin_picture("image", &file[..60]);
    assert!(is_invalid(rig.close_picture(id)));
    assert!(is_invalid(rig.fs.submit_picture(id, rig.now())) && !rig.fs.has_pictures_to_decode());
    rig.write(id, 60, &file[60..]).unwrap();
    rig.close_picture(id).unwrap();
    assert_eq!(rig.lit_dots(), 2 * 64);
    rig.write(id, file.len(), png(5)).unwrap();
    rig.close_picture(id).unwrap();
    assert_eq!(rig.lit_dots(), 5 * 64);
}

#[test]
fn the_holes_of_a_sparse_file_are_black() {
    let mut rig = Rig::new(OLED);
    let header = b"P5 128 64 255\n";
    let id = rig.begin_picture("image", header);
    rig.write(id, 5000, [255; 7]).unwrap();
    rig.fs.truncate(rig.node("image").unwrap(), Some(id), (header.len() + DOTS) as u64, User::ROOT, rig.now()).unwrap();
    rig.close_picture(id).unwrap();
    assert_eq!(rig.lit_dots(), 7);
}

#[test]
fn a_slow_picture_does_not_undo_a_later_write() {
    let mut rig = Rig::new(OLED);
    let slow = rig.begin_picture("image", &png(9));
    rig.copy_picture("image", &png(1)).unwrap();
    rig.close_picture(slow).unwrap();
    assert_eq!(rig.lit_dots(), 64);
}

#[test]
fn users_take_turns_at_the_decoder_and_each_has_a_limit_of_their_own() {
    let mut rig = Rig::new(OLED);
    for (uid, columns) in [(1, 1), (1, 2), (1, 3), (2, 4)] {
        rig.user = User(uid);
        rig.begin_picture("image", &pnm(columns));
    }
    rig.decode_next();
    rig.decode_next();
    assert_eq!(rig.lit_dots(), 4 * 64);

    let mut largest = png(1);
    largest.resize(MAX_ENCODED, 0);
    let hoard = rig.begin_picture("image", &largest);
    assert_eq!(rig.try_put("image", png(1)), Err(Error::TooManyPictureBytes));
    rig.user = User(1);
    rig.copy_picture("image", &png(1)).unwrap();
    rig.release(hoard);
    rig.user = User(2);
    rig.copy_picture("image", &png(1)).unwrap();
}

#[test]
fn a_page_with_a_picture_takes_turns_until_its_time_to_live_is_over() {
    let mut rig = Rig::new(OLED);
    rig.mkdir("pages/logo", 0).unwrap();
    rig.put("pages/logo/ttl_ms", "1000\n");
    for _ in 0..3 {
        rig.copy_picture("pages/logo/image", &png(1)).unwrap();
        rig.wait(900);
        assert_eq!(rig.get("showing"), "pages/logo\n");
    }
    rig.wait(200);
    assert_eq!((rig.lit_dots(), rig.bytes("pages/logo/image").len()), (0, 0));
}

#[test]
fn a_private_page_keeps_its_picture_from_strangers() {
    let mut rig = Rig::new(OLED);
    rig.user = User(1001);
    let blank = rig.bytes("screen.png");
    rig.mkdir("pages/code", 1000).unwrap();
    let opened_early = rig.open("pages/code/image", files::Opening::default()).unwrap();
    let change = AccessChange { mode: Some(0o700), ..AccessChange::default() };
    rig.fs.change_access(rig.node("pages/code").unwrap(), change, rig.now()).unwrap();
    rig.user = User(1000);
    rig.copy_picture("pages/code/image", &png(9)).unwrap();
    assert_ne!(rig.bytes("screen.png"), blank);
    assert!(is_invalid(rig.try_put("pages/code/image", "P7\nsecret 1\nENDHDR\n..")));
    rig.user = User(1001);
    assert_eq!((rig.bytes("screen.png"), rig.stat("pages/code/image").size), (blank, 0));
    assert!(rig.fs.read(opened_early, 0, 100, rig.now()).is_err() && !rig.get("status").contains("secret"));
}

#[test]
fn a_scratch_file_may_be_as_large_as_a_picture_only_if_it_is_one() {
    let mut rig = Rig::new(OLED);
    let mut large = png(3);
    large.resize(2 << 20, 0);
    rig.copy_picture("new.tmp", &large).unwrap();
    assert!(rig.bytes("new.tmp") == large && rig.rename("new.tmp", "line0", 0).is_err());
    rig.rename("new.tmp", "image", 0).unwrap();
    assert_eq!(rig.lit_dots(), 3 * 64);
    assert!(rig.try_put("text.tmp", vec![b'a'; 70_000]).is_err() && Rig::new("").try_put("new.tmp", large).is_err());
}

#[test]
fn renaming_what_is_no_picture_onto_image_fails_and_keeps_both() {
    let mut rig = Rig::new(OLED);
    rig.copy_picture("image", &png(1)).unwrap();
    for bad in [&png(2)[..60], b"text\n"] {
        rig.copy_picture("new.tmp", bad).unwrap();
        assert!(is_invalid(rig.rename("new.tmp", "image", 0)));
        assert_eq!((rig.lit_dots(), rig.bytes("new.tmp")), (64, bad.to_vec()));
    }
}

#[test]
fn a_picture_may_be_finished_after_its_scratch_file_has_been_renamed() {
    let mut rig = Rig::new(OLED);
    let file = png(2);
    let id = rig.begin_picture("new.tmp", &file[..60]);
    rig.rename("new.tmp", "image", 0).unwrap();
    rig.write(id, 60, &file[60..]).unwrap();
    rig.close_picture(id).unwrap();
    assert_eq!(rig.lit_dots(), 2 * 64);
}

#[test]
fn a_saved_picture_comes_back_on_the_same_glass_and_is_named_as_left_out_on_another() {
    let mut rig = Rig::new(OLED);
    rig.copy_picture("image", &png(5)).unwrap();
    let saved = rig.shared.lock().screen.save().unwrap();
    let mut again = Rig::restored(OLED, &saved);
    again.start().unwrap();
    assert_eq!(again.lit_dots(), 5 * 64);
    for other in ["module=ssd1306-128x32", "module=pcf8574"] {
        let other = Rig::cold(other);
        assert_eq!(other.shared.lock().screen.restored(&saved, other.now()).unwrap().left_out, ["image"]);
    }
}

#[test]
fn on_large_glass_the_pictures_that_pages_keep_have_a_limit() {
    let mut rig = Rig::new(OLED);
    let mut features = *rig.shared.lock().screen.features();
    let glass = features.pixels.as_mut().unwrap();
    // One picture of this size is the limit.
    glass.resolution = Resolution { width: 4096, height: 4096 };
    let charset = rig.shared.lock().screen.charset().clone();
    rig.shared.lock().screen = Screen::new(features, charset, rig.now());
    rig.mkdir("pages/second", 0).unwrap();
    rig.copy_picture("image", &png(1)).unwrap();
    assert!(is_full(rig.copy_picture("pages/second/image", &png(1))));
    rig.put("image", "");
    rig.copy_picture("pages/second/image", &png(1)).unwrap();
}
