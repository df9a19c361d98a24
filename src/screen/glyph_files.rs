//! The files in `glyphs/`: which characters have one, and who made it. Their shapes are in the character set.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::quota::User;
use super::refusal::Refusal;
use crate::text::Character;

/// Never reused, so that a descriptor cannot outlive its file and land on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GlyphId(pub u64);

#[derive(Clone, Debug)]
pub struct GlyphFile {
    pub character: Character,
    pub maker: User,
}

impl GlyphFile {
    pub(super) fn new(name: &str, maker: User) -> Result<Self, Refusal> {
        match Character::parse(name).filter(|character| !character.as_str().contains('/')) {
            Some(character) => Ok(Self { character, maker }),
            None => Err(Refusal::invalid(name, "name a glyph by the one character that it draws")),
        }
    }

    /// A dot would name the folder, so it is listed with a zero-width space, which leads to the same glyph.
    pub fn name(&self) -> &str {
        match self.character.as_str() {
            "." => ".\u{200b}",
            name => name,
        }
    }
}

/// Clones share the files until one of them changes.
#[derive(Clone, Debug, Default)]
pub struct GlyphFiles {
    files: Arc<BTreeMap<GlyphId, GlyphFile>>,
    last_id: u64,
}

impl GlyphFiles {
    pub fn get(&self, id: GlyphId) -> Option<&GlyphFile> {
        self.files.get(&id)
    }

    pub fn all(&self) -> impl Iterator<Item = (GlyphId, &GlyphFile)> {
        self.files.iter().map(|(&id, file)| (id, file))
    }

    /// Every spelling of a character leads to its file.
    pub fn find(&self, name: &str) -> Option<GlyphId> {
        let character = Character::parse(name)?;
        self.all().find(|(_, file)| file.character == character).map(|(id, _)| id)
    }

    pub(super) fn add(&mut self, name: &str, maker: User) -> Result<GlyphId, Refusal> {
        let file = GlyphFile::new(name, maker)?;
        if self.find(name).is_some() {
            return Err(Refusal::Exists);
        }
        self.last_id += 1;
        let id = GlyphId(self.last_id);
        self.put(id, file);
        Ok(id)
    }

    pub(super) fn put(&mut self, id: GlyphId, file: GlyphFile) {
        Arc::make_mut(&mut self.files).insert(id, file);
    }

    pub(super) fn remove(&mut self, id: GlyphId) -> Option<GlyphFile> {
        Arc::make_mut(&mut self.files).remove(&id)
    }
}
