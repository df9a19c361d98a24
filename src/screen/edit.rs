//! The ways the wanted state changes, and the reasons why a change is refused.

use std::time::Instant;

use super::scrolling::align;
use super::{ConsoleOp, GlyphId, LifetimeRequest, Notice, PageId, Screen, TurnRequest, Value};
use crate::base::grid::{Glyph, Slot};
use crate::base::key::Key;
use crate::screen::quota::User;
use crate::text::{Character, Patch, Text};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("{0}")]
    Invalid(String),
    #[error("this display has no {0} control; {1}")]
    Unsupported(&'static str, &'static str),
    #[error("a line or value is over 64 KiB; write less, or end lines sooner")]
    TooLong,
    #[error("{0}")]
    Full(&'static str),
    #[error("it has been removed")]
    Gone,
    #[error("it exists already")]
    Exists,
}

impl Refusal {
    /// Quotes the start of what was written.
    pub fn invalid(text: &str, cure: &str) -> Self {
        let start: String = text.chars().take(40).collect();
        Self::Invalid(format!("{start:?}{} is not valid; {cure}", if start.len() < text.len() { "..." } else { "" }))
    }
}

#[derive(Clone, Debug)]
pub enum Edit {
    Row(PageId, usize, Text),
    /// Lets `>>` continue the row.
    LeaveUnfinished(PageId, usize),
    Overwrite(PageId, usize, Vec<Patch>),
    Set(PageId, Value),
    Pin(Slot, Option<Glyph>),
    Shape(GlyphId, Option<Glyph>),
    /// Blank text dismisses the alert.
    Alert(Notice),
    Console(Vec<ConsoleOp>),
    Reset,
    Turn(TurnRequest),
    Press(Key),
    Lifetime(PageId, LifetimeRequest),
}

/// A part of the state that a file can empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Row(PageId, usize),
    Slot(Slot),
    Glyph(GlyphId),
    Alert,
}

impl Edit {
    /// What it writes, if that is one such part.
    pub fn target(&self) -> Option<Target> {
        match *self {
            Self::Row(page, row, _) | Self::LeaveUnfinished(page, row) | Self::Overwrite(page, row, _) => {
                Some(Target::Row(page, row))
            }
            Self::Pin(slot, _) => Some(Target::Slot(slot)),
            Self::Shape(id, _) => Some(Target::Glyph(id)),
            Self::Alert(_) => Some(Target::Alert),
            Self::Set(..) | Self::Console(_) | Self::Reset | Self::Turn(_) | Self::Press(_) | Self::Lifetime(..) => {
                None
            }
        }
    }
}

impl Screen {
    /// Makes all of `edits` or none. Returns what they wrote.
    pub fn apply(&mut self, edits: Vec<Edit>, author: User, now: Instant) -> Result<Vec<Target>, Refusal> {
        self.check_room(&edits, author)?;
        Ok(self.apply_unchecked(edits, author, now))
    }

    /// The same, whatever the author's quota.
    pub fn apply_unchecked(&mut self, edits: Vec<Edit>, author: User, now: Instant) -> Vec<Target> {
        let mut written = Vec::new();
        for edit in edits {
            written.extend(edit.target());
            match edit {
                Edit::Row(page, row, text) => self.replace_row(page, row, text, author, now),
                Edit::LeaveUnfinished(page, row) => self.leave_unfinished(page, row),
                Edit::Overwrite(page, row, patches) => self.overwrite_row(page, row, &patches, author, now),
                Edit::Set(page, value) => self.set(page, value, now),
                Edit::Pin(slot, glyph) => self.pin(slot, glyph),
                Edit::Shape(id, glyph) => self.shape(id, glyph),
                Edit::Alert(notice) => self.raise(notice, author, now),
                Edit::Console(ops) => written.extend(self.run_console(ops, author, now)),
                Edit::Reset => self.reset(),
                Edit::Turn(request) => self.request_turn(&request, now),
                Edit::Press(key) => self.press(key, now),
                Edit::Lifetime(page, request) => self.change_lifetime(page, request, now),
            }
        }
        self.advance(now);
        written
    }

    fn replace_row(&mut self, page: PageId, row: usize, text: Text, author: User, now: Instant) {
        // Whoever replaces a row means it to start at the left edge.
        if page == PageId::TOP && self.shift != 0 {
            self.shift = 0;
            self.revision += 1;
        }
        self.rewrite(page, row, author, now, |_| text);
    }

    fn leave_unfinished(&mut self, page: PageId, row: usize) {
        if let Some(row) = self.page_mut(page).and_then(|page| page.rows.get_mut(row)) {
            row.unfinished = true;
        }
    }

    fn overwrite_row(&mut self, page: PageId, row: usize, patches: &[Patch], author: User, now: Instant) {
        let (cols, charset) = (self.features.size.cols, self.charset.clone());
        self.rewrite(page, row, author, now, |text| text.fitted(&charset).overwrite(patches, cols));
    }

    pub(super) fn rewrite(
        &mut self,
        page: PageId,
        row: usize,
        author: User,
        now: Instant,
        new: impl FnOnce(&Text) -> Text,
    ) {
        let Some(old) = self.page(page).and_then(|page| page.rows.get(row)) else { return };
        let text = new(&old.text);
        let since = self.page_view(page).start_after_change(old, &text, now);
        self.uncover_restored_text(now);
        let Some(page) = self.page_mut(page) else { return };
        page.written = now;
        let target = &mut page.rows[row];
        let changed = target.set_text(text);
        target.unfinished = false;
        target.author = author;
        target.written = now;
        target.since = since;
        align(&mut page.rows, row, now);
        if changed {
            self.revision += 1;
        }
    }

    fn pin(&mut self, slot: Slot, glyph: Option<Glyph>) {
        self.pinned[slot.index()] = glyph;
        self.revision += 1;
    }

    fn shape(&mut self, id: GlyphId, glyph: Option<Glyph>) {
        if let Some(file) = self.glyph_files.get(&id).cloned() {
            self.define(&file.character, glyph);
        }
    }

    fn reset(&mut self) {
        self.resets += 1;
        self.revision += 1;
    }

    /// The rows of pages are fitted to the new shape when they come into view.
    pub(super) fn define(&mut self, character: &Character, glyph: Option<Glyph>) {
        let was_shaped = self.charset.shape(character).is_some();
        self.charset.define(character, glyph);
        self.revision += 1;
        let changes_width = was_shaped != glyph.is_some() && character.may_be_spelt();
        if changes_width && self.alert().contains(character.as_str()) {
            self.wrap_alert_again();
        }
    }
}
