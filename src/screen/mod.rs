//! The wanted state: all that users have written, and the scene that it gives at a given time.
//! Time is always an argument.

mod console;
mod dialog;
mod edit;
mod lifetime;
mod light;
mod names;
mod notice;
mod page;
mod pattern;
mod presses;
pub mod quota;
mod room;
mod saved;
mod scene;
mod scratch;
mod scrolling;
mod setting;
pub mod shared;
mod turns;
mod value;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use self::console::ConsoleOp;
use self::dialog::ClosedDialog;
pub use self::edit::{Edit, Refusal, Target};
pub use self::lifetime::{Holder, LifetimeRequest};
pub use self::light::Light;
pub use self::names::{AccessChange, GlyphFile, GlyphId};
pub use self::notice::Notice;
use self::notice::Raised;
pub use self::page::{Page, PageId, Row};
pub use self::pattern::TestPattern;
pub use self::presses::KeyReader;
pub use self::room::Space;
pub use self::saved::{RestoreError, Restored};
pub use self::scene::Scene;
pub use self::scratch::{MAX_VALUE, ScratchFile, ScratchId};
pub use self::setting::{Scope, Setting, Value};
use self::turns::Turn;
pub use self::turns::TurnRequest;
pub use self::value::Percent;
use crate::base::grid::{Glyph, Glyphs, Size, Slot};
use crate::base::wear::Wear;
use crate::screen::quota::User;
use crate::text::{Alphabets, Charset};

/// How long the start text covers restored text.
const START_TEXT_TIME: Duration = Duration::from_secs(10);

/// What the hardware offers. Contrast and backlight have a starting value if they can be set at all.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    pub size: Size,
    pub slots: usize,
    pub contrast: Option<Percent>,
    pub backlight: Option<Light>,
    pub keys: bool,
}

/// What is left on the glass at exit, in place of the wanted state.
#[derive(Clone, Debug)]
struct Farewell {
    notice: Raised,
    dark: bool,
}

/// Cheap to clone: texts and shapes are shared.
#[derive(Clone, Debug)]
pub struct Screen {
    features: Features,
    charset: Charset,
    top: Page,
    /// Those in `pages/`.
    pages: BTreeMap<PageId, Page>,
    glyph_files: Arc<BTreeMap<GlyphId, GlyphFile>>,
    scratch_files: Arc<BTreeMap<ScratchId, ScratchFile>>,
    /// Ids are never reused, so that a descriptor cannot outlive its page and land on another.
    last_id: u64,
    pinned: Glyphs,
    alphabets: Alphabets,
    turn: Turn,
    closed_dialog: Option<ClosedDialog>,
    alert: Option<Raised>,
    greeting: Option<Raised>,
    /// Until then, or until a write, the start text covers the pages that were restored.
    greeting_until: Option<Instant>,
    farewell: Option<Farewell>,
    /// Columns that the console has shifted the top page to the left.
    shift: usize,
    /// When the light's time-out last began.
    lit_at: Instant,
    flash_until: Instant,
    resets: u64,
    /// The worker's account of EEPROM writes. It is here to be saved with the rest.
    wear: Wear,
    /// Counts the edits that may have changed anything.
    revision: u64,
    news_for_key_readers: u64,
}

impl Screen {
    pub fn new(features: Features, charset: Charset, now: Instant) -> Self {
        let mut screen = Self {
            features,
            charset,
            top: Page::new(String::new(), User::ROOT, features.size.rows, now),
            pages: BTreeMap::new(),
            glyph_files: Arc::default(),
            scratch_files: Arc::default(),
            last_id: 0,
            pinned: Glyphs::default(),
            alphabets: Alphabets::default(),
            turn: Turn::new(now),
            closed_dialog: None,
            alert: None,
            greeting: None,
            greeting_until: None,
            farewell: None,
            shift: 0,
            lit_at: now,
            flash_until: now,
            resets: 0,
            wear: Wear::default(),
            revision: 0,
            news_for_key_readers: 0,
        };
        for value in
            [features.contrast.map(Value::Contrast), features.backlight.map(Value::Backlight)].into_iter().flatten()
        {
            screen.start_with(value);
        }
        screen
    }

    pub fn features(&self) -> &Features {
        &self.features
    }

    pub fn charset(&self) -> &Charset {
        &self.charset
    }

    pub fn page(&self, id: PageId) -> Option<&Page> {
        if id == PageId::TOP { Some(&self.top) } else { self.pages.get(&id) }
    }

    fn page_mut(&mut self, id: PageId) -> Option<&mut Page> {
        if id == PageId::TOP { Some(&mut self.top) } else { self.pages.get_mut(&id) }
    }

    /// The top level first.
    fn all_pages(&self) -> impl Iterator<Item = (PageId, &Page)> {
        std::iter::once((PageId::TOP, &self.top)).chain(self.pages())
    }

    fn all_pages_mut(&mut self) -> impl Iterator<Item = &mut Page> {
        std::iter::once(&mut self.top).chain(self.pages.values_mut())
    }

    /// The pages that were made with `mkdir`, oldest first.
    pub fn pages(&self) -> impl Iterator<Item = (PageId, &Page)> {
        self.pages.iter().map(|(&id, page)| (id, page))
    }

    pub fn glyph_files(&self) -> &BTreeMap<GlyphId, GlyphFile> {
        &self.glyph_files
    }

    pub fn pinned(&self, slot: Slot) -> Option<Glyph> {
        self.pinned[slot.index()]
    }

    pub fn all_pinned(&self) -> &Glyphs {
        &self.pinned
    }

    pub fn alert(&self) -> &str {
        self.alert.as_ref().map_or("", |alert| &alert.text)
    }

    pub fn wear(&self) -> &Wear {
        &self.wear
    }

    pub fn set_wear(&mut self, wear: Wear) {
        self.revision += u64::from(wear != self.wear);
        self.wear = wear;
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Shows `text` until there is anything else to show. Text that is there already waits for a while.
    pub fn greet(&mut self, text: &str, now: Instant) {
        self.greeting = Some(self.notice(text).raised(User::ROOT, now));
        let has_text = self.all_pages().any(|(_, page)| !page.is_blank());
        self.greeting_until = has_text.then_some(now + START_TEXT_TIME);
    }

    /// Shows `text` from now on, whatever is written.
    pub fn say_farewell(&mut self, text: &str, dark: bool, now: Instant) {
        self.farewell = Some(Farewell { notice: self.notice(text).raised(User::ROOT, now), dark });
        self.revision += 1;
    }
}
