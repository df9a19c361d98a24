//! Looking up, listing, making, renaming and removing.

use std::convert::Infallible;
use std::ffi::OsStr;
use std::time::Instant;

use super::scratch::{Creation, is_scratch_name};
use super::tree::{Folder, Kind};
use super::{Error, Fs, Node, Result};
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{LifetimeRequest, PageId, Refusal, Screen};
use crate::text::Character;

const FIXED: Error = Error::NotPermitted(
    "only pages, glyphs and scratch files can be made, renamed or removed; check the name, or end it in .tmp",
);

/// The mode for `mkdir` that makes a page which goes unless it is soon held. It is of no use for an ordinary folder,
/// and no umask changes it.
const AWAIT_HOLDER: u16 = 0o1000;

/// A name in a folder.
pub type Place<'a> = (Node, &'a OsStr);

impl Fs {
    pub fn lookup(&self, parent: Node, name: &OsStr) -> Result<Node> {
        name.to_str().and_then(|name| parent.child(name, &self.shared.lock().screen)).ok_or(Error::NotFound)
    }

    pub fn list(&self, folder: Node) -> Vec<(Node, String)> {
        let screen = &self.shared.lock().screen;
        folder.children(screen).into_iter().filter_map(|node| Some((node, node.name(screen)?.into()))).collect()
    }

    pub fn create(&mut self, place: Place, creation: Creation, user: User, now: Instant) -> Result<Node> {
        let folder = place.0;
        self.change(place, now, |_, state, name| {
            if creation.makes_scratch(name) && takes_scratch(folder, name) {
                return creation.make(folder, name, user, &mut state.screen);
            }
            make_lasting(folder, name, user, &mut state.screen)
        })
    }

    pub fn make_folder(&mut self, place: Place, mode: u16, user: User, now: Instant) -> Result<Node> {
        self.change(place, now, |_, state, name| {
            if place.0.kind() != Kind::Folder(Folder::Pages) {
                return Err(FIXED);
            }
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
        let Err(error) = self.change(place, now, |_, _, _| Err::<Infallible, Error>(error));
        error
    }

    /// Both `unlink` and `rmdir`: the kernel has checked which is due.
    pub fn remove(&mut self, place: Place, user: User, now: Instant) -> Result<()> {
        self.change(place, now, |fs, State { screen, .. }, name| {
            let node = fs.owned(place.0, name, user, screen)?;
            match node.kind() {
                Kind::Glyph => screen.remove_glyph(node.glyph()),
                Kind::Scratch => screen.remove_scratch(node.scratch_id()),
                Kind::Folder(Folder::Page) => screen.remove_page(node.page(), now),
                // A page's files go with the page. Pretending here is what lets `rm -r` get that far.
                _ if node.page() != PageId::TOP => {}
                _ => return Err(FIXED),
            }
            Ok(())
        })
    }

    pub fn rename(&mut self, from: Place, to: Place, user: User, now: Instant) -> Result<()> {
        self.change(from, now, |fs, state, name| {
            let node = fs.owned(from.0, name, user, &state.screen)?;
            let new_name = utf8(to.1)?;
            match node.kind() {
                _ if from.0 != to.0 => Err(Error::NotPermitted("it can be renamed only within its folder")),
                Kind::Glyph => Ok(state.screen.rename_glyph(node.glyph(), new_name)?),
                Kind::Folder(Folder::Page) => Ok(state.screen.rename_page(node.page(), new_name)?),
                Kind::Scratch => fs.rename_scratch(node, (to.0, new_name), user, state, now),
                _ => Err(FIXED),
            }
        })
    }

    fn rename_scratch(
        &mut self,
        node: Node,
        to: (Node, &str),
        user: User,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        let (folder, name) = to;
        match folder.child(name, &state.screen) {
            Some(target) if target.kind() != Kind::Scratch => self.save_onto(node, target, user, state, now),
            Some(_) => {
                let replaced = self.owned(folder, name, user, &state.screen)?;
                state.screen.remove_scratch(replaced.scratch_id());
                Ok(state.screen.rename_scratch(node.scratch_id(), name)?)
            }
            None if is_scratch_name(name) && takes_scratch(folder, name) => {
                Ok(state.screen.rename_scratch(node.scratch_id(), name)?)
            }
            None => {
                let glyph = make_lasting(folder, name, user, &mut state.screen)?;
                self.save_onto(node, glyph, user, state, now).inspect_err(|_| state.screen.remove_glyph(glyph.glyph()))
            }
        }
    }

    /// The kernel guards files by their mode, but would let anyone who may write a folder remove what is in it.
    fn owned(&self, folder: Node, name: &str, user: User, screen: &Screen) -> Result<Node> {
        let node = folder.child(name, screen).ok_or(Error::NotFound)?;
        let owns = |node: Node| user == User::ROOT || self.access.of(node, screen).is_ok_and(|it| it.uid == user.0);
        if node.kind() == Kind::Scratch && !owns(node) && !owns(folder) {
            return Err(Error::NotPermitted("it is another user's scratch file; choose another name"));
        }
        if node.page() != PageId::TOP && !owns(node) {
            return Err(Error::NotPermitted("it is another user's page; make one of your own"));
        }
        Ok(node)
    }

    fn change<T>(
        &mut self,
        (folder, name): Place,
        now: Instant,
        change: impl FnOnce(&mut Self, &mut State, &str) -> Result<T>,
    ) -> Result<T> {
        self.edit(now, |fs, state| {
            let changed = fs.check_running().and(utf8(name)).and_then(|name| change(fs, state, name));
            match &changed {
                Ok(_) => fs.order.forget_removed(&state.screen),
                Err(error) => {
                    let path = format!("{}/{}", folder.path(&state.screen), name.to_string_lossy().escape_debug());
                    fs.complain(state, path.trim_start_matches('/'), error);
                }
            }
            changed
        })
    }
}

fn takes_scratch(folder: Node, name: &str) -> bool {
    match folder.kind() {
        Kind::Folder(Folder::Pages) => false,
        Kind::Folder(Folder::Glyphs) => Character::parse(name).is_none(),
        _ => true,
    }
}

/// Only a glyph's file can be made.
fn make_lasting(folder: Node, name: &str, user: User, screen: &mut Screen) -> Result<Node> {
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    match folder.kind() {
        Kind::Folder(Folder::Glyphs) => Ok(Node::of(Kind::Glyph, screen.add_glyph(name, user)?.0)),
        Kind::Folder(Folder::Root | Folder::Page) if name.strip_prefix("line").is_some_and(is_number) => {
            Err(Error::NoSuchRow(screen.features().size))
        }
        Kind::Folder(Folder::Root | Folder::Page) if name == "keys" => {
            Err(Error::NotPermitted("this display has no keys; start lcdfs with --keys"))
        }
        _ => Err(FIXED),
    }
}

fn utf8(name: &OsStr) -> Result<&str> {
    Ok(name.to_str().ok_or_else(|| Refusal::invalid(&name.to_string_lossy(), "names must be UTF-8"))?)
}
