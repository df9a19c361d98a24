//! How much text, and how many pages and glyphs, each user may have.

use std::collections::BTreeMap;

use super::{Edit, Refusal, Screen, Target};
use crate::screen::quota::{Quota, Usage, User};

pub(super) const PAGES: Quota = Quota { limit: 64, reserve: 8 };
pub(super) const GLYPHS: Quota = Quota { limit: 1024, reserve: 64 };
/// Bytes in rows, the alert and scratch files. The reserve has room for two of the longest lines.
pub(super) const TEXT: Quota = Quota { limit: 1 << 20, reserve: 128 << 10 };

const TOO_MUCH_TEXT: Refusal = Refusal::Full("there is over 1 MiB of text in all; empty or remove some pages");

/// What `df` tells one user about a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Space {
    pub limit: usize,
    pub free: usize,
}

impl Screen {
    pub fn text_space(&self, user: User) -> Space {
        Space { limit: TEXT.limit, free: TEXT.room(&self.text_usage(), user) }
    }

    /// Pages and glyphs together.
    pub fn file_space(&self, user: User) -> Space {
        let free = PAGES.room(&self.page_usage(), user) + GLYPHS.room(&self.glyph_usage(), user);
        Space { limit: PAGES.limit + GLYPHS.limit, free }
    }

    /// Whether all text is so far from the limit that `bytes` more cannot reach it.
    fn is_far_from_limit(&self, bytes: usize) -> bool {
        // Normalising may triple a text, and a patch may pad its row.
        self.text_bytes() + 3 * (bytes + self.features.size.cells()) <= TEXT.limit
    }

    /// Whether `author` could write `bytes` in place of what is in `targets`.
    pub fn has_room_for(&self, bytes: usize, targets: &[Target], author: User) -> bool {
        if self.is_far_from_limit(bytes) {
            return true;
        }
        let mut usage = self.text_usage();
        for (replaced, length) in targets.iter().filter_map(|&target| self.text_in(target)) {
            usage.remove(replaced, length);
        }
        bytes <= TEXT.room(&usage, author)
    }

    pub fn check_room(&self, edits: &[Edit], author: User) -> Result<(), Refusal> {
        let size = |edit: &Edit| match edit {
            Edit::Row(_, _, text) => text.as_str().len(),
            Edit::Overwrite(_, _, patches) => patches.iter().map(|patch| patch.text.as_str().len()).sum(),
            Edit::Alert(notice) => notice.text.len(),
            _ => 0,
        };
        if edits.is_empty() || self.is_far_from_limit(edits.iter().map(size).sum()) {
            return Ok(());
        }
        let lengths = self.lengths_after(edits);
        let mut usage = self.text_usage();
        let before = usage.of(author);
        // What is replaced is free again, whoever wrote it.
        for (replaced, length) in lengths.keys().filter_map(|&target| self.text_in(target)) {
            usage.remove(replaced, length);
        }
        let needed: usize = lengths.values().sum();
        let is_growing = usage.of(author) + needed > before;
        if is_growing && needed > TEXT.room(&usage, author) { Err(TOO_MUCH_TEXT) } else { Ok(()) }
    }

    /// The bytes that `edits` leave in each text that they write.
    fn lengths_after(&self, edits: &[Edit]) -> BTreeMap<Target, usize> {
        let length = |edit: &Edit| match edit {
            Edit::Row(_, _, text) => Some(text.as_str().len()),
            Edit::Overwrite(page, row, patches) => {
                let old = &self.page(*page)?.rows.get(*row)?.text;
                Some(old.overwrite(patches, self.features.size.cols).as_str().len())
            }
            Edit::Alert(notice) => Some(notice.text.len()),
            _ => None,
        };
        edits.iter().filter_map(|edit| edit.target().zip(length(edit))).collect()
    }

    pub(super) fn check_room_for_bytes(&self, bytes: usize, author: User) -> Result<(), Refusal> {
        if self.has_room_for(bytes, &[], author) { Ok(()) } else { Err(TOO_MUCH_TEXT) }
    }

    pub(super) fn check_room_for_page(&self, owner: User) -> Result<(), Refusal> {
        if PAGES.room(&self.page_usage(), owner) == 0 {
            return Err(Refusal::Full("there are 64 pages already; remove one"));
        }
        Ok(())
    }

    pub(super) fn check_room_for_glyph(&self, maker: User) -> Result<(), Refusal> {
        if GLYPHS.room(&self.glyph_usage(), maker) == 0 {
            return Err(Refusal::Full("there are 1,024 files in glyphs/ already; remove one"));
        }
        Ok(())
    }

    pub(super) fn text_bytes(&self) -> usize {
        self.texts().map(|(_, bytes)| bytes).sum()
    }

    fn text_usage(&self) -> Usage {
        self.texts().collect()
    }

    /// The author and the length of each.
    fn texts(&self) -> impl Iterator<Item = (User, usize)> {
        let rows = self.all_pages().flat_map(|(_, page)| &page.rows).map(|row| (row.author, row.text.as_str().len()));
        let alert = self.alert.iter().map(|alert| (alert.author, alert.text.len()));
        rows.chain(alert).chain(self.scratch_files.values().map(|file| (file.maker, file.cost())))
    }

    fn text_in(&self, target: Target) -> Option<(User, usize)> {
        match target {
            Target::Row(page, row) => self.page(page)?.rows.get(row).map(|row| (row.author, row.text.as_str().len())),
            Target::Alert => self.alert.as_ref().map(|alert| (alert.author, alert.text.len())),
            Target::Slot(_) | Target::Glyph(_) => None,
        }
    }

    fn page_usage(&self) -> Usage {
        self.pages().map(|(_, page)| (page.owner, 1)).collect()
    }

    fn glyph_usage(&self) -> Usage {
        self.glyph_files.values().map(|file| (file.maker, 1)).collect()
    }
}
