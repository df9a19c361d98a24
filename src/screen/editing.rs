//! How users change a [`Screen`]: by writing, by pressing keys, and by making and removing pages and glyphs.
//! Their rights and quotas have been checked by then.

use std::sync::Arc;
use std::time::Instant;

use super::Screen;
use super::console::{self, ConsoleOp, ConsoleRun, DisplayShift};
use super::edit::{Edit, Target};
use super::glyph_files::{GlyphFile, GlyphId};
use super::lifetime::LifetimeRequest;
use super::notice::{Notice, PostedNotice};
use super::ownership::AccessChange;
use super::page::{Page, PageId};
use super::quota::User;
use super::refusal::Refusal;
use super::scrolling;
use super::setting::{Setting, Value};
use super::turns::TurnRequest;
use super::value::CursorChange;
use crate::base::grid::{FontList, Glyph, Slot};
use crate::base::key::Key;
use crate::pixels::fitted::FittedPicture;
use crate::text::{Character, Patch, Text};

impl Screen {
    /// Returns what the edits wrote.
    pub fn apply(&mut self, edits: Vec<Edit>, author: User, now: Instant) -> Vec<Target> {
        let mut written = Vec::new();
        for edit in edits {
            written.extend(edit.target());
            match edit {
                Edit::Row(page, row, text) => self.replace_row(page, row, text, author, now),
                Edit::LeaveUnfinished(page, row) => self.leave_unfinished(page, row),
                Edit::Overwrite(page, row, patches) => self.overwrite_row(page, row, &patches, author, now),
                Edit::Picture(page, picture) => self.replace_picture(page, picture, now),
                Edit::Fonts(page, fonts) => self.set_fonts(page, fonts, now),
                Edit::Set(page, value) => self.set(page, value, now),
                Edit::Pin(slot, glyph) => self.pin(slot, glyph),
                Edit::Shape(id, glyph) => self.shape(id, glyph),
                Edit::Alert(notice) => self.raise_alert(notice, author, now),
                Edit::Console(ops) => written.extend(self.run_console(ops, author, now)),
                Edit::Reset => self.reset(),
                Edit::Turn(request) => self.request_turn(&request, now),
                Edit::Lifetime(page, request) => self.change_lifetime(page, request, now),
                // Where it goes depends on the readers of `keys`, so `State::apply` delivers it.
                Edit::Press(_) => {}
            }
        }
        self.advance(now);
        written
    }

    /// Gives the press to the first that has a use for it. If that is the readers of a page, returns the page.
    pub(super) fn press(&mut self, key: &Key, has_readers: impl Fn(PageId) -> bool, now: Instant) -> Option<PageId> {
        self.revision += 1;
        let was_lit = self.is_lit(now);
        self.light_timer.wake(now);
        // Whoever presses a key to light dark glass cannot see what else it would do.
        if !was_lit && self.is_lit(now) {
            return None;
        }
        if self.notices.alert.is_some() {
            self.dismiss_alert(now);
            return None;
        }
        if let Some(page) = [self.turn.page, PageId::TOP].into_iter().find(|&page| has_readers(page)) {
            return Some(page);
        }
        let is_double_press = self.closed_dialog.as_ref().is_some_and(|dialog| dialog.is_double_press(now));
        match key {
            Key::Down | Key::Right => self.request_turn(&TurnRequest::Next, now),
            Key::Up | Key::Left => self.request_turn(&TurnRequest::Previous, now),
            Key::Enter if !is_double_press => self.turn.toggle_pause(now),
            Key::Enter | Key::Back | Key::Other(_) => {}
        }
        None
    }

    pub fn add_page(&mut self, name: &str, owner: User, now: Instant) -> Result<PageId, Refusal> {
        let id = self.pages.add(Page::new(name.into(), owner, &self.features, now))?;
        self.revision += 1;
        Ok(id)
    }

    pub fn rename_page(&mut self, id: PageId, name: &str) -> Result<(), Refusal> {
        self.pages.rename(id, name)?;
        self.revision += 1;
        Ok(())
    }

    pub fn remove_page(&mut self, id: PageId, now: Instant) {
        self.take_out_pages(|other, _| other == id, now);
        self.advance(now);
    }

    /// For when the daemon ends, and with it every open file.
    pub fn remove_held_pages(&mut self, now: Instant) {
        self.take_out_pages(|_, page| page.is_held(), now);
        self.stop_waiting_for_dialog();
        self.advance(now);
    }

    /// Has the glass show what the files say, if it still shows a dialog that has closed.
    pub fn stop_waiting_for_dialog(&mut self) {
        if let Some(dialog) = self.closed_dialog.as_mut().filter(|dialog| dialog.on_glass().is_some()) {
            dialog.leave_glass();
            self.revision += 1;
        }
    }

