//! Waiting for the controller. The clock is a trait, so that tests can bring one whose time passes at no cost.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

pub trait Clock: Send + Sync {
    fn now(&self) -> Instant;

    /// For what has to be remembered across a restart.
    fn date(&self) -> SystemTime;

    /// Never returns early.
    fn wait_until(&self, then: Instant);
}

pub struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Instant {
        Instant::now()
    }

    fn date(&self) -> SystemTime {
        SystemTime::now()
    }

    fn wait_until(&self, then: Instant) {
        // A sleep overruns by more than a short instruction takes, so the last stretch is spun.
        const SPIN: Duration = Duration::from_micros(100);
        let remaining = then.saturating_duration_since(Instant::now());
        if let Some(sleep) = remaining.checked_sub(SPIN) {
            std::thread::sleep(sleep);
        }
        while Instant::now() < then {
            std::hint::spin_loop();
        }
    }
}

/// Remembers when the controller will be ready, so that only what remains of a wait is waited.
pub struct Pacer {
    clock: Arc<dyn Clock>,
    ready: Instant,
}

impl Pacer {
    pub fn new(clock: Arc<dyn Clock>) -> Self {
        Self { ready: clock.now(), clock }
    }

    pub fn now(&self) -> Instant {
        self.clock.now()
    }

    /// Nothing may be sent for this long from now.
    pub fn hold(&mut self, busy: Duration) {
        self.ready = self.ready.max(self.clock.now() + busy);
    }

    /// Waits until what is sent now would arrive, `lead` later, at a controller that is ready.
    pub fn wait(&self, lead: Duration) {
        self.clock.wait_until(self.ready.checked_sub(lead).unwrap_or(self.ready));
    }

    pub fn pause(&self, time: Duration) {
        self.clock.wait_until(self.clock.now() + time);
    }
}
