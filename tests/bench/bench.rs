//! The benchmark: the release binary through a real mount, on the simulator's modelled buses.
//!
//! `cargo bench` prints the tables of the manual, `cargo bench -- PART` some of them, and
//! `cargo bench -- soak MINUTES` runs the soak.

#![expect(clippy::unwrap_used, reason = "a benchmark may fail as a test does")]

mod baselines;
mod colour;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../mount/daemon.rs"]
mod daemon;
mod frames;
mod keys;
mod lcdproc;
mod load;
mod nothing;
mod oled;
mod pictures;
mod show;
mod soak;
mod workloads;
mod worst;

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Stdio;
use std::time::{Duration, Instant};

use daemon::{Daemon, LCDFS};

impl Daemon {
    fn quiet(options: &str) -> Self {
        Self::with(options, |command| _ = command.stdout(Stdio::null()))
    }

    fn writer(&self, file: &str) -> File {
        File::options().write(true).open(self.path(file)).unwrap()
    }

    fn threads(&self) -> impl Iterator<Item = PathBuf> {
        fs::read_dir(format!("/proc/{}/task", self.child.id())).unwrap().map(|task| task.unwrap().path())
    }

    fn wake_ups(&self) -> u64 {
        self.threads().map(|task| daemon::figure(&task, "voluntary_ctxt_switches")).sum()
    }

    fn cpu_time(&self) -> Duration {
        let nanos = |task: PathBuf| fs::read_to_string(task.join("schedstat")).ok()?.split(' ').next()?.parse().ok();
        self.threads().map(|task| Duration::from_nanos(nanos(task).unwrap())).sum()
    }
}

fn median<T: PartialOrd>(samples: impl IntoIterator<Item = T>) -> T {
    let mut samples = Vec::from_iter(samples);
    samples.sort_by(|a, b| a.partial_cmp(b).unwrap());
    samples.swap_remove(samples.len() / 2)
}

fn millis(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

fn heading(columns: &str) {
    println!("\n| {columns} |\n{}|", "|---".repeat(columns.split('|').count()));
}

fn footprint() {
    let lcd = Daemon::quiet("--module pcf8574 --refresh 0");
    fs::write(lcd.path("screen"), "21°C\nŁódź\n").unwrap();
    std::thread::sleep(Duration::from_millis(500));
    let before = lcd.wake_ups();
    std::thread::sleep(Duration::from_secs(5));
    heading("Footprint | Measured");
    println!("| Wake-ups in 5 s of idling with `--refresh 0` | {} |", lcd.wake_ups() - before);
    println!("| Resident memory | {} KiB |", lcd.figure("VmRSS"));
    println!("| Stripped binary | {} KiB |", fs::metadata(LCDFS).unwrap().len() / 1024);
    let start = |_| {
        let began = Instant::now();
        let _lcd = Daemon::quiet("--module hd44780");
        millis(began.elapsed())
    };
    println!(
        "| From `exec` to ready on GPIO, of which 47 ms are the controller's waits | {:.0} ms |",
        median((0..9).map(start))
    );
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if words.first().is_some_and(|word| word == "soak") {
        return soak::run(words.get(1).and_then(|minutes| minutes.parse().ok()).unwrap_or(10));
    }
    let parts: [(&str, fn()); 13] = [
        ("frames", frames::run),
        ("oled", oled::run),
        ("pictures", pictures::bus),
        ("picture-times", pictures::times),
        ("colour", colour::bytes),
        ("colour-times", colour::times),
        ("colour-pictures", pictures::bus_in_colour),
        ("load", load::run),
        ("worst", worst::run),
        ("keys", keys::run),
        ("show", show::run),
        ("lcdproc", lcdproc::run),
        ("footprint", footprint),
    ];
    for (name, run) in parts {
        if words.is_empty() || words.iter().any(|word| word == name) {
            run();
        }
    }
}
