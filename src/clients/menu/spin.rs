//! Larger steps for a knob that is spun, or a button that is held.

use std::time::{Duration, Instant};

use crate::base::key::Key;

/// A knob of 24 detents gives a press every 42 ms at one turn a second.
const SPUN: Duration = Duration::from_millis(45);
/// Slower than a held button repeats, and faster than a finger taps for long.
const HELD: Duration = Duration::from_millis(150);

/// A press of a held button adds one to the momentum, and a detent of a spun knob this much.
const SPUN_MOMENTUM: u32 = 5;
/// Steps are ten times as large from here, and ten times larger again for each [`NEXT_GEAR`] more.
const FIRST_GEAR: u32 = 25;
const NEXT_GEAR: u32 = 75;

#[derive(Default)]
pub(super) struct Spin {
    last: Option<(Key, Instant)>,
    momentum: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Press<'a> {
    pub key: &'a Key,
    /// The power of ten by which its step may grow.
    gear: u32,
}

impl Spin {
    pub fn press<'a>(&mut self, key: &'a Key, now: Instant) -> Press<'a> {
        let same_key = self.last.take().filter(|(last, _)| last == key);
        self.momentum = match same_key.map(|(_, time)| now.saturating_duration_since(time)) {
            Some(gap) if gap < SPUN => self.momentum.saturating_add(SPUN_MOMENTUM),
            Some(gap) if gap < HELD => self.momentum.saturating_add(1),
            _ => 0,
        };
        self.last = Some((key.clone(), now));
        let gear = self.momentum.checked_sub(FIRST_GEAR).map_or(0, |beyond| 1 + beyond / NEXT_GEAR);
        Press { key, gear }
    }
}

impl Press<'_> {
    /// How many steps it is worth in a range of `steps`: always less than a tenth of the range, or else one.
    pub fn stride(self, steps: u64) -> u64 {
        let highest_gear = (steps.saturating_sub(1) / 10).checked_ilog10().unwrap_or(0);
        10u64.pow(self.gear.min(highest_gear))
    }
}
