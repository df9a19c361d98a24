//! Where writers and the worker meet. The lock is never held during a transfer.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Instant;

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::Screen;
use super::edit::{Edit, Target};
use super::key_queues::KeyQueues;
use super::quota::User;
use crate::base::key::Key;
use crate::base::verification::Verification;

/// What the worker has to tell.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub online: bool,
    pub verified_by: Verification,
    /// The newest generation that reached the display, and the newest that was tried in vain.
    pub drawn: u64,
    pub failed: u64,
    pub frames: u64,
    pub bus_errors: u64,
    pub repairs: u64,
    pub refreshes: u64,
    pub contrast_error: Option<String>,
    pub backlight_error: Option<String>,
    /// For each source of keys that is failing.
    pub key_errors: BTreeMap<String, String>,
    pub last_error: Option<String>,
    pub figures: Vec<(&'static str, u64)>,
    /// Why the files do not fit the display that has answered. Only a new start can make others.
    pub size_mismatch: Option<String>,
    /// The worker has drawn its last frame.
    pub finished: bool,
}

pub struct State {
    pub screen: Screen,
    pub keys: KeyQueues,
    pub report: Report,
    /// Counts the changes to `screen`.
    pub generation: u64,
    /// The newest generation that someone is waiting for.
    pub awaited: u64,
    pub devices_changed: bool,
    pub stopping: bool,
    /// Whether a change should wake the worker. Under a flood it mostly should not, which spares writers the call.
    wakes_worker: bool,
}

impl State {
    /// [`Screen::apply`], and the presses among `edits`.
    pub fn apply(&mut self, mut edits: Vec<Edit>, author: User, now: Instant) -> Vec<Target> {
        for edit in edits.extract_if(.., |edit| matches!(edit, Edit::Press(_))) {
            if let Edit::Press(key) = edit {
                self.press(key, now);
            }
        }
        self.screen.apply(edits, author, now)
    }

    fn press(&mut self, key: Key, now: Instant) {
        if let Some(page) = self.screen.press(&key, |page| self.keys.has_readers(page), now) {
            self.keys.deliver(page, key);
        }
    }

    /// Changes whenever a reader of keys may have something to read, or its page has gone.
    fn news_for_key_readers(&self) -> (u64, u64) {
        (self.keys.delivered(), self.screen.pages.removed())
    }
}

pub struct Shared {
    state: Mutex<State>,
    worker: Condvar,
    wake_main_loop: Box<dyn Fn() + Send + Sync>,
}

impl Shared {
    /// `wake_main_loop` is called when the main loop may have someone to answer. It must not block.
    pub fn new(screen: Screen, wake_main_loop: impl Fn() + Send + Sync + 'static) -> Self {
        let state = State {
            screen,
            keys: KeyQueues::default(),
            report: Report::default(),
            generation: 1,
            awaited: 0,
            devices_changed: false,
            stopping: false,
            wakes_worker: false,
        };
        Self { state: Mutex::new(state), worker: Condvar::new(), wake_main_loop: Box::new(wake_main_loop) }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock()
    }

    /// The state as of `now`.
    pub fn at(&self, now: Instant) -> MutexGuard<'_, State> {
        let mut state = self.lock();
        state.screen.advance(now);
        state
    }

    /// The one way to change the wanted state. If `work` changes the screen, the worker draws it.
    pub fn edit<T>(&self, now: Instant, work: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.at(now);
        let revision = state.screen.revision();
        let news = state.news_for_key_readers();
        let result = work(&mut state);
        if state.news_for_key_readers() != news {
            self.wake_main_loop();
        }
        if state.screen.revision() != revision {
            self.commit(state);
        }
        result
    }

    pub fn press(&self, key: Key, now: Instant) {
        self.edit(now, |state| state.press(key, now));
    }

    /// Makes `message` the `last_error` of `status`.
    pub fn report_error(&self, message: String) {
        self.lock().report.last_error = Some(message);
        self.wake_main_loop();
    }

    /// Says in `status` and in the log why a source of keys fails, or with no `error`, that it works.
    pub fn report_keys(&self, source: &str, error: Option<&dyn fmt::Display>) {
        let report = &mut self.lock().report;
        let message = error.map(|error| format!("{source}: {error}"));
        if report.key_errors.get(source) == message.as_ref() {
            return;
        }
        if let Some(message) = message {
            log::warn!("keys: {message}");
            report.last_error = Some(format!("keys: {message}"));
            report.key_errors.insert(source.into(), message);
        } else {
            log::info!("keys: {source} works again");
            report.key_errors.remove(source);
        }
        self.wake_main_loop();
    }

    fn commit(&self, mut state: MutexGuard<'_, State>) -> u64 {
        state.generation += 1;
        let generation = state.generation;
        let wakes_worker = std::mem::take(&mut state.wakes_worker);
        drop(state);
        if wakes_worker {
            self.worker.notify_one();
        }
        generation
    }

    /// Returns the generation to wait for. If the display is offline, that is a new one, which is tried at once.
    pub fn request_flush(&self) -> u64 {
        let mut state = self.lock();
        state.awaited = state.generation + u64::from(!state.report.online);
        if state.report.online { state.awaited } else { self.commit(state) }
    }

    /// A device node came or went.
    pub fn devices_changed(&self) {
        self.lock().devices_changed = true;
        self.worker.notify_one();
    }

    /// Has the worker draw once more and end.
    pub fn stop(&self) {
        self.lock().stopping = true;
        self.worker.notify_one();
    }

    pub fn wake_main_loop(&self) {
        (self.wake_main_loop)();
    }

    /// The worker sleeps until `until`. With `seen`, a newer generation than that wakes it too.
    pub fn wait_for_work(&self, until: Option<Instant>, seen: Option<u64>) {
        let mut state = self.lock();
        if state.stopping || state.devices_changed || seen.is_some_and(|seen| seen != state.generation) {
            return;
        }
        state.wakes_worker = seen.is_some();
        match until {
            Some(time) => _ = self.worker.wait_until(&mut state, time),
            None => self.worker.wait(&mut state),
        }
        state.wakes_worker = false;
    }
}
