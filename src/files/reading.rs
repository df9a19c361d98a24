//! The snapshots that open files read, and whether there is news for one that polls.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Instant;

use super::access::Sight;
use super::mirrors::{EncodedPng, PngJob, Version};
use super::tree::{Kind, Polling};
use super::{Fs, HandleId, Node, Opening, Result};
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{PageId, Scene};

/// What a descriptor has read of a snapshot.
pub(super) struct Reading {
    /// Whom the snapshot was made for.
    user: User,
    /// Where `rest` starts. What lies before it has been read, and is no longer kept.
    start: usize,
    rest: Vec<u8>,
    /// Whether a read has come up short, which tells the reader that it has it all.
    exhausted: bool,
    version: Version,
}

impl Reading {
    pub fn held(&self) -> usize {
        self.rest.len()
    }

    fn take(&mut self, offset: usize, size: usize) -> Vec<u8> {
        let from = self.rest.len().min(offset - self.start);
        let bytes: Vec<u8> = self.rest[from..].iter().take(size).copied().collect();
        self.exhausted = bytes.len() < size;
        if from + bytes.len() == self.rest.len() {
            self.start += std::mem::take(&mut self.rest).len();
        }
        bytes
    }
}

impl Fs {
    /// Whose rights a descriptor reads with.
    pub fn opener(&self, id: HandleId) -> Result<User> {
        Ok(self.handle(id)?.user)
    }

    /// The same for a read that fills the kernel's page cache, which all readers of a file share.
    pub fn reader_for_cache(&self, id: HandleId) -> Result<User> {
        let handle = self.handle(id)?;
        Ok(if handle.node.mirrors_glass() { User::UNKNOWN } else { handle.user })
    }

    pub fn read_as(&mut self, user: User, id: HandleId, offset: u64, size: usize, now: Instant) -> Result<Vec<u8>> {
        let offset = usize::try_from(offset).unwrap_or(usize::MAX);
        self.edit(now, |fs, state| {
            let handle = fs.handle(id)?;
            let (node, opening) = (handle.node, handle.opening);
            let continues = |reading: &Reading| reading.user == user && offset > 0 && offset >= reading.start;
            let mut snapshot = None;
            if !handle.reading.as_ref().is_some_and(continues) {
                fs.catch_up(|written| node.shows(written), state, now);
                let rest =
                    fs.content(node, opening, user, state, now).map_err(|error| fs.refuse(state, node, error))?;
                let version = fs.version_read(node, user, state, now);
                snapshot = Some(Reading { user, start: 0, rest, exhausted: false, version });
            }
            fs.with_handle(id, state, |fs, handle, _| {
                handle.reading = snapshot.or(handle.reading.take());
                let bytes = handle.reading.as_mut().map_or_else(Vec::new, |reading| reading.take(offset, size));
                fs.check_held(handle).inspect_err(|_| handle.reading = None)?;
                Ok(bytes)
            })
        })
    }

    /// What has to be encoded before `user` can be told the size or the content of `node`, if anything.
    pub fn png_job(&mut self, node: Node, user: User, now: Instant) -> Option<PngJob> {
        if node.kind() != Kind::Picture {
            return None;
        }
        self.edit(now, |fs, state| {
            let (sight, scene) = fs.scene_for(node, user, state, now);
            fs.mirrors.png_job(sight, scene, &fs.about.preview)
        })
    }

    pub fn keep_png(&mut self, png: EncodedPng) {
        self.mirrors.png = Some(png);
    }

    /// Whether a read would give this descriptor something that it has not seen. For most files, always.
    pub fn has_news(&mut self, id: HandleId, now: Instant) -> Result<bool> {
        self.handle(id)?;
        Ok(!self.with_news([id], now).is_empty())
    }

    /// Those of `pollers` that have news.
    pub fn with_news(&mut self, pollers: impl IntoIterator<Item = HandleId>, now: Instant) -> Vec<HandleId> {
        self.edit(now, |fs, state| {
            // Many may poll one file, which is looked at once.
            let mut versions: BTreeMap<(u64, User), Version> = BTreeMap::new();
            let has_news = |id: &HandleId| {
                if fs.awaits_press(*id, &state.screen) {
                    return false;
                }
                let Some((node, user, seen)) = fs.version_seen(*id) else { return true };
                seen != *versions.entry((node.inode(), user)).or_insert_with(|| fs.version(node, user, state, now))
            };
            pollers.into_iter().filter(has_news).collect()
        })
    }

    /// Whether news for this poller depends on the screen, and so on the time.
    pub fn watches_screen(&self, id: HandleId) -> bool {
        self.version_seen(id).is_some()
    }

    /// If the descriptor has read to its end a file that can be watched.
    fn version_seen(&self, id: HandleId) -> Option<(Node, User, Version)> {
        let handle = self.handles.get(&id).filter(|handle| handle.node.polling() == Polling::OnChange)?;
        let reading = handle.reading.as_ref().filter(|reading| reading.exhausted)?;
        Some((handle.node, reading.user, reading.version))
    }

    fn version_read(&mut self, node: Node, user: User, state: &State, now: Instant) -> Version {
        match node.kind() {
            // It was encoded a moment ago.
            Kind::Picture => self.png_for(user).map_or(Version::default(), |png| png.version),
            _ if node.polling() == Polling::OnChange => self.version(node, user, state, now),
            _ => Version::default(),
        }
    }

    /// The top level's `screen` counts glyphs, cursor and light too, for those who draw it.
    fn version(&mut self, node: Node, user: User, state: &State, now: Instant) -> Version {
        if node.page() == PageId::TOP && matches!(node.kind(), Kind::Screen | Kind::Picture) {
            let (sight, scene) = self.scene_for(node, user, state, now);
            return self.mirrors.version(sight, scene);
        }
        let mut hasher = DefaultHasher::new();
        self.content(node, Opening::default(), user, state, now).ok().hash(&mut hasher);
        Version(hasher.finish())
    }

    fn scene_for(&self, node: Node, user: User, state: &State, now: Instant) -> (Sight, Scene) {
        let preview = self.preview(node, &state.screen, now);
        let screen = preview.as_ref().unwrap_or(&state.screen);
        (self.access.sight(user, screen), self.mirrored_scene(user, screen, now))
    }
}
