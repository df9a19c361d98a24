//! Open files, and how much of the daemon's memory each user's may take.

use std::time::Instant;

use super::keys::KeyStream;
use super::order::Sequence;
use super::reading::Reading;
use super::tree::Kind;
use super::writing::Writing;
use super::{Error, Fs, Node, Result};
use crate::screen::quota::{Quota, User};
use crate::screen::shared::State;
use crate::screen::{Holder, Refusal};

const DESCRIPTORS: Quota = Quota { limit: 4096, reserve: 256 };
/// Bytes that descriptors hold between calls.
const HELD: Quota = Quota { limit: 1 << 20, reserve: 256 << 10 };
/// Each may hold a little regardless, so that a user's hoarding does not stop even that user's ordinary writes.
const ALWAYS_HELD: usize = 256;
const HOARDING: Refusal = Refusal::Full("open files hold over 1 MiB of unfinished text; finish or close some");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct HandleId(pub u64);

/// The flags of `open`.
#[derive(Clone, Copy, Debug, Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent flags")]
pub struct Opening {
    pub read: bool,
    pub write: bool,
    pub append: bool,
    pub truncate: bool,
    /// Tools that walk a tree, like `cp -r` and `grep -r`, set it. They must not wait for keys.
    pub no_follow: bool,
}

impl From<HandleId> for Holder {
    fn from(id: HandleId) -> Self {
        Self(id.0)
    }
}

pub(super) struct Handle {
    pub id: HandleId,
    pub node: Node,
    pub user: User,
    pub opening: Opening,
    pub writing: Writing,
    pub reading: Option<Reading>,
    pub keys: Option<KeyStream>,
}

impl Handle {
    fn held(&self) -> usize {
        self.writing.held() + self.reading.as_ref().map_or(0, Reading::held)
    }

    /// Its place in the order of writes, while it has collected something that a pause will bring.
    fn pending(&self) -> Option<Sequence> {
        self.writing.due.map(|_| self.writing.sequence)
    }
}

impl Fs {
    pub fn open(&mut self, node: Node, opening: Opening, user: User, now: Instant) -> Result<HandleId> {
        self.edit(now, |fs, state| {
            node.name(&state.screen).ok_or(Error::NotFound)?;
            if (opening.write || opening.truncate) && !node.is_writable() {
                return Err(fs.refuse(state, node, Error::ReadOnly));
            }
            if opening.truncate && fs.ended {
                return Err(fs.refuse(state, node, Error::Ended));
            }
            if DESCRIPTORS.room(&fs.descriptors, user) == 0 {
                return Err(fs.refuse(state, node, Error::TooManyOpen));
            }
            if node.kind() == Kind::Scratch && opening.truncate {
                state.screen.resize_scratch(node.scratch_id(), 0)?;
            }
            fs.descriptors.add(user, 1);
            fs.order.note_request();
            let writing = Writing::new(opening.truncate && node.kind() != Kind::Scratch, fs.order.next());
            fs.last_handle += 1;
            let id = HandleId(fs.last_handle);
            let gets_presses = node.is_stream() && opening.read && !opening.no_follow;
            let keys = if gets_presses { state.screen.add_key_reader(node.page()).map(KeyStream::new) } else { None };
            fs.handles.insert(id, Handle { id, node, user, opening, writing, reading: None, keys });
            Ok(id)
        })
    }

    /// One copy of the descriptor was closed, perhaps by a child process that never wrote to it.
    pub fn close(&mut self, id: HandleId) {
        if let Some(handle) = self.handles.get_mut(&id) {
            handle.writing.closed = true;
        }
    }

    /// The last copy was closed. The kernel does not tell the writer how this went.
    pub fn release(&mut self, id: HandleId, now: Instant) {
        self.order.note_release();
        self.edit(now, |fs, state| {
            // A failure has been noted in `status`, which is all that can be done.
            _ = fs.with_handle(id, state, |fs, handle, state| fs.finish(handle, state, now));
            let Some(handle) = fs.take(id) else { return };
            fs.descriptors.remove(handle.user, 1);
            if let Some(stream) = &handle.keys {
                state.screen.remove_key_reader(&stream.reader);
            }
            if state.screen.page(handle.node.page()).is_some_and(|page| page.is_held_by(id.into())) {
                state.screen.remove_page(handle.node.page(), now);
                fs.order.forget_removed(&state.screen);
            }
        });
    }

    /// Fails if `handle`, which has been taken out by [`Self::with_handle`], holds more than its user may.
    pub(super) fn check_held(&self, handle: &Handle) -> Result<()> {
        let held = handle.held();
        if held > ALWAYS_HELD && held > HELD.room(&self.held, handle.user) { Err(HOARDING.into()) } else { Ok(()) }
    }

    pub(super) fn handle(&self, id: HandleId) -> Result<&Handle> {
        self.handles.get(&id).ok_or(Error::NotOpen)
    }

    /// Runs `work` on a handle, keeping the accounts of it, and noting why it failed.
    pub(super) fn with_handle<T>(
        &mut self,
        id: HandleId,
        state: &mut State,
        work: impl FnOnce(&mut Self, &mut Handle, &mut State) -> Result<T>,
    ) -> Result<T> {
        let mut handle = self.take(id).ok_or(Error::NotOpen)?;
        let result = work(self, &mut handle, state).map_err(|error| self.refuse(state, handle.node, error));
        self.held.add(handle.user, handle.held());
        if let Some(sequence) = handle.pending() {
            self.order.pending.insert(sequence, (id, handle.node));
        }
        self.handles.insert(id, handle);
        result
    }

    fn take(&mut self, id: HandleId) -> Option<Handle> {
        let handle = self.handles.remove(&id)?;
        self.held.remove(handle.user, handle.held());
        if let Some(sequence) = handle.pending() {
            self.order.pending.remove(&sequence);
        }
        Some(handle)
    }
}
