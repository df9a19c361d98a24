//! What `fsync` and `poll` wait for.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use super::collect::Moment;
use super::tree::Kind;
use super::{Error, Fs, HandleId, Node, Result};
use crate::screen::{PageId, Setting};

/// A caller cannot even be killed while it waits, so it gets its answer within two seconds.
const PATIENCE: Duration = Duration::from_millis(1800);

/// An `fsync` that has yet to be answered.
#[derive(Clone, Copy, Debug)]
pub struct Ticket {
    node: Node,
    generation: u64,
    pub deadline: Instant,
}

impl Fs {
    pub fn sync(&mut self, id: HandleId, now: Instant) -> Result<Ticket> {
        let node = self.with_handle(id, |fs, handle| fs.settle(handle, Moment::Sync, now).map(|()| handle.node))?;
        // The deadline must be kept even if the worker is stuck on the bus and announces nothing.
        self.shared.announce();
        Ok(Ticket { node, generation: self.shared.hurry(), deadline: now + PATIENCE })
    }

    /// `None` while it is too early to say.
    pub fn outcome(&self, ticket: &Ticket, now: Instant) -> Option<Result<()>> {
        let report = &self.shared.lock().report;
        let control_failed = match ticket.node.kind() {
            Kind::Setting(Setting::Contrast) => report.contrast_error.is_some(),
            Kind::Setting(Setting::Backlight) => report.backlight_error.is_some(),
            _ => false,
        };
        if report.drawn >= ticket.generation {
            return Some(if control_failed { Err(Error::Unreachable) } else { Ok(()) });
        }
        (report.failed >= ticket.generation || now >= ticket.deadline).then_some(Err(Error::Unreachable))
    }

    /// Whether a read would give this descriptor something that it has not seen. For most files, always.
    pub fn has_news(&self, id: HandleId, now: Instant) -> Result<bool> {
        let handle = self.handle(id)?;
        let read = handle.reading.as_ref().filter(|reading| reading.exhausted && is_watchable(handle.node));
        Ok(read.is_none_or(|reading| reading.version != self.version(handle.node, now)))
    }

    /// Changes whenever a watchable file does. `screen` counts glyphs, cursor and light too, for those who draw it.
    pub(super) fn version(&self, node: Node, now: Instant) -> u64 {
        if node.kind() != Kind::Status {
            return self.shared.lock().report.scenes;
        }
        let mut hasher = DefaultHasher::new();
        self.content(node, now).ok().hash(&mut hasher);
        hasher.finish()
    }
}

fn is_watchable(node: Node) -> bool {
    matches!(node.kind(), Kind::Status | Kind::Screen | Kind::Picture) && node.page() == PageId::TOP
}
