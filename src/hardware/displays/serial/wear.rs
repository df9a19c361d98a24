//! Keeps a setting that the display saves at each change from wearing out its EEPROM.

use std::time::{Duration, Instant};

/// An EEPROM's cell takes about 100,000 writes, which at this rate last for eleven years.
pub(super) const WRITE_PERIOD: Duration = Duration::from_secs(3600);
/// Enough for someone to find the right value by trying.
const BURST: u32 = 100;

pub(super) struct SavedSetting<T> {
    /// The last value that was let through.
    value: Option<T>,
    /// Whether this connection has had it.
    is_sent: bool,
    /// When all past changes will have been paid for, at one each [`WRITE_PERIOD`].
    paid_at: Option<Instant>,
    pub is_held_back: bool,
}

impl<T: Copy + PartialEq> SavedSetting<T> {
    pub fn new() -> Self {
        Self { value: None, is_sent: false, paid_at: None, is_held_back: false }
    }

    /// Another display may have been plugged in. On the same one, sending the same value writes nothing.
    pub fn reconnect(&mut self) {
        self.is_sent = false;
    }

    /// What to send now, if anything.
    pub fn request(&mut self, wanted: T, now: Instant) -> Option<T> {
        let is_change = self.value != Some(wanted);
        let paid_at = self.paid_at.map_or(now, |paid_at| paid_at.max(now));
        self.is_held_back = is_change && paid_at > now + WRITE_PERIOD * (BURST - 1);
        if is_change && !self.is_held_back {
            self.value = Some(wanted);
            self.is_sent = false;
            self.paid_at = Some(paid_at + WRITE_PERIOD);
        }
        let unsent = self.value.filter(|_| !self.is_sent);
        self.is_sent = true;
        unsent
    }
}
