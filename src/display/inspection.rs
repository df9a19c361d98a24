//! When each part of the periodic check is due, so that every byte is checked once in each period.

use std::ops::Range;
use std::time::{Duration, Instant};

/// A cursor is hidden during each part, which cannot be seen if parts are this many of their own lengths apart.
const SPREAD: u32 = 5;

#[derive(Clone, Copy)]
pub(super) struct Inspection {
    pub due: Instant,
    pub damaged: bool,
    period: Duration,
    /// A period after the last one began.
    deadline: Instant,
    began: Option<Instant>,
    /// What its parts have taken so far.
    busy: Duration,
}

impl Inspection {
    /// It is early, since it is not yet known how long one takes.
    pub fn first(now: Instant, period: Duration) -> Self {
        Self {
            due: now + period / 2,
            damaged: false,
            period,
            deadline: now + period,
            began: None,
            busy: Duration::ZERO,
        }
    }

    /// The rest of this inspection, or with no parts `left`, the next one.
    pub fn after_part(self, part: Range<Instant>, left: u32, shows_cursor: bool) -> Self {
        let (began, length) = (self.began.unwrap_or(part.start), part.end - part.start);
        let busy = self.busy + length;
        if left > 0 {
            let may_spread = shows_cursor && !self.damaged && part.end + length * SPREAD * left <= self.deadline;
            let due = if may_spread { part.start + length * SPREAD } else { part.end + length / 4 };
            return Self { due, began: Some(began), busy, ..self };
        }
        let expected = if shows_cursor { busy * SPREAD } else { part.end - began };
        // A twentieth is spared for the repair itself, and the bus is left half free.
        let due = began + (self.period - self.period / 20).saturating_sub(expected).max(busy * 2);
        Self { due, ..Self::first(began, self.period) }
    }
}
