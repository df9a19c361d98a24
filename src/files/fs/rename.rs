//! `rename`, which is also how a scratch file is saved.

use std::time::Instant;

use super::Fs;
use super::names::{FIXED, Place, takes_scratch, utf8};
use crate::files::collect::{Collector, Moment};
use crate::files::error::{Error, Result};
use crate::files::handle::HandleId;
use crate::files::node::{Folder, Kind, Node};
use crate::files::opening::Opening;
use crate::files::order::WriteOrigin;
use crate::files::scratch::is_scratch_name;
use crate::files::writing::Writing;
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{Holder, MAX_VALUE, Refusal};

/// The most bytes that can be renamed onto `at`. All of its lines are laid out, in one request for which others wait.
const MAX_PATCHES: usize = 8 << 10;

impl Fs {
    pub fn rename(&mut self, from: Place, to: Place, user: User, now: Instant) -> Result<()> {
        self.change_name(from, now, |fs, state, name| {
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
        match self.tree(&state.screen).child(folder, name) {
            Some(target) if target.kind() != Kind::Scratch => return self.save_onto(node, target, user, state, now),
            Some(_) => _ = self.scratch.remove(self.owned(folder, name, user, &state.screen)?),
            None if is_scratch_name(name) && takes_scratch(folder, name) => {}
            None => {
                let glyph = self.make_glyph(folder, name, user, &mut state.screen)?;
                let saved = self.save_onto(node, glyph, user, state, now);
                return saved.inspect_err(|_| state.screen.remove_glyph(glyph.glyph()));
            }
        }
        self.scratch.get_mut(node)?.name = name.into();
        Ok(())
    }

    /// Writes what is in `scratch` to `target` as one value, and removes it. If that fails, both stay as they were.
    ///
    /// A program that still has it open may have more in its buffer. Its descriptor goes on writing to `target`.
    fn save_onto(&mut self, scratch: Node, target: Node, user: User, state: &mut State, now: Instant) -> Result<()> {
        if !target.is_writable() || matches!(target.kind(), Kind::Keys | Kind::Lifetime) {
            return Err(Error::NotPermitted("nothing can be renamed onto keys, lifetime or a file that is only read"));
        }
        self.catch_up(|other| other.overlaps(target), state, now);
        let writers = self.writers_of(scratch);
        let origin = WriteOrigin { node: target, user, sequence: self.order.next() };
        if target.kind() == Kind::Image {
            self.save_picture(scratch, &writers, origin, state, now)?;
        } else {
            self.save_text(scratch, &writers, origin, state, now)?;
        }
        self.status.writes += 1;
        self.scratch.remove(scratch);
        Ok(())
    }

    fn save_text(
        &mut self,
        scratch: Node,
        writers: &[HandleId],
        origin: WriteOrigin,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        let target = origin.node;
        let bytes = self.scratch.get(scratch).ok_or(Refusal::Gone)?.bytes.clone();
        if bytes.len() > MAX_VALUE {
            return Err(Refusal::TooLong.into());
        }
        if target.kind() == Kind::At && bytes.len() > MAX_PATCHES {
            return Err(Error::TooManyPatches);
        }
        // Only `lifetime` has a use for a holder.
        let mut collector = Collector::new(target, Opening::default(), Holder(0), &state.screen);
        if !bytes.is_empty() {
            let mut edits = collector.push(&bytes, 0, &state.screen, &*self.preview)?;
            let moment = if writers.is_empty() { Moment::Release } else { Moment::Sync };
            let settled = collector.settle(moment, &state.screen);
            if let Some(refusal) = settled.unfinished.filter(|_| writers.is_empty()) {
                return Err(refusal.into());
            }
            edits.extend(settled.edits);
            self.apply(edits, origin, state, now)?;
            self.warn_of_bad_bytes(&mut collector, target, state);
        } else if writers.is_empty() {
            self.apply(Collector::emptied(target, &state.screen), origin, state, now)?;
        }

        let collected = (!bytes.is_empty()).then_some(&collector);
        for &id in writers {
            // The rename has happened, so a failure can only be noted in `status`.
            _ = self.hand_over(id, origin, collected, state);
        }
        Ok(())
    }

    fn writers_of(&self, scratch: Node) -> Vec<HandleId> {
        let writers = self.handles.all().filter(|handle| handle.node == scratch && handle.opening.write);
        writers.map(|handle| handle.id).collect()
    }

    /// Turns a writer of a scratch file into one that has truncated the file of `save`, and written `collected` to it.
    fn hand_over(
        &mut self,
        id: HandleId,
        save: WriteOrigin,
        collected: Option<&Collector>,
        state: &mut State,
    ) -> Result<()> {
        self.with_handle(id, state, |fs, handle, _| {
            let writing = match collected {
                Some(collector) => Writing::continuing(collector.clone(), save.sequence),
                None => Writing::new(true, save.sequence),
            };
            handle.redirect(save.node, writing);
            fs.handles.check_buffered(handle).inspect_err(|_| handle.writing = Writing::new(false, save.sequence))
        })
    }
}
