//! What every kind of source has in common once it is open.

use std::io;
use std::os::fd::BorrowedFd;
use std::time::Instant;

use crate::base::key::Key;
use crate::hardware::bus::{Address, BusError};

pub(super) type Result<T> = std::result::Result<T, InputError>;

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
    pub(super) fn is_fatal(&self) -> bool {
        match self {
            Self::Bus(error) => error.is_fatal(),
            Self::NotATerminal => true,
            _ => false,
        }
    }
}

/// What a device has done, with bounce taken out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Event {
    Down(Key, Instant),
    Up(Key, Instant),
    /// The key's device has gone while it was down.
    Abandoned(Key),
    /// A press that cannot be held, like a step of a knob.
    Tap(Key),
}

/// An open source. After an error it is thrown away, and opened again later.
pub(super) trait Reader: Send {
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
