//! Adapters and chips that misbehave, and an SPI device that may be a flash.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;

use super::Rig;
use super::rig::{TappedRig, spelt, trimmed};
use crate::hardware::bus::{Abilities, Address};

const BACKPACK: &str = "module=pcf8574 size=20x4 refresh=0";
const HOUR: Duration = Duration::from_secs(3600);

/// Fills the glass with `letter`, and returns the longest message that this took.
#[track_caller]
fn fill(tapped: &mut TappedRig, letter: char) -> usize {
    let rows = vec![letter.to_string().repeat(20); 4];
    tapped.recording().i2c_calls.clear();
    assert_eq!(tapped.show("screen", &rows.join("\n")), rows);
    tapped.recording().i2c_calls.iter().flatten().copied().max().unwrap()
}

#[test]
fn an_adapter_that_fails_long_writes_with_eio_gets_short_ones_and_at_last_for_good() {
    for (limit, expected) in [(60, 60), (26, 24)] {
        let mut tapped = TappedRig::started(BACKPACK);
        tapped.rig.faults().eio_over = Some(limit);
        for _ in 0..3 {
            assert!(fill(&mut tapped, 'a') > limit);
            assert_eq!(fill(&mut tapped, 'b'), expected);
            tapped.settle(HOUR);
        }
        let errors = tapped.rig.report().bus_errors;
        tapped.rig.put("reset", "1\n");
        assert_eq!((fill(&mut tapped, 'c'), tapped.rig.report().bus_errors), (expected, errors));
    }
}

#[test]
fn such_an_adapter_does_not_fail_the_start() {
    let mut rig = Rig::cold(BACKPACK);
    rig.put("line0", "twenty letters, full\n");
    rig.faults().eio_over = Some(26);
    let mut tapped = TappedRig::new(rig);
    tapped.worker.start(false).unwrap();
    assert_eq!(trimmed(&tapped.rig.sim.glass())[0], "twenty letters, full");
}

#[test]
fn glitches_shorten_messages_only_for_a_while() {
    let mut tapped = TappedRig::started(BACKPACK);
    let whole = fill(&mut tapped, 'a');
    for _ in 0..5 {
        tapped.rig.faults().eio_over = Some(60);
        fill(&mut tapped, 'b');
        tapped.rig.faults().eio_over = None;
        tapped.settle(HOUR);
        assert!(fill(&mut tapped, 'c') > whole / 2);
        fill(&mut tapped, 'a');
    }
}

#[test]
fn a_display_that_was_away_does_not_shorten_messages() {
    let mut tapped = TappedRig::started(BACKPACK);
    tapped.rig.faults().is_dead = true;
    tapped.show("line0", "twenty letters, full\n");
    tapped.rig.faults().is_dead = false;
    tapped.settle(Duration::ZERO);
    assert!(fill(&mut tapped, 'a') > 60);
}

#[test]
fn what_an_adapter_has_refused_is_not_tried_again_after_a_reconnect() {
    let mut tapped = TappedRig::started(BACKPACK);
    tapped.rig.faults().limits = Some(Abilities { max_length: 16, repeated_start: false });
    assert!(fill(&mut tapped, 'a') > 16);
    tapped.rig.put("reset", "1\n");
    assert_eq!(fill(&mut tapped, 'b'), 16);
    let calls = &tapped.recording().i2c_calls;
    assert!(!calls.is_empty() && calls.iter().all(|call| call.len() == 1));
}

#[test]
fn short_messages_are_short_and_end_with_stop() {
    for module in ["mc21605c6w", "pcf8574", "mcp23017"] {
        let mut tapped = TappedRig::started(&format!("module={module} size=20x4 short-messages=true"));
        tapped.show("screen", "twenty letters, full\nsecond\nthird\nfourth\n");
        tapped.settle(HOUR);
        let calls = tapped.recording().i2c_calls.clone();
        assert!(!calls.is_empty() && calls.iter().all(|call| matches!(call[..], [0..=24])), "{module}");
        assert_eq!(trimmed(&tapped.rig.sim.glass()), ["twenty letters, full", "second", "third", "fourth"]);
        assert_eq!(tapped.rig.violation_messages(), [""; 0], "{module}");
    }
}

#[test]
fn a_light_chip_that_does_not_acknowledge_its_reset_is_lit() {
    let rig = Rig::cold("module=grove-rgb-v5 bus=/dev/i2c-1");
    rig.faults().neighbours.push((Address::new(0x30).unwrap(), Vec::new()));
    rig.faults().unacknowledged = Some(vec![0, 7]);
    let mut tapped = TappedRig::new(rig);
    tapped.worker.start(false).unwrap();
    assert_eq!(tapped.rig.faults().neighbours[0].1, [[0, 7], [6, 191], [7, 191], [8, 191], [4, 0x15]]);
    assert_eq!(tapped.rig.report().last_error, None);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, failure_persistence: None, ..ProptestConfig::default() })]

    /// At 1.5 MHz each byte has a gap after it, so a row of 40 takes two frames.
    #[test]
    fn no_spi_frame_starts_with_write_enable_and_the_glass_is_right(
        clock in prop_oneof![Just(""), Just("bus-hz=1500k")],
        steps in vec((vec(prop::bool::weighted(0.7), 40), vec(prop_oneof![Just(6_u8), Just(9)], 8)), 1..5),
    ) {
        let mut tapped = TappedRig::started(&format!("module=mc21605g12w size=40x2 refresh=1s {clock}"));
        for (cells, glyph) in steps {
            tapped.rig.put("cgram/6", spelt(&glyph));
            tapped.settle(Duration::ZERO);
            let row: String = cells.iter().map(|&is_glyph| if is_glyph { '\u{e006}' } else { 'x' }).collect();
            tapped.show("line0", &row);
            let glass = tapped.rig.sim.glass();
            for (col, &is_glyph) in cells.iter().enumerate() {
                prop_assert_eq!(glass.dots(0, col) == glyph, is_glyph, "column {}", col);
            }
        }
        prop_assert_eq!(tapped.rig.violation_messages(), [""; 0]);
        let frames = &tapped.recording().spi_frames;
        prop_assert!(frames.iter().all(|frame| frame[0] != 0x06));
        prop_assert!(frames.iter().any(|frame| frame.starts_with(&[0x04, 0x06])));
    }
}
