//! What `fsync` waits for, and for how long.

use std::time::{Duration, Instant};

use super::collect::Moment;
use super::tree::Kind;
use super::{Error, Fs, HandleId, Node, Result};
use crate::screen::Setting;

/// A caller cannot even be killed while it waits, so it gets its answer within two seconds.
const PATIENCE: Duration = Duration::from_millis(1800);
/// The kernel passes on one `fsync` of a file at a time. One that comes this soon after another has failed may have
/// been waiting behind it.
const QUEUED: Duration = Duration::from_millis(100);

/// An `fsync` that has yet to be answered.
#[derive(Clone, Copy, Debug)]
pub struct Ticket {
    node: Node,
    generation: u64,
    pub deadline: Instant,
}

/// The last `fsync` that the display did not answer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Failure {
    at: Instant,
    /// What it had left of its patience.
    patience: Duration,
    /// The generation that was on the glass.
    drawn: u64,
}

impl Fs {
    pub fn sync(&mut self, id: HandleId, now: Instant) -> Result<Ticket> {
        let node = self.handle(id)?.node;
        let drawn = self.edit(now, |fs, state| {
            fs.with_handle(id, state, |fs, handle, state| fs.settle(handle, Moment::Sync, state, now))?;
            fs.catch_up(|_| true, state, now);
            state.screen.stop_waiting_for_dialog();
            Ok::<u64, Error>(state.report.drawn)
        })?;
        let ahead = self.failed_sync.filter(|failure| failure.drawn == drawn && now < failure.at + QUEUED);
        let deadline = now + ahead.map_or(PATIENCE, |failure| failure.patience);
        // The deadline must be kept even if the worker is stuck on the bus and announces nothing.
        self.shared.announce();
        Ok(Ticket { node, generation: self.shared.request_flush(), deadline })
    }

    /// `None` while it is too early to say.
    pub fn outcome(&mut self, ticket: &Ticket, now: Instant) -> Option<Result<()>> {
        let shared = self.shared.clone();
        let state = &mut *shared.lock();
        let report = &mut state.report;
        if report.drawn >= ticket.generation {
            let control_error = match ticket.node.kind() {
                Kind::Setting(Setting::Contrast) => &report.contrast_error,
                Kind::Setting(Setting::Backlight | Setting::PageBacklight | Setting::Brightness) => {
                    &report.backlight_error
                }
                _ => &None,
            };
            let Some(error) = control_error else { return Some(Ok(())) };
            report.last_error = Some(error.clone());
            return Some(Err(Error::Unreachable));
        }
        let has_failed = report.failed >= ticket.generation;
        if !has_failed && now < ticket.deadline {
            return None;
        }
        let patience = ticket.deadline.saturating_duration_since(now);
        self.failed_sync = Some(Failure { at: now, patience, drawn: report.drawn });
        // The worker's own reason says more, where there is one.
        let is_explained = has_failed || !report.online;
        Some(Err(if is_explained { Error::Unreachable } else { self.refuse(state, ticket.node, Error::Unreachable) }))
    }
}
