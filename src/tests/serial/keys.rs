//! The keys of serial displays.

use std::fmt;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::Rig;
use crate::base::events::{EventSource, Waker};
use crate::base::key::Key;
use crate::base::wait::until_readable;
use crate::hardware::bus::Host;
use crate::hardware::keys::{Input, Listener, Supervisor};

#[derive(Default)]
struct Presses(Mutex<Vec<String>>);

impl Listener for Presses {
    fn press(&self, key: Key, _now: Instant) {
        self.0.lock().unwrap().push(key.to_string());
    }

    fn report(&self, _source: &str, error: Option<&dyn fmt::Display>) {
        assert_eq!(error.map(ToString::to_string), None);
    }
}

struct Panel {
    rig: Rig,
    supervisor: Supervisor,
    presses: Presses,
}

impl Panel {
    fn new(words: &str) -> Self {
        let rig = Rig::new(words);
        let mut input = Input::new(&[], &rig.tap);
        input.add_keypad(rig.keypad().unwrap(), rig.tap.for_new_thread());
        let mut panel = Self { rig, supervisor: input.take_supervisors().remove(0), presses: Presses::default() };
        panel.wait(10);
        panel
    }

    fn wait(&mut self, millis: u64) {
        for _ in 0..millis / 10 {
            self.supervisor.step(&self.presses);
            self.rig.wait(10);
        }
    }

    fn set_key(&self, code: u8, is_down: bool) {
        self.rig.firmware(|firmware| firmware.set_key(code, is_down));
    }

    fn hold(&mut self, code: u8, millis: u64) {
        self.set_key(code, true);
        self.wait(millis);
        self.set_key(code, false);
        self.wait(20);
    }

    fn take_presses(&self) -> String {
        std::mem::take(&mut *self.presses.0.lock().unwrap()).join(" ")
    }
}

#[test]
fn each_key_has_its_name() {
    for (words, codes, names) in [
        ("module=crystalfontz", &[1, 2, 3, 4, 5, 6][..], "up down left right enter back"),
        ("module=crystalfontz size=20x2", &[13, 14, 15, 16], "up enter down back"),
        ("module=matrix-orbital", b"BHDCEGA", "up down left right enter back a"),
        ("module=matrix-orbital keymap=up=a,star=Y", b"ABY", "up b star"),
        ("module=matrix-orbital keymap=up=A,", b"A", "up"),
        ("module=matrix-orbital keymap=none", b"BH", "b h"),
    ] {
        let mut panel = Panel::new(words);
        for &code in codes {
            panel.hold(code, 50);
        }
        assert_eq!(panel.take_presses(), names);
        assert_eq!(panel.supervisor.deadline(), None, "nothing wakes the thread of a keypad at rest");
    }
}

#[test]
fn a_keypad_gives_keys_unless_they_are_none() {
    for (words, has_keys) in [
        ("module=crystalfontz", true),
        ("module=matrix-orbital", true),
        ("module=crystalfontz keys=none", false),
        ("module=adafruit-usb", false),
    ] {
        assert_eq!(Rig::cold(words).node("keys").is_ok(), has_keys, "{words}");
    }
}

#[test]
fn a_key_that_comes_before_an_answer_is_kept_and_spoils_nothing() {
    let mut panel = Panel::new("module=crystalfontz");
    panel.set_key(5, true);
    panel.set_key(5, false);
    panel.rig.put("line0", "drawn\n");
    panel.rig.assert_glass(["drawn", "", "", ""]);
    panel.wait(10);
    assert_eq!((panel.take_presses(), panel.rig.report().bus_errors), ("enter".into(), 0));
}

#[test]
fn a_held_arrow_repeats_until_it_is_released_unplugged_or_forgotten() {
    let mut panel = Panel::new("module=crystalfontz refresh=0");
    panel.hold(2, 750);
    assert_eq!(panel.take_presses(), "down down down down");

    panel.set_key(2, true);
    panel.wait(100);
    panel.rig.faults().unplugged = true;
    panel.wait(2000);
    assert_eq!(panel.take_presses(), "down");

    let mut panel = Panel::new("module=crystalfontz refresh=0");
    panel.set_key(2, true);
    panel.wait(10_100);
    panel.take_presses();
    panel.wait(1000);
    assert_eq!(panel.take_presses(), "");
}

#[test]
fn a_matrix_orbitals_key_is_held_only_once_it_is_known_to_report_releases() {
    let mut panel = Panel::new("module=matrix-orbital refresh=0 keymap=down=H,enter=E");
    panel.hold(b'H', 750);
    assert_eq!(panel.take_presses(), "down");
    panel.hold(b'H', 750);
    assert_eq!(panel.take_presses(), "down down down down");
    panel.hold(b'E', 900);
    assert_eq!(panel.take_presses(), "back");
}

#[test]
fn a_long_enter_stays_enter_where_there_is_a_back_key() {
    for (words, enter) in [("module=crystalfontz", 5), ("module=matrix-orbital", b'E')] {
        let mut panel = Panel::new(&format!("{words} refresh=0"));
        panel.hold(enter, 50);
        panel.hold(enter, 900);
        assert_eq!(panel.take_presses(), "enter enter", "{words}");
    }
}

#[test]
fn a_key_that_the_worker_has_read_wakes_the_thread_that_waits_for_keys() {
    let mut rig = Rig::new("module=crystalfontz refresh=0");
    let waker = Waker::new().unwrap();
    rig.keypad().unwrap().line.listen(waker.clone());
    let is_woken = || until_readable(&waker.descriptors(), Some(Duration::ZERO)).unwrap()[0];
    rig.firmware(|firmware| firmware.set_key(5, true));
    assert!(!is_woken());
    rig.put("line0", "drawn\n");
    rig.sync("line0").unwrap();
    assert!(is_woken());
}