    pub fn change_access(&mut self, id: PageId, change: AccessChange) {
        if let Some(page) = self.pages.named_mut(id) {
            page.ownership.change(change);
            self.revision += 1;
        }
    }

    pub fn change_lifetime(&mut self, id: PageId, request: LifetimeRequest, now: Instant) {
        if let Some(page) = self.pages.named_mut(id) {
            self.revision += 1;
            page.change_lifetime(request, self.revision, now);
        }
    }

    pub fn add_glyph(&mut self, name: &str, maker: User) -> Result<GlyphId, Refusal> {
        let id = self.glyph_files.add(name, maker)?;
        self.revision += 1;
        Ok(id)
    }

    /// Gives the file's shape to another character, in place of any that it had.
    pub fn rename_glyph(&mut self, id: GlyphId, name: &str) -> Result<(), Refusal> {
        let old = self.glyph_files.get(id).ok_or(Refusal::Gone)?;
        let renamed = GlyphFile::new(name, old.maker)?;
        let shape = self.charset.shape(&old.character);
        if let Some(replaced) = self.glyph_files.find(name) {
            self.remove_glyph(replaced);
        }
        self.remove_glyph(id);
        self.glyph_files.put(id, renamed);
        self.shape(id, shape);
        Ok(())
    }

    pub fn remove_glyph(&mut self, id: GlyphId) {
        if let Some(file) = self.glyph_files.remove(id) {
            self.define(&file.character, None);
        }
    }

    /// Starts a page's turn, unless it is absent, blank or outranked, or a modal page has the turn.
    fn request_turn(&mut self, request: &TurnRequest, now: Instant) {
        self.uncover_restored_text(now);
        let rivals = self.pages.rivals();
        let page = match request {
            _ if self.is_modal_turn() => None,
            TurnRequest::Next => self.turn.next(&rivals),
            TurnRequest::Previous => self.turn.previous(&rivals),
            TurnRequest::Top => Some(PageId::TOP),
            // Space after a value is ignored, unless a page's name really ends with it.
            TurnRequest::Page(name) => self.pages.find(name).or_else(|| self.pages.find(name.trim_end())),
        };
        if let Some(page) = page.filter(|page| rivals.contains(page)) {
            self.turn.give_to(page, now);
            self.revision += 1;
        }
    }

    fn replace_row(&mut self, page: PageId, row: usize, text: Text, author: User, now: Instant) {
        // Whoever replaces a row means it to start at the left edge.
        if page == PageId::TOP && self.shift != DisplayShift::NONE {
            self.shift = DisplayShift::NONE;
            self.revision += 1;
        }
        self.rewrite(page, row, author, now, |_| text);
    }

    fn leave_unfinished(&mut self, page: PageId, row: usize) {
        if let Some(row) = self.pages.get_mut(page).and_then(|page| page.rows.get_mut(row)) {
            row.unfinished = true;
        }
    }

    fn overwrite_row(&mut self, page: PageId, row: usize, patches: &[Patch], author: User, now: Instant) {
        let (cols, charset) = (self.grid(page).cols(row), self.grid(page).charset(row, &self.charset));
        let fitted = |patch: &Patch| Patch { col: patch.col, text: patch.text.fitted(&charset) };
        let patches: Vec<Patch> = patches.iter().map(fitted).collect();
        self.rewrite(page, row, author, now, |text| text.fitted(&charset).overwrite(&patches, cols));
    }

    fn rewrite(&mut self, page: PageId, row: usize, author: User, now: Instant, new: impl FnOnce(&Text) -> Text) {
        let Some(old) = self.page(page).filter(|page| row < page.rows.len()) else { return };
        let text = new(&old.rows[row].text).fitted(&old.charset_of(row, &self.charset));
        let scrolls_since = self.page_view(page).start_after_change(row, &text, now);
        self.uncover_restored_text(now);
        if self.pages.get_mut(page).is_some_and(|page| page.write_row(row, text, scrolls_since, author, now)) {
            self.revision += 1;
        }
    }

    fn replace_picture(&mut self, page: PageId, picture: Option<Arc<FittedPicture>>, now: Instant) {
        self.uncover_restored_text(now);
        if self.pages.get_mut(page).is_some_and(|page| page.write_picture(picture, now)) {
            self.revision += 1;
        }
    }

    /// The rows are fitted to their new fonts when they come into view.
    fn set_fonts(&mut self, page: PageId, fonts: Arc<FontList>, now: Instant) {
        if let (Some(grid), Some(page)) = (self.grid_in(&fonts), self.pages.get_mut(page)) {
            page.set_fonts(fonts, grid, now);
            self.revision += 1;
        }
    }

