//! What graphic OLEDs cost on the bus, and how they come through faults.

use super::{OLEDS, cell, letter, showing};
use crate::config::Config;
use crate::hardware::bus::{Abilities, Host};
use crate::pixels::render::{Picture, Tint};
use crate::sim;
use crate::sim::emulator::Raster;
use crate::tests::Rig;
use crate::tests::rig::{TappedRig, options};

const TEXT: &str = "steady ██▌\n21°C\n";

fn with_text(words: &str) -> Rig {
    let mut rig = Rig::new(words);
    rig.put("screen", TEXT);
    rig.raster();
    rig
}

/// The calls and clocks of writing `text` to the last row.
fn cost(rig: &mut Rig, text: &str) -> (u64, u64) {
    rig.traffic(|rig| {
        rig.put("line7", format!("{text}\n"));
        rig.raster();
    })
}

#[test]
fn one_cell_takes_at_most_128_clocks_also_in_short_messages() {
    for (module, limits) in [("ssd1306", None), ("sh1106", None), ("ssd1306", Some(Abilities::SHORT))] {
        let mut rig = Rig::new(&format!("module={module} refresh=0"));
        rig.faults().limits = limits;
        assert_eq!(cost(&mut rig, "  H"), (1, 119));
        assert_eq!(cost(&mut rig, "  H"), (0, 0));
        assert_eq!(cost(&mut rig, "  H█"), (1, 128));
        assert_eq!(cost(&mut rig, "  H█ |"), (1, 83), "one column");
    }
}

#[test]
fn windows_are_used_where_they_save_clocks_and_small_changes_still_land_right_after_them() {
    let mut rig = Rig::new("module=ssd1306");
    let mut clocks_for = |text: &str| {
        let (_, clocks) = rig.traffic(|rig| {
            rig.put("screen", text);
            rig.raster();
        });
        assert!(rig.raster() == showing(text), "{text}");
        clocks
    };
    let tall = ["█\n█\n", "\n\n", "█\n█\n", "\n\n"].map(&mut clocks_for);
    assert_eq!(tall, [256, 256, 18 + 202, 202]);
    assert_eq!(["██\n\n", "███\n\n"].map(&mut clocks_for), [65 + 182, 128]);
    assert_eq!(clocks_for("███\n█\n█\n█\n█\n"), 18 + 94 + 4 * 54 + 92);
    assert_eq!(clocks_for("████\n█\n█\n█\n█\n"), 128);
}

#[test]
fn a_gap_is_bridged_only_where_that_is_cheaper() {
    for (text, calls, clocks) in [("||", 1, 74 + 7 * 9), ("| |", 2, 83 + 65)] {
        assert_eq!(cost(&mut Rig::new("module=ssd1306 refresh=0"), text), (calls, clocks), "{text}");
    }
}

/// The fewest clocks for what differs, of all ways to cut the pages into groups that are each sent as runs of columns.
fn fewest_clocks(old: &Raster, new: &Raster) -> usize {
    let group_clocks = |pages: std::ops::Range<usize>| {
        let rows = pages.start * 8..pages.end * 8;
        let changed: Vec<usize> =
            (0..128).filter(|&x| rows.clone().any(|y| old.is_lit(x, y) != new.is_lit(x, y))).collect();
        // A window, or else a page and a column, and then a column alone.
        let (first_run, later_run) = if pages.len() > 1 { (94, 94) } else { (67, 56) };
        let column = 9 * pages.len();
        let gaps = changed.windows(2).map(|pair| later_run.min((pair[1] - pair[0] - 1) * column));
        first_run * changed.len().min(1) + changed.len() * column + gaps.sum::<usize>()
    };
    let mut fewest_until = vec![0];
    for end in 1..=8 {
        fewest_until.push((0..end).map(|start| fewest_until[start] + group_clocks(start..end)).min().unwrap());
    }
    fewest_until[8]
}

