//! When what an open file has collected takes effect.

use std::time::{Duration, Instant};

use super::collect::{Collector, Moment};
use super::handle::Handle;
use super::order::{Sequence, WriteOrigin};
use super::tree::Kind;
use super::{Error, Fs, HandleId, Node, Result};
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{Edit, Refusal, Screen, Target};
use crate::text::NOT_UTF8;

/// The most bytes that the kernel passes on at once. It splits a longer `write`.
pub const WRITE_PIECE: usize = 4096;
/// After this long without more, what has been collected takes effect.
const PAUSE: Duration = Duration::from_millis(50);

/// A `write`, or up to [`WRITE_PIECE`] bytes of one.
#[derive(Clone, Copy)]
struct Piece<'a> {
    offset: u64,
    bytes: &'a [u8],
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Progress {
    /// Truncated, and not written since.
    Emptied,
    #[default]
    Collecting,
    /// What has been collected took effect as a whole value.
    Settled,
}

/// What has been written to an open file.
#[derive(Default)]
pub(super) struct Writing {
    /// Of its last write or truncation.
    pub sequence: Sequence,
    /// When what has been collected takes effect by itself.
    pub due: Option<Instant>,
    /// A copy of the descriptor has been closed since the last write.
    pub closed: bool,
    progress: Progress,
    collector: Option<Collector>,
    /// The last write was a whole piece, so the next may be the same call's.
    mid_write: bool,
    /// A refusal of a later piece reaches the writer as a short count, so its retry of that piece must fail too.
    refused: Option<(Vec<u8>, Error)>,
}

impl Writing {
    pub fn new(emptied: bool, sequence: Sequence) -> Self {
        let progress = if emptied { Progress::Emptied } else { Progress::Collecting };
        Self { sequence, progress, ..Self::default() }
    }

    /// Goes on with what `collector` has been given and has shown.
    pub fn continuing(collector: Collector, sequence: Sequence) -> Self {
        Self { sequence, collector: Some(collector), ..Self::default() }
    }

    pub fn held(&self) -> usize {
        self.collector.as_ref().map_or(0, Collector::held) + self.refused.as_ref().map_or(0, |(piece, _)| piece.len())
    }

    /// Whether it has been closed, and its release may yet change something.
    pub fn awaits_release(&self) -> bool {
        self.closed && (self.progress == Progress::Emptied || self.collector.is_some())
    }

    /// What it would bring if it were released now.
    pub fn edits_at_release(&self, screen: &Screen) -> Vec<Edit> {
        self.collector.clone().map_or_else(Vec::new, |mut collector| collector.settle(Moment::Release, screen).edits)
    }
}

impl Handle {
    fn origin(&self) -> WriteOrigin {
        WriteOrigin { node: self.node, user: self.user, sequence: self.writing.sequence }
    }

    fn starts_afresh(&self, offset: u64) -> bool {
        let kind = self.node.kind();
        if self.opening.append {
            // An appender's offset is the size that the kernel last saw, which says nothing.
            self.writing.progress == Progress::Settled && !kind.writes_rows()
        } else {
            offset == 0 && kind != Kind::Console
        }
    }
}

impl Fs {
    pub fn write(&mut self, id: HandleId, offset: u64, bytes: &[u8], now: Instant) -> Result<()> {
        self.writes += 1;
        self.edit(now, |fs, state| {
            fs.with_handle(id, state, |fs, handle, state| fs.write_piece(handle, Piece { offset, bytes }, state, now))
        })
    }

    fn write_piece(&mut self, handle: &mut Handle, piece: Piece, state: &mut State, now: Instant) -> Result<()> {
        self.catch_up(|other| other.overlaps(handle.node), state, now);
        let writing = &mut handle.writing;
        let was_mid_write = writing.mid_write;
        writing.sequence = self.order.next();
        writing.closed = false;
        writing.mid_write = piece.bytes.len() == WRITE_PIECE;
        if let Some((_, error)) = writing.refused.take().filter(|(refused, _)| refused == piece.bytes) {
            return Err(error);
        }
        let collected = self.collect(handle, piece, state, now);
        if let Err(error) = &collected {
            let refused = was_mid_write.then(|| (piece.bytes.to_vec(), error.clone()));
            handle.writing = Writing { refused, ..Writing::new(false, handle.writing.sequence) };
            if self.check_held(handle).is_err() {
                handle.writing.refused = None;
            }
        }
        collected
    }

    fn collect(&mut self, handle: &mut Handle, piece: Piece, state: &mut State, now: Instant) -> Result<()> {
        let Piece { offset, bytes } = piece;
        self.check_running()?;
        handle.node.name(&state.screen).ok_or(Refusal::Gone)?;
        if handle.node.kind() == Kind::Scratch {
            let offset = (!handle.opening.append).then_some(offset);
            return Ok(state.screen.write_scratch(handle.node.scratch_id(), offset, bytes)?);
        }
        if handle.node.kind() == Kind::Keys {
            self.check_may_press(handle)?;
        }
        if handle.starts_afresh(offset) {
            handle.writing.collector = None;
        }
        let (origin, kind) = (handle.origin(), handle.node.kind());
        if handle.opening.append && kind == Kind::Screen && handle.writing.collector.is_none() {
            // It goes on below the rows that have text.
            self.settle_older(origin, state, now);
        }
        let writing = &mut handle.writing;
        let collector = writing
            .collector
            .get_or_insert_with(|| Collector::new(origin.node, handle.opening, handle.id.into(), &state.screen));
        let edits = collector.push(bytes, offset, &state.screen, &*self.about.preview)?;
        writing.due = match writing.due {
            _ if !collector.is_pending() => None,
            // A stream that never pauses must not keep a cleared console waiting.
            Some(due) if kind == Kind::Console && edits.is_empty() => Some(due),
            _ => Some(now + PAUSE),
        };
        writing.progress = Progress::Collecting;
        // What takes effect later cannot fail then, when no one would hear of it.
        if collector.is_pending() && !fits(collector.held(), origin, &state.screen) {
            let later = writing.edits_at_release(&state.screen);
            state.screen.check_room(&[edits.clone(), later].concat(), handle.user)?;
        }
        self.check_held(handle)?;
        self.apply(edits, origin, state, now)?;
        if let Some(collector) = &mut handle.writing.collector {
            self.warn_of_bad_bytes(collector, origin.node, state);
        }
        if handle.writing.due.is_some() {
            self.request_tick();
        }
        Ok(())
    }

