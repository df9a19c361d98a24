//! Open files: when what they have collected takes effect, and the snapshots that they read.

use std::time::{Duration, Instant};

use super::collect::{Collector, Moment};
use super::tree::Kind;
use super::{Error, Fs, Node, Result};
use crate::screen::{Edit, Refusal};

/// The most bytes that the kernel passes on at once. It splits a longer `write`.
pub const WRITE_PIECE: usize = 4096;
/// After this long without more, what has been collected takes effect.
const PAUSE: Duration = Duration::from_millis(50);
const MAX_HANDLES: usize = 4096;
/// What all descriptors together may hold between calls. Each may hold a little regardless, so that hoarders
/// cannot stop ordinary writers.
const MAX_HELD: usize = 1 << 20;
const ALWAYS_HELD: usize = 256;
const HOARDING: Refusal = Refusal::Full("open files hold over 1 MiB of unfinished text; finish or close some");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct HandleId(pub u64);

#[derive(Clone, Copy, Debug, Default)]
pub struct Opening {
    pub write: bool,
    pub append: bool,
    pub truncate: bool,
}

/// What a descriptor has read of a snapshot.
#[derive(Default)]
pub(super) struct Reading {
    /// Where `rest` starts. What lies before it has been read, and is no longer kept.
    start: usize,
    rest: Vec<u8>,
    /// Whether a read has come up short, which tells the reader that it has it all.
    pub exhausted: bool,
    pub version: u64,
}

pub(super) struct Handle {
    pub node: Node,
    append: bool,
    /// Truncated, and not written since.
    emptied: bool,
    collector: Option<Collector>,
    /// When what has been collected takes effect by itself.
    due: Option<Instant>,
    /// A copy of the descriptor has been closed since the last write.
    closed: bool,
    /// What has been collected took effect as a whole value.
    settled: bool,
    /// A refusal of a later piece reaches the writer as a short count, so its retry of that piece must fail too.
    mid_write: bool,
    refused: Option<(Vec<u8>, Error)>,
    pub reading: Option<Reading>,
}

impl Handle {
    pub fn closed_collector(&self) -> Option<&Collector> {
        self.collector.as_ref().filter(|_| self.closed && self.due.is_some())
    }

    fn held(&self) -> usize {
        self.collector.as_ref().map_or(0, Collector::held)
            + self.refused.as_ref().map_or(0, |(piece, _)| piece.len())
            + self.reading.as_ref().map_or(0, |reading| reading.rest.len())
    }
}

impl Fs {
    pub fn open(&mut self, node: Node, opening: Opening) -> Result<HandleId> {
        node.name(&self.shared.lock().screen).ok_or(Error::NotFound)?;
        if (opening.write || opening.truncate) && !node.is_writable() {
            return Err(Error::ReadOnly);
        }
        if self.handles.len() >= MAX_HANDLES {
            return self.noting(node, Err(Error::TooManyOpen));
        }
        self.last_handle += 1;
        let handle = Handle {
            node,
            append: opening.append,
            emptied: opening.truncate,
            collector: None,
            due: None,
            closed: false,
            settled: false,
            mid_write: false,
            refused: None,
            reading: None,
        };
        self.handles.insert(HandleId(self.last_handle), handle);
        Ok(HandleId(self.last_handle))
    }

    pub fn read(&mut self, id: HandleId, offset: u64, size: usize, now: Instant) -> Result<Vec<u8>> {
        let (node, offset) = (self.handle(id)?.node, usize::try_from(offset).unwrap_or(usize::MAX));
        let continues = self.handle(id)?.reading.as_ref().is_some_and(|reading| offset > 0 && offset >= reading.start);
        let fresh = if continues { None } else { Some((self.version(node, now), self.content(node, now)?)) };
        self.with_handle(id, |fs, handle| {
            if let Some((version, rest)) = fresh {
                handle.reading = Some(Reading { rest, version, ..Reading::default() });
            }
            let reading = handle.reading.get_or_insert_default();
            let from = reading.rest.len().min(offset - reading.start);
            let bytes = reading.rest[from..].iter().take(size).copied().collect::<Vec<u8>>();
            reading.exhausted = bytes.len() < size;
            if from + bytes.len() == reading.rest.len() {
                reading.start += std::mem::take(&mut reading.rest).len();
            }
            fs.check_held(handle).inspect_err(|_| handle.reading = None)?;
            Ok(bytes)
        })
    }

    pub fn write(&mut self, id: HandleId, offset: u64, bytes: &[u8], now: Instant) -> Result<()> {
        self.writes += 1;
        self.with_handle(id, |fs, handle| {
            (handle.emptied, handle.closed) = (false, false);
            let mid_write = std::mem::replace(&mut handle.mid_write, bytes.len() == WRITE_PIECE);
            if let Some((_, error)) = handle.refused.take().filter(|(piece, _)| piece == bytes) {
                return Err(error);
            }
            fs.collect(handle, offset, bytes, now).inspect_err(|error| {
                (handle.collector, handle.due, handle.mid_write) = (None, None, false);
                handle.refused = (mid_write && fs.held < MAX_HELD).then(|| (bytes.to_vec(), error.clone()));
            })
        })
    }

