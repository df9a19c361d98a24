//! The watch over expanders: power dips, false alarms, and what `status` says of a link that rewrites.

use super::{busy, finish_check, look, stray_letter};
use crate::tests::Rig;
use crate::tests::rig::{logged, trimmed};

const EXPANDERS: [&str; 7] = [
    "module=pcf8574",
    "module=pcf8574 pins=rw=none",
    "module=pcf8574-mjkdz",
    "module=pcf8574 size=40x4 pins=e2=1",
    "module=mcp23008",
    "module=mcp23017",
    "module=mcp23017 size=40x4 pins=e2=0",
];

fn dip(rig: &Rig) {
    let at = rig.sim.uptime();
    rig.sim.state().board.power_cycle(at);
}

#[test]
fn a_power_dip_is_mended_within_a_second_and_a_half() {
    for wiring in EXPANDERS {
        let mut rig = busy(wiring);
        rig.put("line1", "ĄĆĘŃŚ\n");
        let healthy = look(&rig.glass());
        for dips in 1..=40 {
            // Each lands at another point between two looks, and of the refresh period.
            rig.wait(dips * 97 % 1200);
            dip(&rig);
            let dipped = rig.now();
            while rig.report().repairs < dips && (rig.now() - dipped).as_secs() < 2 {
                rig.wait(1);
            }
            let took = rig.now() - dipped;
            assert!(took.as_millis() < 1500, "{wiring}, dip {dips}: {took:?}");
            assert_eq!(look(&rig.sim.glass()), healthy, "{wiring}, dip {dips}");
        }
        assert_eq!(
            (rig.report().repairs, rig.report().bus_errors, rig.violation_messages()),
            (40, 0, vec![]),
            "{wiring}"
        );
    }
}

#[test]
fn neither_a_frame_nor_a_change_of_light_hides_a_power_dip() {
    for wiring in EXPANDERS {
        for (file, value) in [("line1", "new\n"), ("backlight", "on\n")] {
            let [mut steady, mut dipped] = [busy(wiring), busy(wiring)];
            dip(&dipped);
            steady.put(file, value);
            dipped.put(file, value);
            assert_eq!(look(&dipped.glass()), look(&steady.glass()), "{wiring}, {file}");
            assert_eq!((dipped.report().repairs, dipped.violation_messages()), (1, vec![]), "{wiring}, {file}");
        }
    }
}

#[test]
fn no_part_of_a_check_hides_a_power_dip() {
    for wiring in ["module=pcf8574", "module=mcp23017"] {
        let parts = finish_check(&mut busy(&format!("{wiring} refresh=1s"))).len();
        for done in 0..parts {
            let mut rig = busy(&format!("{wiring} refresh=1s"));
            let healthy = look(&rig.glass());
            for _ in 0..done {
                while rig.traffic(|rig| rig.wait(1)).0 == 0 {}
            }
            dip(&rig);
            finish_check(&mut rig);
            assert_eq!((look(&rig.sim.glass()), rig.report().repairs), (healthy, 1), "{wiring}, after {done} parts");
        }
    }
}

#[test]
fn pins_that_read_low_under_their_load_hide_no_dip_and_raise_no_alarm() {
    // The backlight's transistor, and with it a pull-down on E.
    for loaded in [0x08, 0x0c] {
        let mut rig = Rig::cold("module=pcf8574");
        rig.faults().reads_low = loaded;
        rig.start().unwrap();
        rig.put("line0", "steady\n");
        rig.wait(20_000);
        assert_eq!(rig.report().repairs, 0);
        dip(&rig);
        rig.wait(1200);
        assert_eq!((trimmed(&rig.sim.glass()).concat(), rig.report().repairs), ("steady".into(), 1));
    }
}

#[test]
fn pins_that_are_not_the_displays_raise_no_alarm() {
    let mut rig = Rig::new("module=pcf8574 pins=backlight=none,rw=none");
    for level in [0x00, 0x0a, 0x00] {
        rig.faults().reads_low = level;
        rig.wait(10_000);
    }
    assert_eq!(rig.report().repairs, 0);
}

