//! How long an `fsync` waits for the display.

use std::time::{Duration, Instant};

use super::node::Node;

/// A caller cannot even be killed while it waits, so it gets its answer within two seconds.
const TIMEOUT: Duration = Duration::from_millis(1800);
/// The kernel passes on one `fsync` of a file at a time. One that comes this soon after another has failed may have
/// been waiting behind it.
const QUEUED: Duration = Duration::from_millis(100);

/// An `fsync` that has yet to be answered.
#[derive(Clone, Copy, Debug)]
pub struct Ticket {
    pub(super) node: Node,
    pub(super) generation: u64,
    pub deadline: Instant,
}

/// The last `fsync` that the display did not answer.
#[derive(Clone, Copy, Debug)]
struct Failure {
    at: Instant,
    time_left: Duration,
    /// The generation that was on the glass.
    drawn: u64,
}

/// Gives each `fsync` its deadline, counting the time that it may have spent in the kernel's queue.
#[derive(Default)]
pub(super) struct SyncDeadlines {
    last_failure: Option<Failure>,
}

impl SyncDeadlines {
    /// `drawn` is the generation on the glass.
    pub fn next(&self, drawn: u64, now: Instant) -> Instant {
        let ahead = self.last_failure.filter(|failure| failure.drawn == drawn && now < failure.at + QUEUED);
        now + ahead.map_or(TIMEOUT, |failure| failure.time_left)
    }

    pub fn note_failure(&mut self, ticket: &Ticket, drawn: u64, now: Instant) {
        self.last_failure = Some(Failure { at: now, time_left: ticket.deadline.saturating_duration_since(now), drawn });
    }
}
