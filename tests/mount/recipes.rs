//! The cookbook's recipes, run as they stand, with stubs for the programs whose news they show.

mod home_assistant;
mod pictures;

use std::path::{Path, PathBuf};

use nix::sys::signal::Signal;

use crate::manual::with_files;
use crate::menus::Running;
use crate::{Daemon, eventually};

/// Those that follow something repeat their news, as the real ones would sooner or later.
const STUBS: &str = r#"mkdir bin; stub() { printf '#!/bin/sh\n%s\n' "$2" > bin/$1; chmod +x bin/$1; }
    follower() { stub $1 "while printf '$2'; do sleep 0.2; done"; }
    stub hostname 'if [ $# = 0 ]; then echo pi; else echo 10.0.0.7 fd00::7; fi'
    stub date 'echo 12:34'
    stub cat 'case $1 in /sys/*) echo 47312;; *) exec /bin/cat "$@";; esac'
    stub free 'printf "total used\nMem: 1000 500\n"'
    stub backup 'true'
    follower playerctl 'Dvořák: Largo\n'
    follower journalctl 'first\nsecond\nthird\n'"#;

/// Where `tests/mount/recipes/fetch` puts the broker and the Python packages.
fn fetched() -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/recipes");
    assert!(root.exists(), "run tests/mount/recipes/fetch first");
    root
}

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/examples").join(name)
}

/// The command that runs an example, with the packages in a folder of [`fetched`].
fn python(packages: &str, name: &str) -> String {
    format!("PYTHONPATH={} python3 {}", fetched().join(packages).display(), example(name).display())
}

/// Runs `script`, and expects `rows` both before and after a restart of the daemon.
fn survives_a_restart(script: &str, rows: [&str; 2]) -> (Daemon, Running) {
    let mut lcd = with_files();
    lcd.run("sh", STUBS);
    let running = lcd.launch(&format!("exec 2> errors; {script}"));
    eventually(script, || lcd.shown_rows() == rows);
    lcd.stop(Signal::SIGTERM);
    lcd.restart("");
    eventually(&format!("{script} shows again"), || lcd.shown_rows() == rows);
    (lcd, running)
}

#[test]
fn the_address() {
    survives_a_restart("sh address.sh", ["pi", "10.0.0.7"]);
}

#[test]
fn the_monitor_makes_its_page_again() {
    let (lcd, _running) = survives_a_restart("sh monitor.sh", ["12:34       47°C", "RAM ██████"]);
    eventually("it has its time to live", || lcd.read("pages/monitor/ttl_ms") == "5000\n");
}

#[test]
fn the_monitor_and_the_volume_fill_a_wider_display_on_a_machine_without_a_thermal_zone() {
    let mut lcd = with_files();
    lcd.run("sh", &format!(r#"{STUBS}; stub cat 'case $1 in /sys/*) exit 1;; *) exec /bin/cat "$@";; esac'"#));
    lcd.stop(Signal::SIGTERM);
    lcd.restart("--size 20x2");
    let _monitor = lcd.launch("sh monitor.sh");
    eventually("the monitor shows", || lcd.shown_rows() == ["12:34           --°C", "RAM ████████"]);
    let _volume = lcd.launch("while sleep 0.2; do sh volume.sh 25; done");
    eventually("the volume shows", || lcd.shown_rows() == ["Volume           25%", "█████···············"]);
}

#[test]
fn now_playing() {
    survives_a_restart("sh playing.sh", ["♪ Now playing", "Dvořák: Largo"]);
}

#[test]
fn the_end_of_a_log() {
    survives_a_restart("sh log.sh", ["second", "third"]);
}

#[test]
fn the_cron_job() {
    // What cron does with the line: it drops five fields of time, and a backslash before a percent sign.
    let script = r#"job=$(tail -n 1 backup.cron | cut -d ' ' -f 6- | sed 's/\\%/%/g')
        while sleep 0.2; do sh -c "$job"; done"#;
    survives_a_restart(script, ["Backup done", "12:34"]);
}

#[test]
fn the_volume_pops_up_and_goes() {
    let (lcd, running) =
        survives_a_restart("while sleep 0.2; do sh volume.sh 25; done", ["Volume       25%", "████············"]);
    drop(running);
    lcd.run("sh", "echo under > lcd/line0");
    lcd.await_text("under");
}

#[test]
fn the_json_template() {
    survives_a_restart(
        r#"echo '{"temperature": 21.46, "humidity": 40}' > sensor.json; lcdfs show room.j2"#,
        ["Room      21.5°C", "████▊······· 40%"],
    );
}
