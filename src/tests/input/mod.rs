//! The sources of keys, from contacts that bounce to presses, beside a display that is at work.

mod buttons;
mod knobs;
mod options;
mod outages;
mod plate;

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::rig::trimmed;
use super::{Rig, options};
use crate::base::key::Key;
use crate::config::{Config, OptionKey, Origin};
use crate::daemon::assembly;
use crate::daemon::worker::Worker;
use crate::hardware::bus::{Address, Host};
use crate::hardware::keys::{Input, Listener, Supervisor};
use crate::screen::shared::Shared;

fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

struct Recorder {
    presses: Mutex<Vec<(Key, Instant)>>,
    shared: Arc<Shared>,
}

impl Listener for Recorder {
    fn press(&self, key: Key, now: Instant) {
        self.presses.lock().unwrap().push((key, now));
    }

    fn report(&self, source: &str, error: Option<&dyn fmt::Display>) {
        self.shared.report_keys(source, error);
    }
}

/// A display and its sources. They take turns as their threads would, except that no source runs while the display
/// waits for its controller.
struct FrontPanel {
    rig: Rig,
    worker: Worker,
    supervisors: Arc<Mutex<Vec<Supervisor>>>,
    recorder: Arc<Recorder>,
}

impl FrontPanel {
    fn new(words: &str, sources: &[&str]) -> Self {
        Self::prepared(words, sources, |_| ())
    }

    /// There is a PCF8574 at 0x21, whose pins an earlier program has left low.
    fn prepared(words: &str, sources: &[&str], prepare: impl FnOnce(&Rig)) -> Self {
        let rig = Rig::cold(words);
        rig.tap.switches().expander = Some((Address::new(0x21).unwrap(), 0));
        prepare(&rig);
        let mut given = options(words);
        given.set_list(OptionKey::KEYS, sources, Origin::CommandLine);
        let module = Config::resolve(&given).unwrap().module;

        // Each side has its own turns, since both run on this thread.
        let host = Input::new(&module.keys.sources, &rig.tap).host_for_display(rig.tap.for_new_thread());
        let (mut worker, _) = assembly::worker(&module, rig.shared.clone(), host, rig.config.pace);
        worker.start(false).unwrap();
        let supervisors = Arc::new(Mutex::new(Input::new(&module.keys.sources, &rig.tap).take_supervisors()));
        let recorder = Arc::new(Recorder { presses: Mutex::default(), shared: rig.shared.clone() });

        let step_sources = {
            let supervisors = Arc::downgrade(&supervisors);
            let recorder = recorder.clone();
            move || {
                let Some(supervisors) = supervisors.upgrade() else { return };
                // The write may be a source's own.
                let Ok(mut supervisors) = supervisors.try_lock() else { return };
                for supervisor in supervisors.iter_mut() {
                    supervisor.step(&*recorder);
                }
            }
        };
        assert!(rig.tap.between_writes.set(Box::new(step_sources)).is_ok());
        let mut panel = Self { rig, worker, supervisors, recorder };
        panel.wait(50);
        panel
    }

    fn deadline_of_sources(&self) -> Option<Instant> {
        self.supervisors.lock().unwrap().iter().filter_map(Supervisor::deadline).min()
    }

    fn wait(&mut self, time: u64) {
        let clock = self.rig.tap.clock();
        let end = clock.now() + millis(time);
        loop {
            self.worker.step();
            let display_due = self.worker.step().until;
            let stepped_at = clock.now();
            for supervisor in self.supervisors.lock().unwrap().iter_mut() {
                supervisor.step(&*self.recorder);
            }
            let next_edge = self.rig.tap.switches().next_change(stepped_at);
            let next = [display_due, next_edge, self.deadline_of_sources()].into_iter().flatten().min();
            clock.wait_until(next.map_or(end, |next| next.min(end)));
            if stepped_at >= end {
                return;
            }
        }
    }

    /// Has a contact change at `at`, and bounce for `bounce` after that.
    fn switch(&self, bit: u32, is_closed: bool, at: Instant, bounce: Duration) {
        let mut switches = self.rig.tap.switches();
        switches.set(bit, is_closed, at);
        if !bounce.is_zero() {
            for (tenths, is_back) in [(1, true), (2, false), (4, true), (5, false), (7, true), (10, false)] {
                switches.set(bit, is_closed != is_back, at + bounce * tenths / 10);
            }
        }
    }

    /// Holds a button that bounces for 5 ms, and then leaves it alone for a while.
    fn push(&mut self, bit: u32, hold: u64) {
        let now = self.rig.now();
        self.switch(bit, true, now, millis(5));
        self.switch(bit, false, now + millis(hold), millis(5));
        self.wait(hold + 47);
    }

    fn timed_presses(&self) -> Vec<(Key, Instant)> {
        std::mem::take(&mut self.recorder.presses.lock().unwrap())
    }

    /// Those since the last call.
    fn presses(&self) -> String {
        self.timed_presses().iter().map(|(key, _)| key.name()).collect::<Vec<_>>().join(" ")
    }

    fn keys_error(&mut self) -> Option<String> {
        self.rig.get("status").lines().find_map(|line| line.strip_prefix("keys_error: ")).map(String::from)
    }

    fn top_row(&self) -> String {
        trimmed(&self.rig.sim.glass()).remove(0)
    }
}
