//! What was made with release 0.2.0 keeps working. The files in `tests/fixtures/release` came from its binary.

use std::fs;
use std::path::{Path, PathBuf};

use nix::sys::signal::Signal;

use crate::Daemon;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/release").join(name)
}

#[track_caller]
fn assert_prints(lcd: &Daemon, script: &str, expected: &str) {
    let printed = lcd.run("bash", &format!("bash '{}'", fixture(script).display()));
    let expected = fs::read_to_string(fixture(expected)).unwrap();
    let differences: Vec<_> = printed.lines().zip(expected.lines()).filter(|(now, then)| now != then).collect();
    assert_eq!((differences, printed.lines().count()), (Vec::new(), expected.lines().count()));
}

#[test]
fn its_files_errno_values_commands_and_options_do_what_they_did() {
    let lcd = Daemon::start("--contrast-control none --refresh 0 --keys soft");
    assert_prints(&lcd, "interface.sh", "interface.out");
}

#[test]
fn its_state_opens_whole_and_again_after_being_saved_anew() {
    const OPTIONS: &str = "--size 20x4 --state kept";
    let mut lcd = Daemon::start("");
    lcd.stop(Signal::SIGTERM);
    fs::copy(fixture("state.toml"), lcd.folder.path().join("kept")).unwrap();
    for version in [2, 3] {
        assert!(lcd.output("kept").starts_with(&format!("version = {version}\n")));
        lcd.restart(OPTIONS);
        assert!(lcd.read("status").ends_with("last_error: none\n"));
        assert_prints(&lcd, "dump.sh", "state.out");
        fs::write(lcd.path("display"), "on\n").unwrap();
        fs::write(lcd.path("display"), "off\n").unwrap();
        lcd.stop(Signal::SIGTERM);
    }
}

#[test]
fn what_filled_its_state_reads_back_as_it_did() {
    let lcd = Daemon::start("--size 20x4");
    lcd.run("bash", &format!("bash '{}'", fixture("fill.sh").display()));
    assert_prints(&lcd, "dump.sh", "state.out");
}
