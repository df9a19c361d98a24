//! Where writers and the worker meet. The lock is never held during a transfer.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::base::key::Key;
use crate::base::verification::Verification;
use crate::screen::Screen;

/// What the worker has to tell.
#[derive(Clone, Debug)]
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
    pub misfit: Option<String>,
    /// The worker has drawn its last frame.
    pub finished: bool,
}

pub struct State {
    pub screen: Screen,
    pub report: Report,
    /// Counts the changes to `screen`.
    pub generation: u64,
    /// The newest generation that someone is waiting for.
    pub awaited: u64,
    pub devices_changed: bool,
    pub stopping: bool,
    /// Whether a change should wake the worker. Under a flood it mostly should not, which spares writers the call.
    listening: bool,
}

pub struct Shared {
    state: Mutex<State>,
    worker: Condvar,
    announce: Box<dyn Fn() + Send + Sync>,
}

impl Shared {
    /// `announce` is called when there is news for those who wait. It must not block.
    pub fn new(screen: Screen, announce: impl Fn() + Send + Sync + 'static) -> Self {
        let report = Report {
            online: false,
            verified_by: Verification::None,
            drawn: 0,
            failed: 0,
            frames: 0,
            bus_errors: 0,
            repairs: 0,
            refreshes: 0,
            contrast_error: None,
            backlight_error: None,
            key_errors: BTreeMap::new(),
            last_error: None,
            figures: Vec::new(),
            misfit: None,
            finished: false,
        };
        let state = State {
            screen,
            report,
            generation: 1,
            awaited: 0,
            devices_changed: false,
            stopping: false,
            listening: false,
        };
        Self { state: Mutex::new(state), worker: Condvar::new(), announce: Box::new(announce) }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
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
        let news = state.screen.news_for_key_readers();
        let result = work(&mut state);
        if state.screen.news_for_key_readers() != news {
            self.announce();
        }
        if state.screen.revision() != revision {
            self.commit(state);
        }
        result
    }

    pub fn press(&self, key: Key, now: Instant) {
        self.edit(now, |state| state.screen.press(key, now));
    }

    /// Makes `message` the `last_error` of `status`.
    pub fn report_error(&self, message: String) {
        self.lock().report.last_error = Some(message);
        self.announce();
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
        self.announce();
    }

    fn commit(&self, mut state: MutexGuard<'_, State>) -> u64 {
        state.generation += 1;
        let generation = state.generation;
        let listening = std::mem::take(&mut state.listening);
        drop(state);
        if listening {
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

    pub fn announce(&self) {
        (self.announce)();
    }

    /// The worker sleeps until `until`. With `seen`, a newer generation than that wakes it too.
    pub fn rest(&self, until: Option<Instant>, seen: Option<u64>) {
        let mut state = self.lock();
        if state.stopping || state.devices_changed || seen.is_some_and(|seen| seen != state.generation) {
            return;
        }
        state.listening = seen.is_some();
        let mut state = match until.map(|until| until.saturating_duration_since(Instant::now())) {
            Some(time) => self.worker.wait_timeout(state, time).unwrap_or_else(PoisonError::into_inner).0,
            None => self.worker.wait(state).unwrap_or_else(PoisonError::into_inner),
        };
        state.listening = false;
    }
}
