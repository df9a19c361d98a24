//! The wanted state: all that users have written, and the scene that it gives at a given time.
//! Time is always an argument.
//!
//! [`Screen`] is made of parts that know nothing of it, each in a file of its own. What involves several parts is in
//! `editing` (what users do), `showing` (what time does, and the scene) and `saved`.

mod console;
mod dialog;
mod edit;
mod editing;
mod features;
mod glyph_files;
mod grid;
mod key_queues;
mod lifetime;
mod light;
mod light_timer;
mod notice;
mod ownership;
mod page;
mod pages;
mod pattern;
pub mod quota;
mod refusal;
mod row;
mod saved;
mod scene;
mod scrolling;
mod setting;
pub mod shared;
mod showing;
mod turns;
mod value;

use std::time::Instant;

pub use self::console::ConsoleOp;
use self::console::DisplayShift;
use self::dialog::ClosedDialog;
pub use self::edit::{Edit, Target};
pub use self::features::Features;
pub use self::glyph_files::{GlyphFile, GlyphFiles, GlyphId};
pub use self::grid::{Grid, RowPlace};
pub use self::key_queues::KeyReader;
pub use self::lifetime::{Holder, LifetimeRequest};
pub use self::light::Light;
use self::light_timer::LightTimer;
pub use self::notice::Notice;
use self::notice::{Notices, Placing};
pub use self::ownership::AccessChange;
pub use self::page::{Page, PageId};
use self::pages::Pages;
pub use self::pattern::TestPattern;
use self::quota::User;
pub use self::refusal::{MAX_VALUE, Refusal};
pub use self::row::Row;
pub use self::saved::{RestoreError, Restored};
pub use self::scene::Scene;
use self::setting::Settings;
pub use self::setting::{Scope, Setting, Value};
use self::turns::Turn;
pub use self::turns::TurnRequest;
pub use self::value::Percent;
use crate::base::grid::{FontList, Glyph, Glyphs, Size, Slot};
use crate::base::wear::Wear;
use crate::text::{Alphabets, Charset, SlotBudget};

/// Cheap to clone: texts and shapes are shared.
#[derive(Clone, Debug)]
pub struct Screen {
    features: Features,
    pages: Pages,
    turn: Turn,
    closed_dialog: Option<ClosedDialog>,
    notices: Notices,
    light_timer: LightTimer,
    shift: DisplayShift,
    charset: Charset,
    glyph_files: GlyphFiles,
    pinned: Glyphs,
    alphabets: Alphabets,
    /// The worker's account of EEPROM writes. It is here to be saved with the rest.
    wear: Wear,
    resets: u64,
    /// Counts the edits that may have changed anything.
    revision: u64,
}

impl Screen {
    pub fn new(features: Features, charset: Charset, now: Instant) -> Self {
        let mut screen = Self {
            features,
            pages: Pages::new(&features, now),
            turn: Turn::new(now),
            closed_dialog: None,
            notices: Notices::default(),
            light_timer: LightTimer::new(now),
            shift: DisplayShift::NONE,
            charset,
            glyph_files: GlyphFiles::default(),
            pinned: Glyphs::default(),
            alphabets: Alphabets::default(),
            wear: Wear::default(),
            resets: 0,
            revision: 0,
        };
        let starting_values = [features.contrast.map(Value::Contrast), features.backlight.map(Value::Backlight)];
        for value in starting_values.into_iter().flatten() {
            screen.start_with(value);
        }
        screen
    }

    /// Gives a setting of the top level its starting value, which is not saved.
    pub fn start_with(&mut self, value: Value) {
        self.pages.top.settings.update(value);
    }

    /// Shows `text` until there is anything else to show. Text that is there already waits for a while.
    pub fn set_start_text(&mut self, text: &str, now: Instant) {
        let covers_pages = !self.pages.rivals().is_empty();
        self.notices.set_start_text(self.notice_at(text, Placing::AsRows), covers_pages, now);
    }

    /// Shows `text` from now on, whatever is written.
    pub fn set_exit_text(&mut self, text: &str, is_dark: bool, now: Instant) {
        self.notices.set_exit_text(self.notice_at(text, Placing::AsRows), is_dark, now);
        self.revision += 1;
    }

    pub fn features(&self) -> &Features {
        &self.features
    }

    pub fn charset(&self) -> &Charset {
        &self.charset
    }

    pub fn page(&self, id: PageId) -> Option<&Page> {
        self.pages.get(id)
    }

    /// The pages that were made with `mkdir`, oldest first.
    pub fn pages(&self) -> impl Iterator<Item = (PageId, &Page)> {
        self.pages.named()
    }