#[test]
fn one_bad_read_of_the_expander_costs_only_another_read() {
    for wiring in EXPANDERS {
        let mut rig = busy(wiring);
        rig.faults().misread_after = Some(0);
        assert_eq!(rig.sent(|rig| rig.wait(2000)), [], "{wiring}");
        assert_eq!((rig.faults().misread_after.take(), rig.report().repairs), (None, 0), "{wiring}");
    }
}

#[test]
fn a_board_that_always_looks_reset_is_left_to_the_periodic_check() {
    let mut rig = Rig::cold("module=pcf8574");
    rig.faults().reads_high = 0xff;
    rig.start().unwrap();
    rig.put("line0", "steady\n");
    rig.glass();
    assert_eq!(rig.traffic(|rig| rig.wait(4000)), (0, 0));
    dip(&rig);
    rig.wait(10_000);
    assert_eq!((trimmed(&rig.sim.glass()).concat(), rig.report().repairs), ("steady".into(), 0));
}

#[test]
fn a_weak_supply_is_logged_without_filling_the_log() {
    let mut rig = Rig::new("module=pcf8574");
    let lines = logged(|| {
        for _ in 0..20 {
            dip(&rig);
            rig.wait(1500);
        }
    });
    assert!(lines.len() == 5 && lines[4].contains("power dip number 16"), "{lines:#?}");
}

#[test]
fn no_one_bad_read_at_start_up_changes_verified_by() {
    let spoilt_starts = (0..).take_while(|&good_reads| {
        let mut rig = Rig::cold("module=pcf8574 refresh=0");
        rig.faults().misread_after = Some(good_reads);
        rig.start().unwrap();
        assert_eq!(rig.status("verified_by"), "readback", "after {good_reads} good reads");
        rig.faults().misread_after.is_none()
    });
    assert!(spoilt_starts.count() >= 5);
}

#[test]
fn verified_by_follows_what_the_checks_find_and_they_do_not_show() {
    let mut rig = busy("module=pcf8574");
    let healthy = rig.glass();
    rig.faults().reads_high = 0xf0;
    finish_check(&mut rig);
    assert_eq!(rig.status("verified_by"), "ack");
    assert!(rig.status("last_error").contains("has stopped reading back"));

    for (data_lines, expected) in [(0xf0, "ack"), (0x00, "readback")] {
        rig.faults().reads_high = data_lines;
        for glass in rig.film(|rig| _ = finish_check(rig)) {
            assert!(glass.on && glass.codes == healthy.codes);
            assert!(glass.cursors.is_empty() || glass.cursors == healthy.cursors);
        }
        assert_eq!((rig.status("verified_by"), look(&rig.glass())), (expected.into(), look(&healthy)));
    }
    assert_eq!((rig.report().bus_errors, rig.violation_messages()), (1, vec![]));
}

#[test]
fn a_link_that_rewrites_still_counts_the_noise_that_its_address_counter_gives_away() {
    let slipped_nibble = |rig: &Rig| {
        let at = rig.sim.uptime();
        rig.sim.state().board.stray_strobe(at, false, 0x80);
    };
    for wiring in ["module=pcf8574", "module=mcp23017"] {
        for noise in [stray_letter, slipped_nibble] {
            let mut rig = busy(wiring);
            let healthy = look(&rig.glass());
            rig.wait(100);
            noise(&rig);
            rig.wait(20_000);
            assert_eq!((look(&rig.glass()), rig.report().repairs, rig.report().bus_errors), (healthy, 1, 0));
            assert_eq!(rig.status("verified_by"), "readback");
        }
    }
}

#[test]
fn an_mcp23017_with_a_data_line_on_an_output_only_pin_is_never_read_through() {
    let mut rig = Rig::new("module=mcp23017 pins=rs=b1,d7=b7");
    rig.put("line0", "written\n");
    finish_check(&mut rig);
    rig.assert_glass(["written", ""]);
    assert_eq!(rig.status("verified_by"), "ack");
}
