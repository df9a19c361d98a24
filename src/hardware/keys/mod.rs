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
mod source;
mod supervisor;
mod terminal;

use std::os::fd::BorrowedFd;
use std::sync::Arc;
use std::time::Instant;
use std::{fmt, io};

pub use self::contacts::{Contacts, ContactsError};
pub use self::plate::BUTTON_BITS as PLATE_BUTTON_BITS;
use self::source::Surroundings;
pub use self::source::{NamedSource, Source};
pub use self::supervisor::Supervisor;
use crate::base::key::Key;
use crate::hardware::bus::{Address, BusError, HookedHost, Host, Turns};
use crate::hardware::displays::Keypad;
use crate::screen::shared::Shared;

pub const MAX_SOURCES: usize = 16;

#[derive(Debug, thiserror::Error)]
pub enum InputError {
    #[error(transparent)]
    Bus(BusError),
    #[error("no chip answers at {address} on {device}: {source}; check the wiring, or run \"lcdfs probe\"")]
    NoAnswer { device: String, address: Address, source: io::Error },
    #[error("the chip at {0} does not keep its pull-ups; check its supply, and that it is an MCP23017")]
    PullUpsNotKept(Address),
    #[error("only {present} of its {expected} devices are there; plug the rest back in")]
    DevicesMissing { present: usize, expected: usize },
    #[error("standard input is not a terminal; run lcdfs in one, or use --keys soft")]
    NotATerminal,
    #[error("lcdfs is in the background of its terminal; bring it back with \"fg\"")]
    InBackground,
    #[error("the terminal has gone")]
    TerminalGone,
    #[error(transparent)]
    System(#[from] io::Error),
}

impl From<BusError> for InputError {
    fn from(error: BusError) -> Self {
        match error {
            BusError::NoAnswer { device, address, source } => Self::NoAnswer { device, address, source },
            error => Self::Bus(error),
        }
    }
}

impl InputError {
    /// Whether waiting is pointless until someone changes the options.
    fn is_fatal(&self) -> bool {
        match self {
            Self::Bus(error) => error.is_fatal(),
            Self::NotATerminal => true,
            _ => false,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("--keys {name}: {source}")]
pub struct StartError {
    name: String,
    source: InputError,
}

type Result<T> = std::result::Result<T, InputError>;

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

/// What a device has done, with bounce taken out.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Event {
    Down(Key, Instant),
    Up(Key, Instant),
    /// The key's device has gone while it was down.
    Abandoned(Key),
    /// A press that cannot be held, like a step of a knob.
    Tap(Key),
}

/// An open source. After an error it is thrown away, and opened again later.
trait Reader: Send {
    /// Adds what has happened to `events`, without waiting for more. It may be called at any time.
    fn read(&mut self, now: Instant, events: &mut Vec<Event>) -> Result<()>;

    /// When to read again, even if no descriptor is readable.
    fn deadline(&self) -> Option<Instant>;

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }

    fn has_back_button(&self) -> bool {
        false
    }

    /// What is wrong with a part of it, while the rest is still read.
    fn problem(&self) -> Option<&InputError> {
        None
    }
}

/// The sources of one display. When this is dropped, a terminal gets its own mode back.
pub struct Input {
    supervisors: Vec<Supervisor>,
    /// If any source polls the display's bus.
    turns: Option<Arc<Turns>>,
    surroundings: Surroundings,
}

impl Input {
    /// Opens nothing yet.
    pub fn new(sources: &[NamedSource], host: &dyn Host) -> Self {
        let surroundings = Surroundings::default();
        let supervise = |(index, source): (usize, &NamedSource)| {
            Supervisor::new(source.clone(), index, host.another(), surroundings.clone())
        };
        let supervisors = sources.iter().enumerate().map(supervise).collect();
        let polls_i2c = sources.iter().any(|named| named.source.polls_i2c());
        Self { supervisors, turns: polls_i2c.then(|| surroundings.turns.clone()), surroundings }
    }

    /// Adds the display's own keys.
    pub fn add_keypad(&mut self, keypad: Keypad, host: Box<dyn Host>) {
        let source = NamedSource { name: "keypad".into(), source: Source::Keypad(keypad) };
        self.supervisors.push(Supervisor::new(source, self.supervisors.len(), host, self.surroundings.clone()));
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
        self.surroundings.terminal.give_back();
    }
}
