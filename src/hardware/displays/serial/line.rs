//! The open port, which the worker shares with the thread that waits for keys.
//!
//! Answers and key reports come in one stream, so whichever thread reads it decodes both. The worker keeps the lock
//! from a command to its answer, and wakes the reader of the keys that it has read meanwhile.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;

use crate::base::events::Waker;
use crate::hardware::bus::{BusError, Clock, Result, SerialPort};
use crate::hardware::displays::{KeyEvent, KeyLine};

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
    waker: Option<Waker>,
    keys: Vec<KeyEvent>,
}

impl State {
    fn port(&self) -> Result<Arc<dyn SerialPort>> {
        self.open.as_ref().map(|open| open.port.clone()).ok_or(BusError::Unplugged)
    }

    /// Queues the key reports among `bytes`, and returns the answers.
    fn decode(&mut self, bytes: &[u8]) -> Vec<Answer> {
        let Received { keys, answers } = self.open.as_mut().map(|open| open.decoder.decode(bytes)).unwrap_or_default();
        for key in keys {
            self.queue_key(key);
        }
        answers
    }

    fn queue_key(&mut self, event: KeyEvent) {
        if let Some(waker) = &self.waker {
            self.keys.push(event);
            waker.wake();
        }
    }

    fn close(&mut self) {
        if self.open.is_some() {
            self.open = None;
            self.queue_key(KeyEvent::Closed);
        }
    }
}

#[derive(Default)]
pub(super) struct Line(Mutex<State>);

impl Line {
    pub fn open(&self, port: Box<dyn SerialPort>, decoder: impl Decoder + 'static) {
        let mut state = self.0.lock();
        state.open = Some(Open { port: port.into(), decoder: Box::new(decoder) });
        if let Some(waker) = &state.waker {
            waker.wake();
        }
    }

    pub fn close(&self) {
        self.0.lock().close();
    }

    pub fn name(&self) -> String {
        self.0.lock().port().map(|port| port.name()).unwrap_or_default()
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let port = self.0.lock().port()?;
        port.write(bytes)
    }

    /// Writes `bytes`, and returns the first answer that `is_ours` within `timeout`. Others are late ones.
    pub fn ask(
        &self,
        bytes: &[u8],
        clock: &dyn Clock,
        timeout: Duration,
        is_ours: impl Fn(&Answer) -> bool,
    ) -> Result<Answer> {
        let mut state = self.0.lock();
        let port = state.port()?;
        port.write(bytes)?;
        let deadline = clock.now() + timeout;
        let mut heard_anything = false;
        loop {
            let left = deadline.saturating_duration_since(clock.now());
            let arrived = port.read(left)?;
            heard_anything |= !arrived.is_empty();
            if let Some(answer) = state.decode(&arrived).into_iter().find(&is_ours) {
                return Ok(answer);
            }
            if left.is_zero() {
                let device = port.name();
                return Err(if heard_anything { BusError::Garbled { device } } else { BusError::Silent { device } });
            }
        }
    }
}

impl KeyLine for Line {
    fn listen(&self, waker: Waker) {
        self.0.lock().waker = Some(waker);
    }

    fn port(&self) -> Option<Arc<dyn SerialPort>> {
        self.0.lock().port().ok()
    }

    fn take_events(&self) -> Vec<KeyEvent> {
        let mut state = self.0.lock();
        match state.port().and_then(|port| port.read(Duration::ZERO)) {
            Ok(bytes) => _ = state.decode(&bytes),
            // The worker reports it at its next transfer, and opens the port again.
            Err(_) => state.close(),
        }
        std::mem::take(&mut state.keys)
    }
}
