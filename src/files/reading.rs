//! The snapshots that open files read, and whether there is news for one that polls.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Instant, SystemTime};

use super::tree::{Kind, Polling};
use super::{Fs, HandleId, Node, Result};
use crate::screen::shared::State;
use crate::screen::{PageId, Scene, Screen};

/// Differs whenever what a file reads as does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Version(u64);

/// What a descriptor has read of a snapshot.
#[derive(Default)]
pub(super) struct Reading {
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

/// The scene that readers last saw.
pub(super) struct LastScene {
    pub scene: Scene,
    pub version: Version,
    pub since: SystemTime,
}

impl LastScene {
    pub fn new(scene: Scene) -> Self {
        Self { scene, version: Version::default(), since: SystemTime::now() }
    }

    pub fn update(&mut self, screen: &Screen, now: Instant) -> Version {
        let scene = screen.scene(now);
        if scene != self.scene {
            *self = Self { scene, version: Version(self.version.0 + 1), since: SystemTime::now() };
        }
        self.version
    }
}

impl Fs {
    pub fn read(&mut self, id: HandleId, offset: u64, size: usize, now: Instant) -> Result<Vec<u8>> {
        let offset = usize::try_from(offset).unwrap_or(usize::MAX);
        self.edit(now, |fs, state| {
            let handle = fs.handle(id)?;
            let (node, opening) = (handle.node, handle.opening);
            let continues = handle.reading.as_ref().is_some_and(|reading| offset > 0 && offset >= reading.start);
            let mut snapshot = None;
            if !continues {
                fs.catch_up(|written| node.shows(written), state, now);
                let rest = fs.content(node, opening, state, now).map_err(|error| fs.refuse(state, node, error))?;
                snapshot = Some(Reading { rest, version: fs.version_read(node, state, now), ..Reading::default() });
            }
            fs.with_handle(id, state, |fs, handle, _| {
                handle.reading = snapshot.or(handle.reading.take());
                let bytes = handle.reading.get_or_insert_default().take(offset, size);
                fs.check_held(handle).inspect_err(|_| handle.reading = None)?;
                Ok(bytes)
            })
        })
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
            let mut versions: BTreeMap<u64, Version> = BTreeMap::new();
            let has_news = |id: &HandleId| {
                if fs.awaits_press(*id, &state.screen) {
                    return false;
                }
                let Some((node, seen)) = fs.version_seen(*id) else { return true };
                seen != *versions.entry(node.inode()).or_insert_with(|| fs.version(node, state, now))
            };
            pollers.into_iter().filter(has_news).collect()
        })
    }

    /// Whether news for this poller depends on the screen, and so on the time.
    pub fn watches_screen(&self, id: HandleId) -> bool {
        self.version_seen(id).is_some()
    }

    /// If the descriptor has read to its end a file that can be watched.
    fn version_seen(&self, id: HandleId) -> Option<(Node, Version)> {
        let handle = self.handles.get(&id)?;
        let reading = handle
            .reading
            .as_ref()
            .filter(|reading| reading.exhausted && handle.node.polling() == Polling::OnChange)?;
        Some((handle.node, reading.version))
    }

    fn version_read(&mut self, node: Node, state: &State, now: Instant) -> Version {
        match node.kind() {
            // It was painted a moment ago.
            Kind::Picture => self.painting.as_ref().map_or(Version::default(), |painting| painting.version),
            _ if node.polling() == Polling::OnChange => self.version(node, state, now),
            _ => Version::default(),
        }
    }

    /// The top level's `screen` counts glyphs, cursor and light too, for those who draw it.
    pub(super) fn version(&mut self, node: Node, state: &State, now: Instant) -> Version {
        if node.page() == PageId::TOP && matches!(node.kind(), Kind::Screen | Kind::Picture) {
            let preview = self.preview(node, &state.screen, now);
            return self.last_scene.update(preview.as_ref().unwrap_or(&state.screen), now);
        }
        let mut hasher = DefaultHasher::new();
        self.content(node, super::Opening::default(), state, now).ok().hash(&mut hasher);
        Version(hasher.finish())
    }
}
