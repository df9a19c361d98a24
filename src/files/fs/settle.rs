//! When what open files have collected takes effect: at a pause, at a release, or before a newer write.

use std::time::{Duration, Instant};

use super::Fs;
use crate::files::collect::{Collector, Moment};
use crate::files::error::Result;
use crate::files::handle::{Handle, HandleId};
use crate::files::node::Node;
use crate::files::order::{Sequence, WriteOrigin};
use crate::files::writing::Progress;
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{Edit, Refusal, Screen};
use crate::text::NOT_UTF8;

/// After this long without more, what has been collected takes effect.
pub(super) const PAUSE: Duration = Duration::from_millis(50);
/// While the state keeps changing, pollers are checked this often and not at each write.
const POLLING_PERIOD: Duration = Duration::from_millis(20);

impl Fs {
    /// Lets what is due take effect. Returns when to call this again. If that comes sooner, the main loop is woken.
    ///
    /// If anyone `is_polling`, it is also called for when the files may have changed, whatever the bus is doing.
    pub fn tick(&mut self, is_polling: bool, now: Instant) -> Option<Instant> {
        let shared = self.shared.clone();
        shared.edit(now, |state| {
            let pause = self.settle_due(now, state, now);
            let revision = state.screen.revision();
            let is_changing = is_polling && self.polled.is_some_and(|polled| polled != revision);
            let poll = is_changing.then_some(now + POLLING_PERIOD);
            self.polled = is_polling.then_some(revision);
            self.is_tick_coming = pause.is_some() || poll.is_some();
            let change = if is_polling { state.screen.next_change(now) } else { None };
            [pause, poll, change].into_iter().flatten().min()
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

    /// Makes `edits` in their place in the order of writes: all of them, or none.
    pub(super) fn apply(
        &mut self,
        edits: Vec<Edit>,
        origin: WriteOrigin,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        if edits.is_empty() {
            return Ok(());
        }
        self.settle_older(origin, state, now);
        let edits = self.order.still_wanted(edits, origin.sequence);
        self.room(&state.screen).check_for_edits(&edits, origin.user)?;
        self.order.note_written(state.apply(edits, origin.user, now), origin.sequence);
        Ok(())
    }

    /// The screen with what writers have closed but not yet released, if `node` shows any of that. A reader must see
    /// it, but the glass must not yet, as the writer may be one of several commands that share a descriptor.
    pub(super) fn with_closed_writes(&self, node: Node, screen: &Screen, now: Instant) -> Option<Screen> {
        let pending = self.handles.pending().values().filter(|(_, written)| node.shows(*written));
        let closed = pending.filter_map(|(id, _)| self.handles.get(*id).ok()).filter(|handle| handle.writing.closed);
        let mut edits = Vec::new();
        for handle in closed {
            edits.extend(self.order.still_wanted(handle.writing.edits_at_release(screen), handle.writing.sequence));
        }
        if edits.is_empty() {
            return None;
        }
        let mut copy = screen.clone();
        copy.apply(edits, User::UNKNOWN, now);
        Some(copy)
    }

    /// Lets older writes take effect that are pending on what `origin` writes.
    pub(super) fn settle_older(&mut self, origin: WriteOrigin, state: &mut State, now: Instant) {
        let older = self.handles.pending().range(..origin.sequence).map(|(_, pending)| *pending);
        let older: Vec<HandleId> = older.filter(|(_, node)| node.overlaps(origin.node)).map(|(id, _)| id).collect();
        for id in older {
            _ = self.with_handle(id, state, |fs, handle, state| fs.settle(handle, Moment::Pause, state, now));
        }
    }

    /// Call it before a read or a write. If the kernel is behind with releases, the closed files that are `relevant`
    /// count as released: most likely they are.
    pub(super) fn catch_up(&mut self, relevant: impl Fn(Node) -> bool, state: &mut State, now: Instant) {
        if self.order.is_kernel_behind_with_releases() {
            self.finish_closed(relevant, state, now);
        }
        self.order.note_request();
    }

    fn finish_closed(&mut self, relevant: impl Fn(Node) -> bool, state: &mut State, now: Instant) {
        let closed = self.handles.all().filter(|handle| handle.writing.awaits_release() && relevant(handle.node));
        let mut closed: Vec<(Sequence, HandleId)> = closed.map(|handle| (handle.writing.sequence, handle.id)).collect();
        closed.sort();
        for (_, id) in closed {
            _ = self.with_handle(id, state, |fs, handle, state| fs.finish(handle, state, now));
        }
    }

    /// Settles the files whose pause is over at `time`. Returns when the next one's is.
    fn settle_due(&mut self, time: Instant, state: &mut State, now: Instant) -> Option<Instant> {
        let due = |fs: &Self, id: HandleId| fs.handles.get(id).ok()?.writing.due;
        let pending: Vec<HandleId> = self.handles.pending().values().map(|&(id, _)| id).collect();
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
        let was_pending = handle.writing.due.take().is_some();
        let Some(collector) = &mut handle.writing.collector else { return Ok(()) };
        if let Err(gone) = self.tree(&state.screen).check_exists(handle.node) {
            // A program may well remove its page before it closes the files, and loses nothing by that.
            return if was_pending || moment == Moment::Sync { Err(gone.into()) } else { Ok(()) };
        }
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
            self.report_error(state, &self.tree(&state.screen).path(node), &Refusal::Invalid(NOT_UTF8.into()).into());
        }
    }

    pub(super) fn empty(&mut self, origin: WriteOrigin, state: &mut State, now: Instant) -> Result<()> {
        self.tree(&state.screen).check_exists(origin.node)?;
        self.apply(Collector::emptied(origin.node, &state.screen), origin, state, now)
    }
}
