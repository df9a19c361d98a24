//! The simulator's terminal. It repeats keys itself, and reports no releases.

use std::io::{self, IsTerminal, Stdin};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

use super::{Event, InputError, Reader, Result};
use crate::base::key::terminal::{Terminal, is_foreground};
use crate::base::wait::until_readable;

/// The terminal, shared so that the main thread can restore its mode at exit. The reading thread never ends.
#[derive(Default)]
pub(super) struct SharedTerminal(Mutex<State>);

#[derive(Default)]
enum State {
    #[default]
    Closed,
    Open(Terminal),
    /// The process is about to end, so it must not be opened again.
    Restored,
}

impl SharedTerminal {
    pub fn restore_mode(&self) {
        *self.state() = State::Restored;
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock()
    }
}

pub(super) struct TerminalReader {
    stdin: Stdin,
    terminal: Arc<SharedTerminal>,
}

impl TerminalReader {
    pub fn open(terminal: Arc<SharedTerminal>) -> Result<Self> {
        if !io::stdin().is_terminal() {
            return Err(InputError::NotATerminal);
        }
        let mut state = terminal.state();
        if matches!(*state, State::Restored) {
            return Err(InputError::TerminalGone);
        }
        *state = State::Open(Terminal::open().ok_or(InputError::InBackground)?);
        drop(state);
        Ok(Self { stdin: io::stdin(), terminal })
    }

    fn has_input(&self) -> io::Result<bool> {
        let ready = until_readable(&[self.stdin.as_fd()], Some(Duration::ZERO))?;
        Ok(ready[0])
    }
}

impl Reader for TerminalReader {
    fn read(&mut self, _now: Instant, events: &mut Vec<Event>) -> Result<()> {
        if !self.has_input()? {
            return Ok(());
        }
        // After Ctrl-Z and "bg", a read would stop the whole process.
        if !is_foreground(&self.stdin) {
            return Err(InputError::InBackground);
        }
        let State::Open(terminal) = &mut *self.terminal.state() else { return Err(InputError::TerminalGone) };
        let keys = terminal.read().map_err(|_| InputError::TerminalGone)?;
        events.extend(keys.into_iter().map(Event::Tap));
        Ok(())
    }

    fn deadline(&self) -> Option<Instant> {
        None
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.stdin.as_fd()]
    }
}

impl Drop for TerminalReader {
    fn drop(&mut self) {
        let mut state = self.terminal.state();
        if matches!(*state, State::Open(_)) {
            *state = State::Closed;
        }
    }
}
