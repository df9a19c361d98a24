//! When each part of the periodic check is due, so that every byte is checked once in each period.

use std::ops::Range;
use std::time::{Duration, Instant};

/// The cursor is hidden during each part. That is invisible if the parts start this many times their length apart.
const PART_SPACING: u32 = 5;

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
    /// The first is due after half a period, since it is not yet known how long one takes.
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
        let began = self.began.unwrap_or(part.start);
        let length = part.end - part.start;
        let busy = self.busy + length;
        if left > 0 {
            let has_time = part.end + length * PART_SPACING * left <= self.deadline;
            let may_spread = shows_cursor && !self.damaged && has_time;
            let due = if may_spread { part.start + length * PART_SPACING } else { part.end + length / 4 };
            return Self { due, began: Some(began), busy, ..self };
        }
        let expected_length = if shows_cursor { busy * PART_SPACING } else { part.end - began };
        // A twentieth is spared for the repair itself.
        let allowed = self.period.saturating_sub(self.period / 20);
        let interval = allowed.saturating_sub(expected_length);
        // The bus is left half free, however short the period.
        let due = began + interval.max(busy * 2);
        Self { due, ..Self::first(began, self.period) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: Duration = Duration::from_millis(1);

    /// When each part starts, in ms, for two inspections of four parts of 20 ms.
    fn starts(period_ms: u32, shows_cursor: bool, damaged: bool) -> Vec<u128> {
        let zero = Instant::now();
        let mut inspection = Inspection::first(zero, MS * period_ms);
        let part = |left: u32| {
            let start = inspection.due;
            inspection = Inspection { damaged, ..inspection }.after_part(start..start + MS * 20, left, shows_cursor);
            (start - zero).as_millis()
        };
        [3, 2, 1, 0, 3, 2, 1, 0].map(part).into()
    }

    #[test]
    fn an_inspection_ends_a_twentieth_before_a_period_has_passed_since_the_last_began() {
        assert_eq!(starts(2000, false, false), [1000, 1025, 1050, 1075, 2805, 2830, 2855, 2880]);
    }

    #[test]
    fn a_cursor_spreads_the_parts_unless_there_is_damage_or_no_time() {
        assert_eq!(starts(2000, true, false), [1000, 1100, 1200, 1300, 2500, 2600, 2700, 2800]);
        assert_eq!(starts(2000, true, true)[..4], [1000, 1025, 1050, 1075]);
        assert_eq!(starts(500, true, false)[..4], [250, 275, 375, 475]);
    }

    #[test]
    fn too_short_a_period_still_leaves_the_bus_half_free() {
        assert_eq!(starts(100, false, false), [50, 75, 100, 125, 210, 235, 260, 285]);
    }
}
