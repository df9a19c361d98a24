//! Contrast and backlight, down to the bytes that their chips get.

use super::Rig;
use crate::files::Error;
use crate::hardware::bus::{Address, LineName};
use crate::sim::bus::Sim;
use crate::sim::emulator::{Board, Chip, Harness, HostInterface};

/// A rig on what it takes for a real bus, with one more chip there.
fn with_chip(words: &str, address: u8) -> Rig {
    let mut rig = Rig::cold(&format!("bus=/dev/i2c-1 refresh=0 {words}"));
    rig.faults().neighbours.push((Address::new(address).unwrap(), Vec::new()));
    rig.start().unwrap();
    rig
}

/// The messages that the extra chip has got since the last call.
fn take_messages(rig: &mut Rig) -> Vec<Vec<u8>> {
    rig.glass();
    std::mem::take(&mut rig.faults().neighbours[0].1)
}

/// Others may stand between them.
fn contains_in_order(messages: &[Vec<u8>], expected: &[[u8; 2]]) -> bool {
    let mut remaining = messages.iter();
    expected.iter().all(|wanted| remaining.any(|message| message == wanted))
}

#[test]
fn a_dac_follows_contrast_between_end_points_in_either_order() {
    for (range, codes) in [("40..0", [1638_u16, 819, 0]), ("10..100", [410, 2252, 4095])] {
        let mut rig = with_chip(&format!("module=pcf8574 contrast-control=mcp4725:0x60 contrast-range={range}"), 0x60);
        for (level, code) in ["0", "50", "100"].into_iter().zip(codes) {
            take_messages(&mut rig);
            rig.put("contrast", level);
            assert_eq!(take_messages(&mut rig), [code.to_be_bytes()], "{level} in {range}");
        }
    }
}

#[test]
fn each_backlight_chip_gets_its_colours_and_its_set_up() {
    for (module, address, expected) in [
        ("grove-rgb-v4", 0x62, &[[4, 0x11], [3, 0x22], [2, 0x33], [0, 0], [8, 0xff], [1, 0x20]][..]),
        ("waveshare-rgb", 0x60, &[[4, 0x11], [3, 0x22], [2, 0x33], [0, 0], [8, 0xff], [1, 0x20]]),
        ("grove-rgb-v5", 0x30, &[[0, 0x07], [6, 12], [7, 25], [8, 38], [4, 0x15]]),
        ("waveshare-lcd1602", 0x6b, &[[4, 0x33], [0, 0x20], [2, 0], [0x1d, 7], [7, 0]]),
        ("aip31068 backlight-control=sn3193-rgb", 0x6b, &[[6, 0x11], [5, 0x22], [4, 0x33], [0, 0x20], [7, 0]]),
        ("aip31068 backlight-control=dfrobot-2d", 0x2d, &[[1, 0x11], [2, 0x22], [3, 0x33]]),
    ] {
        let mut rig = with_chip(&format!("module={module} backlight=#112233"), address);
        let messages = take_messages(&mut rig);
        assert!(contains_in_order(&messages, expected), "{module}: {messages:02x?}");
    }
}

#[test]
fn a_colour_that_is_set_by_current_is_switched_off_at_zero() {
    let mut rig = with_chip("module=grove-rgb-v5", 0x30);
    for (colour, expected) in
        [("off", [[6, 0], [7, 0], [8, 0], [4, 0]]), ("#ff0001", [[6, 191], [7, 0], [8, 0], [4, 0x11]])]
    {
        take_messages(&mut rig);
        rig.put("backlight", colour);
        assert_eq!(take_messages(&mut rig), expected, "{colour}");
    }
}

