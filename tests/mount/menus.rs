//! `lcdfs menu`, `ask` and `watch`, worked with the keys.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};

use nix::sys::signal::{Signal, killpg};
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::Pid;

use crate::{Daemon, eventually};

/// A program that ends with the test, with all that it has started.
pub struct Running(pub Child);

impl Running {
    /// Its exit status, and what it has printed.
    pub fn finish(mut self) -> (i32, String) {
        eventually("the program ends", || self.0.try_wait().unwrap().is_some());
        let printed = std::io::read_to_string(self.0.stdout.take().unwrap()).unwrap();
        (self.0.wait().unwrap().code().unwrap(), printed)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.0.try_wait().unwrap().is_none() {
            _ = killpg(Pid::from_raw(self.0.id() as i32), Signal::SIGKILL);
            _ = self.0.wait();
        }
    }
}

impl Daemon {
    /// Starts a script in which clients find this mount.
    pub fn launch(&self, script: &str) -> Running {
        let mut command = self.shell("bash", script);
        command.env("LCDFS_MOUNT", self.path("")).stdin(Stdio::null()).stdout(Stdio::piped()).process_group(0);
        Running(command.spawn().unwrap())
    }

    pub fn press_keys(&self, names: &str) {
        fs::write(self.path("keys"), names.replace(' ', "\n") + "\n").unwrap();
    }

    pub fn shown_rows(&self) -> Vec<String> {
        self.read("screen").lines().map(|row| row.trim_end().to_owned()).collect()
    }

    #[track_caller]
    pub fn await_text(&self, piece: &str) {
        eventually(&format!("the screen has {piece:?}"), || self.read("screen").contains(piece));
    }

    pub fn page_count(&self) -> usize {
        fs::read_dir(self.path("pages")).unwrap().count()
    }
}

#[test]
fn each_dialog_prints_its_answer_and_leaves_nothing_behind() {
    for size in ["8x1", "16x2", "20x4"] {
        let lcd = Daemon::start(&format!("--keys soft --size {size}"));
        for (script, sight, keys, status, printed) in [
            ("lcdfs menu a 'b\t$(c)' d", ">a", "down enter", 0, "b\t$(c)\n"),
            (r"printf '\xef\xbb\xbfa\r\n\r\nCafé\r\n' | lcdfs menu --title T", ">a", "down enter", 0, "Café\n"),
            ("seq 10000 | lcdfs menu", ">1", "up up enter", 0, "9999\n"),
            ("lcdfs menu --value 'b\ton' a 'b\toff' c", ">b", "enter", 0, "b\toff\n"),
            ("lcdfs menu --value gone a b", ">a", "enter", 0, "a\n"),
            ("lcdfs ask number --follow --unit % --max 2", ">0%", "up up up enter", 0, "1\n2\n"),
            ("lcdfs ask number --follow", ">0", "enter", 0, "0\n"),
            ("lcdfs ask number --follow", ">0", "up back", 1, "1\n0\n"),
            ("lcdfs menu a b", ">a", "down left", 1, ""),
            ("lcdfs ask yesno --title Sure?", ">No", "enter", 1, ""),
            ("lcdfs ask --title Sure? yesno", ">No", "up enter", 0, ""),
            ("lcdfs ask yesno --value yes", ">Yes", "back", 1, ""),
            ("lcdfs ask number --value -1 --step 0.5 --max 0", ">-1.0", "up up up down enter", 0, "-0.5\n"),
            ("lcdfs ask text --value -x", "-x", "up enter down down enter enter", 0, "-xa9\n"),
            ("lcdfs ask password --value abc", "***↵", "up enter enter", 0, "abca\n"),
            ("lcdfs ask ip --value 10.0.0.1", "10.0.0.1", "enter enter up enter enter", 0, "10.0.1.1\n"),
        ] {
            let dialog = lcd.launch(script);
            lcd.await_text(sight);
            lcd.press_keys(keys);
            assert_eq!(dialog.finish(), (status, printed.into()), "{size}: {script}");
            assert_eq!(lcd.page_count(), 0);
        }
        assert!(lcd.read("status").contains("last_error: none"), "{}", lcd.read("status"));
    }
}

