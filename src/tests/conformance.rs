//! Every profile at every size, against boards that are wired here from their makers' schematics and not from the
//! profiles, so that a wrong pin in a profile shows.

mod schematics;

use self::schematics::{Schematic, Size, common_backpack, schematics};
use super::Rig;
use super::rig::{HEART, WIRINGS, spelt, trimmed};
use crate::config::built_in_profiles;
use crate::hardware::bus::{Abilities, Address, BusName, Host, Message};
use crate::sim::emulator::{Cursor, Harness, HostInterface, Panel};

const STANDARD_MODE: u32 = 100_000;
const FAST_MODE: u32 = 400_000;

/// Letters in every cell but the last, which has the glyph of slot 0.
fn full_screen(Panel { cols, rows, .. }: Panel) -> Vec<String> {
    let letter = |row: usize, col: usize| char::from(b'A' + ((row * 7 + col) % 26) as u8);
    let mut text: Vec<String> = (0..rows).map(|row| (0..cols).map(|col| letter(row, col)).collect()).collect();
    text[rows - 1].replace_range(cols - 1.., "\u{e000}");
    text
}

/// Starts the display and fills it, with the cursor in the last cell. It must be right then, and after a check.
fn assert_draws_every_cell(rig: &mut Rig, name: &str) {
    rig.start().unwrap_or_else(|error| panic!("{name}: {error}"));
    let panel = rig.sim.glass().panel;
    let text = full_screen(panel);
    let mut glyph = HEART.to_vec();
    if panel.tall {
        glyph.extend([1, 2, 3]);
    }
    let cursor = Cursor { row: panel.rows - 1, col: panel.cols - 1, underline: true, blink: false };
    rig.put("cgram/0", spelt(&glyph));
    rig.put("screen", text.join("\n"));
    rig.put("cursor", format!("{} {} underline", cursor.row, cursor.col));
    for when in ["drawn", "inspected"] {
        let glass = rig.glass();
        assert_eq!(trimmed(&glass), text, "{name}, {when}");
        assert_eq!(glass.dots(cursor.row, cursor.col), glyph, "{name}, {when}");
        assert_eq!(glass.cursors, [cursor], "{name}, {when}");
        assert_eq!(glass.light.unwrap_or([255; 3]), [255; 3], "{name}, {when}");
        rig.wait(15_000);
    }
    let report = rig.report();
    assert_eq!((report.bus_errors, report.repairs, rig.violation_messages()), (0, 0, vec![]), "{name}");
    assert!(report.refreshes > 0, "{name}");
}

/// Returns how many sizes and clocks were tried.
fn assert_draws_at_every_size_and_clock(schematic: &Schematic) -> usize {
    let clocks = if schematic.address.is_some() { &[STANDARD_MODE, FAST_MODE][..] } else { &[STANDARD_MODE] };
    let mut tried = 0;
    for size in Size::ALL {
        for &hz in clocks {
            let Some(mut rig) = schematic.rig(size, hz) else { continue };
            assert_draws_every_cell(&mut rig, &format!("{} {} {size:?} at {hz}", schematic.options, schematic.pins));
            tried += 1;
        }
    }
    tried
}

/// Those of the HD44780's family. The others have tests of their own.
fn every_schematic() -> impl Iterator<Item = Schematic> {
    let names = built_in_profiles().filter(|profile| profile.family() == "hd44780").map(|profile| profile.name);
    names.flat_map(|name| schematics(&name))
}

#[test]
fn every_profile_draws_at_every_size_and_clock() {
    let all = every_schematic();
    let tried: usize = all.map(|schematic| assert_draws_at_every_size_and_clock(&schematic)).sum();
    assert_eq!(tried, 746);
}

#[test]
fn every_i2c_profile_works_on_limited_adapters() {
    let all = every_schematic();
    for schematic in all.filter(|schematic| schematic.address.is_some()) {
        for (max_length, repeated_start) in [(61, false), (33, false), (8, true), (3, false), (2, false)] {
            let largest = [Size::plain(20, 4), Size::plain(16, 3)];
            let mut rig = largest.into_iter().find_map(|size| schematic.rig(size, FAST_MODE)).unwrap();
            rig.faults().limits = Some(Abilities { max_length, repeated_start });
            assert_draws_every_cell(&mut rig, &format!("{} in messages of {max_length}", schematic.options));
        }
    }
}

#[test]
fn start_up_works_from_whatever_an_earlier_program_left() {
    for wiring in WIRINGS {
        for seed in 0..40 {
            let mut rig = Rig::cold(&format!("{wiring} refresh=0"));
            rig.sim.state().board.scramble(seed);
            rig.start().unwrap_or_else(|error| panic!("{wiring}, seed {seed}: {error}"));
            rig.put("line0", "hello!\n");
            let glass = rig.glass();
            assert_eq!(trimmed(&glass).concat(), "hello!", "{wiring}, seed {seed}");
            assert_eq!((glass.cursors, rig.violation_messages()), (vec![], vec![]), "{wiring}, seed {seed}");
        }
    }
}