#[test]
fn a_clock_and_a_ticker_take_nearly_the_fewest_clocks() {
    let clock: fn(usize) -> String = |n| format!("\n\t12:{:02}:{:02}\t\n", (n + 45) / 60, (n + 45) % 60);
    let ticker: fn(usize) -> String = |n| format!("{}\n", &"The quick brown fox jumps over the lazy dog"[n..n + 8]);
    // On its side, small print changes in short runs. Each takes 7 clocks more than it might, to save a call.
    for (options, turns, percent) in [
        ("size=21x8", 0, 110),
        ("size=10x4", 0, 110),
        ("rotate=90", 3, 112),
        ("rotate=270 size=5x8 overflow=wrap", 1, 110),
    ] {
        for (name, text) in [("clock", clock), ("ticker", ticker)] {
            let mut rig = Rig::new(&format!("module=ssd1306 refresh=0 {options}"));
            let (mut clocks, mut fewest) = (0, 0);
            for n in 0..30 {
                let old = rig.raster().turned(turns);
                let mut new = old.clone();
                let (_, sent) = rig.traffic(|rig| {
                    rig.put("screen", text(n));
                    new = rig.raster().turned(turns);
                });
                clocks += sent as usize;
                fewest += fewest_clocks(&old, &new);
                assert_eq!(Picture::from_png(&rig.bytes("screen.png")).unwrap(), rig.glass().picture(Tint::Black));
            }
            assert!(clocks * 100 <= fewest * percent, "{name}, {options}: {clocks} clocks for {fewest}");
        }
    }
}

#[test]
fn every_adapter_gets_the_same_picture() {
    let wanted = showing(TEXT);
    for module in ["ssd1306", "sh1106"] {
        for (max_length, repeated_start) in [(61, false), (33, false), (8, true), (3, false), (2, false)] {
            let mut rig = Rig::cold(&format!("module={module}"));
            rig.faults().limits = Some(Abilities { max_length, repeated_start });
            rig.start().unwrap();
            rig.put("screen", TEXT);
            rig.wait(11_000);
            assert_eq!(rig.raster(), wanted, "{module} in messages of {max_length}");
        }
        let mut tapped = TappedRig::started(&format!("module={module}"));
        tapped.rig.faults().eio_over = Some(60);
        tapped.rig.put("screen", TEXT);
        tapped.settle(std::time::Duration::from_secs(11));
        assert_eq!(tapped.rig.sim.glass().raster.unwrap(), wanted, "{module} behind an MCP2221");
    }
}

#[test]
fn start_up_works_from_whatever_an_earlier_program_left() {
    for words in OLEDS.into_iter().chain(["module=ssd1309", "module=ssd1306-72x40"]) {
        let wanted = with_text(words).raster();
        for seed in 0..60 {
            let mut rig = Rig::cold(&format!("{words} refresh=0"));
            rig.sim.clone().state().board.scramble(seed);
            rig.start().unwrap();
            rig.put("screen", TEXT);
            assert_eq!(rig.glass().raster.unwrap(), wanted, "{words}, seed {seed}");
        }
    }
}

#[test]
fn the_junk_of_a_power_up_never_shows() {
    for words in ["module=ssd1306-128x32", "module=sh1106"] {
        let mut rig = Rig::cold(words);
        let mut film = rig.film(|rig| rig.start().unwrap());
        let blank = rig.raster();
        let at = rig.sim.uptime();
        rig.sim.state().board.power_cycle(at);
        film.extend(rig.film(|rig| rig.wait(10_000)));
        assert!(film.iter().any(|glass| glass.on), "{words}");
        assert!(film.iter().all(|glass| !glass.on || glass.raster.as_ref() == Some(&blank)), "{words}");
        assert_eq!((rig.raster(), blank.brightness), (blank.clone(), Some(255)), "{words}");
    }
}

#[test]
fn power_that_is_lost_during_a_repair_lights_no_junk_and_is_noticed() {
    for module in ["ssd1306", "sh1106"] {
        // The first repair begins after half a period, and takes 0.13 s.
        for millis in (1000..1200).step_by(40) {
            let mut rig = with_text(&format!("module={module} refresh=2s"));
            let healthy = rig.glass();
            rig.wait(millis - rig.sim.uptime().as_millis() as u64);
            let at = rig.sim.uptime();
            rig.sim.state().board.power_cycle(at);
            let film = rig.film(|rig| rig.wait(2200));
            assert!(film.iter().all(|glass| !glass.on || *glass == healthy), "{module} at {millis}");
            assert!(rig.sim.glass() == healthy && rig.report().repairs == 1, "{module} at {millis}");
        }
    }
}

