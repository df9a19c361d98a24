//! The ways the wanted state changes, and the reasons why a change is refused.

use std::time::Instant;

use super::{ConsoleOp, MAX_GLYPHS, MAX_PAGES, MAX_TEXT, Page, PageId, Screen, Value};
use crate::hd44780::{Glyph, Position, Slot};
use crate::text::{Character, Text};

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

/// A file in `glyphs/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GlyphId(pub u64);

#[derive(Clone, Debug)]
pub enum Edit {
    Row(PageId, usize, Text),
    /// If the row still has this text, `>>` may continue it.
    LeaveUnfinished(PageId, usize, Text),
    Overwrite(PageId, Position, Text),
    Set(PageId, Value),
    Pin(Slot, Option<Glyph>),
    Shape(GlyphId, Option<Glyph>),
    /// Blank text dismisses the alert.
    Alert(String),
    Console(ConsoleOp),
    Reset,
}

impl Screen {
    /// Makes all of `edits` or none. Returns false if the screen is surely as it was.
    pub fn apply(&mut self, edits: Vec<Edit>, now: Instant) -> Result<bool, Refusal> {
        self.check_room(&edits, now)?;
        let changed = edits.into_iter().fold(false, |changed, edit| self.edit(edit, now) | changed);
        self.advance(now);
        Ok(changed)
    }