/// Whether the middle of `row`, of four, is mostly lit.
fn is_highlighted(lcd: &Daemon, row: u32) -> bool {
    let picture = image::load_from_memory(&fs::read(lcd.path("screen.png")).unwrap()).unwrap().into_luma8();
    let y = picture.height() * (2 * row + 1) / 8;
    (0..picture.width()).filter(|&x| picture.get_pixel(x, y).0[0] > 127).count() > picture.width() as usize / 2
}

#[test]
fn on_a_pixel_display_down_moves_a_highlight_and_enter_answers() {
    let lcd = Daemon::start("--module ssd1306 --keys soft");
    let menu = lcd.launch("lcdfs menu --title 音楽 1 '夜\t2' 夜に駆ける夜に駆ける 4");
    lcd.await_text("↓");
    assert_eq!(lcd.shown_rows(), ["      音楽", " 1", " 夜           2", " 夜に駆ける夜… ↓"]);
    assert_eq!([1, 2].map(|row| is_highlighted(&lcd, row)), [true, false]);
    lcd.press_keys("down");
    eventually("the highlight moves", || [1, 2].map(|row| is_highlighted(&lcd, row)) == [false, true]);
    lcd.press_keys("enter");
    assert_eq!(menu.finish(), (0, "夜\t2\n".into()));

    let question = lcd.launch("lcdfs ask yesno --title Sure?");
    lcd.await_text("Yes");
    lcd.press_keys("down enter");
    assert_eq!(question.finish().0, 0);
    assert!(lcd.read("status").contains("last_error: none"), "{}", lcd.read("status"));
}

#[test]
fn labels_are_cut_and_the_cursor_is_placed_by_the_daemons_widths() {
    // With a shape, the sign takes one cell and not two.
    for (prepare, row, cursor) in [("", " °C°C°C", "0 4"), ("echo 1 2 3 4 5 6 7 8 > lcd/glyphs/℃", " ℃℃℃℃℃℃℃", "0 2")]
    {
        let lcd = Daemon::start("--keys soft --size 8x2");
        lcd.run("sh", prepare);
        let menu = lcd.launch("lcdfs menu a ℃℃℃℃℃℃℃℃℃");
        lcd.await_text(">a");
        assert_eq!(lcd.shown_rows(), [">a", row]);
        lcd.press_keys("back");
        menu.finish();
        let _question = lcd.launch("lcdfs ask text --value ℃℃");
        lcd.await_text("↵");
        eventually(cursor, || lcd.run("sh", "cat lcd/pages/*/cursor").starts_with(cursor));
    }
}

#[test]
fn a_label_that_is_cut_has_room_to_be_romanised() {
    let lcd = Daemon::start("--keys soft --size 16x2");
    let _menu = lcd.launch("lcdfs menu a 'Пожалуйста очень длинно'");
    lcd.await_text(">a");
    // As " Pozhaluysta och" it would just fill the row.
    assert_eq!(lcd.shown_rows(), [">a", " Пожалуйста оч"]);
}

#[test]
fn a_dialog_ends_with_its_time_out_its_process_or_the_daemon() {
    let mut lcd = Daemon::start("--keys soft");
    assert_eq!(lcd.launch("lcdfs menu a --timeout 50ms").finish(), (1, String::new()));
    let killed = lcd.launch("lcdfs menu a");
    lcd.await_text(">a");
    drop(killed);
    eventually("its page goes", || lcd.page_count() == 0);
    assert!(lcd.read("status").contains("last_error: none"), "{}", lcd.read("status"));
    let orphan = lcd.launch("lcdfs menu b --timeout 0 2>&1");
    lcd.await_text(">b");
    lcd.stop(Signal::SIGTERM);
    let (status, said) = orphan.finish();
    assert!(status == 2 && said.contains("lcdfs has stopped"), "{said}");
}

