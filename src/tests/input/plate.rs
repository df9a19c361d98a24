//! The plate's buttons, which share their chip with the display.

use super::{FrontPanel, millis};

const UP: u32 = 3;

fn plate(words: &str) -> FrontPanel {
    FrontPanel::new(&format!("module=mcp23017 {words}"), &["plate"])
}

fn dip(panel: &FrontPanel) {
    let at = panel.rig.sim.uptime();
    panel.rig.sim.state().board.power_cycle(at);
}

#[test]
fn each_button_has_its_name_whatever_an_earlier_program_left() {
    for seed in 0..20 {
        let mut panel = FrontPanel::prepared("module=mcp23017", &["plate"], |rig| rig.sim.state().board.scramble(seed));
        panel.rig.put("line0", "hello\n");
        for bit in 0..5 {
            panel.push(bit, 50);
        }
        assert_eq!(panel.presses(), "enter right down up left", "seed {seed}");
        assert_eq!((panel.top_row().as_str(), panel.rig.violation_messages()), ("hello", vec![]), "seed {seed}");
    }
}

#[test]
fn a_press_during_full_frames_and_checks_comes_within_30_ms_and_disturbs_nothing() {
    let mut panel = plate("size=20x4 refresh=300ms");
    for round in 0..100 {
        let row = char::from(b'A' + round % 26).to_string().repeat(20);
        panel.rig.put("screen", format!("{row}\n").repeat(4));
        // The frame takes over 60 ms, so the whole of this press can fall within it.
        let pushed = panel.rig.now() + millis((round % 40).into());
        panel.switch(UP, true, pushed, millis(0));
        panel.switch(UP, false, pushed + millis(30), millis(0));
        panel.wait(131);
        let presses = panel.timed_presses();
        assert!(matches!(presses[..], [(_, at)] if at < pushed + millis(30)), "round {round}: {presses:?}");
        assert_eq!(panel.top_row(), row);
    }
    let report = panel.rig.report();
    assert!(report.refreshes > 10);
    assert_eq!((report.repairs, report.bus_errors, panel.rig.violation_messages()), (0, 0, vec![]));
    assert_eq!(panel.rig.status("verified_by"), "readback");
}

#[test]
fn a_power_dip_presses_nothing_however_the_pins_float_and_a_press_during_the_repair_counts() {
    let mut panel = plate("refresh=300ms");
    panel.rig.put("line0", "steady\n");
    for float_low in 0..32 {
        panel.rig.tap.switches().float_low = float_low;
        panel.wait(200 + u64::from(float_low));
        dip(&panel);
        for _ in 0..10 {
            panel.push(UP, 80);
        }
        assert_eq!(panel.presses(), ["up"; 10].join(" "), "{float_low:#x}");
        assert_eq!((panel.top_row().as_str(), panel.rig.report().repairs), ("steady", u64::from(float_low) + 1));
    }
    assert_eq!((panel.keys_error(), panel.rig.sim.glass().light), (None, Some([255; 3])));
}

#[test]
fn a_button_that_is_let_go_in_a_power_dip_does_not_stick() {
    let mut panel = plate("refresh=0");
    panel.rig.tap.switches().float_low = 1 << UP;
    panel.switch(UP, true, panel.rig.now(), millis(0));
    panel.wait(200);
    dip(&panel);
    panel.switch(UP, false, panel.rig.now(), millis(0));
    panel.wait(3000);
    assert_eq!(panel.presses(), "up");
}

#[test]
fn noise_in_any_register_presses_nothing_and_is_mended() {
    let mut panel = plate("refresh=1s");
    panel.rig.tap.switches().float_low = 0x1f;
    for seed in 0..40 {
        panel.rig.sim.state().board.scramble(seed);
        panel.wait(4000);
        panel.push(UP, 50);
        assert_eq!((panel.presses().as_str(), panel.keys_error()), ("up", None), "seed {seed}");
    }
}
