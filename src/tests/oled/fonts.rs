//! Text on a pixel display: a font for each row, wide characters, styles and alerts.

use std::collections::BTreeSet;

use crate::base::grid::{Colour, Font, Style};
use crate::config::Config;
use crate::daemon::assembly;
use crate::files::Opening;
use crate::screen::Scene;
use crate::tests::Rig;
use crate::tests::rig::{HEART, options, spelt};

type Dots = BTreeSet<(usize, usize)>;

fn oled(fonts: &str) -> Rig {
    let mut rig = Rig::new("module=ssd1306");
    rig.put("font", fonts);
    rig
}

fn rectangle(columns: std::ops::Range<usize>, rows: std::ops::Range<usize>) -> Dots {
    columns.flat_map(|x| rows.clone().map(move |y| (x, y))).collect()
}

impl Rig {
    fn lit(&mut self) -> Dots {
        let raster = self.raster();
        rectangle(0..raster.width(), 0..raster.height()).into_iter().filter(|&(x, y)| raster.is_lit(x, y)).collect()
    }

    fn lit_by(&mut self, file: &str, text: &str) -> Dots {
        self.put(file, text);
        self.lit()
    }

    fn lines(&mut self) -> Vec<String> {
        self.get("screen").lines().map(String::from).collect()
    }

    fn wanted_scene(&self) -> Scene {
        self.shared.lock().screen.scene(self.now())
    }

    /// The first row, with `#` for each cell in reverse video.
    fn reversed(&self) -> String {
        let scene = self.wanted_scene();
        let styles = scene.grid.split(&scene.styles).next().unwrap();
        styles.iter().map(|style| if style.reverse { '#' } else { '.' }).collect()
    }
}

#[test]
fn each_row_has_its_own_font_and_width() {
    let mut rig = oled("16x32 8x16 6x8\n");
    assert_eq!([rig.get("font"), rig.get("size")], ["16x32 8x16 6x8\n", "21x4\n"]);
    let blocks =
        [rectangle(112..128, 0..32), rectangle(8..16, 32..48), rectangle(0..6, 48..56), rectangle(120..126, 56..64)];
    assert_eq!(rig.lit_by("screen", "\t█\n █\n█\n\t█\n"), blocks.into_iter().flatten().collect());
    assert_eq!(rig.lines().iter().map(|row| row.chars().count()).collect::<Vec<_>>(), [8, 16, 21, 21]);
}

#[test]
fn a_row_that_no_longer_fits_loses_its_file_and_keeps_its_text() {
    let mut rig = oled("");
    rig.put("line7", "kept\n");
    assert!(!rig.stat("line7").has_lasting_name);
    rig.put("font", "16x32");
    assert!(rig.node("line1").is_ok() && rig.node("line2").is_err() && rig.lit().is_empty());
    assert!(rig.try_put("line2", "lost\n").unwrap_err().to_string().contains("smaller fonts"));
    rig.put("font", "6x8");
    assert_eq!(rig.get("line7"), "kept\n");
}

#[test]
fn a_bad_font_is_refused_and_a_character_display_has_none() {
    let mut rig = Rig::new("module=ssd1306-128x32");
    for (fonts, cure) in [("7x9\n", "6x8, 8x16"), ("6x8 big", "6x8, 8x16"), ("24x48", "fits the glass")] {
        assert!(rig.try_put("font", fonts).unwrap_err().to_string().contains(cure), "{fonts}");
    }
    assert_eq!(rig.get("font"), "6x8\n");
    let error = Config::resolve(&options("module=ssd1306-128x32 font=24x48")).unwrap_err();
    assert!(error.to_string().contains("fits this glass of 128x32"), "{error}");

    let mut lcd = Rig::new("module=pcf8574");
    lcd.put("line0", "\x1b[7ma\n");
    assert!(lcd.node("font").is_err() && lcd.wanted_scene().styles.is_empty());
    assert_eq!(lcd.get("line0"), "a\n");
}

#[test]
fn options_give_the_starting_grid_until_font_is_written() {
    for (words, font, size, written_size) in [
        ("size=8x2", "12x16\n", "8x2\n", "10x4\n"),
        ("size=16x2", "6x8\n", "16x2\n", "21x8\n"),
        ("font=8x16", "8x16\n", "16x4\n", "16x4\n"),
        ("font=8x16 size=20x2", "8x16\n", "16x2\n", "16x4\n"),
    ] {
        let mut rig = Rig::new(&format!("module=ssd1306 {words}"));
        assert_eq!([rig.get("font"), rig.get("size")], [font, size], "{words}");
        rig.put("font", font);
        assert_eq!(rig.get("size"), written_size, "{words}");
    }
}