    /// Whether all text is so far from the limit that `bytes` more cannot reach it.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        // Normalising may triple a text, and a patch may pad its row.
        self.text_bytes() + 3 * (bytes + self.features.geometry.cells()) <= MAX_TEXT
    }

    pub fn check_room(&self, edits: &[Edit], now: Instant) -> Result<(), Refusal> {
        let size = |edit: &Edit| match edit {
            Edit::Row(_, _, text) | Edit::Overwrite(_, _, text) => text.as_str().len(),
            Edit::Alert(text) => text.len(),
            _ => 0,
        };
        if self.has_room_for(edits.iter().map(size).sum()) {
            return Ok(());
        }
        let mut trial = self.clone();
        edits.iter().for_each(|edit| _ = trial.edit(edit.clone(), now));
        if trial.text_bytes() > MAX_TEXT {
            return Err(Refusal::Full("there is over 1 MiB of text in all; empty or remove some pages"));
        }
        Ok(())
    }

    pub(super) fn edit(&mut self, edit: Edit, now: Instant) -> bool {
        match edit {
            Edit::Row(page, row, text) => {
                // Whoever replaces a row means it to start at the left edge.
                let shifted = page == PageId::TOP && std::mem::take(&mut self.shift) != 0;
                return self.rewrite(page, row, now, |_| text) || shifted;
            }
            Edit::LeaveUnfinished(page, row, text) => {
                let row = self.pages.get_mut(&page).and_then(|page| page.rows.get_mut(row));
                row.into_iter().for_each(|row| row.unfinished = row.text == text);
                return false;
            }
            Edit::Overwrite(page, at, patch) => {
                let cols = self.features.geometry.cols();
                return self.rewrite(page, at.row, now, |text| text.overwrite(at.col, &patch, cols));
            }
            Edit::Set(page, value) => self.set(page, value, now),
            Edit::Pin(slot, glyph) => self.pinned[slot.index()] = glyph,
            Edit::Shape(id, glyph) => {
                self.glyph_files.get(&id).cloned().into_iter().for_each(|it| self.define(&it, glyph));
            }
            Edit::Alert(text) => self.raise(&text, now),
            Edit::Console(op) => self.console(op, now),
            Edit::Reset => self.resets += 1,
        }
        true
    }

    pub(super) fn rewrite(&mut self, page: PageId, row: usize, now: Instant, new: impl FnOnce(&Text) -> Text) -> bool {
        let Some(page) = self.pages.get_mut(&page) else { return false };
        page.written = now;
        page.rows.get_mut(row).is_some_and(|row| row.set(new(&row.text), now))
    }

    fn raise(&mut self, text: &str, now: Instant) {
        let mut alert = self.notice(text, now);
        if alert.rows.iter().all(|row| row.text.is_blank()) {
            return self.dismiss(now);
        }
        // An alert that is repeated lasts longer, but goes on scrolling from where it was.
        for (new, old) in alert.rows.iter_mut().zip(self.alert.iter().flat_map(|alert| &alert.rows)) {
            if new.text.width() == old.text.width() {
                new.since = old.since;
            }
        }
        (self.alert, self.lit_at) = (Some(alert), now);
    }

    pub(super) fn dismiss(&mut self, now: Instant) {
        if self.alert.take().is_some() {
            self.turn.since = now;
        }
    }

    fn define(&mut self, character: &Character, glyph: Option<Glyph>) {
        if self.face.define(character, glyph) {
            for row in self.pages.values_mut().flat_map(|page| &mut page.rows) {
                row.text = Text::parse(row.text.as_str(), &self.face);
            }
            self.alert = self.alert.as_ref().map(|alert| self.notice(&alert.text, alert.since));
        }
    }

    pub fn find_page(&self, name: &str) -> Option<PageId> {
        self.pages().find(|(_, page)| page.name == name).map(|(id, _)| id)
    }

    pub fn add_page(&mut self, name: &str, owner: u32, now: Instant) -> Result<PageId, Refusal> {
        self.check_page_name(name)?;
        if self.pages().count() >= MAX_PAGES {
            return Err(Refusal::Full("there are 64 pages already; remove one"));
        }
        self.last_id += 1;
        self.pages.insert(PageId(self.last_id), Page::new(name.into(), owner, self.features.geometry.rows(), now));
        Ok(PageId(self.last_id))
    }

    pub fn rename_page(&mut self, id: PageId, name: &str) -> Result<(), Refusal> {
        self.check_page_name(name)?;
        self.pages.get_mut(&id).ok_or(Refusal::Gone)?.name = name.into();
        Ok(())
    }

    pub fn remove_page(&mut self, id: PageId, now: Instant) {
        self.pages.retain(|&page, _| page != id || page == PageId::TOP);
        self.advance(now);
    }

    fn check_page_name(&self, name: &str) -> Result<(), Refusal> {
        if name.len() > 255
            || matches!(name.trim(), "" | "." | "..")
            || name.contains(|c: char| c.is_control() || c == '/')
        {
            return Err(Refusal::invalid(name, "name a page with up to 255 bytes of printable text"));
        }
        self.find_page(name).map_or(Ok(()), |_| Err(Refusal::Exists))
    }

    pub fn find_glyph(&self, name: &str) -> Option<GlyphId> {
        let character = Character::parse(name)?;
        self.glyph_files.iter().find(|(_, known)| **known == character).map(|(&id, _)| id)
    }

    pub fn add_glyph(&mut self, name: &str) -> Result<GlyphId, Refusal> {
        let character = glyph_name(name)?;
        if self.find_glyph(name).is_some() {
            return Err(Refusal::Exists);
        }
        if self.glyph_files.len() >= MAX_GLYPHS {
            return Err(Refusal::Full("there are 1,024 files in glyphs/ already; remove one"));
        }
        self.last_id += 1;
        self.glyph_files.insert(GlyphId(self.last_id), character);
        Ok(GlyphId(self.last_id))
    }

    /// Gives the file's shape to another character, in place of any that it had.
    pub fn rename_glyph(&mut self, id: GlyphId, name: &str) -> Result<(), Refusal> {
        let character = glyph_name(name)?;
        let shape = self.face.shape(self.glyph_files.get(&id).ok_or(Refusal::Gone)?);
        self.find_glyph(name).into_iter().chain([id]).for_each(|id| self.remove_glyph(id));
        self.define(&character, shape);
        self.glyph_files.insert(id, character);
        Ok(())
    }

    pub fn remove_glyph(&mut self, id: GlyphId) {
        if let Some(character) = self.glyph_files.remove(&id) {
            self.define(&character, None);
        }
    }
}

fn glyph_name(name: &str) -> Result<Character, Refusal> {
    Character::parse(name).ok_or_else(|| Refusal::invalid(name, "name a glyph by the one character that it draws"))
}
