//! The list of what the host did that a datasheet forbids.

use std::fmt::Arguments;
use std::time::Duration;

/// A daemon may never collect the messages, so only this many are kept. The first few explain a failure.
const MAX_KEPT: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Violations {
    kept: Vec<String>,
    dropped: u64,
}

impl Violations {
    pub fn report(&mut self, at: Duration, what: Arguments) {
        if self.kept.len() < MAX_KEPT {
            self.kept.push(format!("at {at:?}: {what}"));
        } else {
            self.dropped = self.dropped.saturating_add(1);
        }
    }

    pub fn take(&mut self) -> Vec<String> {
        let Violations { mut kept, dropped } = std::mem::take(self);
        if dropped > 0 {
            kept.push(format!("and {dropped} more"));
        }
        kept
    }
}
