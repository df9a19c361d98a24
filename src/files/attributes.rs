//! What `stat` and `df` tell, and what `chown` and `chmod` change.

use std::time::{Instant, SystemTime};

use super::tree::{Folder, Kind};
use super::{Access, Fs, Node, Opening, Result};
use crate::screen::quota::User;
use crate::screen::{AccessChange, Space};

#[derive(Clone, Copy, Debug)]
pub struct Attributes {
    pub node: Node,
    pub size: u64,
    pub access: Access,
    pub modified: SystemTime,
}

impl Fs {
    pub fn attributes(&mut self, node: Node, user: User, now: Instant) -> Result<Attributes> {
        let shared = self.shared.clone();
        let state = shared.at(now);
        let access = self.access.of(node, &state.screen)?;
        let has_size = !node.is_folder() && self.access.check_still_readable(node, user, &state.screen).is_ok();
        let size = if has_size { self.content(node, Opening::default(), user, &state, now)?.len() } else { 0 };
        // Editors and tar object to a time that moves under them, but web servers cache a picture by it.
        let png = self.png_for(user).filter(|_| node.kind() == Kind::Picture);
        let modified = png.map_or(self.mounted, |png| png.modified);
        Ok(Attributes { node, size: size as u64, access, modified })
    }

    /// A page's folder takes it for the whole page. Anything else ignores it, as on FAT: a copy that sets the mode
    /// must neither fail nor lock the group out.
    pub fn change_access(&mut self, node: Node, change: AccessChange, now: Instant) -> Result<()> {
        if node.kind() == Kind::Folder(Folder::Page) && change != AccessChange::default() {
            self.check_running()?;
            self.edit(now, |_, state| state.screen.change_access(node.page(), change));
        }
        Ok(())
    }

    /// For bytes, and then for pages and glyphs.
    pub fn space(&self, user: User) -> [Space; 2] {
        let screen = &self.shared.lock().screen;
        [screen.text_space(user), screen.file_space(user)]
    }
}
