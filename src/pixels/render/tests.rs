//! Pictures, as PNG files and on a terminal.

use super::shaded::{MARGIN, Shade, ShadedPicture};
use super::{CharacterGlass, Picture, Tint};
use crate::base::grid::{CursorStyle, DotMatrix, Glyph, Position, Size};
use crate::pixels::font::rom_glyph;
use crate::pixels::frame::Resolution;
use crate::text::Rom;

const CURSOR: Position = Position { row: 0, col: 3 };

/// "Hi", a diagonal, and the cursor.
fn sample(cols: usize, rows: usize) -> CharacterGlass {
    let diagonal = Glyph::new(&[0x10, 0x08, 0x04, 0x02, 0x01]);
    let mut glyphs = vec![rom_glyph(Rom::A00, b'H'), rom_glyph(Rom::A00, b'i'), diagonal];
    glyphs.resize(cols * rows, Glyph::BLANK);
    CharacterGlass {
        size: Size { cols, rows },
        matrix: DotMatrix::Dots5x8,
        on: true,
        glyphs,
        cursors: vec![(CURSOR, CursorStyle { underline: true, blink: false })],
        light: None,
        contrast: None,
    }
}

fn shaded(picture: &Picture) -> &ShadedPicture {
    let Picture::Shaded(shaded) = picture else { panic!("it is in colour") };
    shaded
}

fn without_colours(line: &str) -> String {
    line.split('\x1b').filter_map(|part| Some(part.split_once('m')?.1)).collect()
}

#[test]
fn the_picture_shows_cursor_light_and_contrast() {
    let glass = sample(4, 1);
    let ink = |glass: CharacterGlass| {
        shaded(&glass.picture(Tint::Blue)).shades.iter().filter(|&&shade| shade == Shade::Ink).count()
    };
    let bare = ink(CharacterGlass { cursors: Vec::new(), ..glass.clone() });
    assert_eq!(ink(glass.clone()), bare + 5);
    let blinking = vec![(CURSOR, CursorStyle { underline: true, blink: true })];
    assert_eq!(ink(CharacterGlass { cursors: blinking, ..glass.clone() }), bare + 40);
    assert_eq!(ink(CharacterGlass { on: false, ..glass.clone() }), 0);
    for tint in [Tint::YellowGreen, Tint::Blue, Tint::Grey, Tint::Black, Tint::Rgb] {
        assert_ne!(CharacterGlass { light: Some([0; 3]), ..glass.clone() }.picture(tint), glass.picture(tint));
        assert_ne!(CharacterGlass { contrast: Some(90), ..glass.clone() }.picture(tint), glass.picture(tint));
    }
}

#[test]
fn a_png_file_gives_back_the_same_picture() {
    let tall = CharacterGlass { matrix: DotMatrix::Dots5x10, ..sample(12, 1) };
    for glass in [sample(1, 1), sample(16, 2), sample(40, 4), tall] {
        let picture = glass.picture(Tint::YellowGreen);
        assert_eq!(Picture::from_png(&picture.png().unwrap()).unwrap(), picture);
    }
}

#[test]
fn other_files_are_refused() {
    let file = sample(8, 1).picture(Tint::Grey).png().unwrap();
    for length in [0, 8, 40, file.len() / 2] {
        assert!(Picture::from_png(&file[..length]).is_err());
    }
    // The right size with the wrong content, and a header that promises gigabytes.
    for (width, height) in [(104, 128), (1 << 20, 1 << 20)] {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_depth(png::BitDepth::Two);
        encoder.set_palette(&[0; 12]);
        let mut writer = encoder.write_header().unwrap();
        match width {
            104 => writer.write_image_data(&[0xe4; 26 * 128]).unwrap(),
            _ => writer.write_chunk(png::chunk::IDAT, &[0x78, 0x01]).unwrap(),
        }
        drop(writer);
        assert!(Picture::from_png(&file).is_err());
    }
}

#[test]
fn terminal_lines_fit_any_width() {
    let picture = sample(16, 2).picture(Tint::Blue);
    for columns in 0..110 {
        for line in picture.terminal_within(columns, 24) {
            assert!(line.ends_with("\x1b[0m") && without_colours(&line).chars().count() <= columns);
            assert_eq!(line.contains('▀'), columns >= 95);
        }
    }
    let braille: Vec<_> = picture.terminal_within(3, 24).iter().map(|line| without_colours(line)).collect();
    assert_eq!(braille, ["⣇⣀⡇", "⠇⠀⠇", "⠀⠀⠀", "⠀⠀⠀"]);
}

#[test]
fn a_pixel_display_has_no_gaps_and_survives_as_a_png_file() {
    for (width, height, lines) in [(128, 64, 16), (64, 128, 23)] {
        let picture = Picture::of_dots(Resolution { width, height }, Some(255), Tint::Black, |_, y| y == 63);
        let row = shaded(&picture).rows().nth(MARGIN + 63).unwrap();
        assert_eq!(row[MARGIN..][..width], vec![Shade::Ink; width]);
        assert_eq!(Picture::from_png(&picture.png().unwrap()).unwrap(), picture);
        assert_eq!(picture.terminal_within(80, 24).len(), lines);
    }
}

/// Red on the left, and blue on the right.
fn two_colours(brightness: Option<u8>) -> Picture {
    let colour = |x: usize, _| if x < 160 { [255, 0, 0] } else { [0, 0, 255] };
    Picture::of_colours(Resolution { width: 320, height: 240 }, brightness, colour)
}

#[test]
fn a_colour_display_is_a_png_file_of_its_own_dots() {
    for (brightness, red) in [(Some(255), 255), (Some(1), 64), (None, 0)] {
        let file = two_colours(brightness).png().unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(&file)).read_info().unwrap();
        assert_eq!(reader.info().size(), (320, 240));
        assert_eq!(reader.next_row().unwrap().unwrap().data()[159 * 3..161 * 3], [red, 0, 0, 0, 0, red]);
        assert_eq!(Picture::from_png(&file).unwrap(), two_colours(brightness));
    }
}

#[test]
fn a_colour_display_is_scaled_down_to_the_terminal_in_its_colours() {
    let picture = two_colours(Some(255));
    let half = |colour: &str| format!("\x1b[38;2;{colour}m\x1b[48;2;{colour}m{}", "▀".repeat(40));
    assert_eq!(picture.terminal_within(80, 50), vec![half("255;0;0") + &half("0;0;255") + "\x1b[0m"; 30]);
    for (columns, lines) in [(80, 24), (7, 100), (400, 3), (0, 1)] {
        let text = picture.terminal_within(columns, lines);
        assert!(text.len() < lines && text.iter().all(|line| without_colours(line).chars().count() <= columns));
    }
}
