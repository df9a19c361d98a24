//! The sources of keys. Each has a thread that sleeps until its device has news or a poll is due, so that a slow bus
//! holds up neither another source nor the main loop. What they do with a contact or an event is pure, with time as
//! an argument.

mod contacts;
mod debounce;
mod decoder;
mod edges;
mod evdev;
mod holds;
mod keypad;
mod pcf8574;
mod plate;
mod polled;
mod quadrature;
mod reader;
mod source;
mod supervisor;
mod terminal;

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

pub use self::contacts::{Contacts, ContactsError};
pub use self::plate::BUTTON_BITS as PLATE_BUTTON_BITS;
use self::reader::{Event, InputError, Reader, Result};
use self::source::SharedResources;
pub use self::source::{NamedSource, Source};
pub use self::supervisor::Supervisor;
use crate::base::key::Key;
use crate::hardware::bus::{HookedHost, Host, Turns};
use crate::hardware::displays::Keypad;
use crate::screen::shared::Shared;

pub const MAX_SOURCES: usize = 16;

#[derive(Debug, thiserror::Error)]
#[error("--keys {name}: {source}")]
pub struct StartError {
    name: String,
    source: InputError,
}

/// Where presses go.
pub trait Listener: Send + Sync {
    fn press(&self, key: Key, now: Instant);

    /// Why a source fails, or with no `error`, that it works. The same may be said again and again.
    fn report(&self, source: &str, error: Option<&dyn fmt::Display>);
}

impl Listener for Shared {
    fn press(&self, key: Key, now: Instant) {
        Shared::press(self, key, now);
    }

    fn report(&self, source: &str, error: Option<&dyn fmt::Display>) {
        self.report_keys(source, error);
    }
}

/// The sources of one display. When this is dropped, a terminal's mode is restored.
pub struct Input {
    supervisors: Vec<Supervisor>,
    /// If any source polls the display's bus.
    turns: Option<Arc<Turns>>,
    resources: SharedResources,
}

impl Input {
    /// Opens nothing yet.
    pub fn new(sources: &[NamedSource], host: &dyn Host) -> Self {
        let resources = SharedResources::default();
        let supervise = |(index, source): (usize, &NamedSource)| {
            Supervisor::new(source.clone(), index, host.for_new_thread(), resources.clone())
        };
        let supervisors = sources.iter().enumerate().map(supervise).collect();
        let polls_i2c = sources.iter().any(|named| named.source.polls_i2c());
        Self { supervisors, turns: polls_i2c.then(|| resources.turns.clone()), resources }
    }

    /// Adds the display's own keys.
    pub fn add_keypad(&mut self, keypad: Keypad, host: Box<dyn Host>) {
        let source = NamedSource { name: "keypad".into(), source: Source::Keypad(keypad) };
        self.supervisors.push(Supervisor::new(source, self.supervisors.len(), host, self.resources.clone()));
    }

    /// The host that the display must use, so that it leaves room for polls.
    pub fn host_for_display(&self, host: Box<dyn Host>) -> Box<dyn Host> {
        match &self.turns {
            Some(turns) => Box::new(HookedHost { host, hook: turns.clone() }),
            None => host,
        }
    }

    /// Opens each source, and reads them until the process ends. One that fails is reported and tried again; but
    /// without `wait`, one that the options have got wrong is an error.
    pub fn start(
        &mut self,
        listener: &Arc<impl Listener + 'static>,
        wait: bool,
    ) -> std::result::Result<(), StartError> {
        for mut supervisor in self.take_supervisors() {
            let name = supervisor.name().to_owned();
            match supervisor.connect() {
                Err(error) if error.is_fatal() && !wait => return Err(StartError { name, source: error }),
                Err(error) => supervisor.fail(&error, &**listener),
                Ok(()) => supervisor.step(&**listener),
            }
            let listener = listener.clone();
            let thread = std::thread::Builder::new().name("keys".into()).spawn(move || supervisor.run(&*listener));
            thread.map_err(|error| StartError { name, source: error.into() })?;
        }
        Ok(())
    }

    /// For a caller that steps them itself.
    pub fn take_supervisors(&mut self) -> Vec<Supervisor> {
        std::mem::take(&mut self.supervisors)
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        self.resources.terminal.restore_mode();
    }
}
