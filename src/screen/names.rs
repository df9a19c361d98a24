//! Making, finding, renaming and removing pages and the files in `glyphs/`.

use std::sync::Arc;
use std::time::Instant;

use super::{ClosedDialog, LifetimeRequest, Page, PageId, Refusal, Screen};
use crate::screen::quota::User;
use crate::text::Character;

/// `NAME_MAX` of Linux.
const LONGEST_NAME: usize = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GlyphId(pub u64);

/// A file in `glyphs/`.
#[derive(Clone, Debug)]
pub struct GlyphFile {
    pub character: Character,
    pub(super) maker: User,
}

impl GlyphFile {
    /// A dot would name the folder, so it is listed with a zero-width space, which leads to the same glyph.
    pub fn name(&self) -> &str {
        match self.character.as_str() {
            "." => ".\u{200b}",
            name => name,
        }
    }
}

/// What `chown` or `chmod` asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AccessChange {
    pub owner: Option<User>,
    pub group: Option<u32>,
    pub mode: Option<u16>,
}

impl Screen {
    pub fn find_page(&self, name: &str) -> Option<PageId> {
        self.pages().find(|(_, page)| page.name == name).map(|(id, _)| id)
    }

    pub fn add_page(&mut self, name: &str, owner: User, now: Instant) -> Result<PageId, Refusal> {
        self.check_page_name(name)?;
        self.check_room_for_page(owner)?;
        Ok(self.insert_page(name, owner, now))
    }

    pub(super) fn insert_page(&mut self, name: &str, owner: User, now: Instant) -> PageId {
        let id = PageId(self.new_id());
        self.pages.insert(id, Page::new(name.into(), owner, self.features.size.rows, now));
        id
    }

    pub fn rename_page(&mut self, id: PageId, name: &str) -> Result<(), Refusal> {
        self.check_page_name(name)?;
        self.pages.get_mut(&id).ok_or(Refusal::Gone)?.name = name.into();
        self.revision += 1;
        Ok(())
    }

    pub fn remove_page(&mut self, id: PageId, now: Instant) {
        self.take_out_page(id, now);
        self.advance(now);
    }

    pub(super) fn remove_pages_where(&mut self, is_to_go: impl Fn(&Page) -> bool, now: Instant) {
        let ids: Vec<PageId> = self.pages().filter(|(_, page)| is_to_go(page)).map(|(id, _)| id).collect();
        for id in ids {
            self.take_out_page(id, now);
        }
    }

    fn take_out_page(&mut self, id: PageId, now: Instant) {
        let was_showing = self.showing_page() == Some(id);
        let Some(page) = self.pages.remove(&id) else { return };
        self.revision += 1;
        self.news_for_key_readers += 1;
        self.remove_scratch_files_of(id);
        if was_showing && page.is_modal() {
            self.closed_dialog = Some(ClosedDialog::new(page, self.turn.since, now));
        }
    }

    pub fn change_access(&mut self, id: PageId, change: AccessChange) {
        let Some(page) = self.pages.get_mut(&id) else { return };
        page.owner = change.owner.unwrap_or(page.owner);
        page.group = change.group.or(page.group);
        page.folder_mode = change.mode.map(|mode| mode & 0o777).or(page.folder_mode);
        self.revision += 1;
    }

    pub fn change_lifetime(&mut self, id: PageId, request: LifetimeRequest, now: Instant) {
        self.revision += 1;
        let Some(page) = self.pages.get_mut(&id) else { return };
        page.lifetime.change(request, self.revision, now);
        if let LifetimeRequest::Modal(_) = request {
            page.folder_mode = Some(0o700);
        }
    }

    /// For when the daemon ends, and with it every open file.
    pub fn remove_held_pages(&mut self, now: Instant) {
        self.remove_pages_where(Page::is_held, now);
        self.stop_waiting_for_dialog();
        self.advance(now);
    }

    pub(super) fn check_page_name(&self, name: &str) -> Result<(), Refusal> {
        let is_reserved = matches!(name.trim(), "" | "." | "..");
        let is_printable = !name.contains(|c: char| c.is_control() || c == '/');
        if name.len() > LONGEST_NAME || is_reserved || !is_printable {
            return Err(Refusal::invalid(name, "name a page with up to 255 bytes of printable text"));
        }
        if self.find_page(name).is_some() { Err(Refusal::Exists) } else { Ok(()) }
    }

    pub fn find_glyph(&self, name: &str) -> Option<GlyphId> {
        let character = Character::parse(name)?;
        self.glyph_files.iter().find(|(_, file)| file.character == character).map(|(&id, _)| id)
    }

    pub fn add_glyph(&mut self, name: &str, maker: User) -> Result<GlyphId, Refusal> {
        let character = self.unused_glyph_name(name)?;
        self.check_room_for_glyph(maker)?;
        Ok(self.insert_glyph(GlyphFile { character, maker }))
    }

    pub(super) fn unused_glyph_name(&self, name: &str) -> Result<Character, Refusal> {
        let character = glyph_name(name)?;
        if self.find_glyph(name).is_some() { Err(Refusal::Exists) } else { Ok(character) }
    }

    pub(super) fn insert_glyph(&mut self, file: GlyphFile) -> GlyphId {
        let id = GlyphId(self.new_id());
        Arc::make_mut(&mut self.glyph_files).insert(id, file);
        id
    }

    /// Gives the file's shape to another character, in place of any that it had.
    pub fn rename_glyph(&mut self, id: GlyphId, name: &str) -> Result<(), Refusal> {
        let character = glyph_name(name)?;
        let old = self.glyph_files.get(&id).ok_or(Refusal::Gone)?;
        let (shape, maker) = (self.charset.shape(&old.character), old.maker);
        if let Some(replaced) = self.find_glyph(name) {
            self.remove_glyph(replaced);
        }
        self.remove_glyph(id);
        self.define(&character, shape);
        Arc::make_mut(&mut self.glyph_files).insert(id, GlyphFile { character, maker });
        Ok(())
    }

    pub fn remove_glyph(&mut self, id: GlyphId) {
        if let Some(file) = Arc::make_mut(&mut self.glyph_files).remove(&id) {
            self.define(&file.character, None);
        }
    }

    pub(super) fn new_id(&mut self) -> u64 {
        self.last_id += 1;
        self.revision += 1;
        self.last_id
    }
}

fn glyph_name(name: &str) -> Result<Character, Refusal> {
    let character = Character::parse(name).filter(|character| !character.as_str().contains('/'));
    character.ok_or_else(|| Refusal::invalid(name, "name a glyph by the one character that it draws"))
}
