//! Looking up, listing, making and removing files; `chown`, `chmod` and `df`.

use std::convert::Infallible;
use std::ffi::OsStr;
use std::time::Instant;

use super::Fs;
use crate::files::error::{Error, Result};
use crate::files::node::{Folder, Kind, Node};
use crate::files::room::Space;
use crate::files::scratch::{Creation, ScratchFile};
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{AccessChange, LifetimeRequest, PageId, Refusal, Screen};
use crate::text::Character;

pub(super) const FIXED: Error = Error::NotPermitted(
    "only pages, glyphs and scratch files can be made, renamed or removed; check the name, or end it in .tmp",
);

/// The mode for `mkdir` that makes a page which goes unless it is soon held. It is of no use for an ordinary folder,
/// and no umask changes it.
const AWAIT_HOLDER: u16 = 0o1000;

/// A name in a folder.
pub type Place<'a> = (Node, &'a OsStr);

impl Fs {
    pub fn lookup(&self, parent: Node, name: &OsStr) -> Result<Node> {
        let screen = &self.shared.lock().screen;
        name.to_str().and_then(|name| self.tree(screen).child(parent, name)).ok_or(Error::NotFound)
    }

    pub fn list(&self, folder: Node) -> Vec<(Node, String)> {
        let screen = &self.shared.lock().screen;
        self.tree(screen).children(folder).into_iter().map(|(node, name)| (node, name.into())).collect()
    }

    pub fn create(&mut self, place: Place, creation: Creation, user: User, now: Instant) -> Result<Node> {
        let folder = place.0;
        self.change_name(place, now, |fs, state, name| {
            if let Some(row) = fs.tree(&state.screen).kept_row(folder, name).filter(|_| creation.no_follow) {
                return Ok(row);
            }
            if !creation.makes_scratch(name) || !takes_scratch(folder, name) {
                return fs.make_glyph(folder, name, user, &mut state.screen);
            }
            let file = ScratchFile::new(folder, name, user, creation);
            fs.room(&state.screen).check_for_bytes(file.cost(), user)?;
            Ok(fs.scratch.add(file))
        })
    }

    pub fn make_folder(&mut self, place: Place, mode: u16, user: User, now: Instant) -> Result<Node> {
        self.change_name(place, now, |fs, state, name| {
            if place.0.kind() != Kind::Folder(Folder::Pages) {
                return Err(FIXED);
            }
            fs.room(&state.screen).check_for_page(user)?;
            let page = state.screen.add_page(name, user, now)?;
            if mode & 0o7777 == AWAIT_HOLDER {
                state.screen.change_lifetime(page, LifetimeRequest::Held, now);
            }
            Ok(Node::of(Kind::Folder(Folder::Page), page.0))
        })
    }

    /// For links and device nodes.
    pub fn refuse_to_make(&mut self, place: Place, now: Instant) -> Error {
        self.refuse_at(place, FIXED, now)
    }

    pub fn refuse_exchange(&mut self, place: Place, now: Instant) -> Error {
        self.refuse_at(
            place,
            Refusal::Invalid("names cannot be exchanged; rename one onto the other".into()).into(),
            now,
        )
    }

    fn refuse_at(&mut self, place: Place, error: Error, now: Instant) -> Error {
        let Err(error) = self.change_name(place, now, |_, _, _| Err::<Infallible, Error>(error));
        error
    }

    /// Both `unlink` and `rmdir`: the kernel has checked which is due.
    pub fn remove(&mut self, place: Place, user: User, now: Instant) -> Result<()> {
        self.change_name(place, now, |fs, State { screen, .. }, name| {
            let node = fs.owned(place.0, name, user, screen)?;
            match node.kind() {
                Kind::Glyph => screen.remove_glyph(node.glyph()),
                Kind::Scratch => _ = fs.scratch.remove(node),
                Kind::Folder(Folder::Page) => screen.remove_page(node.page(), now),
                // A page's files go with the page. Pretending here is what lets `rm -r` get that far.
                _ if node.page() != PageId::TOP => {}
                _ => return Err(FIXED),
            }
            Ok(())
        })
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

    /// The kernel guards files by their mode, but would let anyone who may write a folder remove what is in it.
    pub(super) fn owned(&self, folder: Node, name: &str, user: User, screen: &Screen) -> Result<Node> {
        let node = self.tree(screen).child(folder, name).ok_or(Error::NotFound)?;
        let owns =
            |node: Node| user == User::ROOT || self.access.of(node, self.tree(screen)).is_ok_and(|it| it.uid == user.0);
        if node.kind() == Kind::Scratch && !owns(node) && !owns(folder) {
            return Err(Error::NotPermitted("it is another user's scratch file; choose another name"));
        }
        if node.page() != PageId::TOP && !owns(node) {
            return Err(Error::NotPermitted("it is another user's page; make one of your own"));
        }
        Ok(node)
    }

    /// Runs `change` on the name of a place, and reports why it failed.
    pub(super) fn change_name<T>(
        &mut self,
        (folder, name): Place,
        now: Instant,
        change: impl FnOnce(&mut Self, &mut State, &str) -> Result<T>,
    ) -> Result<T> {
        self.edit(now, |fs, state| {
            let changed = fs.check_running().and(utf8(name)).and_then(|name| change(fs, state, name));
            match &changed {
                Ok(_) => fs.forget_removed(&state.screen),
                Err(error) => {
                    let path =
                        format!("{}/{}", fs.tree(&state.screen).path(folder), name.to_string_lossy().escape_debug());
                    fs.report_error(state, path.trim_start_matches('/'), error);
                }
            }
            changed
        })
    }

    /// For bytes, and then for pages and glyphs.
    pub fn space(&self, user: User) -> [Space; 2] {
        let screen = &self.shared.lock().screen;
        [self.room(screen).text_space(user), self.room(screen).file_space(user)]
    }

    /// Apart from scratch files, only a glyph's file can be made. For other names it explains why not.
    pub(super) fn make_glyph(&self, folder: Node, name: &str, user: User, screen: &mut Screen) -> Result<Node> {
        let is_number = |text: &str| text.parse::<u32>().is_ok();
        match folder.kind() {
            Kind::Folder(Folder::Glyphs) => {
                self.room(screen).check_for_glyph(user)?;
                Ok(Node::of(Kind::Glyph, screen.add_glyph(name, user)?.0))
            }
            _ if self.tree(screen).kept_row(folder, name).is_some() => {
                Err(Error::NotPermitted("that row is beyond this page's size; write smaller fonts to its file font"))
            }
            Kind::Folder(Folder::Root | Folder::Page) if name.strip_prefix("line").is_some_and(is_number) => {
                Err(Error::NoSuchRow(screen.grid(folder.page()).size()))
            }
            Kind::Folder(Folder::Root | Folder::Page) if name == "keys" => {
                Err(Error::NotPermitted("this display has no keys; start lcdfs with --keys"))
            }
            Kind::Folder(Folder::Root | Folder::Page) if name == "image" => {
                Err(Error::NotPermitted("a character display shows no pictures; draw small shapes with glyphs/"))
            }
            _ => Err(FIXED),
        }
    }
}

pub(super) fn takes_scratch(folder: Node, name: &str) -> bool {
    match folder.kind() {
        Kind::Folder(Folder::Pages) => false,
        Kind::Folder(Folder::Glyphs) => Character::parse(name).is_none(),
        _ => true,
    }
}

pub(super) fn utf8(name: &OsStr) -> Result<&str> {
    Ok(name.to_str().ok_or_else(|| Refusal::invalid(&name.to_string_lossy(), "names must be UTF-8"))?)
}
