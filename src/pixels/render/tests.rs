//! Pictures, as PNG files and on a terminal.

use super::dots::Dots;
use super::palette::Palette;
use super::picture::{MARGIN, Shade};
use super::{Picture, Tint};
use crate::sim::emulator::{Cursor, Glass, Panel, RomChart};

fn panel(cols: usize, rows: usize) -> Panel {
    Panel { cols, rows, split: false, tall: false, chart: RomChart::A00 }
}

/// "Hi", a diagonal in slot 1, and the cursor.
fn sample(panel: Panel) -> Glass {
    let mut cgram = [0; 64];
    cgram[8..13].copy_from_slice(&[0x10, 0x08, 0x04, 0x02, 0x01]);
    let cursors = vec![Cursor { row: 0, col: 3, underline: true, blink: false }];
    Glass {
        panel,
        on: true,
        codes: b"Hi\x01".into(),
        cgram: vec![cgram],
        cursors,
        light: None,
        contrast: None,
        raster: None,
    }
}

fn without_colours(line: &str) -> String {
    line.split('\x1b').filter_map(|part| Some(part.split_once('m')?.1)).collect()
}

#[test]
fn the_picture_shows_cursor_light_and_contrast() {
    let glass = sample(panel(4, 1));
    let ink = |glass: Glass| glass.picture(Tint::Blue).shades.iter().filter(|&&shade| shade == Shade::Ink).count();
    let bare = ink(Glass { cursors: Vec::new(), ..glass.clone() });
    assert_eq!(ink(glass.clone()), bare + 5);
    assert_eq!(ink(Glass { cursors: vec![Cursor { blink: true, ..glass.cursors[0] }], ..glass.clone() }), bare + 40);
    assert_eq!(ink(Glass { on: false, ..glass.clone() }), 0);
    for tint in [Tint::YellowGreen, Tint::Blue, Tint::Grey, Tint::Black, Tint::Rgb] {
        assert_ne!(Glass { light: Some([0; 3]), ..glass.clone() }.picture(tint), glass.picture(tint));
        assert_ne!(Glass { contrast: Some(90), ..glass.clone() }.picture(tint), glass.picture(tint));
    }
}

#[test]
fn a_png_file_gives_back_the_same_picture() {
    for panel in [panel(1, 1), panel(16, 2), panel(40, 4), Panel { tall: true, ..panel(12, 1) }] {
        let picture = sample(panel).picture(Tint::YellowGreen);
        assert_eq!(Picture::from_png(&picture.png().unwrap()).unwrap(), picture);
    }
}

#[test]
fn other_files_are_refused() {
    let file = sample(panel(8, 1)).picture(Tint::Grey).png().unwrap();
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
    let picture = sample(panel(16, 2)).picture(Tint::Blue);
    for columns in 0..110 {
        for line in picture.terminal(columns) {
            assert!(line.ends_with("\x1b[0m") && without_colours(&line).chars().count() <= columns);
            assert_eq!(line.contains('▀'), columns >= 95);
        }
    }
    let braille: Vec<_> = picture.terminal(3).iter().map(|line| without_colours(line)).collect();
    assert_eq!(braille, ["⣇⣀⡇", "⠇⠀⠇", "⠀⠀⠀", "⠀⠀⠀"]);
}

#[test]
fn a_graphic_display_has_no_gaps_and_survives_as_a_png_file() {
    let mut dots = Dots::new(128, 64);
    for x in 0..200 {
        dots.drive(x, 63);
    }
    let picture = Picture::new(&dots, Palette::new(Tint::Black, None, None));
    assert_eq!(picture.rows().nth(MARGIN + 63).unwrap()[MARGIN..][..128], [Shade::Ink; 128]);
    assert_eq!(Picture::from_png(&picture.png().unwrap()).unwrap(), picture);
    assert_eq!(picture.terminal(80).len(), 16);
}

#[test]
fn a_glass_that_makes_no_sense_is_still_drawn_within_the_terminal() {
    for seed in 0..=255_u8 {
        let number = usize::from(seed);
        let panel = Panel { split: seed & 1 != 0, tall: seed & 2 != 0, ..panel(number % 90, number % 7) };
        let glass = Glass { codes: vec![7], cgram: Vec::new(), contrast: Some(seed), ..sample(panel) };
        let columns = number * 7 % 256;
        let lines = glass.picture(Tint::Rgb).terminal(columns);
        assert!(lines.iter().all(|line| without_colours(line).chars().count() <= columns), "{seed}");
    }
}