#[test]
fn a_colour_display_starts_with_the_tallest_font_that_gives_twenty_columns() {
    for (module, font, size) in [
        ("pirate-audio", "12x24", "20x10"),
        ("display-hat-mini", "16x32", "20x7"),
        ("waveshare-lcd-1.44", "6x8", "21x16"),
    ] {
        let features = Config::resolve(&options(&format!("module={module}"))).unwrap().module.features;
        assert_eq!([features.fonts.unwrap().to_string(), features.size.to_string()], [font, size], "{module}");
    }
}

#[test]
fn every_font_draws_every_script_each_character_in_its_own_shape() {
    for font in Font::ALL {
        let mut rig = oled(&font.to_string());
        let characters = "夜駆にガ广離서ЖΩשř🌡💾🖥📶🔊🔋⚠✔⏸☀?";
        let shapes: BTreeSet<Dots> = characters.chars().map(|c| rig.lit_by("line0", &format!("{c}\n"))).collect();
        assert_eq!(shapes.len(), characters.chars().count(), "{font}");
        assert!(shapes.iter().all(|dots| dots.last().is_some_and(|&(x, _)| x < 2 * font.width())), "{font}");
    }
}

#[test]
fn a_wide_character_takes_two_cells_unless_it_has_an_lcds_shape_or_the_users() {
    let mut rig = oled("8x16 6x8");
    rig.put("screen", "\tカ夜\n\tカ夜\n");
    let spare = |rig: &mut Rig| [0, 1].map(|row| rig.lines()[row].matches(' ').count());
    assert_eq!(spare(&mut rig), [12, 18]);
    rig.put("glyphs/夜", spelt(&HEART));
    assert_eq!(spare(&mut rig), [13, 19]);
    rig.put("font", "6x8 8x16");
    assert_eq!(spare(&mut rig), [19, 13]);
}

#[test]
fn half_a_wide_character_shows_as_nothing() {
    let mut rig = oled("16x32");
    rig.put("line0", "a東京都大阪\n");
    for wanted in ["a東京都 ", "東京都大", " 京都大 "] {
        assert_eq!(rig.lines()[0], wanted);
        rig.wait(if wanted.starts_with('a') { 1100 } else { 400 });
    }
    rig.put("line0", "東京都\n");
    rig.put("at", "0 1 ab\n0 7 夜\n");
    assert_eq!(rig.lines()[0], " ab 都  ");
    rig.put("line0", "東京都大\n");
    rig.put("console", "\x1b[LL");
    assert_eq!(rig.lines()[0], " 京都大 ");
    rig.put("console", "\x1b[LR\x1b[LR");
    assert_eq!(rig.lines()[0], " 東京都 ");
}

#[test]
fn hebrew_runs_backwards_around_a_wide_character() {
    let mut rig = oled("8x16");
    let mut expected = rig.lit_by("line0", "ב\n");
    expected.extend(rig.lit_by("line0", " 💾\n"));
    expected.extend(rig.lit_by("line0", "   א\n"));
    assert_eq!(rig.lit_by("line0", "א💾ב\n"), expected);
}

#[test]
fn text_wraps_at_the_width_of_each_row_or_else_moves_up_at_the_narrowest() {
    let mut rig = oled("16x32 8x16");
    rig.put("overflow", "wrap");
    rig.put("line0", "Now on the air 夜に駆ける、東京\n");
    assert_eq!(rig.lines(), ["Now on  ", "the air 夜に駆け", "る、東京        "]);
    rig.put("line0", "one two three four five six seven eight nine ten\n");
    assert_eq!(rig.lines().iter().map(|row| row.trim_end()).collect::<Vec<_>>(), ["one two", "three", "four"]);
    rig.wait(2700);
    assert_eq!(rig.lines()[0], "three   ");
}

#[test]
fn cells_and_the_cursor_count_in_each_rows_own_cells() {
    let mut rig = oled("16x32 8x16");
    rig.put("cells", [&b"a"[..], &[b' '; 15], b"b"].concat());
    assert_eq!([rig.get("line0"), rig.get("line1")], ["a\n", "b\n"]);
    assert_eq!(rig.bytes("cells").len(), 48);
    rig.put("screen", "");
    assert_eq!(rig.lit_by("cursor", "0 15 underline"), rectangle(112..126, 28..32));
    rig.put("line1", "　\n");
    assert_eq!(rig.lit_by("cursor", "1 1"), rectangle(0..15, 46..48));
}

#[test]
fn a_users_glyph_is_enlarged_to_its_cell() {
    for (font, width, height) in [("8x16", 6, 16), ("12x24", 10, 24), ("24x48", 20, 48)] {
        let mut rig = oled(font);
        for (file, text) in [("cgram/1", "\x01\n"), ("glyphs/x", "x\n")] {
            rig.put(file, spelt(&[0x1f; 8]));
            assert_eq!(rig.lit_by("line0", text), rectangle(0..width, 0..height), "{font}");
        }
    }
}

