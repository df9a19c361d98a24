//! Fitting, the limits, and streams in any pieces. `tests/mount` has the files that other programs write.

use image::{GrayImage, Luma, Rgb, Rgba, RgbaImage};

use super::*;

const WHITE: Rgb<u8> = Rgb([255; 3]);
const FORMATS: [ImageFormat; 5] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Gif, ImageFormat::Bmp, ImageFormat::Pnm];

fn encoded(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn on_glass(file: &[u8]) -> Result<RgbImage, PictureError> {
    decode(file, 128, 64)
}

/// Left, top, right and bottom of what is white.
fn white_box(picture: &RgbImage) -> [u32; 4] {
    let white = picture.enumerate_pixels().filter(|(.., dot)| dot.0.iter().all(|&level| level > 200));
    white.fold([u32::MAX, u32::MAX, 0, 0], |[l, t, r, b], (x, y, _)| [l.min(x), t.min(y), r.max(x), b.max(y)])
}

fn pattern() -> RgbImage {
    RgbImage::from_fn(128, 64, |x, y| if (x * x + 3 * x * y + y) % 7 < 2 { WHITE } else { Rgb([0; 3]) })
}

#[test]
fn a_picture_of_the_right_size_keeps_every_dot() {
    for format in FORMATS.into_iter().filter(|&format| format != ImageFormat::Jpeg) {
        assert_eq!(on_glass(&encoded(pattern(), format)), Ok(pattern()), "{format:?}");
    }
}

#[test]
fn other_sizes_keep_their_proportions_and_are_centred() {
    for ((width, height), expected) in [
        ((400, 400), [32, 0, 95, 63]),
        ((129, 64), [0, 0, 127, 63]),
        ((20, 20), [34, 2, 93, 61]),
        ((100, 10), [14, 27, 113, 36]),
        ((1, 1), [32, 0, 95, 63]),
        ((1, 500), [63, 0, 63, 63]),
        ((70_000, 1), [0, 31, 127, 31]),
    ] {
        let file = encoded(GrayImage::from_pixel(width, height, Luma([255])), ImageFormat::Png);
        let fitted = on_glass(&file).unwrap();
        assert_eq!(white_box(&fitted), expected, "{width}x{height}");
        assert!(fitted.iter().all(|level| [0, 255].contains(level)), "{width}x{height} has greys");
    }
}

#[test]
fn the_colour_of_a_transparent_dot_does_not_show() {
    let stripes =
        RgbaImage::from_fn(256, 128, |x, _| if x % 2 == 0 { Rgba([255, 0, 0, 0]) } else { Rgba([0, 0, 200, 255]) });
    assert_eq!(on_glass(&encoded(stripes, ImageFormat::Png)).unwrap()[(5, 5)], Rgb([0, 0, 100]));
}

/// A JPEG that is white in its left half, with a segment after its first marker.
fn jpeg_with(segment: &[u8]) -> Vec<u8> {
    let file = encoded(GrayImage::from_fn(256, 128, |x, _| Luma([if x < 128 { 255 } else { 0 }])), ImageFormat::Jpeg);
    [&file[..2], &[0xff, 0xe1], &(segment.len() as u16 + 2).to_be_bytes(), segment, &file[2..]].concat()
}

#[test]
fn a_photograph_is_turned_as_its_tag_says() {
    let turned_clockwise = b"Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    assert_eq!(white_box(&on_glass(&jpeg_with(turned_clockwise)).unwrap()), [48, 0, 79, 31]);
}

#[test]
fn half_a_file_is_no_picture() {
    for format in FORMATS {
        let file = encoded(pattern(), format);
        for length in [1, 10, file.len() / 2, file.len() - 30] {
            assert!(on_glass(&file[..length]).is_err(), "{length} bytes of a {format:?}");
        }
    }
}

#[test]
fn a_jpeg_ends_at_its_own_end_and_not_at_its_thumbnails() {
    let file = jpeg_with(b"\xff\xd8\xff\xd9");
    assert_eq!(on_glass(&file[..file.len() - 20]), Err(PictureError::CutShort));
    assert_eq!(white_box(&on_glass(&[&file, b"a clip".as_slice()].concat()).unwrap()), [0, 0, 63, 63]);
}

#[test]
fn the_header_tells_that_a_picture_is_too_large() {
    let mut bmp = encoded(pattern(), ImageFormat::Bmp);
    bmp[18..26].copy_from_slice(&[7000_u32.to_le_bytes(); 2].concat());
    assert_eq!(on_glass(&bmp), Err(PictureError::TooLarge));
    for header in ["P6\n99999 99999\n255\nabc", "P6 4000 4000 255\nabc", "P1 20000 20000\n0 1"] {
        assert_eq!(Incoming::default().push(header.as_bytes()), Err(PictureError::TooLarge), "{header}");
    }
}

#[test]
fn bytes_that_begin_no_picture_are_refused_at_once() {
    for text in ["hello", "Plain", "P6x", "<svg", "GIF90a", "BMP280 says 21 degrees"] {
        assert_eq!(Incoming::default().push(text.as_bytes()), Err(PictureError::UnknownFormat), "{text}");
    }
    assert!(matches!(Incoming::default().push(b"P6 12 x 255\nabc"), Err(PictureError::Damaged(_))));
}

#[test]
fn each_binary_picture_is_handed_on_with_its_last_byte() {
    let pictures: [&[u8]; 5] = [
        b"P6\n# a comment\n2 1\n255\n\n  P6\n",
        b"P4 10 2\n\xff\xc0\x20\x00",
        b"P5 1 1 255 \n",
        b"P5 2 1 1000\n\0\0\x03\xe8",
        b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\nabcd",
    ];
    let mut incoming = Incoming::default();
    for picture in pictures {
        let (last, first) = picture.split_last().unwrap();
        for byte in first {
            assert_eq!(incoming.push(&[*byte]), Ok(None));
        }
        assert_eq!(incoming.push(&[*last]).unwrap().as_deref(), Some(picture));
        assert_eq!(incoming.push(b"\n"), Ok(None));
        assert_eq!(incoming.pending(), b"");
    }
    let all_and_a_start = [&pictures.concat(), b"P6 1".as_slice()].concat();
    assert_eq!(incoming.push(&all_and_a_start).unwrap().as_deref(), Some(pictures[4]));
    assert_eq!(incoming.pending(), b"P6 1");
}

#[test]
fn other_pictures_are_collected_whole() {
    for file in [encoded(pattern(), ImageFormat::Png), b"P1\n2 1\n0 1\n".to_vec()] {
        let mut incoming = Incoming::default();
        assert!(file.chunks(3).all(|piece| incoming.push(piece) == Ok(None)));
        assert_eq!(incoming.pending(), file);
    }
}
