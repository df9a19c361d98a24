//! The open port, which the worker shares with the thread that waits for keys.
//!
//! Answers and key reports come in one stream, so whoever reads it sorts both. The worker keeps the lock from a command
//! to its answer, and rings a bell for the keys that it has read meanwhile.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::base::events::Bell;
use crate::base::key::Key;
use crate::hardware::bus::{BusError, Clock, Result, SerialPort};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum KeyEvent {
    Down(Key),
    Up(Key),
    /// A press whose release may never be reported.
    Tap(Key),
    /// The line was closed, so no key counts as held.
    Closed,
}

pub(super) struct Answer {
    pub kind: u8,
    pub data: Vec<u8>,
}

/// What has come from a display.
#[derive(Default)]
pub(super) struct Received {
    pub keys: Vec<KeyEvent>,
    pub answers: Vec<Answer>,
}

pub(super) trait Decoder: Send {
    /// Takes the next bytes of the stream.
    fn decode(&mut self, bytes: &[u8]) -> Received;
}

struct Open {
    port: Arc<dyn SerialPort>,
    decoder: Box<dyn Decoder>,
}

#[derive(Default)]
struct State {
    open: Option<Open>,
    /// It wakes whoever waits for keys. While nobody does, none are kept.
    bell: Option<Bell>,
    keys: Vec<KeyEvent>,
}

impl State {
    fn port(&self) -> Result<Arc<dyn SerialPort>> {
        self.open.as_ref().map(|open| open.port.clone()).ok_or(BusError::Unplugged)
    }

    /// Keeps the keys among `bytes`, and returns the answers.
    fn sort(&mut self, bytes: &[u8]) -> Vec<Answer> {
        let Received { keys, answers } = self.open.as_mut().map(|open| open.decoder.decode(bytes)).unwrap_or_default();
        for key in keys {
            self.tell(key);
        }
        answers
    }

    fn tell(&mut self, event: KeyEvent) {
        if let Some(bell) = &self.bell {
            self.keys.push(event);
            bell.ring();
        }
    }

    fn close(&mut self) {
        if self.open.is_some() {
            self.open = None;
            self.tell(KeyEvent::Closed);
        }
    }
}

#[derive(Default)]
pub(super) struct Line(Mutex<State>);

impl Line {
    pub fn open(&self, port: Box<dyn SerialPort>, decoder: impl Decoder + 'static) {
        let mut state = self.lock();
        state.open = Some(Open { port: port.into(), decoder: Box::new(decoder) });
        if let Some(bell) = &state.bell {
            bell.ring();
        }
    }

    pub fn close(&self) {
        self.lock().close();
    }

    pub fn name(&self) -> String {
        self.lock().port().map(|port| port.name()).unwrap_or_default()
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let port = self.lock().port()?;
        port.write(bytes)
    }

    /// Writes `bytes`, and returns the first answer that `is_ours` within `patience`. Others are late ones.
    pub fn ask(
        &self,
        bytes: &[u8],
        clock: &dyn Clock,
        patience: Duration,
        is_ours: impl Fn(&Answer) -> bool,
    ) -> Result<Answer> {
        let mut state = self.lock();
        let port = state.port()?;
        port.write(bytes)?;
        let deadline = clock.now() + patience;
        let mut heard_anything = false;
        loop {
            let left = deadline.saturating_duration_since(clock.now());
            let arrived = port.read(left)?;
            heard_anything |= !arrived.is_empty();
            if let Some(answer) = state.sort(&arrived).into_iter().find(&is_ours) {
                return Ok(answer);
            }
            if left.is_zero() {
                let device = port.name();
                return Err(if heard_anything { BusError::Garbled { device } } else { BusError::Silent { device } });
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A display's own keys. It stays valid while the display comes and goes.
#[derive(Clone)]
pub struct Keypad {
    line: Arc<Line>,
    pub has_back_button: bool,
}

impl Keypad {
    pub(super) fn new(line: Arc<Line>, has_back_button: bool) -> Self {
        Self { line, has_back_button }
    }

    /// From now on keys are kept, and `bell` rings when there are some or [`Self::port`] has changed.
    pub fn listen(&self, bell: Bell) {
        self.line.lock().bell = Some(bell);
    }

    /// The port to watch for keys. Whoever holds it keeps it open.
    pub fn port(&self) -> Option<Arc<dyn SerialPort>> {
        self.line.lock().port().ok()
    }

    /// What the keys have done since the last call. It waits only for an answer that the worker is waiting for.
    pub fn take_events(&self) -> Vec<KeyEvent> {
        let mut state = self.line.lock();
        match state.port().and_then(|port| port.read(Duration::ZERO)) {
            Ok(bytes) => _ = state.sort(&bytes),
            // The worker reports it at its next transfer, and opens the port again.
            Err(_) => state.close(),
        }
        std::mem::take(&mut state.keys)
    }
}

impl std::fmt::Debug for Keypad {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Keypad").finish_non_exhaustive()
    }
}

impl PartialEq for Keypad {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.line, &other.line)
    }
}

impl Eq for Keypad {}