    /// `None` while a notice covers the pages.
    pub fn showing_page(&self) -> Option<PageId> {
        self.notices.topmost().is_none().then_some(self.turn.page)
    }

    pub fn turns_are_paused(&self) -> bool {
        self.turn.paused_until.is_some()
    }

    /// The setting as its file reads, without the line end.
    pub fn get(&self, page: PageId, setting: Setting) -> Result<String, Refusal> {
        let page = self.page(page).ok_or(Refusal::Gone)?;
        Ok(setting.read(&page.settings, &Features { size: page.grid.size(), ..self.features }))
    }

    /// That of the top level if the page has gone.
    pub fn grid(&self, page: PageId) -> &Grid {
        &self.page(page).unwrap_or(&self.pages.top).grid
    }

    /// `None` on a character display.
    pub fn fonts(&self, page: PageId) -> Option<&FontList> {
        self.page(page)?.fonts.as_deref().or(self.features.fonts.as_ref())
    }

    /// What is written to a page's `font`.
    pub fn parse_fonts(&self, text: &str) -> Result<FontList, Refusal> {
        let fonts = text.parse::<FontList>().map_err(|cure| Refusal::invalid(text, &cure.to_string()))?;
        match self.grid_in(&fonts) {
            Some(_) => Ok(fonts),
            None => Err(Refusal::invalid(text, "begin with a font that fits the glass, whose size is in resolution")),
        }
    }

    fn grid_in(&self, fonts: &FontList) -> Option<Grid> {
        Grid::stacked(fonts, self.features.pixels?.resolution, Size::LARGEST)
    }

    pub fn glyph_files(&self) -> &GlyphFiles {
        &self.glyph_files
    }

    pub fn pinned(&self, slot: Slot) -> Option<Glyph> {
        self.pinned[slot.index()]
    }

    pub fn all_pinned(&self) -> &Glyphs {
        &self.pinned
    }

    pub fn alert(&self) -> &str {
        self.notices.alert.as_ref().map_or("", |alert| &alert.notice.text)
    }

    /// `text`, laid out as an alert.
    pub fn notice(&self, text: &str) -> Notice {
        self.notice_at(text, Placing::AsAlert)
    }

    fn notice_at(&self, text: &str, placing: Placing) -> Notice {
        Notice::new(text, placing, &self.charset, &self.features, self.slot_budget())
    }

    /// The author and the length in bytes of each row and of the alert.
    pub fn texts(&self) -> impl Iterator<Item = (User, usize)> {
        let rows = self.pages.all().flat_map(|(_, page)| &page.rows);
        rows.map(|row| (row.author, row.text.as_str().len())).chain(self.text_in(Target::Alert))
    }

    /// The same for one of them.
    pub fn text_in(&self, target: Target) -> Option<(User, usize)> {
        match target {
            Target::Row(page, row) => self.page(page)?.rows.get(row).map(|row| (row.author, row.text.as_str().len())),
            Target::Alert => self.notices.alert.as_ref().map(|alert| (alert.author, alert.notice.text.len())),
            Target::Picture(_) | Target::Slot(_) | Target::Glyph(_) => None,
        }
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn wear(&self) -> &Wear {
        &self.wear
    }

    pub fn set_wear(&mut self, wear: Wear) {
        self.revision += u64::from(wear != self.wear);
        self.wear = wear;
    }

    /// Those of the top level.
    fn settings(&self) -> &Settings {
        &self.pages.top.settings
    }

    fn slot_budget(&self) -> SlotBudget<'_> {
        SlotBudget { slots: self.features.slots, pinned: &self.pinned }
    }

    fn is_modal_turn(&self) -> bool {
        self.page(self.turn.page).is_some_and(Page::is_modal)
    }

    /// The turn passes on at the next [`Self::advance`].
    fn take_out_pages(&mut self, is_to_go: impl Fn(PageId, &Page) -> bool, now: Instant) {
        let ids: Vec<PageId> = self.pages().filter(|&(id, page)| is_to_go(id, page)).map(|(id, _)| id).collect();
        for id in ids {
            let was_showing = self.showing_page() == Some(id);
            if let Some(page) = self.pages.remove(id).filter(|page| was_showing && page.is_modal()) {
                self.closed_dialog = Some(ClosedDialog::new(page, self.turn.since, now));
            }
            self.revision += 1;
        }
    }

    /// The page below then gets a whole turn.
    fn dismiss_alert(&mut self, now: Instant) {
        if self.notices.alert.take().is_some() {
            self.turn.since = now;
        }
    }

    /// Lets the start text give way to the pages, whose turns begin now.
    fn uncover_restored_text(&mut self, now: Instant) {
        if self.notices.start_text_until.take().is_some() {
            self.turn.since = now;
            self.revision += 1;
        }
    }
}
