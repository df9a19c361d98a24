//! `read`, `poll` and `stat`.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::{Instant, SystemTime};

use super::Fs;
use crate::files::access::{Access, Sight};
use crate::files::content::Content;
use crate::files::error::{Error, Result};
use crate::files::handle::HandleId;
use crate::files::mirrors::{EncodedPng, PngJob, Version};
use crate::files::node::{Kind, Node, Polling};
use crate::files::opening::Opening;
use crate::files::snapshot::Snapshot;
use crate::pixels::fitted::FittedPicture;
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{PageId, Scene};

#[derive(Clone, Copy, Debug)]
pub struct Attributes {
    pub node: Node,
    pub size: u64,
    pub access: Access,
    pub modified: SystemTime,
    /// Whether its name will always lead to it.
    pub has_lasting_name: bool,
}

impl Fs {
    pub fn attributes(&mut self, node: Node, user: User, now: Instant) -> Result<Attributes> {
        let shared = self.shared.clone();
        let state = shared.at(now);
        let tree = self.tree(&state.screen);
        let access = self.access.of(node, tree)?;
        let has_lasting_name = tree.has_lasting_name(node);
        // The kernel keeps the last size and time that anyone was told, and gives them to all (`AT_STATX_DONT_SYNC`).
        let is_secret = node.mirrors_glass() && self.access.sight(user, &state.screen) != Sight::Public;
        let has_size = !node.is_folder() && !is_secret && self.access.check_still_readable(node, user, tree).is_ok();
        let size = match self.scratch.get(node) {
            Some(file) => file.bytes.len(),
            None if has_size => self.content(node, Opening::default(), user, &state, now)?.len(),
            None => 0,
        };
        // Editors and tar object to a time that moves under them, but web servers cache a picture by it.
        let png = self.png_for(user).filter(|_| node.kind() == Kind::ScreenPng && !is_secret);
        let modified = png.map_or(self.mounted, |png| png.modified);
        Ok(Attributes { node, size: size as u64, access, modified, has_lasting_name })
    }

    /// `None` while it has to wait for a press, and no bytes at its end.
    pub fn read_keys(&mut self, id: HandleId, size: usize, now: Instant) -> Option<Vec<u8>> {
        self.edit(now, |fs, state| {
            if fs.awaits_press(id, state) {
                return None;
            }
            Some(fs.handles.key_stream(id).map_or_else(Vec::new, |stream| stream.read(size, state)))
        })
    }

    pub fn has_key_readers(&self) -> bool {
        self.handles.all().any(|handle| handle.keys.is_some())
    }

    /// Whose rights a descriptor reads with.
    pub fn opener(&self, id: HandleId) -> Result<User> {
        Ok(self.handles.get(id)?.user)
    }

    /// The same for a read that fills the kernel's page cache, which all readers of a file share.
    pub fn reader_for_cache(&self, id: HandleId) -> Result<User> {
        let handle = self.handles.get(id)?;
        Ok(if handle.node.mirrors_glass() { User::UNKNOWN } else { handle.user })
    }

    pub fn read_as(&mut self, user: User, id: HandleId, offset: u64, size: usize, now: Instant) -> Result<Vec<u8>> {
        let offset = usize::try_from(offset).unwrap_or(usize::MAX);
        self.edit(now, |fs, state| {
            let handle = fs.handles.get(id)?;
            let (node, opening) = (handle.node, handle.opening);
            // A scratch file is a plain file, and may be too large for a snapshot.
            if let Some(file) = fs.tree(&state.screen).scratch_file(node) {
                return Ok(file.bytes.iter().skip(offset).take(size).copied().collect());
            }
            let is_picture = fs.glass.is_some() && matches!(node.kind(), Kind::Image | Kind::ScreenPng);
            let mut snapshot = None;
            if !handle.snapshot.as_ref().is_some_and(|snapshot| snapshot.continues(user, offset)) {
                fs.catch_up(|written| node.shows(written), state, now);
                let bytes =
                    fs.content(node, opening, user, state, now).map_err(|error| fs.refuse(state, node, error))?;
                let version = fs.version_read(node, user, state, now);
                snapshot = Some(Snapshot::new(user, version, bytes, is_picture));
            }
            fs.with_handle(id, state, |fs, handle, _| {
                handle.snapshot = snapshot.or(handle.snapshot.take());
                let bytes = handle.snapshot.as_mut().map_or_else(Vec::new, |snapshot| snapshot.take(offset, size));
                let room =
                    if is_picture { fs.check_picture_room(handle, 0) } else { fs.handles.check_buffered(handle) };
                room.inspect_err(|_| handle.snapshot = None)?;
                Ok(bytes)
            })
        })
    }

