//! Self-repair, one promise at a time.

mod watch;

use std::ops::Range;
use std::time::{Duration, Instant};

use super::Rig;
use super::rig::{HEART, WIRINGS, logged, spelt, trimmed};
use crate::files::{Error, Opening};
use crate::hardware::bus::Address;
use crate::sim::emulator::{Board, Glass};

/// A display with text, both kinds of glyph, a cursor, and settings that are not the defaults.
fn busy(wiring: &str) -> Rig {
    let mut rig = Rig::new(wiring);
    rig.put("cgram/1", spelt(&HEART));
    rig.put("screen", "Łódź \x01 21°C\nsecond row\n");
    rig.put("line0", "Łódź \x01 21°C\n");
    rig.put("cursor", "0 3 both\n");
    rig.put("contrast", "70\n");
    rig.put("backlight", if rig.is_oled() { "30\n" } else { "off\n" });
    rig.glass();
    rig
}

/// Noise writes an `X` at the address counter, and leaves a 4-bit link in step.
fn stray_letter(rig: &Rig) {
    // A controller that is still busy with the last frame would not take it.
    let at = rig.sim.uptime() + Duration::from_micros(100);
    for nibble in [0x50, 0x80] {
        rig.sim.state().board.stray_strobe(at, true, nibble);
    }
}

/// Waits until one more check has ended. Returns when the bus was in use.
fn finish_check(rig: &mut Rig) -> Vec<Range<Instant>> {
    let (done, mut parts) = (rig.report().refreshes, Vec::new());
    while rig.report().refreshes == done {
        let began = rig.now();
        if rig.traffic(|rig| rig.wait(1)).1 > 0 {
            parts.push(began..rig.now());
        }
    }
    parts
}

/// All that an eye would see.
fn look(glass: &Glass) -> (String, Option<u8>, Option<[u8; 3]>) {
    (glass.plain(), glass.contrast, glass.light)
}

#[test]
fn a_transfer_cut_at_any_byte_is_followed_by_the_whole_wanted_state() {
    for wiring in WIRINGS {
        let change = |rig: &mut Rig| {
            rig.put("line0", "Gdańsk \x01\n");
            look(&rig.glass())
        };
        let expected = change(&mut busy(wiring));
        // Polling a busy flag makes thousands of calls that are all alike.
        let stride = if wiring.contains("rw=rw") { 53 } else { 1 };
        let cuts = (0..30).chain((30..).step_by(stride)).take_while(|&cut| {
            let mut rig = busy(wiring);
            rig.faults().cut_after = Some(cut);
            assert_eq!(change(&mut rig), expected, "{wiring}, cut after {cut}");
            let was_cut = rig.faults().cut_after.is_none();
            assert_eq!((rig.report().bus_errors, rig.report().repairs), (was_cut.into(), was_cut.into()));
            was_cut
        });
        assert!(cuts.count() > 3, "{wiring}");
    }
}

#[test]
fn silent_damage_is_repaired_within_the_refresh_period() {
    type Damage = fn(&mut Board, Duration, u8);
    let damages: [Damage; 3] = [
        |board, at, _| board.power_cycle(at),
        |board, at, seed| board.stray_strobe(at, seed & 1 != 0, seed << 4),
        |board, _, seed| board.corrupt(seed.into()),
    ];
    for wiring in WIRINGS {
        let mut rig = busy(&format!("{wiring} refresh=5s"));
        let healthy = look(&rig.glass());
        for (kind, seed) in (0..damages.len()).flat_map(|kind| (0..16).map(move |seed| (kind, seed))) {
            // Each lands at another point of the period.
            rig.wait(317);
            let at = rig.sim.uptime();
            damages[kind](&mut rig.sim.state().board, at, seed);
            // A WS0010 ignores any check in the half second after its power has come back.
            rig.wait(if wiring.contains("ws0010") { 5500 } else { 5000 });
            assert_eq!(look(&rig.sim.glass()), healthy, "{wiring}, damage {kind}, seed {seed}");
        }
    }
}

