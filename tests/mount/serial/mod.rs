//! The binary on a pseudo-terminal, with an emulated display at its other end.

mod lcdd;

use std::fs::{self, File};
use std::io::{BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use lcdfs::internals::emulator::{Panel, RomChart, SerialDisplay, SerialModel};
use nix::fcntl::OFlag;
use nix::pty::{grantpt, posix_openpt, ptsname_r, unlockpt};
use serial2::{KeepSettings, SerialPort};

use crate::{Daemon, LCDFS, eventually};

/// A display that is plugged in at `link` until this is dropped.
struct Plugged {
    display: Arc<Mutex<SerialDisplay>>,
    link: PathBuf,
    is_unplugged: Arc<AtomicBool>,
    server: Option<JoinHandle<()>>,
}

impl Plugged {
    fn new(model: SerialModel, link: &Path) -> Self {
        let (cols, rows, chart) = match model {
            SerialModel::Cfa533 | SerialModel::Cfa633 => (16, 2, RomChart::A00),
            SerialModel::Cfa631 => (20, 2, RomChart::Crystalfontz),
            SerialModel::Cfa635 | SerialModel::Cfa735 => (20, 4, RomChart::Crystalfontz),
            _ => (20, 4, RomChart::A00),
        };
        let display = SerialDisplay::new(model, Panel { cols, rows, split: false, tall: false, chart });
        let display = Arc::new(Mutex::new(display));

        let master = posix_openpt(OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC).unwrap();
        grantpt(&master).unwrap();
        unlockpt(&master).unwrap();
        let node = ptsname_r(&master).unwrap();
        // While no program has the terminal open, its other end would read as hung up.
        let kept_open = SerialPort::open(&node, KeepSettings).unwrap();
        std::os::unix::fs::symlink(node, link).unwrap();

        let is_unplugged = Arc::new(AtomicBool::new(false));
        let (shared, ends) = (display.clone(), is_unplugged.clone());
        let server = std::thread::spawn(move || {
            serve(SerialPort::from(std::os::fd::OwnedFd::from(master)), &shared, &ends);
            drop(kept_open);
        });
        Self { display, link: link.into(), is_unplugged, server: Some(server) }
    }

    fn display(&self) -> MutexGuard<'_, SerialDisplay> {
        self.display.lock().unwrap()
    }

    fn press(&self, code: u8) {
        let mut display = self.display();
        display.set_key(code, true);
        display.set_key(code, false);
    }

    #[track_caller]
    fn await_row(&self, row: usize, text: &str) {
        eventually(&format!("row {row} shows {text:?}"), || self.display().glass().text()[row].trim_end() == text);
    }
}

impl Drop for Plugged {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.link);
        self.is_unplugged.store(true, Ordering::Relaxed);
        _ = self.server.take().map(JoinHandle::join);
    }
}

fn serve(mut port: SerialPort, display: &Mutex<SerialDisplay>, ends: &AtomicBool) {
    port.set_read_timeout(Duration::from_millis(5)).unwrap();
    let powered = Instant::now();
    while !ends.load(Ordering::Relaxed) {
        let mut buffer = [0; 256];
        let length = match port.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::TimedOut => 0,
            read => read.unwrap(),
        };
        // Both ends of a pseudo-terminal have one speed.
        let baud = port.get_configuration().unwrap().get_baud_rate().unwrap();
        let mut display = display.lock().unwrap();
        for &byte in &buffer[..length] {
            display.receive(powered.elapsed(), baud, byte);
        }
        port.write_all(&display.take_output()).unwrap();
    }
}

fn options(module: &str, link: &Path) -> String {
    format!("--module {module} --bus {}", link.display())
}

#[test]
fn text_and_keys_pass_and_are_back_after_a_replug() {
    for (module, model, size, down) in [
        ("crystalfontz", SerialModel::Cfa635, "20x4\n", 2),
        ("crystalfontz", SerialModel::Cfa633, "16x2\n", 2),
        ("matrix-orbital", SerialModel::MatrixOrbital, "20x4\n", b'H'),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("port");
        let mut plugged = Plugged::new(model, &link);
        let lcd = Daemon::start(&format!("{} --refresh 0", options(module, &link)));
        assert_eq!(lcd.read("size"), size);
        let mut keys = BufReader::new(File::open(lcd.path("keys")).unwrap()).lines();
        fs::write(lcd.path("line0"), "5 $ @ home\n").unwrap();
        plugged.await_row(0, "5 $ @ home");
        plugged.press(down);
        assert_eq!(keys.next().unwrap().unwrap(), "down");

        drop(plugged);
        fs::write(lcd.path("line1"), "while away\n").unwrap();
        eventually("it is offline", || lcd.read("status").contains("state: offline"));
        plugged = Plugged::new(model, &link);
        plugged.await_row(0, "5 $ @ home");
        plugged.await_row(1, "while away");
        plugged.press(down);
        assert_eq!(keys.next().unwrap().unwrap(), "down");
        assert_eq!(plugged.display().take_violations(), [""; 0]);
    }
}

#[test]
fn a_second_lcdfs_is_told_who_has_the_port() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    let plugged = Plugged::new(SerialModel::Cfa635, &link);
    let lcd = Daemon::start(&format!("{} --start-text first", options("crystalfontz", &link)));
    for module in ["crystalfontz", "matrix-orbital"] {
        let second = Command::new(LCDFS).arg("test").args(options(module, &link).split(' ')).output().unwrap();
        let said = String::from_utf8_lossy(&second.stderr);
        assert!(said.contains(&format!("in use by another lcdfs, process {}", lcd.child.id())), "{said}");
    }
    plugged.await_row(0, "first");
}

#[test]
fn with_wait_it_mounts_without_its_display_and_starts_again_for_one_of_another_size() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    let options = format!("{} --wait --size 20x2 --state state", options("crystalfontz", &link));
    let mut lcd = Daemon::start(&options);
    assert_eq!(lcd.read("size"), "20x2\n");
    fs::write(lcd.path("line1"), "kept\n").unwrap();

    let plugged = Plugged::new(SerialModel::Cfa533, &link);
    assert_eq!(lcd.wait().code(), Some(1), "the unit restarts it");
    assert!(lcd.output("log").contains("has 16x2 cells, and the files were made for 20x2") && !lcd.is_mounted());
    lcd.restart(&options);
    assert_eq!(lcd.read("size"), "16x2\n");
    plugged.await_row(1, "kept");
}

#[test]
fn a_backpack_is_written_only_once_it_is_mounted_and_a_new_size_asks_for_a_replug() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    let plugged = Plugged::new(SerialModel::Adafruit, &link);
    let options = format!("{} --size 20x4", options("adafruit-usb", &link));

    let mut failing = Command::new(LCDFS);
    failing.arg("mount").arg(folder.path().join("lcd")).args(options.split(' ')).args(["--keys", "evdev:/dev/null"]);
    let said = String::from_utf8(failing.output().unwrap().stderr).unwrap();
    assert!(said.contains("is no input device"), "{said}");
    assert_eq!(plugged.display().eeprom_writes, 0);

    let lcd = Daemon::start(&options);
    eventually("it saves the size", || plugged.display().eeprom_writes > 0);
    eventually("the log asks for a replug", || lcd.output("log").contains("unplug it once"));
}