    /// What has to be encoded before `user` can be told the size or the content of `node`, if anything.
    pub fn png_job(&mut self, node: Node, user: User, now: Instant) -> Option<PngJob> {
        if node.kind() != Kind::ScreenPng {
            return None;
        }
        self.edit(now, |fs, state| {
            let (sight, scene) = fs.scene_for(node, user, state, now);
            fs.mirrors.png_job(sight, scene, &fs.preview)
        })
    }

    /// The same for `image`.
    pub fn unencoded_picture(&self, node: Node) -> Option<Arc<FittedPicture>> {
        if node.kind() != Kind::Image {
            return None;
        }
        self.shared.lock().screen.page(node.page())?.picture.clone().filter(|picture| !picture.is_encoded())
    }

    pub fn keep_png(&mut self, png: EncodedPng) {
        self.mirrors.png = Some(png);
    }

    /// Whether a read would give this descriptor something that it has not seen. For most files, always.
    pub fn has_news(&mut self, id: HandleId, now: Instant) -> Result<bool> {
        self.handles.get(id)?;
        Ok(!self.with_news([id], now).is_empty())
    }

    /// Those of `pollers` that have news.
    pub fn with_news(&mut self, pollers: impl IntoIterator<Item = HandleId>, now: Instant) -> Vec<HandleId> {
        self.edit(now, |fs, state| {
            // Many may poll one file, which is looked at once.
            let mut versions: BTreeMap<(u64, User), Version> = BTreeMap::new();
            let has_news = |id: &HandleId| {
                if fs.awaits_press(*id, state) {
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
        let handle = self.handles.get(id).ok().filter(|handle| handle.node.polling() == Polling::OnChange)?;
        let snapshot = handle.snapshot.as_ref().filter(|snapshot| snapshot.exhausted)?;
        Some((handle.node, snapshot.reader, snapshot.version))
    }

    fn version_read(&mut self, node: Node, user: User, state: &State, now: Instant) -> Version {
        match node.kind() {
            // It was encoded a moment ago.
            Kind::ScreenPng => self.png_for(user).map_or(Version::default(), |png| png.version),
            _ if node.polling() == Polling::OnChange => self.version(node, user, state, now),
            _ => Version::default(),
        }
    }

    /// The top level's `screen` counts glyphs, cursor and light too, for those who draw it.
    fn version(&mut self, node: Node, user: User, state: &State, now: Instant) -> Version {
        if node.page() == PageId::TOP && matches!(node.kind(), Kind::Screen | Kind::ScreenPng) {
            let (sight, scene) = self.scene_for(node, user, state, now);
            return self.mirrors.version(sight, scene);
        }
        let mut hasher = DefaultHasher::new();
        self.content(node, Opening::default(), user, state, now).ok().hash(&mut hasher);
        Version(hasher.finish())
    }

    fn scene_for(&self, node: Node, user: User, state: &State, now: Instant) -> (Sight, Scene) {
        let ahead = self.with_closed_writes(node, &state.screen, now);
        let screen = ahead.as_ref().unwrap_or(&state.screen);
        (self.access.sight(user, screen), screen.mirrored_scene(|page| self.access.may_see(page, user), now))
    }

    /// What `node` reads as for `user`.
    fn content(&mut self, node: Node, opening: Opening, user: User, state: &State, now: Instant) -> Result<Vec<u8>> {
        let ahead = self.with_closed_writes(node, &state.screen, now);
        let screen = ahead.as_ref().unwrap_or(&state.screen);
        self.tree(screen).check_exists(node)?;
        self.access.check_still_readable(node, user, self.tree(screen))?;
        match node.kind() {
            Kind::ScreenPng => self.png_for(user).and_then(|png| png.bytes.clone()).ok_or(Error::Unreachable),
            Kind::Status => {
                let is_hidden = self.access.hides_glass_from(user, screen);
                if !self.access.hides_glass_from(User::UNKNOWN, screen) {
                    self.status.unfreeze_counts();
                }
                Ok(self.status.text(screen, &state.report, is_hidden).into_bytes())
            }
            _ => {
                let scene = || screen.mirrored_scene(|page| self.access.may_see(page, user), now);
                Ok(Content { screen, preview: &*self.preview, scene: &scene, now }.of(node, opening)?)
            }
        }
    }

    fn png_for(&self, user: User) -> Option<&EncodedPng> {
        self.mirrors.png.as_ref().filter(|png| self.access.allows(png.sight, user))
    }

    fn awaits_press(&self, id: HandleId, state: &State) -> bool {
        let stream = self.handles.get(id).ok().and_then(|handle| handle.keys.as_ref());
        !self.ended && stream.is_some_and(|stream| stream.awaits_press(state))
    }
}