#[test]
fn of_two_questions_the_newer_gets_the_keys() {
    let lcd = Daemon::start("--keys soft");
    let older = lcd.launch("lcdfs ask yesno --title Older");
    lcd.await_text("Older");
    let newer = lcd.launch("lcdfs ask yesno --title Newer");
    lcd.await_text("Newer");
    lcd.press_keys("up enter");
    assert_eq!(newer.finish().0, 0);
    assert_eq!(lcd.shown_rows(), ["Older", ">No  Yes"]);
    lcd.press_keys("enter");
    assert_eq!(older.finish().0, 1);
}

#[test]
fn a_dialog_that_cannot_work_exits_2_with_the_cure() {
    let lcd = Daemon::start("");
    for (script, cure) in [
        ("lcdfs menu a", "mount it with --keys"),
        ("lcdfs ask yesno --mount /proc", "is lcdfs mounted there"),
        ("echo | lcdfs menu", "nothing to choose from"),
        ("yes | lcdfs menu", "up to 100000 items"),
        ("lcdfs ask number --min 5 --max 1", "--min must not be above --max"),
        ("lcdfs ask number --step 0", "--step must be above 0"),
        ("lcdfs ask number --value 1,5", "like 42 or -3.5"),
        ("lcdfs ask ip --value 10.0.0", "invalid IP address"),
    ] {
        let (status, said) = lcd.launch(&format!("{script} 2>&1")).finish();
        assert!(status == 2 && said.contains(cure), "{script}: {status} {said}");
    }
    assert_eq!(lcd.page_count(), 0);
}

#[test]
fn watch_passes_keys_on_and_restores_its_terminal() {
    let lcd = Daemon::start("--keys soft");
    let pty = nix::pty::openpty(None, None).unwrap();
    let echoes = || tcgetattr(&pty.slave).unwrap().local_flags.contains(LocalFlags::ECHO);
    let mut command = lcd.shell("sh", "exec setsid --ctty env --default-signal=INT lcdfs watch lcd > /dev/null 2>&1");
    let mut watch = Running(command.stdin(pty.slave.try_clone().unwrap()).spawn().unwrap());
    eventually("watch takes the terminal", || !echoes());

    let (mut keys, mut keyboard) = (File::open(lcd.path("keys")).unwrap(), File::from(pty.master));
    keyboard.write_all(b"\x1b[Bx\r\x1b").unwrap();
    let mut pressed = [0; 16];
    keys.read_exact(&mut pressed).unwrap();
    assert_eq!(&pressed, b"down\nenter\nback\n");

    keyboard.write_all(b"\x03").unwrap();
    assert_eq!(watch.0.wait().unwrap().signal(), Some(libc::SIGINT));
    assert!(echoes());
}

#[test]
fn the_front_panel_of_the_manual_works() {
    const STUBS: &str = r#"mkdir bin; stub() { printf '#!/bin/sh\n%s\n' "$2" > bin/$1; chmod +x bin/$1; }
        stub amixer 'echo "amixer $4"'
        stub nmcli 'if [ $1 = -t ]; then printf "Home\n\nCafé; guests\n"; else echo "$* < $(cat)" >&2; fi'
        stub poweroff 'echo poweroff'"#;
    let manual = include_str!("../../docs/keys.md");
    let script = manual.split("```").find_map(|block| block.strip_prefix("sh\n# panel.sh\n")).unwrap();
    let mut lcd = Daemon::start("--keys soft");
    lcd.run("sh", STUBS);
    let panel = lcd.launch(&format!("exec > done 2>&1\n{}", script.replace("/mnt/lcd", "lcd")));
    let visits: [(&[(&str, &str)], &str); 3] = [
        (&[(">Volume", "enter"), (">50", "up up enter")], "amixer 60%"),
        (
            &[(">Volume", "down enter"), (">Home", "down enter"), ("Password", "up up enter enter")],
            "--ask device wifi connect Café; guests < b",
        ),
        (&[(">Volume", "up enter"), ("Shut down?", "down enter")], "poweroff"),
    ];
    for (steps, deed) in visits {
        for (sight, keys) in [("Press any key", "enter")].iter().chain(steps) {
            lcd.await_text(sight);
            lcd.press_keys(keys);
        }
        eventually(deed, || lcd.output("done").lines().last() == Some(deed));
    }
    lcd.stop(Signal::SIGTERM);
    panel.finish();
}
