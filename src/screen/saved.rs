//! The wanted state as the text of a `--state` file. Values are spelt as their files spell them.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::quota::{GLYPHS, PAGES, TEXT};
use super::setting::Settings;
use super::{AccessChange, Edit, Features, GlyphFile, Page, PageId, Refusal, Scope, Screen, Setting};
use crate::base::grid::{Glyph, Size, Slot};
use crate::base::wear::Wear;
use crate::pixels::fitted::FittedPicture;
use crate::screen::quota::User;
use crate::text::Text;

/// Version 1 also holds the settings that nobody wrote, and no page's group or mode. Versions 1 and 2 hold no
/// times, so their pages start their `ttl_ms` anew.
const VERSION: u32 = 3;
/// No `ttl_ms` is longer.
const LONGEST_TTL: Duration = Duration::from_millis(u32::MAX as u64);

#[derive(Debug, thiserror::Error)]
pub enum RestoreError {
    #[error("{}", .0.message())]
    Malformed(#[from] toml::de::Error),
    #[error("it has version {0}, and this lcdfs reads versions 1 to {VERSION}")]
    Version(u32),
    #[error("it holds more than all users together can write")]
    TooMuch,
    #[error(transparent)]
    Refused(#[from] Refusal),
}

#[derive(Debug)]
pub struct Restored {
    pub screen: Screen,
    /// What does not fit the display as it now is.
    pub left_out: Vec<String>,
    /// The pages are as old as they were then. [`Screen::age_restored_pages`] adds the time since.
    pub saved_at: Option<SystemTime>,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

/// Every table is needed, and `top` is written last, so that a file cut short does not pass for a whole one.
#[derive(Serialize, Deserialize)]
struct Saved {
    version: u32,
    /// In milliseconds since 1970, by the system's clock.
    #[serde(rename = "saved_at_ms")]
    date_ms: Option<u64>,
    /// Only an alert that stays until it is dismissed.
    alert: String,
    settings: BTreeMap<String, String>,
    /// Only for a display whose EEPROM has been written.
    wear: Option<Wear>,
    cgram: BTreeMap<String, Vec<u8>>,
    /// A file with no shape has no rows.
    glyphs: BTreeMap<String, Vec<u8>>,
    pages: Vec<SavedPage>,
    top: SavedPage,
}

#[derive(Serialize, Deserialize)]
struct SavedPage {
    name: String,
    owner: u32,
    group: Option<u32>,
    /// Of its folder.
    mode: Option<u16>,
    /// The time since it was last written, if it is to expire.
    age_ms: Option<u32>,
    /// Only if it has been written.
    font: Option<String>,
    rows: Vec<String>,
    /// A PNG, in Base64.
    image: Option<String>,
    settings: BTreeMap<String, String>,
}

impl Screen {
    /// The state without its times, so that two saves are equal unless something was changed between them.
    pub fn save(&self) -> Result<String, toml::ser::Error> {
        toml::to_string(&self.to_saved(None))
    }

    /// `date` is what the system's clock says at `now`.
    pub fn save_with_times(&self, now: Instant, date: SystemTime) -> Result<String, toml::ser::Error> {
        let since_1970 = date.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        toml::to_string(&Saved { date_ms: Some(since_1970.as_millis() as u64), ..self.to_saved(Some(now)) })
    }

    /// When each page that is saved will go blank for want of writes.
    pub fn expiries(&self) -> impl Iterator<Item = Instant> {
        self.pages.all().filter(|(_, page)| !page.is_held()).filter_map(|(_, page)| page.expiry())
    }

    /// Makes the pages that nobody has written since `restored_at` older by `time`.
    pub fn age_restored_pages(&mut self, restored_at: Instant, time: Duration, now: Instant) {
        for page in self.pages.all_mut().filter(|page| page.written <= restored_at) {
            page.written = page.written.checked_sub(time.min(LONGEST_TTL)).unwrap_or(page.written);
        }
        self.revision += 1;
        self.advance(now);
    }

    fn to_saved(&self, now: Option<Instant>) -> Saved {
        let rows = |glyph: Option<Glyph>| glyph.map(|glyph| glyph.rows(self.charset.font()).to_vec());
        let pinned = |slot: Slot| Some((slot.index().to_string(), rows(self.pinned(slot))?));
        let shaped = |file: &GlyphFile| {
            (file.character.as_str().to_owned(), rows(self.charset.shape(&file.character)).unwrap_or_default())
        };
        let alert_stays = self.settings().alert_time.unless_zero().is_none();
        Saved {
            version: VERSION,
            date_ms: None,
            alert: if alert_stays { self.alert().into() } else { String::new() },
            settings: Self::save_settings(&self.pages.top, &[Scope::Top]),
            wear: (self.wear != Wear::default()).then(|| self.wear.clone()),
            cgram: Slot::all().filter_map(pinned).collect(),
            glyphs: self.glyph_files.all().map(|(_, file)| shaped(file)).collect(),
            pages: self
                .pages()
                .map(|(_, page)| page)
                .filter(|page| !page.is_held())
                .map(|page| Self::save_page(page, now))
                .collect(),
            top: Self::save_page(&self.pages.top, now),
        }
    }

    fn save_page(page: &Page, now: Option<Instant>) -> SavedPage {
        let age = now.filter(|_| page.expiry().is_some()).map(|now| now.saturating_duration_since(page.written));
        let filled = page.rows.iter().rposition(|row| !row.text.as_str().is_empty()).map_or(0, |last| last + 1);
        let rows = &page.rows[..filled.max(page.grid.size().rows)];
        SavedPage {
            name: page.name.clone(),
            owner: page.ownership.owner.0,
            group: page.ownership.group,
            mode: page.ownership.folder_mode,
            age_ms: age.map(|age| age.min(LONGEST_TTL).as_millis() as u32),
            font: page.fonts.as_ref().map(ToString::to_string),
            rows: rows.iter().map(|row| row.text.as_str().into()).collect(),
            image: page.picture.as_ref().map(|picture| BASE64_STANDARD.encode(picture.png())),
            settings: Self::save_settings(page, &[Scope::EachPage, Scope::NamedPage]),
        }
    }

    fn save_settings(page: &Page, scopes: &[Scope]) -> BTreeMap<String, String> {
        let written = page.settings.written.iter().filter(|setting| scopes.contains(&setting.scope()));
        written.map(|&setting| (setting.name().into(), page.settings.spell(setting, page.grid.size()))).collect()
    }

    /// This screen with `text` restored into it.
    pub fn restored(&self, text: &str, now: Instant) -> Result<Restored, RestoreError> {
        let Header { version } = toml::from_str(text)?;
        if !(1..=VERSION).contains(&version) {
            return Err(RestoreError::Version(version));
        }
        let mut saved: Saved = toml::from_str(text)?;
        if saved.glyphs.len() > GLYPHS.ceiling() || saved.pages.len() > PAGES.ceiling() {
            return Err(RestoreError::TooMuch);
        }
        if version == 1 {
            saved.drop_defaults(self.features.size);
        }
        let saved_at = saved.date_ms.and_then(|ms| SystemTime::UNIX_EPOCH.checked_add(Duration::from_millis(ms)));
        let mut restored = Restored { screen: self.clone(), left_out: Vec::new(), saved_at };
        restored.screen.wear = saved.wear.take().unwrap_or_default();
        restored.glyphs(&saved);
        restored.pages(saved, now)?;
        if restored.screen.texts().map(|(_, bytes)| bytes).sum::<usize>() > TEXT.ceiling() {
            Err(RestoreError::TooMuch)
        } else {
            Ok(restored)
        }
    }
}

impl Saved {
    /// In version 1 a default value is taken as not written, so that it yields to an option.
    fn drop_defaults(&mut self, size: Size) {
        let pages = self.pages.iter_mut().chain([&mut self.top]).map(|page| &mut page.settings);
        // These two were saved only if written.
        let always_saved = Setting::ALL.iter().filter(|it| !matches!(it, Setting::Contrast | Setting::Backlight));
        let defaults: BTreeMap<&str, String> =
            always_saved.map(|&setting| (setting.name(), Settings::default().spell(setting, size))).collect();
        for settings in pages.chain([&mut self.settings]) {
            settings.retain(|name, value| defaults.get(name.as_str()) != Some(value));
        }
    }
}

impl Restored {
    fn glyphs(&mut self, saved: &Saved) {
        let Self { screen, left_out, .. } = self;
        for (name, rows) in &saved.glyphs {
            let Ok(id) = screen.add_glyph(name, User::UNKNOWN) else {
                left_out.push(format!("a glyph named {name:?}"));
                continue;
            };
            screen.shape(id, (!rows.is_empty()).then(|| Glyph::new(rows)));
        }
        for (name, rows) in &saved.cgram {
            match name.parse().ok().filter(|&number| number < screen.features.slots).and_then(Slot::new) {
                Some(slot) => screen.pinned[slot.index()] = Some(Glyph::new(rows)),
                None => left_out.push(format!("cgram/{name}")),
            }
        }
    }

    fn pages(&mut self, saved: Saved, now: Instant) -> Result<(), Refusal> {
        let mut edits = self.settings(PageId::TOP, &saved.settings);
        edits.extend(self.page(PageId::TOP, &saved.top));
        edits.push(Edit::Alert(self.screen.notice(&saved.alert)));
        self.screen.apply(edits, User::UNKNOWN, now);
        self.age(PageId::TOP, &saved.top, now);
        for page in saved.pages {
            let id = self.screen.add_page(&page.name, User(page.owner), now)?;
            self.screen.change_access(id, AccessChange { owner: None, group: page.group, mode: page.mode });
            let edits = self.page(id, &page);
            self.screen.apply(edits, User(page.owner), now);
            self.age(id, &page, now);
        }
        Ok(())
    }

    fn age(&mut self, id: PageId, saved: &SavedPage, now: Instant) {
        let age = Duration::from_millis(saved.age_ms.unwrap_or(0).into());
        if let Some(page) = self.screen.pages.get_mut(id) {
            page.written = now.checked_sub(age).unwrap_or(now);
        }
    }

    fn page(&mut self, id: PageId, page: &SavedPage) -> Vec<Edit> {
        let mut edits = self.settings(id, &page.settings);
        match page.font.as_ref().map(|font| self.screen.parse_fonts(font)) {
            Some(Ok(fonts)) => edits.push(Edit::Fonts(id, Arc::new(fonts))),
            Some(Err(_)) => self.left_out.push("font".into()),
            None => {}
        }
        for (row, text) in page.rows.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
            if row >= self.screen.features.largest_size().rows {
                self.left_out.push(format!("line{row}"));
            }
            edits.push(Edit::Row(id, row, Text::parse(text, &self.screen.charset)));
        }
        edits.extend(page.image.as_ref().and_then(|image| self.picture(id, image)));
        edits
    }

    fn picture(&mut self, page: PageId, image: &str) -> Option<Edit> {
        let png = BASE64_STANDARD.decode(image).unwrap_or_default();
        let Some(picture) = self.screen.features.pixels.and_then(|glass| FittedPicture::from_png(&png, glass)) else {
            self.left_out.push("image".into());
            return None;
        };
        Some(Edit::Picture(page, Some(Arc::new(picture))))
    }

    fn settings(&mut self, page: PageId, saved: &BTreeMap<String, String>) -> Vec<Edit> {
        // The cursor may stand wherever the page's fonts have a cell.
        let features = Features { size: self.screen.features.largest_size(), ..self.screen.features };
        let mut edits = Vec::new();
        for setting in Setting::ALL.iter().filter(|setting| page.has(**setting)) {
            match saved.get(setting.name()).map(|text| setting.parse(text, &features)) {
                Some(Ok(value)) => edits.extend(value.map(|value| Edit::Set(page, value))),
                Some(Err(_)) => self.left_out.push(setting.name().into()),
                None => {}
            }
        }
        edits
    }
}
