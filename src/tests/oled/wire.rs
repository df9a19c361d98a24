//! What graphic OLEDs cost on the bus, and how they come through faults.

use super::{OLEDS, cell, letter, showing};
use crate::config::Config;
use crate::hardware::bus::{Abilities, Host};
use crate::sim;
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
fn a_gap_is_bridged_only_where_that_is_cheaper() {
    for (text, calls, clocks) in [("||", 1, 74 + 7 * 9), ("| |", 2, 83 + 65)] {
        assert_eq!(cost(&mut Rig::new("module=ssd1306 refresh=0"), text), (calls, clocks), "{text}");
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
    for words in OLEDS {
        let wanted = with_text(words).raster();
        for seed in 0..60 {
            let mut rig = Rig::cold(&format!("{words} refresh=0"));
            rig.sim.clone().bench().board.scramble(seed);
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
        rig.sim.bench().board.power_cycle(at);
        film.extend(rig.film(|rig| rig.wait(10_000)));
        assert!(film.iter().all(|glass| !glass.on || glass.raster.as_ref() == Some(&blank)), "{words}");
        assert_eq!((rig.raster(), blank.brightness), (blank.clone(), Some(255)), "{words}");
    }
}

#[test]
fn a_repair_cannot_be_seen_and_takes_a_hundredth_of_the_bus() {
    for (words, brightness) in [("module=ssd1306", "30"), ("module=sh1106", "100"), ("module=ssd1306", "0")] {
        let mut rig = with_text(words);
        rig.put("brightness", brightness);
        let healthy = rig.glass();
        let film = rig.film(|rig| rig.wait(10_000));
        assert!(film.len() > 1024 && film.iter().all(|glass| *glass == healthy), "{words}");
        let (_, clocks) = rig.traffic(|rig| rig.wait(100_000));
        assert!(clocks / 100 < 1200, "{words}: {clocks} clocks");
        assert_eq!(rig.objections(), [""; 0]);
    }
}

#[test]
fn any_damage_is_mended_within_the_refresh_period() {
    for words in OLEDS {
        let mut rig = with_text(&format!("{words} refresh=2s"));
        let healthy = rig.glass();
        for seed in 0..80 {
            rig.wait(37);
            rig.sim.bench().board.scramble(seed);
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
    rig.sim.bench().board.power_cycle(at);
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
        rig.sim.bench().board = before.sim.bench().board.clone();
        rig.sim.clock().wait_until(rig.now() + before.sim.uptime());
    }
    rig.start().unwrap();
    rig.put("screen", "hello\n");
    rig.sync("line0").unwrap();
    rig
}
