//! How much more text, and how many more pages, pictures and glyphs, each user may have.

use std::collections::BTreeMap;

use super::tree::Tree;
use crate::pixels::frame::Rgb565;
use crate::screen::quota::{GLYPHS, PAGES, PICTURES, TEXT, Usage, User};
use crate::screen::{Edit, Page, PageId, Refusal, Target};

const TOO_MUCH_TEXT: Refusal = Refusal::Full("there is over 1 MiB of text in all; empty or remove some pages");

/// What `df` tells one user about a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Space {
    pub limit: usize,
    pub free: usize,
}

pub(super) struct Room<'a>(pub Tree<'a>);

impl Room<'_> {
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
        self.text_bytes() + 3 * (bytes + self.0.screen.features().largest_size().cells()) <= TEXT.limit
    }

    /// Whether `author` could write `bytes` in place of what is in `targets`.
    pub fn fits(&self, bytes: usize, targets: &[Target], author: User) -> bool {
        if self.is_far_from_limit(bytes) {
            return true;
        }
        let mut usage = self.text_usage();
        for (replaced, length) in targets.iter().filter_map(|&target| self.0.screen.text_in(target)) {
            usage.remove(replaced, length);
        }
        bytes <= TEXT.room(&usage, author)
    }

    pub fn check_for_edits(&self, edits: &[Edit], author: User) -> Result<(), Refusal> {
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
        for (replaced, length) in lengths.keys().filter_map(|&target| self.0.screen.text_in(target)) {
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
                let old = &self.0.screen.page(*page)?.rows.get(*row)?.text;
                Some(old.overwrite(patches, self.0.screen.grid(*page).cols(*row)).as_str().len())
            }
            Edit::Alert(notice) => Some(notice.text.len()),
            _ => None,
        };
        edits.iter().filter_map(|edit| edit.target().zip(length(edit))).collect()
    }

    pub fn check_for_bytes(&self, bytes: usize, author: User) -> Result<(), Refusal> {
        if self.fits(bytes, &[], author) { Ok(()) } else { Err(TOO_MUCH_TEXT) }
    }

    pub fn check_for_page(&self, owner: User) -> Result<(), Refusal> {
        if PAGES.room(&self.page_usage(), owner) == 0 {
            return Err(Refusal::Full("there are 64 pages already; remove one"));
        }
        Ok(())
    }

    /// A picture counts against the owner of its page. Only large glass can reach this limit before that of pages.
    pub fn check_for_picture(&self, page: PageId) -> Result<(), Refusal> {
        let screen = self.0.screen;
        let (Some(page), Some(glass)) = (screen.page(page), screen.features().pixels) else { return Ok(()) };
        let bytes = size_of::<Rgb565>() * glass.resolution.width * glass.resolution.height;
        let all_pages = screen.page(PageId::TOP).into_iter().chain(screen.pages().map(|(_, page)| page));
        let kept = |page: &Page| (page.ownership.owner, if page.picture.is_some() { bytes } else { 0 });
        if page.picture.is_none() && bytes > PICTURES.room(&all_pages.map(kept).collect(), page.ownership.owner) {
            return Err(Refusal::Full("the pages hold over 32 MiB of pictures; empty or remove some"));
        }
        Ok(())
    }

    pub fn check_for_glyph(&self, maker: User) -> Result<(), Refusal> {
        if GLYPHS.room(&self.glyph_usage(), maker) == 0 {
            return Err(Refusal::Full("there are 1,024 files in glyphs/ already; remove one"));
        }
        Ok(())
    }

    fn text_bytes(&self) -> usize {
        self.texts().map(|(_, bytes)| bytes).sum()
    }

    fn text_usage(&self) -> Usage {
        self.texts().collect()
    }

    /// The author and the length of each.
    fn texts(&self) -> impl Iterator<Item = (User, usize)> {
        self.0.screen.texts().chain(self.0.scratch.all().map(|(_, file)| (file.maker, file.cost())))
    }

    fn page_usage(&self) -> Usage {
        self.0.screen.pages().map(|(_, page)| (page.ownership.owner, 1)).collect()
    }

    fn glyph_usage(&self) -> Usage {
        self.0.screen.glyph_files().all().map(|(_, file)| (file.maker, 1)).collect()
    }
}
