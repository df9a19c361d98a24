//! Sizes, owners and modes. The kernel enforces them.

use std::time::{Instant, SystemTime};

use super::tree::{Folder, Kind, Rights};
use super::{Access, Error, Fs, Node, Opening, Result};
use crate::screen::quota::User;
use crate::screen::{AccessChange, Page, PageId, Screen, Space};

const READ: u16 = 0o444;
const WRITE: u16 = 0o222;

#[derive(Clone, Copy, Debug)]
pub struct Attributes {
    pub node: Node,
    pub size: u64,
    pub access: Access,
    pub modified: SystemTime,
}

impl Fs {
    pub fn attributes(&self, node: Node, now: Instant) -> Result<Attributes> {
        let state = self.shared.at(now);
        let access = self.access(node, &state.screen)?;
        let size = if node.is_folder() { 0 } else { self.content(node, Opening::default(), &state, now)?.len() };
        // Editors and tar object to a time that moves under them, but web servers cache a picture by it.
        let modified = if node.kind() == Kind::Picture { self.last_scene.since } else { self.mounted };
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

    pub(super) fn access(&self, node: Node, screen: &Screen) -> Result<Access> {
        node.name(screen).ok_or(Error::NotFound)?;
        if let Some(file) = node.scratch(screen) {
            return Ok(Access { uid: file.maker.0, mode: file.mode, ..self.access });
        }
        if let Some(page) = screen.page(node.page()).filter(|_| node.page() != PageId::TOP) {
            return Ok(self.in_page(page, node.rights()));
        }
        let mode = self.access.mode;
        let mode = match node.rights() {
            Rights::Make => 0o755 | mode & WRITE,
            Rights::Scratch => 0o555 | mode & WRITE,
            Rights::ReadWrite | Rights::OwnerWrites => mode,
            Rights::Private => read_for_writers(mode) | mode & WRITE,
            Rights::Read => mode & READ,
        };
        Ok(Access { mode, ..self.access })
    }

    fn in_page(&self, page: &Page, rights: Rights) -> Access {
        let folder = page.folder_mode.unwrap_or(0o755);
        // The folder's usual 0755 does not open the files to those who may not read the mount.
        let readers = folder & (0o400 | self.access.mode & READ | read_for_writers(folder));
        let mode = match rights {
            // `chmod -R 664` must leave the folder open to those whom it names.
            Rights::Make | Rights::Scratch => folder | (folder & READ) >> 2,
            Rights::ReadWrite => readers | folder & WRITE,
            Rights::OwnerWrites => readers | folder & 0o200,
            Rights::Private => 0o600,
            Rights::Read => readers,
        };
        Access { uid: page.owner.0, gid: page.group.unwrap_or(self.access.gid), mode }
    }
}

/// The read bits of those who may write.
fn read_for_writers(mode: u16) -> u16 {
    (mode & WRITE) << 1
}
