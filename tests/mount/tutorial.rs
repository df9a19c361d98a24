//! The tutorial, followed on the simulator: its commands are run, its keys pressed, and its pictures waited for.

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::Daemon;

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// What the commands have left running.
struct Jobs(Vec<Pid>);

impl Drop for Jobs {
    fn drop(&mut self) {
        for &group in &self.0 {
            _ = killpg(group, Signal::SIGKILL);
        }
    }
}

#[test]
fn the_glass_shows_what_the_tutorial_says() {
    let lcd = Daemon::start("--keys soft");
    let (_, from_step_4) = TUTORIAL.split_once("## 4.").unwrap();
    let (on_any_display, _) = from_step_4.split_once("## 8.").unwrap();
    let mut jobs = Jobs(Vec::new());
    let mut pictures = 0;
    for part in on_any_display.split("```") {
        if let Some(script) = part.strip_prefix("sh\n") {
            let mut command = lcd.shell("bash", &format!("set -e\n{script}"));
            command.env("LCDFS_MOUNT", lcd.path("")).stdin(Stdio::null()).process_group(0);
            let mut shell = command.spawn().unwrap();
            jobs.0.push(Pid::from_raw(shell.id() as i32));
            assert!(shell.wait().unwrap().success(), "{script}");
            if script.contains("/keys &") {
                crate::eventually("the script reads the keys", || reads_keys(&jobs));
            }
        } else if let Some(picture) = part.strip_prefix("text\n") {
            let rows: Vec<&str> = picture.lines().map(|row| row.trim_matches('|').trim_end()).collect();
            if picture.is_ascii() {
                lcd.await_glass([rows[0], rows[1]]);
            } else {
                // The simulator prints the pieces of a bar as their slots.
                crate::eventually(picture, || lcd.shown_rows() == rows);
            }
            pictures += 1;
        } else if let Some(presses) = part.trim_start().strip_prefix("Press ") {
            for key in presses.split('`').skip(1).step_by(2) {
                fs::write(lcd.path("keys"), format!("{key}\n")).unwrap();
            }
        }
    }
    assert_eq!(pictures, 6);
}

#[test]
fn a_board_shows_the_large_text_and_the_picture() {
    let lcd = Daemon::start("--module pirate-audio --keys soft");
    fs::write(lcd.folder.path().join("photo.png"), include_bytes!("../../docs/glass.png")).unwrap();
    let (_, on_pixels) = TUTORIAL.split_once("## 8.").unwrap();
    for script in on_pixels.split("```").filter_map(|part| part.strip_prefix("sh\n")) {
        assert_eq!(lcd.run("bash", script), "");
    }
    assert_eq!(lcd.read("font"), "16x32 8x16\n");
    assert_eq!(lcd.read("screen").lines().next(), Some("     12:34     "));
    assert!(fs::read(lcd.path("image")).unwrap().starts_with(b"\x89PNG"));
}

/// Whether a process of the last job has `keys` as its standard input.
fn reads_keys(jobs: &Jobs) -> bool {
    let processes = fs::read_dir("/proc").unwrap().flatten();
    let mut pids = processes.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).map(Pid::from_raw);
    pids.any(|pid| {
        nix::unistd::getpgid(Some(pid)).ok().as_ref() == jobs.0.last()
            && fs::read_link(format!("/proc/{pid}/fd/0")).is_ok_and(|input| input.ends_with("keys"))
    })
}
