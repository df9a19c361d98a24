//! Time that passes at no cost.

use std::sync::{Arc, Mutex};
use std::time::{Instant, SystemTime};

use crate::hardware::bus::Clock;

pub struct VirtualClock(Mutex<Instant>);

impl VirtualClock {
    pub fn new() -> Arc<Self> {
        Arc::new(Self(Mutex::new(Instant::now())))
    }
}

impl Clock for VirtualClock {
    fn now(&self) -> Instant {
        *self.0.lock().unwrap()
    }

    fn date(&self) -> SystemTime {
        SystemTime::now() + self.now().saturating_duration_since(Instant::now())
    }

    fn wait_until(&self, then: Instant) {
        let mut now = self.0.lock().unwrap();
        *now = then.max(*now);
    }
}