#[test]
fn the_repair_of_a_healthy_display_does_not_show() {
    for wiring in WIRINGS {
        let mut rig = busy(wiring);
        let healthy = rig.glass();
        let mut film = rig.film(|rig| rig.wait(20_000));
        assert!(film.len() > 10 && rig.report().refreshes == 2, "{wiring}");
        if wiring.contains("linear") {
            // With DB0 to DB3 floating high, the way to 4-bit mode leads through two-line mode for two strobes.
            assert_eq!(film.extract_if(.., |glass| !glass.on).count(), 2 * 2);
        }
        for glass in film {
            assert!(glass.cursors.is_empty() || glass.cursors == healthy.cursors, "{wiring}: the cursor wanders");
            // The board does not see the simulator's own dimmers.
            let (light, contrast) = (glass.light.or(healthy.light), glass.contrast.or(healthy.contrast));
            let glass = Glass { cursors: healthy.cursors.clone(), light, contrast, ..glass };
            assert_eq!(look(&glass), look(&healthy), "{wiring}");
        }
        assert_eq!((rig.report().repairs, rig.violation_messages()), (0, vec![]), "{wiring}");
    }
}

#[test]
fn a_link_that_reads_as_cheaply_as_it_writes_rewrites_nothing_that_is_right() {
    let mut rig = busy("module=hd44780 pins=rw=rw");
    let data_written = |rig: &mut Rig| rig.sent(|rig| rig.wait(10_000)).iter().filter(|(rs, _)| *rs).count();
    assert_eq!(data_written(&mut rig), 0);
    stray_letter(&rig);
    assert_eq!((data_written(&mut rig), rig.report().repairs), (1, 1));
}

#[test]
fn writes_are_kept_while_the_display_is_away_and_retries_back_off_to_a_second() {
    let mut rig = busy("module=pcf8574 refresh=0");
    rig.faults().unplugged = true;
    rig.put("screen", "while away\n");
    let asked = rig.now();
    assert_eq!(rig.sync("line0"), Err(Error::Unreachable));
    assert!(rig.now() - asked < Duration::from_millis(100));
    assert_eq!(rig.status("state"), "offline");
    assert!(rig.status("last_error").starts_with("no display answers at 0x27"));
    rig.wait(5000);
    assert_eq!(rig.traffic(|rig| rig.wait(10_000)).0, 10);

    let at = rig.sim.uptime();
    rig.sim.state().board.power_cycle(at);
    rig.faults().unplugged = false;
    rig.wait(1200);
    assert_eq!((trimmed(&rig.sim.glass()).concat(), rig.status("state")), ("while away".into(), "online".into()));
    assert_eq!(rig.violation_messages(), [""; 0]);
}

#[test]
fn only_frames_that_reach_the_glass_are_counted_and_an_error_stays_the_last() {
    let mut rig = Rig::new("module=mc21605c6w refresh=0");
    assert_eq!(rig.report().frames, 1);
    rig.put("backlight_timeout_ms", "0\n");
    rig.glass();
    rig.faults().unplugged = true;
    rig.put("line0", "lost\n");
    rig.wait(3000);
    assert_eq!(rig.report().frames, 1);
    rig.faults().unplugged = false;
    rig.shared.devices_changed();
    rig.glass();
    assert_eq!(rig.report().frames, 2);
    assert!(rig.status("last_error").starts_with("no display answers"));
}

#[test]
fn another_devices_hotplug_does_not_disturb_a_display() {
    let mut rig = Rig::new("module=pcf8574 refresh=0");
    rig.shared.devices_changed();
    assert_eq!((rig.traffic(|rig| rig.wait(1000)), rig.report().bus_errors), ((0, 0), 0));
}

#[test]
fn a_low_frame_rate_does_not_slow_the_first_retries() {
    let mut rig = Rig::new("module=mc21605c6w refresh=0 max-fps=1");
    rig.wait(1000);
    rig.faults().unplugged = true;
    rig.put("line0", "back\n");
    rig.wait(10);
    rig.faults().unplugged = false;
    rig.wait(200);
    assert_eq!(trimmed(&rig.sim.glass()), ["back", ""]);
}

#[test]
fn without_a_cursor_a_check_goes_quickly_and_in_short_parts() {
    for words in ["module=pcf8574", "module=pcf8574 pins=rw=none"] {
        let mut rig = Rig::new(words);
        rig.wait(4900);
        assert_eq!(rig.report().refreshes, 0, "{words}");
        let parts = finish_check(&mut rig);
        let short = |part: &Range<Instant>| part.end - part.start < Duration::from_millis(18);
        let close = |two: &[Range<Instant>]| two[1].start - two[0].end < Duration::from_millis(5);
        assert!(parts.len() > 2 && parts.iter().all(short) && parts.windows(2).all(close), "{words}: {parts:?}");
    }
}

