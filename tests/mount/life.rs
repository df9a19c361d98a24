//! Starting, stopping, crashing and coming back.

use std::fs::{self, File};
use std::io::Write;
use std::process::Stdio;

use nix::sys::signal::Signal;

use crate::{Daemon, eventually};

#[test]
fn a_signal_ends_it_cleanly_with_files_open_and_the_last_words_drawn() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let mut lcd = Daemon::start("--max-fps 1");
        let mut open = File::create(lcd.path("line0")).unwrap();
        open.write_all(b"last words").unwrap();
        assert!(lcd.stop(signal).success() && !lcd.is_mounted(), "{signal}");
        lcd.await_glass(["last words", ""]);
    }
}

#[test]
fn under_nohup_a_hang_up_is_ignored() {
    let mut lcd = Daemon::start("");
    lcd.stop(Signal::SIGTERM);
    lcd.child = lcd.shell("sh", "exec nohup lcdfs mount lcd --bus sim > glass 2> log").spawn().unwrap();
    eventually("it is mounted", || lcd.path("status").exists());
    lcd.signal(Signal::SIGHUP);
    // Only the main loop, which has seen the signal by then, shows text that has no line end.
    let mut open = File::create(lcd.path("line0")).unwrap();
    open.write_all(b"alive").unwrap();
    lcd.await_glass(["alive", ""]);
    assert!(lcd.is_mounted());
}

#[test]
fn an_unmount_ends_it_and_leaves_what_was_asked_for() {
    for (options, last, ending) in [
        ("", "text", "+\n"),
        ("--on-exit clear", "", "+\n"),
        ("--on-exit off", "", "backlight off\ndisplay off\n"),
        ("--exit-text Bye", "Bye", "+\n"),
    ] {
        let mut lcd = Daemon::start(&format!("--start-text Booting\\nup {options}"));
        lcd.await_glass(["Booting", "up"]);
        fs::write(lcd.path("line0"), "text\n").unwrap();
        lcd.await_glass(["text", ""]);
        lcd.unmount();
        assert!(lcd.wait().success());
        lcd.await_glass([last, ""]);
        assert!(lcd.output("glass").ends_with(ending), "{options}");
    }
}

#[test]
fn after_a_crash_the_dead_mount_is_cleared_and_the_state_is_back() {
    let mut lcd = Daemon::start("--state kept");
    lcd.run("sh", "mkdir lcd/pages/a; echo survivor > lcd/pages/a/line1");
    eventually("the state is saved", || lcd.output("kept").contains("survivor"));
    lcd.stop(Signal::SIGKILL);
    assert!(lcd.is_mounted() && fs::read(lcd.path("line0")).is_err());
    lcd.restart("--state kept");
    lcd.await_glass(["", "survivor"]);
    assert_eq!(lcd.frames().len(), 1, "the first frame has it");
}

#[test]
fn the_state_is_saved_once_a_minute_at_most_and_at_exit() {
    let mut lcd = Daemon::start("--state kept");
    fs::write(lcd.path("line0"), "first\n").unwrap();
    eventually("the state is saved", || lcd.output("kept").contains("first"));
    // The page's expiry is the clock here: it takes twice as long as the first save did.
    lcd.run(
        "sh",
        "echo second > lcd/line0; mkdir lcd/pages/a; echo 1000 > lcd/pages/a/ttl_ms; echo x > lcd/pages/a/line0",
    );
    eventually("the page expires", || lcd.read("pages/a/line0") == "\n");
    assert!(!lcd.output("kept").contains("second"));
    lcd.stop(Signal::SIGTERM);
    assert!(lcd.output("kept").contains("second"));
}

#[test]
fn a_second_daemon_on_the_same_mount_point_is_refused() {
    let lcd = Daemon::start("");
    assert!(lcd.run("sh", "! lcdfs mount lcd --bus sim").contains("already; write to its files"));
    lcd.sync();
}

#[test]
fn with_daemon_it_returns_once_mounted_or_says_why_not() {
    let mut lcd = Daemon::start("");
    lcd.stop(Signal::SIGTERM);
    assert!(lcd.run("sh", "lcdfs mount lcd --bus sim --daemon; cat lcd/size").ends_with("16x2\n"));
    assert!(lcd.run("sh", "! lcdfs mount lcd --bus sim --daemon").contains("already"));
}

#[test]
fn output_that_nobody_reads_holds_up_nothing() {
    let mut lcd = Daemon::with("--verbose --max-fps 10000", |it| _ = it.stdout(Stdio::piped()).stderr(Stdio::piped()));
    for n in 0..400 {
        fs::write(lcd.path("line0"), (n % 10).to_string().repeat(16)).unwrap();
        lcd.sync();
    }
    assert!(lcd.stop(Signal::SIGTERM).success());
}

#[test]
fn verbose_names_each_instruction() {
    let lcd = Daemon::start("-v");
    fs::write(lcd.path("line1"), "x\n").unwrap();
    let expected = "lcdfs: 0xc0 Set DDRAM address 0x40\nlcdfs: 0x78 Write data to RAM 'x'\n";
    eventually("the log has them", || lcd.output("log").contains(expected));
}
