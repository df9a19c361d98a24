//! Keeps writes in the order in which they were made, although some take effect only at a pause or a release.
//!
//! Before a write takes effect, older ones that are pending on the same part of the state do. The blanking that a
//! release does leaves alone whatever has been written since.

use std::collections::BTreeMap;

use super::node::Node;
use crate::screen::quota::User;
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
    /// The newest write that has taken effect on each.
    written: BTreeMap<Target, Sequence>,
    /// Goes up with each release and down with each other request. At [`LONG_RUN`], closed files count as released.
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

    pub fn is_kernel_behind_with_releases(&self) -> bool {
        self.releases >= LONG_RUN
    }

    pub fn note_written(&mut self, targets: Vec<Target>, sequence: Sequence) {
        for target in targets {
            self.written.insert(target, sequence);
        }
    }

    /// Drops what it knows of pages and glyphs that have been removed.
    pub fn forget_removed(&mut self, screen: &Screen) {
        self.written.retain(|target, _| match target {
            Target::Row(page, _) | Target::Picture(page) => screen.page(*page).is_some(),
            Target::Glyph(id) => screen.glyph_files().get(*id).is_some(),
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