#[test]
fn a_chip_that_fails_does_not_take_the_text_with_it() {
    let mut rig = with_chip("module=pcf8574 contrast-control=mcp4725:0x60", 0x61);
    rig.put("line0", "text\n");
    rig.assert_glass(["text", ""]);
    assert_eq!(rig.sync("contrast"), Err(Error::Unreachable));
    assert_eq!(rig.status("state"), "online");
    assert!(rig.status("last_error").starts_with("contrast: no chip answers at 0x60"));
    let flood = |rig: &mut Rig| {
        for level in 0..20 {
            rig.put("contrast", level.to_string());
            rig.wait(100);
        }
    };
    let (calls, _) = rig.traffic(flood);
    assert_eq!(calls, 2, "it is tried once a second");
    rig.faults().neighbours = vec![(Address::new(0x60).unwrap(), Vec::new())];
    rig.wait(1100);
    assert_eq!(take_messages(&mut rig).len(), 1);
    assert_eq!(rig.sync("contrast"), Ok(()));
}

#[test]
fn a_chip_is_set_again_by_reset_but_not_by_text() {
    let mut rig = with_chip("module=pcf8574 contrast-control=mcp4725:0x60", 0x60);
    take_messages(&mut rig);
    rig.put("line0", "text\n");
    assert_eq!(take_messages(&mut rig).len(), 0);
    rig.put("reset", "1\n");
    assert_eq!(take_messages(&mut rig).len(), 1);
}

#[test]
fn the_st7032_sets_its_own_contrast_and_keeps_its_glyphs() {
    let mut rig = Rig::new("module=st7032 contrast=21");
    assert_eq!(rig.glass().contrast, Some(21));
    rig.put("contrast", "100\n");
    rig.put("line0", "\\\n");
    let glass = rig.glass();
    assert_eq!(glass.contrast, Some(100));
    assert_eq!(glass.dots(0, 0)[3], 0b00100, "the middle of a backslash, which is not in its ROM");
}

#[test]
fn off_stays_off_from_the_first_instruction_through_resets_and_repairs() {
    for words in ["module=pcf8574", "module=pcf8574-mjkdz", "module=mcp23008", "module=mcp23017"] {
        let film = Rig::cold(&format!("{words} backlight=off")).film(|rig| {
            rig.start().unwrap();
            rig.put("line0", "dark\n");
            rig.put("reset", "1\n");
            rig.faults().cut_after = Some(20);
            rig.wait(11_000);
        });
        assert!(film.len() > 20 && film.iter().all(|glass| glass.light == Some([0; 3])), "{words}");
    }
}

#[test]
fn the_plate_shows_the_colours_that_it_can() {
    let mut rig = Rig::new("module=mcp23017");
    for (colour, lit) in
        [("#ff0000", [255, 0, 0]), ("#000100", [0, 255, 0]), ("#0080ff", [0, 255, 255]), ("1", [255; 3])]
    {
        rig.put("backlight", colour);
        assert_eq!(rig.glass().light, Some(lit), "{colour}");
    }
}

#[test]
fn a_flood_of_one_control_is_paced_like_frames() {
    let mut rig = with_chip("module=pcf8574 contrast-control=mcp4725:0x60 max-fps=10", 0x60);
    for level in 0..100 {
        rig.put("contrast", level.to_string());
        rig.wait(10);
    }
    assert!((10..=13).contains(&take_messages(&mut rig).len()));
}

#[test]
fn a_light_on_gpio_lines_follows_its_polarity() {
    let harness = Harness { e: 63, lights: vec![(0, true)], ..Harness::default() };
    let mut rig = Rig::around("bus=/dev/i2c-1 module=st7032 pins=backlight=7:low wait=true", |config, clock| {
        // Only the light is there to be seen.
        let board = Board::new(
            Chip::Hd44780,
            crate::sim::panels::hd44780(config.module.hd44780()),
            HostInterface::Gpio(harness),
        );
        Sim::new(board, None, vec![LineName::Offset(7)], 100_000, clock)
    });
    rig.start().unwrap();
    for (value, level) in [("off", 0), ("1", 255), ("#000000", 0), ("#0000ff", 255)] {
        rig.put("backlight", value);
        rig.wait(100);
        assert_eq!(rig.sim.glass().light, Some([level; 3]), "{value}");
    }
}