#[test]
fn a_missing_display_stops_the_start_unless_it_is_waited_for() {
    for wait in [false, true] {
        let mut rig = Rig::cold(&format!("module=mc21605c6w wait={wait}"));
        rig.faults().unplugged = true;
        assert_eq!(rig.start().is_ok(), wait);
        if wait {
            rig.put("line0", "early\n");
            rig.wait(3000);
            rig.faults().unplugged = false;
            rig.assert_glass(["early", ""]);
            assert_eq!(rig.status("repairs"), "0");
        }
    }
}

#[test]
fn fsync_gives_up_on_a_worker_that_is_stuck() {
    let mut rig = Rig::new("");
    rig.put("line0", "never drawn\n");
    let id = rig.open("line0", Opening::default()).unwrap();
    let ticket = rig.fs.sync(id, rig.now()).unwrap();
    assert_eq!(rig.fs.outcome(&ticket, rig.now() + Duration::from_millis(1500)), None);
    assert_eq!(rig.fs.outcome(&ticket, rig.now() + Duration::from_millis(1900)), Some(Err(Error::Unreachable)));
}

#[test]
fn writes_do_not_hurry_the_retries_but_fsync_and_a_hotplug_do() {
    let mut rig = busy("module=mc21605c6w refresh=0");
    rig.faults().unplugged = true;
    rig.put("line0", "lost\n");
    rig.wait(5000);
    assert_eq!(rig.traffic(|rig| _ = rig.sync("line0")).0, 1);
    let flood = |rig: &mut Rig| {
        for n in 0..9 {
            rig.put("line0", n.to_string());
            rig.wait(100);
        }
    };
    assert_eq!(rig.traffic(flood).0, 0);
    rig.shared.devices_changed();
    assert_eq!(rig.traffic(|rig| rig.wait(0)).0, 1);
}

#[test]
fn the_log_says_once_what_went_and_once_that_it_is_back() {
    let mut rig = Rig::new("bus=/dev/i2c-1 module=pcf8574 backlight-control=pca9633");
    let lines = logged(|| {
        rig.wait(3000);
        rig.faults().neighbours.push((Address::new(0x62).unwrap(), Vec::new()));
        rig.wait(30_000);
        rig.faults().unplugged = true;
        rig.wait(30_000);
        rig.faults().unplugged = false;
        rig.wait(30_000);
        rig.faults().neighbours.clear();
        rig.wait(30_000);
    });
    let expected =
        ["the backlight control works again", "the display is offline", "the display is online", "backlight: no"];
    assert!(lines.len() == 4 && lines.iter().zip(expected).all(|(line, start)| line.starts_with(start)), "{lines:#?}");
    let lines = logged(|| {
        for n in 0..100 {
            rig.faults().cut_after = Some(1);
            rig.put("line0", n.to_string());
            rig.glass();
        }
    });
    assert!((1..=3).contains(&lines.len()), "a loose contact does not fill the log: {lines:#?}");
}

#[test]
fn a_cursor_spreads_a_check_out_but_never_past_the_refresh_period() {
    let mut rig = Rig::new("module=mcp23017 refresh=5s");
    rig.put("line0", "ĄĆĘŁŃŚŹŻ\n");
    finish_check(&mut rig);
    rig.put("cursor", "1 15 blink\n");
    let (healthy, at) = (rig.glass().codes, rig.sim.uptime());
    stray_letter(&rig);
    assert_ne!(rig.sim.glass().codes, healthy);
    finish_check(&mut rig);
    assert!(rig.sim.glass().codes == healthy && rig.sim.uptime() <= at + Duration::from_secs(5));

    finish_check(&mut rig);
    let (began, mut busiest) = (rig.now(), 0);
    while rig.now() - began < Duration::from_secs(10) {
        busiest = busiest.max(rig.traffic(|rig| rig.wait(500)).1);
    }
    assert!(busiest < 17_000, "{busiest} clocks in half a second");
}
