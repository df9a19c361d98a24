//! Every kind of use, good and bad, with keys and clients, for a long time. Memory and descriptors must stay flat.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::daemon::eventually;
use crate::lcdproc::{Client, Server, Session};
use crate::workloads::noise;
use crate::{Daemon, heading};

/// Returns how many operations that was.
fn round(lcd: &Daemon, n: usize) -> u64 {
    let character = char::from_u32(0x100 + noise(n, 0x400) as u32).unwrap();
    let (page, glyph) = (format!("pages/{n}"), format!("glyphs/{}", char::from_u32(0x4e00 + n as u32 % 9999).unwrap()));
    let junk: Vec<u8> = (0..noise(n, 3000)).map(|at| noise(n + at, 256) as u8).collect();
    fs::create_dir(lcd.path(&page)).unwrap();
    let good = [
        ("line0".to_owned(), format!("{n} {character}\t21°C\n")),
        ("line1".into(), character.to_string().repeat(noise(n, 200))),
        ("at".into(), format!("1 {} {n}\n", n % 16)),
        ("alert".into(), if n.is_multiple_of(50) { "An alert".into() } else { String::new() }),
        (format!("{page}/screen"), format!("page\n{n}\n")),
        (glyph.clone(), format!("{:?}\n", [n % 32; 8])),
    ];
    for (file, text) in &good {
        fs::write(lcd.path(file), text).unwrap();
    }
    let bad = ["screen", "console", "cursor", "cgram/7", "cells"];
    for file in bad {
        _ = fs::write(lcd.path(file), &junk);
    }
    File::create(lcd.path("line1")).unwrap().write_all(b"half \xe2").unwrap();
    fs::remove_dir(lcd.path(&page)).and_then(|()| fs::remove_file(lcd.path(&glyph))).unwrap();
    fs::read(lcd.path(if n.is_multiple_of(100) { "screen.png" } else { "screen" })).unwrap();
    (good.len() + bad.len() + 5) as u64
}

/// The clients that run throughout, and a reader of the top level's keys.
struct FrontPanel {
    show: Client,
    server: Server,
    session: Session,
    keys: File,
    menus: u64,
}

impl FrontPanel {
    fn start(lcd: &Daemon) -> Self {
        let server = Server::start(lcd);
        let keys = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(lcd.path("keys")).unwrap();
        Self { show: Client::start(lcd, "show system"), session: Session::connect(&server), server, keys, menus: 0 }
    }

    /// Returns how many operations that was, menus aside.
    fn round(&mut self, lcd: &Daemon, n: usize) -> u64 {
        if n.is_multiple_of(50) {
            self.session = Session::connect(&self.server);
        }
        self.session.show(n);
        fs::write(lcd.path("keys"), ["up\n", "down\n", "enter\n", "back\n"][noise(n, 4)]).unwrap();
        // The press may have gone elsewhere.
        _ = self.keys.read(&mut [0; 64]);
        if n.is_multiple_of(500) {
            self.choose_from_menu(lcd);
        }
        3
    }

    fn choose_from_menu(&mut self, lcd: &Daemon) {
        let mut menu = Client::start(lcd, "menu one two three");
        eventually("the menu has been answered", || {
            fs::write(lcd.path("keys"), "down\nenter\n").unwrap();
            menu.0.try_wait().unwrap().is_some()
        });
        assert!(menu.0.wait().unwrap().success());
        self.menus += 1;
    }
}

pub fn run(minutes: u64) {
    let options = "--module pcf8574 --size 20x4 --refresh 1s --state kept --keys soft";
    let lcd = Daemon::with(options, |it| _ = it.stdout(Stdio::null()).stderr(Stdio::null()));
    let mut panel = FrontPanel::start(&lcd);
    let (began, mut operations, mut rounds, mut samples) = (Instant::now(), 0, 0.., Vec::new());
    heading("Minute | Operations | Menus | Frames | Resident KiB of the daemon, show and lcdproc | Descriptors");
    for minute in 1..=minutes {
        let due = rounds.by_ref().take_while(|_| began.elapsed() < Duration::from_secs(60 * minute));
        operations += due.map(|n| round(&lcd, n) + panel.round(&lcd, n)).sum::<u64>();
        lcd.sync();
        // Saving has a file open for a moment.
        let open = |_| fs::read_dir(format!("/proc/{}/fd", lcd.child.id())).unwrap().count();
        let descriptors = (0..1000).map(open).min().unwrap();
        let memory = [lcd.figure("VmRSS"), panel.show.figure("VmRSS"), panel.server.process.figure("VmRSS")];
        let (menus, frames) = (panel.menus, lcd.count("frames"));
        println!("| {minute} | {operations} | {menus} | {frames} | {memory:?} | {descriptors} |");
        samples.push((memory, descriptors));
    }
    let (first_memory, first_descriptors) = samples[0];
    for (memory, descriptors) in samples {
        assert!(memory.iter().zip(first_memory).all(|(&now, first)| now <= first + 512));
        assert_eq!(descriptors, first_descriptors);
    }
    assert_eq!((lcd.count("violations"), lcd.count("bus_errors"), lcd.count("repairs")), (0, 0, 0));
}
