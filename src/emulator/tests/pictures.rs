//! The ROMs, and the glass as text, as a PNG file and on a terminal.

use super::super::picture::Shade;
use super::*;

/// "Hi", a diagonal in slot 1, and the cursor.
fn sample(panel: Panel) -> Glass {
    let mut host = Host::ready(panel);
    host.commands(&[0x48]);
    host.data(&[0x10, 0x08, 0x04, 0x02, 0x01, 0, 0, 0]);
    host.commands(&[0x80, 0x0e]);
    host.data(b"Hi\x01");
    host.board.glass()
}

fn without_colours(line: &str) -> String {
    line.split('\x1b').filter_map(|part| Some(part.split_once('m')?.1)).collect()
}

#[test]
fn every_named_code_has_a_shape() {
    for charset in [Charset::A00, Charset::A02, Charset::Cyrillic, Charset::Western, Charset::St7032] {
        let glass = sample(Panel { charset, ..panel(1, 1) });
        for code in 0x10..=0xff {
            let glass = Glass { codes: vec![code], ..glass.clone() };
            let named = glass.text()[0].chars().all(|c| c != ' ' && !('\u{e000}'..='\u{e0ff}').contains(&c));
            assert!(!named || glass.dots(0, 0) != [0; 8], "{charset:?} {code:#x}");
        }
    }
}

#[test]
fn the_roms_differ_where_their_charts_do() {
    let expected = [
        (Charset::A00, "¥→\u{e0a0}█"),
        (Charset::A02, "\\~⏸ÿ"),
        (Charset::Cyrillic, "\u{e05c}↵Б█"),
        (Charset::Western, "\\~á\u{e0ff}"),
        (Charset::St7032, "¥→\u{e0a0}‾"),
    ];
    for (charset, text) in expected {
        let mut host = Host::ready(Panel { charset, ..panel(4, 1) });
        host.data(&[0x5c, 0x7e, 0xa0, 0xff]);
        host.assert_glass(&[text]);
    }
}

#[test]
fn plain_output_spells_out_what_text_cannot_show() {
    let glass = sample(panel(4, 1));
    let notes = "glyph 1: #.... .#... ..#.. ...#. ....# ..... ..... .....\ncursor: row 0, column 3, underline\n";
    assert_eq!(glass.plain(), format!("+----+\n|Hi\u{e001} |\n+----+\n{notes}"));
    let dark = Glass { on: false, cursors: Vec::new(), light: Some([0; 3]), ..glass };
    assert_eq!(dark.plain(), "+----+\n|    |\n+----+\nbacklight off\ndisplay off\n");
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
