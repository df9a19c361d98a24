//! What templates draw on a pixel display, `--png`, and the gallery.

use std::fs;
use std::path::Path;

use crate::{Daemon, eventually};

const OLED: &str = "--module ssd1306";

fn pixels(path: &Path) -> Vec<u8> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(fs::read(path).unwrap()));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).map(|_| pixels).unwrap()
}

impl Daemon {
    /// The samples of the picture of the page that shows. There are none if it has no picture.
    pub(super) fn shown_picture(&self) -> Vec<u8> {
        let copy = self.folder.path().join("shown.png");
        let bytes = fs::read(self.path(self.read("showing").trim()).join("image")).unwrap_or_default();
        fs::write(&copy, &bytes).unwrap();
        if bytes.is_empty() { bytes } else { pixels(&copy) }
    }

    fn lit_dots(&self) -> usize {
        self.shown_picture().iter().filter(|&&level| level > 0).count()
    }
}

#[test]
fn a_picture_that_is_missing_or_bad_spoils_nothing_else() {
    let lcd = Daemon::start(OLED);
    lcd.save(
        "page",
        "{% set every = 0.1 %}\n{{ picture('logo', 8, 16, 8, 8) }}\n{{ rect(0, 60, 3, 1) }}\n{{ file('word') }}",
    );
    lcd.save("word", "first");
    let _show = lcd.show("page");
    lcd.await_text("first");
    assert_eq!((lcd.lit_dots(), &*lcd.shown_rows()[0]), (3, "first"));
    assert!(lcd.output("said").contains("picture(\"logo\") has no value: No such file"), "{}", lcd.output("said"));

    for bad in ["words", "P1 2 2 0 0", "P5 60000 60000 255 "] {
        lcd.save("logo", "P1 2 1 0 1\n");
        eventually("its white half is enlarged", || lcd.lit_dots() == 3 + 16);
        lcd.save("logo", bad);
        eventually("it is left out", || lcd.lit_dots() == 3);
    }
    lcd.save("page", "no drawing");
    lcd.await_text("no drawing");
    assert!(lcd.shown_picture().is_empty());
}

#[test]
fn a_page_that_only_draws_shows_and_a_font_lasts_as_long_as_it_is_set() {
    let lcd = Daemon::start(OLED);
    lcd.save("page", "{% set font = '16x32' %}{{ rect(0, 0, 2, 2) }}");
    let _show = lcd.show("page");
    eventually("it shows, in two rows", || lcd.lit_dots() == 4 && lcd.shown_rows().len() == 2);
    lcd.save("page", "{{ '\\n' * 7 }}last");
    eventually("it has eight again", || lcd.shown_rows().get(7).is_some_and(|row| row == "last"));
}

#[test]
fn a_png_is_what_a_mount_of_that_module_shows() {
    let page = "{% set font = '12x24 8x16' %}{% set overflow = 'wrap' %}{{ qr('hi', width - 30, 0, 30) }}\n\
                {{ 'é 夜' | color('orange') }}\n{{ 'end' | reverse_video }}";
    for module in
        ["--module pcf8574 --size 20x4", "--module ssd1306 --rotate 90", "--module st7789 --resolution 240x240"]
    {
        let lcd = Daemon::start(module);
        lcd.save("page", page);
        lcd.run("sh", &format!("lcdfs show --mount none --once --png saved.png {module} page"));
        let _show = lcd.show("page");
        lcd.await_text("end");
        assert!(pixels(&lcd.folder.path().join("saved.png")) == pixels(&lcd.path("screen.png")), "{module}");
    }
}

/// A PPM of a `screen.png` whose dots are `pitch` apart. A camera does not resolve the gaps between them, and zbar
/// would take those for modules.
fn without_gaps(png: &Path, pitch: usize) -> Vec<u8> {
    let width =
        png::Decoder::new(std::io::Cursor::new(fs::read(png).unwrap())).read_info().unwrap().info().width as usize;
    let samples = pixels(png);
    let (colours, _) = samples.as_chunks::<3>();
    let height = colours.len() / width;
    let of_dot = |index: usize| colours[index / width / pitch * pitch * width + index % width / pitch * pitch];
    format!("P6 {width} {height} 255\n").bytes().chain((0..colours.len()).flat_map(of_dot)).collect()
}

#[test]
#[ignore = "needs zbarimg"]
fn a_qr_code_scans_from_the_glass() {
    for (module, pitch, size, text) in [
        ("--module ssd1306-128x32", 8, 32, "http://192.168.100.100"),
        (OLED, 8, 64, "WIFI:T:WPA;S:Guest;P:apple-pie;;"),
        ("--module st7789", 1, 200, "https://example.org/a/rather/long/path?with=query&and=more#1234567890"),
    ] {
        let lcd = Daemon::start(module);
        lcd.save("page", &format!("{{{{ qr('{text}', width - {size}, 0, {size}) }}}}\nScan"));
        let _show = lcd.show("page");
        lcd.await_text("Scan");
        fs::write(lcd.folder.path().join("photo.ppm"), without_gaps(&lcd.path("screen.png"), pitch)).unwrap();
        assert_eq!(lcd.run("sh", "zbarimg --quiet --raw --nodbus photo.ppm"), format!("{text}\n"));
    }
}

#[test]
#[ignore = "needs mpd, mpc and flac"]
fn the_gallery_is_what_lcdfs_makes() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let lcd = Daemon::start("");
    lcd.run("sh", &format!("mkdir gallery; '{}/tests/gallery/render' gallery", project.display()));
    let (made, kept) = (lcd.folder.path().join("gallery"), project.join("docs/gallery"));
    let names = lcd.run("sh", "ls gallery");
    assert_eq!(names, lcd.run("sh", &format!("ls '{}'", kept.display())));
    let stale: Vec<&str> = names.lines().filter(|name| pixels(&made.join(name)) != pixels(&kept.join(name))).collect();
    assert_eq!(stale, [""; 0], "run tests/gallery/render, as its first lines say, and look at the pictures");
}