#[test]
fn the_plates_buttons_keep_their_direction_and_pull_ups() {
    const NOT_THE_DISPLAYS: u16 = 0b0011_1111;
    let other_pins = |rig: &Rig| {
        let (inputs, pull_ups, latch) = rig.sim.state().board.expander().unwrap();
        [inputs, pull_ups, latch].map(|register| register & NOT_THE_DISPLAYS)
    };
    for seed in 0..40 {
        let mut rig = Rig::cold("module=mcp23017");
        rig.sim.state().board.scramble(seed);
        let before = other_pins(&rig);
        assert_draws_every_cell(&mut rig, &format!("seed {seed}"));
        assert_eq!(other_pins(&rig), before, "seed {seed}");
    }
}

#[test]
fn the_interrupts_that_another_program_has_set_up_on_the_plate_are_kept() {
    // With BANK=0. GPINTENB is where IOCON is with BANK=1, and its top bit looks like BANK.
    const GPINTENB: u8 = 0x05;
    const IOCON: u8 = 0x0a;
    const MIRROR_AND_OPEN_DRAIN: u8 = 0x44;
    const SEQOP: u8 = 0x20;
    for enabled in [0x80, 0x01, 0x00] {
        let mut rig = Rig::cold("module=mcp23017");
        let mut chip = rig.sim.clone().i2c(&BusName::Sim, Address::new(0x20).unwrap()).unwrap();
        chip.write(vec![Message::to(GPINTENB, enabled), Message::to(IOCON, MIRROR_AND_OPEN_DRAIN)]).unwrap();
        rig.start().unwrap();
        let found = [GPINTENB, IOCON].map(|register| chip.read(Some(register)).unwrap());
        assert_eq!(found, [enabled, MIRROR_AND_OPEN_DRAIN | SEQOP]);
    }
}

#[test]
fn a_backpack_that_is_told_it_has_no_rw_is_not_even_tried() {
    let instructions = |words: &str| Rig::cold(words).film(|rig| rig.start().unwrap()).len();
    let write_only = instructions("module=hd44780");
    assert_eq!(instructions("module=pcf8574 pins=rw=none"), write_only);
    assert_eq!(instructions("module=pcf8574"), write_only + 2, "two addresses are set and read back");
}

#[test]
fn a_backpack_with_rw_grounded_is_never_read_from() {
    let mut schematic = schematics("pcf8574").remove(0);
    schematic.interface = HostInterface::Pcf8574(Harness { rw: None, ..common_backpack() });
    let mut rig = schematic.rig(Size::plain(16, 2), STANDARD_MODE).unwrap();
    assert_draws_every_cell(&mut rig, "R/W grounded");
    assert_eq!(rig.status("verified_by"), "ack");
}

#[test]
fn each_link_says_how_much_it_can_know() {
    for (words, expected) in [
        ("module=pcf8574", "readback"),
        ("module=mcp23017", "readback"),
        ("pins=rw=rw", "readback"),
        ("module=mcp23008", "ack"),
        ("module=mc21605c6w", "ack"),
        ("module=mc21605g12w", "none"),
        ("module=hd44780", "none"),
    ] {
        assert_eq!(Rig::new(words).status("verified_by"), expected, "{words}");
    }
}

#[test]
fn a_busy_flag_that_never_clears_is_an_error_and_no_hang() {
    let mut schematic = schematics("hd44780").remove(0);
    schematic.pins += "rw=18";
    let mut rig = schematic.rig(Size::plain(16, 2), STANDARD_MODE).unwrap();
    let error = rig.start().unwrap_err();
    assert!(error.to_string().contains("never clears its busy flag"), "{error}");
}

#[test]
fn the_emulator_catches_a_driver_that_does_not_wait() {
    for wiring in ["module=hd44780", "module=mc21605g12w", "module=pcf8574 bus-hz=1m", "module=st7032 bus-hz=400k"] {
        let mut rig = Rig::new(&format!("{wiring} timing-margin=0.5"));
        rig.put("line0", "too fast\n");
        rig.glass();
        assert_ne!(rig.violation_messages(), [""; 0], "{wiring}");
    }
}

#[test]
fn a_pin_of_a_pcf8574_that_is_not_used_is_left_free_as_an_input() {
    for seed in 0..16 {
        let mut rig = Rig::cold("module=pcf8574 pins=backlight=none");
        rig.sim.state().board.scramble(seed);
        rig.start().unwrap();
        let (_, _, latch) = rig.sim.state().board.expander().unwrap();
        assert_eq!(latch & 0x08, 0x08, "seed {seed}");
    }
}
