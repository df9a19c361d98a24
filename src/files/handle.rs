//! Open files, and how much of the daemon's memory each user's may take.

use std::collections::BTreeMap;

use super::error::{Error, Result};
use super::key_stream::KeyStream;
use super::node::{Kind, Node};
use super::opening::Opening;
use super::order::{Sequence, WriteOrigin};
use super::snapshot::Snapshot;
use super::writing::{Progress, Writing};
use crate::screen::quota::{Quota, Usage, User};
use crate::screen::{Holder, Refusal};

const DESCRIPTORS: Quota = Quota { limit: 4096, reserve: 256 };
/// Bytes that descriptors keep between calls.
const BUFFERED: Quota = Quota { limit: 1 << 20, reserve: 256 << 10 };
/// Each may buffer this much regardless, so that short writes still work for a user who has reached the limit.
const ALWAYS_BUFFERED: usize = 256;
const TOO_MUCH_BUFFERED: Refusal = Refusal::Full("open files hold over 1 MiB of unfinished text; finish or close some");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct HandleId(pub u64);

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
    pub snapshot: Option<Snapshot>,
    pub keys: Option<KeyStream>,
}

impl Handle {
    pub fn origin(&self) -> WriteOrigin {
        WriteOrigin { node: self.node, user: self.user, sequence: self.writing.sequence }
    }

    pub fn starts_afresh(&self, offset: u64) -> bool {
        let kind = self.node.kind();
        if self.opening.append {
            // An appender's offset is the size that the kernel last saw, which says nothing.
            self.writing.progress == Progress::Settled && !kind.writes_rows()
        } else {
            offset == 0 && kind != Kind::Console
        }
    }

    fn buffered(&self) -> usize {
        self.writing.buffered() + self.snapshot.as_ref().filter(|it| !it.is_picture).map_or(0, Snapshot::buffered)
    }

    pub fn picture_bytes(&self) -> usize {
        let being_read = self.snapshot.as_ref().filter(|it| it.is_picture).map_or(0, Snapshot::buffered);
        self.writing.picture.incoming.pending().len() + being_read
    }

    /// For the writer of a scratch file that has been renamed onto `node`.
    pub fn redirect(&mut self, node: Node, writing: Writing) {
        self.node = node;
        // An appender's offsets count the bytes of the scratch file, just like another writer's.
        self.opening.append = false;
        self.writing = writing;
    }

    /// Its place in the order of writes, while it has collected something that takes effect at a pause.
    fn pending(&self) -> Option<Sequence> {
        self.writing.due.map(|_| self.writing.sequence)
    }
}

/// All open files. To change one, [take](Self::take) it out and [put](Self::put) it back, which keeps the accounts.
#[derive(Default)]
pub(super) struct Handles {
    /// Boxed, since each request takes one out and puts it back.
    open: BTreeMap<HandleId, Box<Handle>>,
    last_id: u64,
    descriptors: Usage,
    buffered: Usage,
    picture_bytes: Usage,
    pending: BTreeMap<Sequence, (HandleId, Node)>,
}

impl Handles {
    pub fn check_room(&self, user: User) -> Result<()> {
        if DESCRIPTORS.room(&self.descriptors, user) == 0 { Err(Error::TooManyOpen) } else { Ok(()) }
    }

    pub fn add(
        &mut self,
        node: Node,
        user: User,
        opening: Opening,
        writing: Writing,
        keys: Option<KeyStream>,
    ) -> HandleId {
        self.last_id += 1;
        let id = HandleId(self.last_id);
        self.descriptors.add(user, 1);
        self.put(Box::new(Handle { id, node, user, opening, writing, snapshot: None, keys }));
        id
    }

    pub fn remove(&mut self, id: HandleId) -> Result<Box<Handle>> {
        let handle = self.take(id)?;
        self.descriptors.remove(handle.user, 1);
        Ok(handle)
    }

    pub fn get(&self, id: HandleId) -> Result<&Handle> {
        self.open.get(&id).map(Box::as_ref).ok_or(Error::NotOpen)
    }

    pub fn all(&self) -> impl Iterator<Item = &Handle> {
        self.open.values().map(Box::as_ref)
    }

    pub fn key_stream(&mut self, id: HandleId) -> Option<&mut KeyStream> {
        self.open.get_mut(&id)?.keys.as_mut()
    }

    pub fn note_closed(&mut self, id: HandleId) {
        if let Some(handle) = self.open.get_mut(&id) {
            handle.writing.closed = true;
        }
    }

    /// Those that have collected something which takes effect at a pause, by the order of their writes.
    pub fn pending(&self) -> &BTreeMap<Sequence, (HandleId, Node)> {
        &self.pending
    }

    pub fn take(&mut self, id: HandleId) -> Result<Box<Handle>> {
        let handle = self.open.remove(&id).ok_or(Error::NotOpen)?;
        self.buffered.remove(handle.user, handle.buffered());
        self.picture_bytes.remove(handle.user, handle.picture_bytes());
        if let Some(sequence) = handle.pending() {
            self.pending.remove(&sequence);
        }
        Ok(handle)
    }

    pub fn put(&mut self, handle: Box<Handle>) {
        self.buffered.add(handle.user, handle.buffered());
        self.picture_bytes.add(handle.user, handle.picture_bytes());
        if let Some(sequence) = handle.pending() {
            self.pending.insert(sequence, (handle.id, handle.node));
        }
        self.open.insert(handle.id, handle);
    }

    /// Of the pictures that `user` is writing or reading.
    pub fn picture_bytes(&self, user: User) -> usize {
        self.picture_bytes.of(user)
    }

    /// Fails if `handle`, which has been taken out, buffers more than its user may.
    pub fn check_buffered(&self, handle: &Handle) -> Result<()> {
        let allowed = || BUFFERED.room(&self.buffered, handle.user);
        let buffered = handle.buffered();
        if buffered > ALWAYS_BUFFERED && buffered > allowed() { Err(TOO_MUCH_BUFFERED.into()) } else { Ok(()) }
    }
}
