//! A serial display's own keys. They come without bounce, on the line that the worker has open.

use std::os::fd::BorrowedFd;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Event, Reader, Result};
use crate::base::events::{EventSource, Waker};
use crate::base::key::Key;
use crate::hardware::bus::SerialPort;
use crate::hardware::displays::{KeyEvent, Keypad};

/// A release can be lost on the line, and an arrow must not repeat for ever.
const LONGEST_HOLD: Duration = Duration::from_secs(10);

pub(super) struct KeypadReader {
    keypad: Keypad,
    waker: Waker,
    port: Option<Arc<dyn SerialPort>>,
    /// The keys that are down, each with the time at which it no longer counts.
    held: Vec<(Key, Instant)>,
}

impl KeypadReader {
    pub fn open(keypad: Keypad) -> Result<Self> {
        let waker = Waker::new()?;
        keypad.line.listen(waker.clone());
        Ok(Self { port: keypad.line.port(), keypad, waker, held: Vec::new() })
    }

    fn abandon(&mut self, is_over: impl Fn(Instant) -> bool, events: &mut Vec<Event>) {
        let over = self.held.extract_if(.., |(_, ends_at)| is_over(*ends_at));
        events.extend(over.map(|(key, _)| Event::Abandoned(key)));
    }
}

impl Reader for KeypadReader {
    fn read(&mut self, now: Instant, events: &mut Vec<Event>) -> Result<()> {
        self.waker.reset();
        for event in self.keypad.line.take_events() {
            match event {
                KeyEvent::Down(key) => {
                    self.held.retain(|(other, _)| *other != key);
                    self.held.push((key.clone(), now + LONGEST_HOLD));
                    events.push(Event::Down(key, now));
                }
                KeyEvent::Up(key) => {
                    self.held.retain(|(other, _)| *other != key);
                    events.push(Event::Up(key, now));
                }
                KeyEvent::Tap(key) => events.push(Event::Tap(key)),
                KeyEvent::Closed => self.abandon(|_| true, events),
            }
        }
        self.abandon(|ends_at| ends_at <= now, events);
        self.port = self.keypad.line.port();
        Ok(())
    }

    fn deadline(&self) -> Option<Instant> {
        self.held.iter().map(|&(_, ends_at)| ends_at).min()
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        let mut descriptors = self.waker.descriptors();
        descriptors.extend(self.port.as_ref().and_then(|port| port.descriptor()));
        descriptors
    }

    fn has_back_button(&self) -> bool {
        self.keypad.has_back_button
    }
}
