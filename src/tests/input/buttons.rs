//! What holds for buttons on every kind of source.

use super::{FrontPanel, millis};

const ENTER: u32 = 0;
const DOWN: u32 = 2;
const UP: u32 = 3;
const GPIO: &str = "gpio:enter=0,down=2,up=3";
const EXPANDER: &str = "pcf8574:0x21:enter=0,down=2,up=3";

fn polled_gpio(source: &str) -> FrontPanel {
    FrontPanel::prepared("refresh=0", &[source], |rig| rig.tap.switches().lacks_edges = true)
}

/// All have the plate's order of buttons.
fn each_source() -> Vec<(&'static str, FrontPanel)> {
    vec![
        ("plate", FrontPanel::new("module=mcp23017 refresh=0", &["plate"])),
        ("expander", FrontPanel::new("module=pcf8574 refresh=0", &[EXPANDER])),
        ("edges", FrontPanel::new("refresh=0", &[GPIO])),
        ("polled", polled_gpio(GPIO)),
    ]
}

#[test]
fn a_bouncing_button_gives_one_press_within_30_ms_wherever_it_falls_between_polls() {
    for (name, mut panel) in each_source() {
        for hold in 40..100 {
            let pushed = panel.rig.now();
            panel.push(UP, hold);
            let presses = panel.timed_presses();
            assert!(matches!(presses[..], [(_, at)] if at < pushed + millis(30)), "{name}, {hold} ms: {presses:?}");
        }
    }
}

#[test]
fn an_arrow_repeats_and_a_long_enter_is_back_and_nothing_more() {
    for (name, mut panel) in each_source() {
        for (bit, hold, expected) in [
            (DOWN, 450, "down"),
            (DOWN, 760, "down down down down"),
            (ENTER, 750, "enter"),
            (ENTER, 850, "back"),
            (ENTER, 3000, "back"),
        ] {
            panel.push(bit, hold);
            assert_eq!(panel.presses(), expected, "{name}, {hold} ms");
        }
    }
}

#[test]
fn beside_a_back_button_of_any_source_enter_counts_at_once_however_long() {
    let mut panel = FrontPanel::new("module=mcp23017", &["plate", "gpio:back=7,power=8:high"]);
    panel.switch(ENTER, true, panel.rig.now(), millis(5));
    panel.wait(30);
    assert_eq!(panel.presses(), "enter");
    panel.push(7, 2000);
    panel.push(8, 2000);
    assert_eq!(panel.presses(), "back power");
}

#[test]
fn a_button_that_is_down_from_the_start_is_no_press() {
    for (words, source) in [("module=mcp23017", "plate"), ("module=pcf8574", EXPANDER), ("", GPIO)] {
        let mut panel = FrontPanel::prepared(words, &[source], |rig| {
            rig.tap.switches().set(ENTER, true, rig.now());
            rig.tap.switches().set(UP, true, rig.now());
        });
        panel.wait(2000);
        panel.switch(ENTER, false, panel.rig.now(), millis(5));
        panel.wait(100);
        panel.push(DOWN, 60);
        assert_eq!(panel.presses(), "down", "{source}");
    }
}

#[test]
fn edges_cost_only_the_debounce_and_nothing_while_idle() {
    let mut panel = FrontPanel::new("refresh=0", &[GPIO]);
    let pushed = panel.rig.now();
    panel.switch(UP, true, pushed, millis(0));
    panel.switch(UP, false, pushed + millis(60), millis(0));
    panel.wait(100);
    assert_eq!(panel.timed_presses().pop().map(|(_, at)| at - pushed), Some(millis(10)));
    assert_eq!(panel.deadline_of_sources(), None);
}

#[test]
fn a_spike_on_a_line_is_no_press_even_if_its_end_is_missed() {
    let mut panel = FrontPanel::new("refresh=0", &[GPIO]);
    for lost in [0, 1] {
        panel.switch(UP, true, panel.rig.now(), millis(0));
        panel.wait(1);
        panel.rig.tap.switches().edges_to_lose = lost;
        panel.switch(UP, false, panel.rig.now(), millis(0));
        panel.wait(2000);
    }
    assert_eq!(panel.presses(), "");
}

#[test]
fn presses_that_are_read_late_keep_their_order_and_their_length() {
    let mut panel = FrontPanel::new("refresh=0", &[GPIO]);
    let start = panel.rig.now();
    for (bit, from, to) in [(UP, 0, 50), (ENTER, 100, 150), (ENTER, 200, 1100), (DOWN, 1200, 1250)] {
        panel.switch(bit, true, start + millis(from), millis(5));
        panel.switch(bit, false, start + millis(to), millis(5));
    }
    panel.rig.wait(2000);
    panel.wait(0);
    assert_eq!(panel.presses(), "up enter back down");
}

#[test]
fn one_bad_or_failed_read_neither_makes_nor_ends_a_press() {
    for (words, source) in [("module=mcp23017 refresh=0", "plate"), ("module=pcf8574 refresh=0", EXPANDER)] {
        let mut panel = FrontPanel::new(words, &[source]);
        for good_reads in 0..16 {
            panel.rig.faults().misread_after = Some(good_reads);
            panel.push(UP, 300);
            assert_eq!(panel.presses(), "up", "{source}, after {good_reads} good reads");
        }
        panel.switch(ENTER, true, panel.rig.now(), millis(0));
        panel.wait(100);
        panel.rig.faults().is_dead = true;
        panel.wait(25);
        panel.rig.faults().is_dead = false;
        panel.switch(ENTER, false, panel.rig.now(), millis(0));
        panel.wait(100);
        assert_eq!((panel.presses().as_str(), panel.keys_error()), ("enter", None), "{source}");
    }
}

#[test]
fn an_unplugged_source_is_named_in_status_spares_the_text_and_comes_back() {
    for (source, mut panel) in [
        (EXPANDER, FrontPanel::new("module=pcf8574", &[EXPANDER])),
        (GPIO, FrontPanel::new("", &[GPIO])),
        (GPIO, polled_gpio(GPIO)),
    ] {
        panel.switch(UP, true, panel.rig.now(), millis(0));
        panel.wait(100);
        panel.rig.tap.switches().unplugged = true;
        panel.rig.put("line0", "still here\n");
        panel.wait(10_000);
        assert!(panel.keys_error().unwrap().starts_with(source));
        assert_eq!((panel.top_row().as_str(), panel.rig.report().bus_errors), ("still here", 0));
        assert_eq!(panel.presses(), "up", "{source}: a key that was held does not go on repeating");

        panel.rig.tap.switches().unplugged = false;
        panel.wait(1050);
        panel.push(DOWN, 60);
        assert_eq!((panel.presses().as_str(), panel.keys_error()), ("down", None), "{source}");
    }
}

#[test]
fn polling_takes_at_most_a_fortieth_of_the_bus_even_with_a_button_held() {
    let cost = |words: &str, source: &str| {
        let mut panel = FrontPanel::new(words, &[source]);
        [false, true].map(|is_held| {
            panel.switch(UP, is_held, panel.rig.now(), millis(0));
            let before = panel.rig.sim.state().clocks;
            panel.wait(100_000);
            (panel.rig.sim.state().clocks - before + 50) / 100
        })
    };
    assert_eq!(cost("module=mcp23017 refresh=0", "plate"), [2009, 2399]);
    assert_eq!(cost("module=pcf8574 refresh=0", EXPANDER), [1000, 1000]);
}