    fn collect(&mut self, handle: &mut Handle, offset: u64, bytes: &[u8], now: Instant) -> Result<()> {
        let mut state = self.shared.at(now);
        handle.node.name(&state.screen).ok_or(Refusal::Gone)?;
        // An appender's offset is the size that the kernel last saw, which says nothing.
        let is_value = matches!(handle.node.kind(), Kind::Setting(_) | Kind::Slot(_) | Kind::Glyph | Kind::Alert);
        if if handle.append { handle.settled && is_value } else { offset == 0 && handle.node.kind() != Kind::Console } {
            handle.collector = None;
        }
        let collector =
            handle.collector.get_or_insert_with(|| Collector::new(handle.node, handle.append, &state.screen));
        let edits = collector.push(bytes, offset, &state.screen)?;
        // What takes effect later cannot fail then, when no one would hear of it.
        if collector.is_pending() && !state.screen.has_room_for(collector.held() + bytes.len()) {
            let (later, _) = collector.clone().settle(Moment::Release, &state.screen);
            state.screen.check_room(&[edits.clone(), later].concat(), now)?;
        }
        handle.due = match handle.due {
            _ if !collector.is_pending() => None,
            // A stream that never pauses must not keep a cleared console waiting.
            Some(due) if handle.node.kind() == Kind::Console && edits.is_empty() => Some(due),
            _ => Some(now + PAUSE),
        };
        handle.settled = false;
        self.check_held(handle)?;
        if state.screen.apply(edits, now)? {
            self.shared.commit(state);
        }
        if handle.due.is_some() && !std::mem::replace(&mut self.ticking, true) {
            self.shared.announce();
        }
        Ok(())
    }

    /// Truncation shows nothing by itself, so that `slow-command > line0` keeps the old text until the new arrives.
    pub fn truncate(&mut self, node: Node, id: Option<HandleId>, size: u64, now: Instant) -> Result<()> {
        match id {
            _ if !node.is_writable() => Err(Error::ReadOnly),
            _ if size > 0 => Ok(()),
            Some(id) => self.with_handle(id, |_, handle| {
                (handle.emptied, handle.collector, handle.due) = (true, None, None);
                Ok(())
            }),
            None => self.empty(node, now),
        }
    }

    /// One copy of the descriptor was closed, perhaps by a child process that never wrote to it.
    pub fn close(&mut self, id: HandleId) {
        self.handles.get_mut(&id).into_iter().for_each(|handle| handle.closed = true);
    }

    /// The last copy was closed. The kernel does not tell the writer how this went.
    pub fn release(&mut self, id: HandleId, now: Instant) {
        _ = self.with_handle(id, |fs, handle| {
            if handle.emptied { fs.empty(handle.node, now) } else { fs.settle(handle, Moment::Release, now) }
        });
        self.held -= self.handles.remove(&id).map_or(0, |handle| handle.held());
    }

    /// Lets all that has been collected take effect, as the daemon ends.
    pub fn settle_all(&mut self, now: Instant) {
        self.settle_where(|_| true, now);
    }

    /// Lets what is due take effect. Returns when to call this again; an earlier need is announced.
    pub fn tick(&mut self, now: Instant) -> Option<Instant> {
        self.settle_where(|due| due <= now, now);
        let next = self.handles.values().filter_map(|handle| handle.due).min();
        self.ticking = next.is_some();
        next
    }

    fn settle_where(&mut self, ready: impl Fn(Instant) -> bool, now: Instant) {
        let mut due: Vec<_> =
            self.handles.iter().filter_map(|(&id, it)| Some((it.due.filter(|&at| ready(at))?, id))).collect();
        due.sort();
        for (_, id) in due {
            _ = self.with_handle(id, |fs, handle| fs.settle(handle, Moment::Pause, now));
        }
    }

    pub(super) fn settle(&mut self, handle: &mut Handle, moment: Moment, now: Instant) -> Result<()> {
        handle.due = None;
        let Some(collector) = &mut handle.collector else { return Ok(()) };
        let (edits, unfinished) = collector.settle(moment, &self.shared.at(now).screen);
        handle.settled = unfinished.is_none();
        self.apply(handle.node, edits, now)?;
        unfinished.filter(|_| moment == Moment::Release).map_or(Ok(()), |refusal| Err(refusal.into()))
    }

    fn empty(&mut self, node: Node, now: Instant) -> Result<()> {
        let edits = Collector::emptied(node, &self.shared.lock().screen);
        self.apply(node, edits, now)
    }

    fn apply(&self, node: Node, edits: Vec<Edit>, now: Instant) -> Result<()> {
        let mut state = self.shared.at(now);
        node.name(&state.screen).ok_or(Refusal::Gone)?;
        if state.screen.apply(edits, now)? {
            self.shared.commit(state);
        }
        Ok(())
    }

    fn check_held(&self, handle: &Handle) -> Result<()> {
        if handle.held() > ALWAYS_HELD && self.held + handle.held() > MAX_HELD { Err(HOARDING.into()) } else { Ok(()) }
    }

    pub(super) fn handle(&self, id: HandleId) -> Result<&Handle> {
        self.handles.get(&id).ok_or(Error::NotOpen)
    }

    /// Runs `work` on a handle, keeping the account of what it holds, and noting why it failed.
    pub(super) fn with_handle<T>(
        &mut self,
        id: HandleId,
        work: impl FnOnce(&mut Self, &mut Handle) -> Result<T>,
    ) -> Result<T> {
        let mut handle = self.handles.remove(&id).ok_or(Error::NotOpen)?;
        self.held -= handle.held();
        let (result, node) = (work(self, &mut handle), handle.node);
        self.held += handle.held();
        self.handles.insert(id, handle);
        self.noting(node, result)
    }

    fn noting<T>(&self, node: Node, result: Result<T>) -> Result<T> {
        result.inspect_err(|error| {
            let path = node.path(&self.shared.lock().screen);
            self.complain(&path, error);
        })
    }
}