    /// Truncation shows nothing by itself, so that `slow-command > line0` keeps the old text until the new arrives.
    pub fn truncate(&mut self, node: Node, id: Option<HandleId>, size: u64, user: User, now: Instant) -> Result<()> {
        let sequence = self.order.next();
        self.edit(now, |fs, state| {
            let truncated = match id {
                _ if !node.is_writable() => Err(Error::ReadOnly),
                _ if fs.ended => Err(Error::Ended),
                _ if node.kind() == Kind::Scratch => {
                    state.screen.resize_scratch(node.scratch_id(), size).map(drop).map_err(Error::from)
                }
                _ if size > 0 => Ok(()),
                Some(id) => fs.with_handle(id, state, |_, handle, _| {
                    handle.writing = Writing::new(true, sequence);
                    Ok(())
                }),
                None => fs.empty(WriteOrigin { node, user, sequence }, state, now),
            };
            truncated.map_err(|error| fs.refuse(state, node, error))
        })
    }

    /// Lets all that has been collected take effect, and refuses changes from now on, as the daemon ends.
    pub fn end(&mut self, now: Instant) {
        self.edit(now, |fs, state| {
            fs.catch_up(|_| true, state, now);
            fs.settle_due(now + PAUSE, state, now);
            state.screen.remove_held_pages(now);
        });
        self.ended = true;
    }

    /// A change that comes after [`Self::end`] would be neither drawn nor saved.
    pub(super) fn check_running(&self) -> Result<()> {
        if self.ended { Err(Error::Ended) } else { Ok(()) }
    }

    /// Settles the files whose pause is over at `time`. Returns when the next one's is.
    pub(super) fn settle_due(&mut self, time: Instant, state: &mut State, now: Instant) -> Option<Instant> {
        let due = |fs: &Self, id: HandleId| fs.handles.get(&id)?.writing.due;
        let pending: Vec<HandleId> = self.order.pending.values().map(|&(id, _)| id).collect();
        for &id in &pending {
            if due(self, id).is_some_and(|due| due <= time) {
                _ = self.with_handle(id, state, |fs, handle, state| fs.settle(handle, Moment::Pause, state, now));
            }
        }
        pending.into_iter().filter_map(|id| due(self, id)).min()
    }

    /// Does what the release of the file does.
    pub(super) fn finish(&mut self, handle: &mut Handle, state: &mut State, now: Instant) -> Result<()> {
        handle.writing.closed = false;
        if handle.writing.progress == Progress::Emptied {
            handle.writing.progress = Progress::Collecting;
            self.empty(handle.origin(), state, now)
        } else {
            self.settle(handle, Moment::Release, state, now)
        }
    }

    pub(super) fn settle(
        &mut self,
        handle: &mut Handle,
        moment: Moment,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        handle.writing.due = None;
        let Some(collector) = &mut handle.writing.collector else { return Ok(()) };
        handle.node.name(&state.screen).ok_or(Refusal::Gone)?;
        let settled = collector.settle(moment, &state.screen);
        let is_whole = settled.unfinished.is_none() && !collector.is_mid_character();
        self.warn_of_bad_bytes(collector, handle.node, state);
        handle.writing.progress = if is_whole { Progress::Settled } else { Progress::Collecting };
        self.apply(settled.edits, handle.origin(), state, now)?;
        match settled.unfinished {
            Some(refusal) if moment == Moment::Release => Err(refusal.into()),
            _ => Ok(()),
        }
    }

    /// They fail no write, so the log and `status` have to tell.
    pub(super) fn warn_of_bad_bytes(&self, collector: &mut Collector, node: Node, state: &mut State) {
        if collector.take_bad_bytes() {
            self.complain(state, &node.path(&state.screen), &Refusal::Invalid(NOT_UTF8.into()).into());
        }
    }

    fn empty(&mut self, origin: WriteOrigin, state: &mut State, now: Instant) -> Result<()> {
        origin.node.name(&state.screen).ok_or(Refusal::Gone)?;
        self.apply(Collector::emptied(origin.node, &state.screen), origin, state, now)
    }
}

/// Whether `bytes` would fit in place of what the file has now. It spares parsing them at each piece.
fn fits(bytes: usize, origin: WriteOrigin, screen: &Screen) -> bool {
    let replaced: Vec<Target> = Collector::emptied(origin.node, screen).iter().filter_map(Edit::target).collect();
    // A patch may pad its row.
    screen.has_room_for(bytes + screen.features().size.cols, &replaced, origin.user)
}
