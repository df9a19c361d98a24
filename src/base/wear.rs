//! Rations the commands that write a display's EEPROM. What has been spent is part of the saved state, so that
//! restarting lcdfs does not renew the ration.

use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

/// An EEPROM's cell takes about 100,000 writes, which at this rate last for eleven years.
pub const WRITE_PERIOD: Duration = Duration::from_secs(3600);
/// How many writes may come at once: enough for someone to find the right value by trying.
const BURST: u64 = 100;

/// One budget for each thing that a display saves, since each has cells of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wear {
    /// For the commands that write at every call, whatever the display holds.
    pub modes: Budget,
    pub size: Budget,
    pub contrast: Budget,
    pub light: Budget,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Budget {
    /// The last value that was let through. It is empty before the first.
    value: Vec<u8>,
    /// When the whole burst is available again, in seconds since 1970. Each write adds a [`WRITE_PERIOD`].
    refilled_at: u64,
}

impl Budget {
    /// Takes one write from the budget. Returns whether there was one left.
    pub fn spend(&mut self, now: SystemTime) -> bool {
        let now = now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
        let period = WRITE_PERIOD.as_secs();
        let latest = now + period * BURST;
        // The upper bound is for a clock that has been set back.
        self.refilled_at = self.refilled_at.clamp(now, latest);
        let is_allowed = self.refilled_at + period <= latest;
        if is_allowed {
            self.refilled_at += period;
        }
        is_allowed
    }

    /// Makes `wanted` the value, unless that takes a write and none is left. Returns whether it now is the value.
    pub fn change_to(&mut self, wanted: &[u8], now: SystemTime) -> bool {
        if self.value != wanted && self.spend(now) {
            self.value = wanted.into();
        }
        self.value == wanted
    }

    pub fn value(&self) -> &[u8] {
        &self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clock_that_is_set_back_by_years_holds_changes_back_for_an_hour() {
        let mut budget = Budget::default();
        assert!(budget.spend(SystemTime::now()));
        assert!(!budget.spend(SystemTime::UNIX_EPOCH));
        assert!(budget.spend(SystemTime::UNIX_EPOCH + WRITE_PERIOD));
    }
}
