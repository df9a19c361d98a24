//! When to try again at a display that is offline.

use std::time::{Duration, Instant};

/// The pause between tries doubles from the first of these to the second.
pub(super) const FIRST_RETRY: Duration = Duration::from_millis(50);
const LAST_RETRY: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub(super) struct Offline {
    pub retry_at: Instant,
    pause: Duration,
}

impl Offline {
    /// After a try that failed at `now`. `earlier` is set if the display was offline already.
    pub fn after_failure(earlier: Option<Self>, now: Instant) -> Self {
        let pause = earlier.map_or(FIRST_RETRY, |earlier| LAST_RETRY.min(earlier.pause * 2));
        Self { retry_at: now + pause, pause }
    }

    /// The next try is at once, and the pauses start again.
    pub fn retry_now(now: Instant) -> Self {
        Self { retry_at: now, pause: FIRST_RETRY }
    }
}
