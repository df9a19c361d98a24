//! Keeps writes in the order in which they were made, although some take effect only at a pause or a release.
//!
//! Before a write takes effect, older ones that are pending on the same part of the state do. What a release still
//! brings, which is blanking, leaves alone whatever has been written since.

use std::collections::BTreeMap;
use std::time::Instant;

use super::collect::Moment;
use super::{Fs, HandleId, Node, Result};
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{Edit, Screen, Target};

/// The kernel queues releases apart, and passes on only so many at a time: 65,535 for root, but for another user
/// as few as 40 on a small machine (`max_user_bgreq`). While more are waiting, other requests overtake them, and
/// each of those comes behind a long run of releases.
const LONG_RUN: u32 = 8;

/// The place of a write or a truncation among all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sequence(u64);

#[derive(Default)]
pub(super) struct Order {
    last: Sequence,
    /// The handles that have collected something which a pause will bring.
    pub pending: BTreeMap<Sequence, (HandleId, Node)>,
    /// The newest write that has taken effect on each.
    written: BTreeMap<Target, Sequence>,
    /// By how much releases have outnumbered other requests of late.
    releases: u32,
}

impl Order {
    pub fn next(&mut self) -> Sequence {
        self.last.0 += 1;
        self.last
    }

    pub fn note_release(&mut self) {
        self.releases = (self.releases + 1).min(2 * LONG_RUN);
    }

    pub fn note_request(&mut self) {
        self.releases = self.releases.saturating_sub(2);
    }

    /// Drops what it knows of pages and glyphs that have been removed.
    pub fn forget_removed(&mut self, screen: &Screen) {
        self.written.retain(|target, _| match target {
            Target::Row(page, _) => screen.page(*page).is_some(),
            Target::Glyph(id) => screen.glyph_files().contains_key(id),
            Target::Slot(_) | Target::Alert => true,
        });
    }

    /// Those of `edits` that undo nothing newer than `sequence`.
    pub fn still_wanted(&self, mut edits: Vec<Edit>, sequence: Sequence) -> Vec<Edit> {
        let written = |edit: &Edit| self.written.get(&edit.target()?).copied();
        edits.retain(|edit| written(edit).is_none_or(|newest| newest <= sequence));
        edits
    }
}

/// Who made a write, to which file, and when.
#[derive(Clone, Copy)]
pub(super) struct WriteOrigin {
    pub node: Node,
    pub user: User,
    pub sequence: Sequence,
}

impl Fs {
    /// Makes `edits` in their place in the order.
    pub(super) fn apply(
        &mut self,
        edits: Vec<Edit>,
        origin: WriteOrigin,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        if edits.is_empty() {
            return Ok(());
        }
        self.settle_older(origin, state, now);
        let edits = self.order.still_wanted(edits, origin.sequence);
        for target in state.screen.apply(edits, origin.user, now)? {
            self.order.written.insert(target, origin.sequence);
        }
        Ok(())
    }

    /// Lets older writes take effect that are pending on what `origin` writes.
    pub(super) fn settle_older(&mut self, origin: WriteOrigin, state: &mut State, now: Instant) {
        let older = self.order.pending.range(..origin.sequence).map(|(_, pending)| *pending);
        let older: Vec<HandleId> = older.filter(|(_, node)| node.overlaps(origin.node)).map(|(id, _)| id).collect();
        for id in older {
            _ = self.with_handle(id, state, |fs, handle, state| fs.settle(handle, Moment::Pause, state, now));
        }
    }

    /// Call it before a read or a write. If the kernel is behind with releases, the closed files that are `relevant`
    /// count as released: most likely they are.
    pub(super) fn catch_up(&mut self, relevant: impl Fn(Node) -> bool, state: &mut State, now: Instant) {
        if self.order.releases >= LONG_RUN {
            self.finish_closed(relevant, state, now);
        }
        self.order.note_request();
    }

    pub(super) fn finish_closed(&mut self, relevant: impl Fn(Node) -> bool, state: &mut State, now: Instant) {
        let closed = self.handles.iter().filter(|(_, handle)| handle.writing.awaits_release() && relevant(handle.node));
        let mut closed: Vec<(Sequence, HandleId)> = closed.map(|(&id, handle)| (handle.writing.sequence, id)).collect();
        closed.sort();
        for (_, id) in closed {
            _ = self.with_handle(id, state, |fs, handle, state| fs.finish(handle, state, now));
        }
    }
}
