//! One user has reached every limit and floods the mount with its costliest requests, while another writes a row.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use nix::unistd::{Uid, setfsuid};

use crate::daemon::{allow_many_files, take_everything};
use crate::{Daemon, heading, millis};

const HOG: Uid = Uid::from_raw(4001);
const ECHOES: usize = 1000;

/// A row of about 63 kB, of the texts that `unit` gives for 0, 1, 2…
fn long_row(unit: impl Fn(u32) -> String) -> String {
    let mut row = String::new();
    for n in 0.. {
        if row.len() >= 63_000 {
            break;
        }
        row += &unit(n);
    }
    row + "\n"
}

/// The characters from `first` on, round and round.
fn cycling(first: char, count: u32) -> impl Fn(u32) -> String {
    move |n| char::from_u32(u32::from(first) + n % count).unwrap().into()
}

/// One round of a flood, and its name. Refusals are part of it.
type Flood = (&'static str, Box<dyn Fn(&Daemon, usize) + Sync>);

fn writing(name: &'static str, file: &'static str, text: String) -> Flood {
    (name, Box::new(move |lcd, _| _ = fs::write(lcd.path(file), &text)))
}

fn renaming(name: &'static str, file: &'static str, text: String) -> Flood {
    let save = move |lcd: &Daemon, _| {
        _ = fs::write(lcd.path("pages/0/.new"), &text);
        _ = fs::rename(lcd.path("pages/0/.new"), lcd.path(file));
    };
    (name, Box::new(save))
}

fn floods() -> Vec<Flood> {
    let marks = long_row(|_| "q\u{301}".into());
    // The display lacks nearly all of these, so each is sought everywhere and then spelt out.
    let symbol = cycling('\u{2000}', 0x1400);
    let symbol_lines = long_row(|n| symbol(n) + if n % 16 == 15 { "\n" } else { "" });
    let russian = long_row(|n| cycling('а', 32)(n) + if n % 6 == 5 { " " } else { "" });
    let append = |lcd: &Daemon, _| {
        _ = File::options().append(true).open(lcd.path("pages/0/line1")).unwrap().write_all(b"x");
    };
    let wrap = move |lcd: &Daemon, round: usize| {
        _ = fs::write(lcd.path("pages/0/overflow"), "wrap\n");
        _ = fs::write(lcd.path("pages/0/screen"), format!("{round} {russian}").repeat(4));
    };
    let patches: String = symbol_lines.lines().take(150).flat_map(|line| ["0 0 ", line, "\n"]).collect();
    let toggle = |lcd: &Daemon, _| {
        _ = fs::write(lcd.path("glyphs/℃"), "1 2 3 4 5 6 7 8\n");
        _ = fs::write(lcd.path("glyphs/℃"), "\n");
    };
    let stat = |lcd: &Daemon, round: usize| {
        _ = fs::write(lcd.path("pages/0/at"), format!("2 1 {round}\n"));
        _ = fs::metadata(lcd.path("screen.png"));
    };
    vec![
        writing("680 lines of `at` on a 63 kB row", "pages/0/at", "0 0 y\n".repeat(680)),
        ("A byte appended to a 63 kB row", Box::new(append)),
        writing("63 kB rows of combining marks", "pages/0/line0", marks.clone()),
        writing("The same, to `screen`", "pages/0/screen", marks.repeat(4)),
        writing("63 kB rows of 5,000 different symbols", "pages/0/line0", long_row(&symbol)),
        writing("The same in short lines, to `screen`", "pages/0/screen", symbol_lines.clone()),
        renaming("The same, renamed onto `screen`", "pages/0/screen", symbol_lines),
        renaming("8 kB of the same, renamed onto `at`", "pages/0/at", patches),
        ("Four 63 kB rows of Russian, romanised and wrapped", Box::new(wrap)),
        ("`glyphs/℃`, given a shape and emptied", Box::new(toggle)),
        writing("An alert of 32,000 lines", "alert", "x\n".repeat(32_000)),
        writing("An alert of 63 kB of Korean", "alert", long_row(cycling('가', 11_000))),
        writing("Line ends to `console`", "console", "\n".repeat(4096)),
        writing("Malformed values", "cursor", "9 9\n".into()),
        ("A change, then `stat screen.png`", Box::new(stat)),
    ]
}

/// The times of `echo`, in order of length, and the daemon's memory.
fn measure(flood: &Flood) -> (Vec<Duration>, u64) {
    let lcd = Daemon::with("--module pcf8574 --size 20x4 --mode 0666", |command| {
        command.stdout(std::process::Stdio::null());
    });
    fs::set_permissions(lcd.folder.path(), PermissionsExt::from_mode(0o755)).unwrap();
    let (flooding, done) = (AtomicBool::new(false), AtomicBool::new(false));
    std::thread::scope(|threads| {
        let hog = threads.spawn(|| {
            setfsuid(HOG);
            let mut held = take_everything(&lcd);
            // The flood needs a descriptor, a glyph and room for its text, which it would take again.
            held.truncate(4000);
            held.drain(..6);
            fs::rename(lcd.path("glyphs/一"), lcd.path("glyphs/℃")).unwrap();
            fs::write(lcd.path("pages/1/screen"), "").and_then(|()| fs::write(lcd.path("pages/2/screen"), "")).unwrap();
            fs::write(lcd.path("pages/0/line1"), "℃".repeat(21_000)).unwrap();
            for row in ["pages/0/line2", "pages/0/line3"] {
                fs::write(lcd.path(row), (0..85).map(cycling('℃', 85)).collect::<String>()).unwrap();
            }
            fs::write(lcd.path("pages/0/priority"), "1\n").unwrap();
            flooding.store(true, Ordering::Relaxed);
            for round in (0..).take_while(|_| !done.load(Ordering::Relaxed)) {
                flood.1(&lcd, round);
            }
        });
        crate::daemon::eventually("the flood has begun", || flooding.load(Ordering::Relaxed) || hog.is_finished());
        let echo = |n: usize| {
            std::thread::sleep(Duration::from_millis(1));
            let began = Instant::now();
            let mut row = File::create(lcd.path("line0")).unwrap();
            // A shell closes a copy of the descriptor before it writes.
            drop(row.try_clone());
            row.write_all(format!("echo {n}\n").as_bytes()).unwrap();
            drop(row);
            began.elapsed()
        };
        let mut times: Vec<Duration> = (0..ECHOES).map(echo).collect();
        let memory = lcd.figure("VmRSS");
        done.store(true, Ordering::Relaxed);
        times.sort();
        (times, memory)
    })
}

pub fn run() {
    if !Uid::effective().is_root() {
        return println!("\nThe worst cases need root, to act as two users.");
    }
    allow_many_files();
    heading("Another user floods with | `echo`, median, ms | 99th percentile | KiB");
    for flood in floods() {
        let (times, memory) = measure(&flood);
        let [median, worst] = [ECHOES / 2, ECHOES * 99 / 100].map(|rank| millis(times[rank]));
        println!("| {} | {median:.2} | {worst:.2} | {memory} |", flood.0);
    }
}
