//! Looking up, listing, making, renaming and removing.

use std::ffi::OsStr;
use std::time::{Instant, SystemTime};

use super::tree::{Folder, Kind};
use super::{Access, Error, Fs, Node, Result};
use crate::screen::{MAX_GLYPHS, MAX_PAGES, MAX_TEXT, PageId, Refusal, Screen};

const FIXED: Error =
    Error::NotPermitted("only pages and glyphs can be made, renamed or removed; write to files in place");

#[derive(Clone, Copy, Debug)]
pub struct Attributes {
    pub node: Node,
    pub size: u64,
    pub access: Access,
    pub modified: SystemTime,
}

impl Fs {
    pub fn lookup(&self, parent: Node, name: &OsStr) -> Result<Node> {
        name.to_str().and_then(|name| parent.child(name, &self.shared.lock().screen)).ok_or(Error::NotFound)
    }

    pub fn list(&self, folder: Node) -> Vec<(Node, String)> {
        let screen = &self.shared.lock().screen;
        folder.children(screen).into_iter().filter_map(|node| Some((node, node.name(screen)?.into()))).collect()
    }

    pub fn attributes(&self, node: Node, now: Instant) -> Result<Attributes> {
        let (owner, changed) = {
            let state = self.shared.lock();
            node.name(&state.screen).ok_or(Error::NotFound)?;
            let page = state.screen.page(node.page()).filter(|_| node.page() != PageId::TOP);
            (page.map(|page| page.owner), state.report.scene_changed)
        };
        let Access { uid, gid, mode } = self.access;
        let mode = match (node.kind(), owner) {
            (Kind::Folder(Folder::Glyphs | Folder::Pages), _) => 0o755 | mode & 0o022,
            (Kind::Folder(_), _) => 0o755,
            (_, Some(_)) => 0o600 | mode & 0o044,
            _ if node.is_writable() => mode,
            _ => mode & 0o444,
        };
        Ok(Attributes {
            node,
            size: if node.is_folder() { 0 } else { self.content(node, now)?.len() as u64 },
            access: Access { uid: owner.unwrap_or(uid), gid, mode },
            // Editors and tar object to a time that moves under them, but web servers cache a picture by it.
            modified: if node.kind() == Kind::Picture { changed } else { self.mounted },
        })
    }

    /// Owners and modes cannot be changed, but `cp -p`, tar and editors may set them to what they are.
    pub fn keep_access(
        &self,
        node: Node,
        uid: Option<u32>,
        gid: Option<u32>,
        mode: Option<u16>,
        now: Instant,
    ) -> Result<()> {
        let is = self.attributes(node, now)?.access;
        if (uid.unwrap_or(is.uid), gid.unwrap_or(is.gid), mode.unwrap_or(is.mode)) == (is.uid, is.gid, is.mode) {
            return Ok(());
        }
        Err(Error::NotPermitted("owners and modes are set by --owner, --group and --mode"))
    }

    /// Bytes, and then pages and glyphs: each as the most there can be, and what is free.
    pub fn space(&self) -> [(u64, u64); 2] {
        let screen = &self.shared.lock().screen;
        let files = screen.pages().count() + screen.glyph_files().len();
        [(MAX_TEXT, screen.text_bytes()), (MAX_PAGES + MAX_GLYPHS, files)]
            .map(|(most, used)| (most as u64, most.saturating_sub(used) as u64))
    }

    pub fn create(&mut self, parent: Node, name: &OsStr, now: Instant) -> Result<Node> {
        self.change(parent, name, now, |screen, name| match parent.kind() {
            Kind::Folder(Folder::Glyphs) => Ok(Node::of(Kind::Glyph, screen.add_glyph(name)?.0)),
            _ => Err(FIXED),
        })
    }

    pub fn make_folder(&mut self, parent: Node, name: &OsStr, uid: u32, now: Instant) -> Result<Node> {
        self.change(parent, name, now, |screen, name| match parent.kind() {
            Kind::Folder(Folder::Pages) => Ok(Node::of(Kind::Folder(Folder::Page), screen.add_page(name, uid, now)?.0)),
            _ => Err(FIXED),
        })
    }

    /// Both `unlink` and `rmdir`: the kernel has checked which is due.
    pub fn remove(&mut self, parent: Node, name: &OsStr, uid: u32, now: Instant) -> Result<()> {
        self.change(parent, name, now, |screen, name| {
            let node = owned(parent, name, uid, screen)?;
            match node.kind() {
                Kind::Glyph => screen.remove_glyph(node.glyph()),
                Kind::Folder(Folder::Page) => screen.remove_page(node.page(), now),
                // A page's files go with the page. Pretending here is what lets `rm -r` get that far.
                _ if node.page() != PageId::TOP => {}
                _ => return Err(FIXED),
            }
            Ok(())
        })
    }

    pub fn rename(&mut self, from: (Node, &OsStr), to: (Node, &OsStr), uid: u32, now: Instant) -> Result<()> {
        self.change(from.0, from.1, now, |screen, name| {
            let node = owned(from.0, name, uid, screen)?;
            match node.kind() {
                Kind::Glyph if from.0 == to.0 => Ok(screen.rename_glyph(node.glyph(), utf8(to.1)?)?),
                Kind::Folder(Folder::Page) if from.0 == to.0 => Ok(screen.rename_page(node.page(), utf8(to.1)?)?),
                _ => Err(FIXED),
            }
        })
    }

    fn change<T>(
        &mut self,
        parent: Node,
        name: &OsStr,
        now: Instant,
        change: impl FnOnce(&mut Screen, &str) -> Result<T>,
    ) -> Result<T> {
        let mut state = self.shared.at(now);
        let folder = parent.path(&state.screen);
        let changed = utf8(name).and_then(|name| change(&mut state.screen, name));
        self.shared.commit(state);
        let path = || format!("{folder}/{}", name.to_string_lossy().escape_debug());
        changed.inspect_err(|error| self.complain(path().trim_start_matches('/'), error))
    }
}

fn utf8(name: &OsStr) -> Result<&str> {
    Ok(name.to_str().ok_or_else(|| Refusal::invalid(&name.to_string_lossy(), "names must be UTF-8"))?)
}

/// The kernel guards a page's files by their mode, but would let anyone who may write `pages/` remove a page.
fn owned(parent: Node, name: &str, uid: u32, screen: &Screen) -> Result<Node> {
    let node = parent.child(name, screen).ok_or(Error::NotFound)?;
    match screen.page(node.page()) {
        Some(page) if node.page() != PageId::TOP && uid != 0 && uid != page.owner => {
            Err(Error::NotPermitted("it is another user's page; make one of your own"))
        }
        _ => Ok(node),
    }
}