#[test]
fn a_status_byte_that_never_changes_is_not_believed() {
    for (reads_low, reads_high) in [(0xff, 0), (0, 0xff)] {
        let mut rig = Rig::cold("module=ssd1306 refresh=2s");
        rig.faults().reads_low = reads_low;
        rig.faults().reads_high = reads_high;
        rig.start().unwrap();
        let healthy = rig.glass();
        rig.wait(2000);
        let at = rig.sim.uptime();
        rig.sim.state().board.power_cycle(at);
        rig.wait(4000);
        assert!(rig.sim.glass() == healthy && rig.report().repairs == 0, "{reads_high:#x}");
    }
}

#[test]
fn dark_glass_is_sent_no_frames_and_wakes_with_no_junk_after_a_loss_of_power() {
    for module in ["ssd1306", "sh1106"] {
        let mut rig = with_text(&format!("module={module}"));
        rig.put("brightness", "0");
        assert!(!rig.glass().on);
        assert_eq!(cost(&mut rig, "unseen"), (0, 0));
        let (_, clocks) = rig.traffic(|rig| rig.wait(100_000));
        assert!(clocks < 1000, "{module}: {clocks} clocks");
        let at = rig.sim.uptime();
        rig.sim.state().board.power_cycle(at);
        rig.put("brightness", "100");
        let film = rig.film(|rig| _ = rig.glass());
        let awake = rig.glass();
        assert_eq!(cell(&rig.raster(), 7, 0), letter('u'));
        assert!(film.iter().all(|glass| !glass.on || *glass == awake), "{module}");
    }
}

#[test]
fn a_repair_cannot_be_seen_and_takes_a_hundredth_of_the_bus() {
    for (words, brightness) in [("module=ssd1306", "30"), ("module=sh1106", "100")] {
        let mut rig = with_text(words);
        rig.put("brightness", brightness);
        let healthy = rig.glass();
        let film = rig.film(|rig| rig.wait(10_000));
        assert!(film.len() > 1024 && film.iter().all(|glass| *glass == healthy), "{words}");
        let (_, clocks) = rig.traffic(|rig| rig.wait(100_000));
        assert!(clocks / 100 < 1200, "{words}: {clocks} clocks");
        assert_eq!(rig.violation_messages(), [""; 0]);
    }
}

#[test]
fn any_damage_is_mended_within_the_refresh_period() {
    for words in OLEDS {
        let mut rig = with_text(&format!("{words} refresh=2s"));
        let healthy = rig.glass();
        for seed in 0..80 {
            rig.wait(37);
            rig.sim.state().board.scramble(seed);
            rig.wait(2000);
            assert_eq!(rig.sim.glass(), healthy, "{words}, seed {seed}");
        }
    }
}

#[test]
fn writes_are_kept_while_it_is_unplugged() {
    let mut rig = with_text("module=ssd1306 refresh=0");
    rig.faults().unplugged = true;
    rig.put("line5", "kept\n");
    assert!(rig.sync("line5").is_err());
    let at = rig.sim.uptime();
    rig.sim.state().board.power_cycle(at);
    rig.faults().unplugged = false;
    rig.wait(1200);
    let raster = rig.sim.glass().raster.unwrap();
    assert_eq!((cell(&raster, 0, 0), cell(&raster, 5, 0)), (letter('s'), letter('k')));
}

#[test]
fn after_any_wrong_guess_at_0x3c_the_right_profile_works() {
    const MODULES: [&str; 5] = ["mc21605c6w", "ssd1306", "ssd1306-128x32", "sh1106", "pcf8574 address=0x3c"];
    for right in MODULES.map(|module| format!("module={module}")) {
        let wanted = with_words_on(&right, &right, None).glass();
        for wrong in MODULES.map(|module| format!("module={module}")) {
            let guessed = with_words_on(&wrong, &right, None);
            assert_eq!(
                with_words_on(&right, &right, Some(&guessed)).glass().plain(),
                wanted.plain(),
                "{wrong}, {right}"
            );
        }
    }
}

/// Drives the display that `hardware` describes with the profile in `words`, after whatever was done to it `before`.
fn with_words_on(words: &str, hardware: &str, before: Option<&Rig>) -> Rig {
    let module = Config::resolve(&options(hardware)).unwrap().module;
    let mut rig = Rig::around(words, |_, clock| sim::build(&module, clock));
    if let Some(before) = before {
        rig.sim.state().board = before.sim.state().board.clone();
        rig.sim.clock().wait_until(rig.now() + before.sim.uptime());
    }
    rig.start().unwrap();
    rig.put("screen", "hello\n");
    rig.sync("line0").unwrap();
    rig
}
