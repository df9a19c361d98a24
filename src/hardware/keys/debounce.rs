//! Takes the bounce out of a button: a change counts once it has lasted.

use std::time::{Duration, Instant};

/// Makers of tactile switches promise 5 or 10 ms.
pub(super) const DEBOUNCE: Duration = Duration::from_millis(10);

pub(super) struct Debouncer {
    period: Duration,
    is_closed: bool,
    /// When the contact will have been in the other state for long enough.
    settles_at: Option<Instant>,
}

impl Debouncer {
    pub fn new(is_closed: bool, period: Duration) -> Self {
        Self { period, is_closed, settles_at: None }
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Notes the state of the contact from `at` on.
    pub fn observe(&mut self, is_closed: bool, at: Instant) {
        if is_closed == self.is_closed {
            self.settles_at = None;
        } else if self.settles_at.is_none() {
            self.settles_at = Some(at + self.period);
        }
    }

    /// Accepts a change that has lasted until `now`. Returns when it came to count.
    pub fn settle(&mut self, now: Instant) -> Option<Instant> {
        let settled_at = self.settles_at.take_if(|at| *at <= now)?;
        self.is_closed = !self.is_closed;
        Some(settled_at)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.settles_at
    }
}