    fn set(&mut self, page: PageId, value: Value, now: Instant) {
        let old_step = self.settings().scroll_step;
        let Some(setting) = self.pages.get_mut(page).map(|page| page.set(value, now)) else { return };
        let is_showing = self.showing_page() == Some(page);
        if setting == Setting::Backlight || setting == Setting::PageBacklight && is_showing {
            self.light_timer.wake(now);
        }
        if self.settings().scroll_step != old_step {
            let of_alert = self.notices.alert.as_mut().map(|alert| &mut alert.rows);
            for rows in self.pages.all_mut().map(|page| &mut page.rows).chain(of_alert) {
                scrolling::restart(rows, now);
            }
        }
        self.revision += 1;
    }

    fn pin(&mut self, slot: Slot, glyph: Option<Glyph>) {
        self.pinned[slot.index()] = glyph;
        self.revision += 1;
    }

    pub(super) fn shape(&mut self, id: GlyphId, glyph: Option<Glyph>) {
        if let Some(file) = self.glyph_files.get(id).cloned() {
            self.define(&file.character, glyph);
        }
    }

    /// The rows of pages are fitted to the new shape when they come into view.
    fn define(&mut self, character: &Character, glyph: Option<Glyph>) {
        let was_shaped = self.charset.shape(character).is_some();
        self.charset.define(character, glyph);
        self.revision += 1;
        let changes_width = was_shaped != glyph.is_some() && character.may_be_spelt();
        let is_affected = |alert: &mut PostedNotice| changes_width && alert.notice.text.contains(character.as_str());
        if let Some(alert) = self.notices.alert.take_if(is_affected) {
            let notice = alert.notice.wrapped(&self.charset, &self.features, self.slot_budget());
            self.notices.alert = Some(PostedNotice::new(notice, alert.author, alert.since));
        }
    }

    fn reset(&mut self) {
        self.resets += 1;
        self.revision += 1;
    }

    /// A blank notice dismisses the alert.
    fn raise_alert(&mut self, notice: Notice, author: User, now: Instant) {
        self.revision += 1;
        if notice.is_blank() {
            return self.dismiss_alert(now);
        }
        let mut alert = PostedNotice::new(notice, author, now);
        // An alert that is repeated lasts longer, but goes on scrolling from where it was.
        if let Some(old) = &self.notices.alert {
            let view = self.notice_view(old);
            for (row, new) in alert.rows.iter_mut().enumerate() {
                new.since = view.start_after_change(row, &new.text, now);
            }
        }
        self.notices.alert = Some(alert);
        self.light_timer.wake(now);
    }

    /// Returns what the commands wrote. Those for a light or a slot that the display lacks do nothing.
    fn run_console(&mut self, ops: Vec<ConsoleOp>, author: User, now: Instant) -> Vec<Target> {
        let mut written = Vec::new();
        if ops.is_empty() {
            return written;
        }
        let (features, grid) = (self.features, self.pages.top.grid.clone());
        let mut run = ConsoleRun::new(grid.size(), self.settings().cursor, self.shift);
        for op in ops {
            run.run(op);
        }

        self.shift = run.shift;
        // Also if it ends where it began, so that what is saved does not depend on how the stream was split.
        let cursor = CursorChange { position: Some(run.cursor.position), style: Some(run.cursor.style) };
        for value in run.values.into_iter().chain([Value::Cursor(cursor)]) {
            if features.backlight.is_some() || !matches!(value, Value::Backlight(_)) {
                self.set(PageId::TOP, value, now);
            }
        }
        if run.flashes {
            self.light_timer.flash(now);
        }
        if run.initialises {
            self.reset();
        }
        for (slot, top) in run.glyph_tops.into_iter().filter(|(slot, _)| slot.index() < features.slots) {
            self.pin(slot, Some(self.pinned(slot).unwrap_or_default().with_top(&top)));
            written.push(Target::Slot(slot));
        }
        for (row, codes) in run.codes.chunks(grid.size().cols).enumerate() {
            let (cols, charset) = (grid.cols(row), grid.charset(row, &self.charset));
            let patches = Patch::of_codes(codes, &charset);
            if run.cleared {
                self.rewrite(PageId::TOP, row, author, now, |_| Text::default());
            }
            if !patches.is_empty() {
                self.rewrite(PageId::TOP, row, author, now, |text| {
                    console::printed_over(text, &patches, &charset, cols)
                });
            }
            if run.cleared || !patches.is_empty() {
                written.push(Target::Row(PageId::TOP, row));
            }
        }
        written
    }
}
