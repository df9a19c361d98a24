//! The protocol's ticks. Each screen counts only those during which it shows, so a hidden one costs nothing, and goes
//! on from where it was without a jump.

use std::time::{Duration, Instant};

const TICK_MS: u64 = 125;

pub fn ticks(count: i64) -> Duration {
    Duration::from_millis(count.unsigned_abs().saturating_mul(TICK_MS))
}

/// The whole ticks that cover `time`, and at least one.
pub fn ticks_in(time: Duration) -> i64 {
    time.as_millis().div_ceil(TICK_MS.into()).max(1) as i64
}

#[derive(Default)]
pub struct Stopwatch {
    before: Duration,
    running_since: Option<Instant>,
}

impl Stopwatch {
    pub fn run(&mut self, is_running: bool, now: Instant) {
        self.before = self.elapsed(now);
        self.running_since = is_running.then_some(now);
    }

    pub fn elapsed(&self, now: Instant) -> Duration {
        self.before + self.running_since.map_or(Duration::ZERO, |since| now.saturating_duration_since(since))
    }

    /// When it will read `elapsed`, if it is running.
    pub fn time_of(&self, elapsed: Duration) -> Option<Instant> {
        self.running_since?.checked_add(elapsed.saturating_sub(self.before))
    }
}

/// The tick at which a screen is drawn. Each widget that moves gets its offset here, which also notes the earliest tick
/// at which any offset changes.
pub struct Clock {
    tick: i64,
    next_change: Option<i64>,
}

impl Clock {
    pub fn at(elapsed: Duration) -> Self {
        Self { tick: (elapsed.as_millis() / u128::from(TICK_MS)) as i64, next_change: None }
    }

    pub fn next_change(&self) -> Option<Duration> {
        self.next_change.map(ticks)
    }

    /// Whether this is one of the last `count` ticks of each `period`.
    pub fn is_in_last(&mut self, count: i64, period: i64) -> bool {
        let left = period - self.tick % period;
        let is_in_last = left <= count;
        self.changes_at(self.tick + if is_in_last { left } else { left - count });
        is_in_last
    }

    /// An offset that runs up to `period` and starts again.
    pub fn round(&mut self, speed: Speed, period: i64) -> i64 {
        self.steps(speed) % period * speed.stride() % period
    }

    /// An offset that runs up to `last` and back, and takes two steps at each end.
    pub fn back_and_forth(&mut self, speed: Speed, last: i64) -> i64 {
        let stops = (last + speed.stride() - 1) / speed.stride() + 1;
        let phase = self.steps(speed) % (2 * stops);
        let stop = phase.min(2 * stops - 1 - phase);
        (stop * speed.stride()).min(last)
    }

    pub fn steps(&mut self, speed: Speed) -> i64 {
        if speed.0 == 0 {
            return 0;
        }
        let ticks_a_step = speed.0.max(1);
        let steps = self.tick / ticks_a_step;
        self.changes_at((steps + 1) * ticks_a_step);
        steps
    }

    fn changes_at(&mut self, tick: i64) {
        self.next_change = Some(self.next_change.map_or(tick, |next| next.min(tick)));
    }
}

/// `n` is `n` ticks a cell, `-n` is `n` cells a tick, and 0 is still.
#[derive(Clone, Copy, Debug)]
pub struct Speed(pub i64);

impl Speed {
    fn stride(self) -> i64 {
        (-self.0).max(1)
    }
}
