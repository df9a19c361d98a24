//! The main loop sleeps, so whatever it has to do must wake it, and nothing else should.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::Rig;
use super::rig::{HEART, TRUNCATE, spelt};
use crate::base::key::Key;
use crate::daemon::assembly;
use crate::files::{Fs, Opening};
use crate::screen::AccessChange;
use crate::screen::shared::Shared;

/// Files whose calls for the main loop are counted. Nothing draws them.
struct Watched {
    rig: Rig,
    calls: Arc<AtomicUsize>,
}

impl Watched {
    fn new() -> Self {
        let mut rig = Rig::cold("keys=soft");
        let calls = Arc::new(AtomicUsize::new(0));
        let (module, counter) = (&rig.config.module, calls.clone());
        let screen = assembly::blank_screen(module, rig.now());
        rig.shared = Arc::new(Shared::new(screen, move || _ = counter.fetch_add(1, Ordering::Relaxed)));
        let (_, about) = assembly::worker(module, rig.shared.clone(), Box::new(rig.sim.clone()), rig.config.pace);
        rig.fs = Fs::new(rig.shared.clone(), about, rig.config.access);
        Self { rig, calls }
    }

    fn calls_of(&mut self, work: impl FnOnce(&mut Rig)) -> usize {
        work(&mut self.rig);
        self.calls.swap(0, Ordering::Relaxed)
    }

    /// Runs the loop once. Returns how long it may then sleep.
    fn tick(&mut self, is_polling: bool) -> Option<Duration> {
        let now = self.rig.now();
        self.rig.fs.tick(is_polling, now).map(|next| next - now)
    }
}

#[test]
fn a_whole_value_does_not_wake_the_loop() {
    let mut watched = Watched::new();
    for (file, value) in [("line0", "a\n"), ("screen", "a\nb\n"), ("contrast", "5\n"), ("console", "a"), ("cells", "a")]
    {
        assert_eq!(watched.calls_of(|rig| rig.put(file, value)), 0, "{file}");
    }
}

#[test]
fn unfinished_text_wakes_the_loop_once_for_each_pause() {
    let mut watched = Watched::new();
    for _ in 0..2 {
        let id = watched.rig.open("line0", TRUNCATE).unwrap();
        assert_eq!(watched.calls_of(|rig| rig.write(id, 0, "a").unwrap()), 1);
        assert_eq!(watched.calls_of(|rig| rig.write(id, 1, "b").unwrap()), 0);
        assert_eq!(watched.tick(false), Some(Duration::from_millis(50)));
        watched.rig.release(id);
        assert_eq!(watched.tick(false), None);
    }
}

#[test]
fn a_change_wakes_the_loop_for_pollers_and_a_flood_is_looked_at_every_20_ms() {
    let mut watched = Watched::new();
    assert_eq!(watched.tick(true), None);
    assert_eq!(watched.calls_of(|rig| _ = rig.get("line0")), 0);
    assert_eq!(watched.calls_of(|rig| rig.put("line0", "a\n")), 1);
    assert_eq!(watched.tick(true), Some(Duration::from_millis(20)));
    assert_eq!(watched.calls_of(|rig| rig.put("line0", "a row that is long enough to scroll\n")), 0);
    assert_eq!(watched.tick(true), Some(Duration::from_millis(20)));
    assert_eq!(watched.tick(true), Some(Duration::from_secs(1)));
    assert_eq!(watched.tick(false), None);
}

#[test]
fn a_refusal_and_an_fsync_wake_the_loop() {
    let mut watched = Watched::new();
    assert_eq!(watched.calls_of(|rig| _ = rig.try_put("contrast", "x")), 1);
    let id = watched.rig.open("line0", Opening::default()).unwrap();
    assert_eq!(watched.calls_of(|rig| _ = rig.fs.sync(id, rig.now())), 1);
}

#[test]
fn a_press_and_the_removal_of_its_page_wake_the_loop_for_a_reader_of_keys() {
    let mut watched = Watched::new();
    watched.rig.mkdir("pages/a", 0).unwrap();
    watched.rig.put("pages/a/line0", "a\n");
    watched.rig.open("pages/a/keys", Opening { read: true, ..Opening::default() }).unwrap();
    assert_eq!(watched.calls_of(|rig| rig.shared.press(Key::Up, rig.now())), 1);
    assert_eq!(watched.calls_of(|rig| rig.remove("pages/a", 0).unwrap()), 1);
}

/// The worker draws, and the state is saved, only when the generation changes.
#[test]
fn each_change_to_the_wanted_state_makes_a_generation_and_the_same_text_makes_none() {
    let mut rig = Rig::cold("");
    let mut changes = |work: &dyn Fn(&mut Rig)| {
        let before = rig.shared.lock().generation;
        work(&mut rig);
        rig.shared.lock().generation != before
    };
    assert!(changes(&|rig| rig.put("line0", "a\n")));
    assert!(!changes(&|rig| rig.put("line0", "a\n")));
    assert!(changes(&|rig| rig.mkdir("pages/a", 0).unwrap()));
    assert!(changes(&|rig| rig.rename("pages/a", "pages/b", 0).unwrap()));
    let shape = spelt(&HEART);
    for (file, value) in [("cgram/0", &*shape), ("pages/b/lifetime", "kept"), ("showing", "top"), ("contrast", "5")] {
        assert!(changes(&|rig| rig.put(file, value)), "{file}");
    }
    let private = AccessChange { mode: Some(0o700), ..AccessChange::default() };
    assert!(changes(&|rig| rig.fs.change_access(rig.node("pages/b").unwrap(), private, rig.now()).unwrap()));
    assert!(changes(&|rig| rig.shared.edit(rig.now(), |state| state.screen.set_exit_text("", true, rig.now()))));
}