#[test]
fn a_style_covers_its_text_and_the_gaps_of_its_tabs() {
    let mut rig = oled("16x32");
    for (line, reversed) in [
        ("a\x1b[7mb\x1b[27mc", ".#......"),
        ("\x1b[7m夜 ", "###....."),
        ("\x1b[7ma\t", "########"),
        ("a\x1b[7m \x1b[m\tb", ".#......"),
        ("\t\x1b[7mab\t\x1b[0mc", "...####."),
        ("\x1b[7mlong text here\t\x1b[mb", "#######."),
    ] {
        rig.put("line0", format!("{line}\n"));
        assert_eq!((rig.reversed(), rig.get("line0")), (reversed.into(), format!("{line}\n")));
        assert!(!rig.get("screen").contains('\x1b'));
    }
    assert_eq!(
        rig.lit_by("screen", "\x1b[7m \n\x1b[4;31;44m \n"),
        &rectangle(0..16, 0..32) | &rectangle(0..16, 62..64)
    );
}

#[test]
fn styles_survive_at_wrapping_and_being_written_back() {
    let mut rig = oled("16x32");
    rig.put("line0", "\x1b[7ma\tb\n");
    rig.put("at", "0 2 x\x1b[32my\n");
    let scene = rig.wanted_scene();
    assert_eq!(rig.reversed(), "##..####");
    assert_eq!(scene.styles[3], Style { foreground: Some(Colour::Indexed(2)), ..Style::PLAIN });
    let line = rig.get("line0");
    rig.put("line0", line);
    assert_eq!(rig.wanted_scene(), scene);

    rig.put("overflow", "wrap");
    rig.put("line0", "first \x1b[7msecond\n");
    assert_eq!(rig.wanted_scene().styles.iter().position(|style| style.reverse), Some(8));
}

#[test]
fn escapes_do_not_count_towards_what_is_laid_out_and_the_rest_reads_back() {
    let mut rig = oled("");
    let line = format!("{}{}\x1b[4mend\n", "\x1b[38;2;100;100;100m".repeat(200), "é".repeat(2000));
    rig.put("line0", &line);
    rig.put("font", "16x32");
    assert_eq!((rig.lines().remove(0), rig.get("line0")), ("é".repeat(8), line));
}

#[test]
fn an_alert_is_centred_in_the_largest_font_that_cuts_no_word() {
    let mut rig = oled("");
    assert_eq!(rig.lit_by("alert", "█\n"), rectangle(52..76, 8..56));
    for (alert, font, first_row) in [
        ("Door open", Font::Cell16x32, "Door"),
        ("Overheating", Font::Cell8x16, "Overheating"),
        ("a\nb\nc", Font::Cell12x16, "a"),
        ("電池が切れました", Font::Cell16x32, "電池が切"),
        (&"word ".repeat(99), Font::Cell6x8, "word word word word"),
    ] {
        rig.put("alert", alert);
        assert_eq!((rig.wanted_scene().grid.places()[0].font, rig.lines().remove(0)), (font, first_row.into()));
        assert_eq!(rig.bytes("cells").len(), 21 * 8);
    }
}

#[test]
fn fonts_are_saved_with_the_rows_that_they_hide() {
    let mut rig = oled("");
    rig.put("line7", "\x1b[7mkept\n");
    rig.put("font", "16x32 8x16");
    let saved = rig.shared.lock().screen.save().unwrap();
    let restored = assembly::blank_screen(&rig.config.module, rig.now()).restored(&saved, rig.now()).unwrap();
    assert!(saved.contains("16x32 8x16") && saved.contains("[7mkept"), "{saved}");
    assert_eq!((restored.screen.save().unwrap(), restored.left_out), (saved, Vec::new()));
}

#[test]
fn tar_restores_a_page_whether_its_font_comes_first_or_last() {
    let mut original = oled("");
    original.put("screen", "0\n1\n2\n3\n4\n5\n6\n\t7\n");
    original.put("cursor", "7 20 underline");
    let as_tar = Opening { write: true, truncate: true, no_follow: true, ..Opening::default() };
    let rows = (0..8).map(|row| format!("line{row}"));
    let mut files: Vec<String> =
        ["font", "cells", "screen", "cursor"].map(String::from).into_iter().chain(rows).collect();
    for _ in 0..2 {
        let mut rig = oled("24x48");
        for file in &files {
            rig.try_put_as(file, as_tar, original.bytes(file)).unwrap();
        }
        assert_eq!(rig.lit(), original.lit(), "{files:?}");
        files.rotate_left(1);
    }
}
