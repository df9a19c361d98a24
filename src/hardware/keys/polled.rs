//! Buttons and knobs that have to be polled.

use std::time::{Duration, Instant};

use super::debounce::DEBOUNCE;
use super::decoder::Decoder;
use super::{Contacts, Event, Reader, Result};
use crate::hardware::bus::InputLines;

/// Shorter than any press, and longer than any bounce, which therefore spoils one sample at most and needs no timer.
const BUTTON_PERIOD: Duration = Duration::from_millis(20);
/// A knob of 24 detents at 60 rpm has a transition every 10 ms, and no two may fall between two samples.
const KNOB_PERIOD: Duration = Duration::from_millis(2);
/// So many polls in a row may fail before the source does, so that a glitch on the bus does not end a press.
const TOLERATED_FAILURES: u32 = 2;

pub(super) trait Sampler: Send {
    /// The levels of the lines, as [`Contacts`] counts them. They are `known` as of the last sample.
    fn sample(&mut self, known: Option<u64>) -> Result<u64>;
}

impl Sampler for Box<dyn InputLines> {
    fn sample(&mut self, known: Option<u64>) -> Result<u64> {
        read_confirmed(known, || Ok(self.levels()?))
    }
}

/// Believes a line that differs from what is `known` only if a second read agrees, since one read may be noise.
pub(super) fn read_confirmed(known: Option<u64>, mut read: impl FnMut() -> Result<u64>) -> Result<u64> {
    let first = read()?;
    match known {
        Some(known) if known != first => Ok(majority(known, first, read()?)),
        _ => Ok(first),
    }
}

/// The majority of three reads, bit by bit.
pub(super) fn majority(known: u64, first: u64, second: u64) -> u64 {
    first & second | known & (first ^ second)
}

pub(super) struct PolledReader<S> {
    sampler: S,
    decoder: Decoder,
    period: Duration,
    due: Instant,
    failures: u32,
}

impl<S: Sampler> PolledReader<S> {
    pub fn open(mut sampler: S, contacts: &Contacts, now: Instant) -> Result<Self> {
        let period = if contacts.has_knob() { KNOB_PERIOD } else { BUTTON_PERIOD };
        let debounce = if contacts.has_knob() { DEBOUNCE } else { Duration::ZERO };
        let decoder = Decoder::new(contacts, sampler.sample(None)?, debounce);
        Ok(Self { sampler, decoder, period, due: now + period, failures: 0 })
    }
}

impl<S: Sampler> Reader for PolledReader<S> {
    fn read(&mut self, now: Instant, events: &mut Vec<Event>) -> Result<()> {
        if now < self.due {
            return Ok(());
        }
        self.due = now + self.period;
        match self.sampler.sample(Some(self.decoder.levels)) {
            Ok(levels) => {
                self.failures = 0;
                self.decoder.observe(levels, now, events);
                self.decoder.settle(now, events);
            }
            Err(_) if self.failures < TOLERATED_FAILURES => self.failures += 1,
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn deadline(&self) -> Option<Instant> {
        Some(self.due)
    }

    fn has_back_button(&self) -> bool {
        self.decoder.contacts.has_back_button()
    }
}
