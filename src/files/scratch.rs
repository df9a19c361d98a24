//! Saving a file as editors and careful programs do: by writing a scratch file, and renaming it.

use std::sync::Arc;
use std::time::Instant;

use super::collect::{Collector, Moment};
use super::order::WriteOrigin;
use super::tree::Kind;
use super::writing::Writing;
use super::{Error, Fs, HandleId, Node, Opening, Result};
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{Holder, Refusal, ScratchFile, Screen};

/// The mode that `mkstemp` asks for.
const PRIVATE: u16 = 0o600;

/// How a program asks for a new file.
#[derive(Clone, Copy, Debug)]
pub struct Creation {
    pub exclusive: bool,
    pub mode: u16,
}

impl Creation {
    /// Any other new name is more likely a slip, which must not pass in silence.
    pub(super) fn makes_scratch(self, name: &str) -> bool {
        self.exclusive && self.mode == PRIVATE || is_scratch_name(name)
    }

    pub(super) fn make(self, folder: Node, name: &str, maker: User, screen: &mut Screen) -> Result<Node> {
        let file = ScratchFile {
            folder: folder.inode(),
            page: folder.page(),
            name: name.into(),
            maker,
            mode: self.mode & 0o666 | PRIVATE,
            bytes: Arc::default(),
        };
        Ok(Node::of(Kind::Scratch, screen.add_scratch(file)?.0))
    }
}

#[expect(clippy::case_sensitive_file_extension_comparisons, reason = "the manual names just this ending")]
pub(super) fn is_scratch_name(name: &str) -> bool {
    name.starts_with('.') || name.ends_with(".tmp") || name.ends_with('~')
}

impl Fs {
    /// Writes what is in `scratch` to `target` as one value, and removes it. If that fails, both stay as they were.
    ///
    /// A program that still has it open may have more in its buffer. Its descriptor goes on writing to `target`.
    pub(super) fn save_onto(
        &mut self,
        scratch: Node,
        target: Node,
        user: User,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        if !target.is_writable() || matches!(target.kind(), Kind::Keys | Kind::Lifetime) {
            return Err(Error::NotPermitted("nothing can be renamed onto keys, lifetime or a file that is only read"));
        }
        self.catch_up(|other| other.overlaps(target), state, now);
        let bytes = scratch.scratch(&state.screen).ok_or(Refusal::Gone)?.bytes.clone();
        let writers = self.writers_of(scratch);
        let origin = WriteOrigin { node: target, user, sequence: self.order.next() };
        // Only `lifetime` has a use for a holder.
        let mut collector = Collector::new(target, Opening::default(), Holder(0), &state.screen);
        if !bytes.is_empty() {
            let mut edits = collector.push(&bytes, 0, &state.screen, &*self.about.preview)?;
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
        self.writes += 1;
        state.screen.remove_scratch(scratch.scratch_id());

        let collected = (!bytes.is_empty()).then_some(&collector);
        for id in writers {
            // The rename has happened, so a failure can only be noted in `status`.
            _ = self.hand_over(id, origin, collected, state);
        }
        Ok(())
    }

    fn writers_of(&self, scratch: Node) -> Vec<HandleId> {
        let writers = self.handles.values().filter(|handle| handle.node == scratch && handle.opening.write);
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
            handle.node = save.node;
            // An appender's offsets count the bytes of the scratch file, just like another writer's.
            handle.opening.append = false;
            handle.writing = match collected {
                Some(collector) => Writing::continuing(collector.clone(), save.sequence),
                None => Writing::new(true, save.sequence),
            };
            fs.check_held(handle).inspect_err(|_| handle.writing = Writing::new(false, save.sequence))
        })
    }
}
