//! What is particular to the US2066, the WS0010 and the ST7036.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;

use super::rig::{HEART, TappedRig, spelt, trimmed};
use super::{Rig, options};
use crate::config::Config;

const OLEDS: [&str; 3] = ["module=us2066", "module=ws0010", "module=pcf8574 controller=ws0010"];

#[test]
fn a_us2066_is_as_bright_as_the_light_and_the_brightness_make_it() {
    let mut rig = Rig::new("module=us2066");
    for (file, value, expected) in [
        ("brightness", "100", 255),
        ("brightness", "50", 128),
        ("backlight", "40", 51),
        ("backlight", "#0000ff", 128),
        ("brightness", "1", 3),
    ] {
        rig.put(file, value);
        assert_eq!(rig.glass().light, Some([expected; 3]), "{file} {value}");
    }
}

#[test]
fn an_oled_without_light_is_switched_off_and_keeps_its_text() {
    for words in OLEDS {
        let mut rig = Rig::new(words);
        rig.put("line0", "kept\n");
        for (file, dark, lit) in [("brightness", "0", "100"), ("backlight", "off", "on")] {
            rig.put(file, dark);
            assert!(!rig.glass().on, "{words}, {file}");
            let checks = rig.film(|rig| rig.wait(20_000));
            assert!(!checks.is_empty() && checks.iter().all(|glass| !glass.on), "{words}, {file}");
            rig.put(file, lit);
            rig.assert_glass(["kept", ""]);
        }
    }
}

#[test]
fn the_time_out_blanks_an_oled() {
    for words in OLEDS {
        let mut rig = Rig::new(words);
        rig.put("backlight_timeout_ms", "1000");
        rig.put("idle_brightness", "0");
        rig.wait(1500);
        assert!(!rig.sim.glass().on, "{words}");
    }
}

#[test]
fn an_oled_is_switched_to_the_rom_that_the_text_is_encoded_for() {
    for (words, text) in [
        ("module=us2066", "é°¥ñ"),
        ("module=us2066 controller=us2066-sequential", "é°¥ñ"),
        ("module=ws0010", "ｱ¥ñ"),
        ("module=ws0010 rom=cyrillic", "ДЖЯ"),
        ("module=ws0010 rom=western pins=d0=a,d1=b,d2=c,d3=d", "éÑ½"),
    ] {
        let mut rig = Rig::new(words);
        rig.put("line0", text);
        rig.assert_glass([text, ""]);
    }
}

#[test]
fn what_these_chips_cannot_do_is_refused() {
    for (words, cure) in [
        ("module=ws0010 rom=western", "the WS0010 has only a00 and cyrillic"),
        ("module=us2066 rom=a00", "the US2066 has only us2066"),
        ("module=pcf8574 controller=us2066", "only on their own I2C"),
        ("module=mc21605c6w controller=ws0010", "only on GPIO or behind a backpack"),
        ("module=st7036 size=20x3", "with 3 rows this controller drives 16 columns at most"),
        ("module=st7036 size=20x4", "8 to 20 columns and 1, 2 or 3 rows"),
    ] {
        let error = Config::resolve(&options(words)).unwrap_err().to_string();
        assert!(error.contains(cure), "{words}: {error}");
    }
}

#[test]
fn a_cursor_at_the_start_of_a_row_follows_a_write_to_the_end_of_the_one_before() {
    for words in ["module=us2066 size=20x4", "module=ws0010 size=40x2"] {
        let mut rig = Rig::new(words);
        rig.put("cursor", "1 0 underline");
        rig.put("line0", "\t\tend\n");
        let places: Vec<_> = rig.glass().cursors.iter().map(|cursor| (cursor.row, cursor.col)).collect();
        assert_eq!((places, rig.violation_messages()), (vec![(1, 0)], vec![]), "{words}");
    }
}

/// Shows slot 6 in the cells that are marked, row by row, and an x in the others. It also runs a check.
fn assert_shows_slot_6(tapped: &mut TappedRig, marked: &[bool]) {
    let panel = tapped.rig.sim.glass().panel;
    let character = |&is_marked: &bool| if is_marked { '\u{e006}' } else { 'x' };
    let rows = marked.chunks(panel.cols).take(panel.rows);
    let text: Vec<String> = rows.map(|row| row.iter().map(character).collect()).collect();
    tapped.rig.put("cgram/6", spelt(&HEART));
    assert_eq!(tapped.show("screen", &text.join("\n")), text);
    tapped.settle(Duration::from_secs(1));
    assert_eq!(trimmed(&tapped.rig.sim.glass()), text);
    let frames = &tapped.recording().spi_frames;
    assert!(!frames.is_empty() && frames.iter().all(|frame| frame[0] != 0x06));
}

proptest! {
    #![proptest_config(crate::text::seeded(48))]

    /// These chips show another character at 0x0e, so the emulator would give that stand-in away.
    #[test]
    fn slot_6_shows_on_a_sitronix_chip_though_no_spi_frame_starts_with_it(
        words in prop_oneof![
            Just("module=st7036-spi size=16x3"),
            Just("module=st7036-spi size=16x3 bus-hz=2m"),
            Just("module=st7036-spi size=20x2"),
            Just("module=st7036-spi size=8x1 controller=st7032"),
        ],
        cursor_col in 0..8_usize,
        screens in vec(vec(prop::bool::weighted(0.7), 48), 1..5),
    ) {
        let mut tapped = TappedRig::started(&format!("{words} refresh=1s"));
        tapped.rig.put("cursor", format!("0 {cursor_col} underline"));
        for marked in screens {
            assert_shows_slot_6(&mut tapped, &marked);
            let cols: Vec<usize> = tapped.rig.sim.glass().cursors.iter().map(|cursor| cursor.col).collect();
            prop_assert_eq!(cols, [cursor_col]);
        }
        prop_assert_eq!(tapped.rig.violation_messages(), [""; 0]);
    }
}

#[test]
fn slot_6_can_fill_the_glass() {
    let mut two_rows = TappedRig::started("module=st7036-spi size=20x2 refresh=1s");
    assert_shows_slot_6(&mut two_rows, &[true; 40]);
    assert_eq!(two_rows.rig.violation_messages(), [""; 0]);

    let mut three_rows = TappedRig::started("module=st7036-spi size=16x3 refresh=1s");
    assert_shows_slot_6(&mut three_rows, &[true; 48]);
    let violation_messages = three_rows.rig.violation_messages();
    assert!(violation_messages.iter().all(|message| message.contains("address 0x30")), "{violation_messages:?}");
}
