//! `write`, `truncate` and `fsync`.

use std::time::Instant;

use super::Fs;
use super::settle::PAUSE;
use crate::files::collect::{Collector, Moment};
use crate::files::error::{Error, Result};
use crate::files::handle::{Handle, HandleId};
use crate::files::node::{Kind, Node};
use crate::files::opening::WRITE_PIECE;
use crate::files::order::WriteOrigin;
use crate::files::sync::Ticket;
use crate::files::writing::{Progress, Writing};
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{Edit, PageId, Refusal, Screen, Setting, Target};

/// A `write`, or up to [`WRITE_PIECE`] bytes of one.
#[derive(Clone, Copy)]
struct Piece<'a> {
    offset: u64,
    bytes: &'a [u8],
}

impl Fs {
    pub fn write(&mut self, id: HandleId, offset: u64, bytes: &[u8], now: Instant) -> Result<()> {
        self.status.writes += 1;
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
            if self.handles.check_buffered(handle).is_err() {
                handle.writing.refused = None;
            }
        }
        collected
    }

    fn collect(&mut self, handle: &mut Handle, piece: Piece, state: &mut State, now: Instant) -> Result<()> {
        let Piece { offset, bytes } = piece;
        self.check_running()?;
        self.tree(&state.screen).check_exists(handle.node)?;
        if handle.node.kind() == Kind::Scratch {
            return self.write_scratch(handle, piece, &state.screen);
        }
        if handle.node.kind() == Kind::Image {
            return self.collect_picture(handle, bytes, offset);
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
        let edits = collector.push(bytes, offset, &state.screen, &*self.preview)?;
        writing.due = match writing.due {
            _ if !collector.is_pending() => None,
            // A stream that never pauses must not keep a cleared console waiting.
            Some(due) if kind == Kind::Console && edits.is_empty() => Some(due),
            _ => Some(now + PAUSE),
        };
        writing.progress = Progress::Collecting;
        // What takes effect later cannot fail then, when no one would hear of it.
        if collector.is_pending() && !self.surely_fits(collector.buffered(), origin, &state.screen) {
            let later = writing.edits_at_release(&state.screen);
            self.room(&state.screen).check_for_edits(&[edits.clone(), later].concat(), handle.user)?;
        }
        self.handles.check_buffered(handle)?;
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
                _ if node.kind() == Kind::Scratch => fs.resize_scratch(node, size, &state.screen).map(drop),
                // That is how a copy of a sparse file ends.
                Some(id) if fs.handles.get(id).is_ok_and(|handle| handle.writing.picture.is_extended_by(size)) => {
                    let end = Piece { offset: size, bytes: &[] };
                    fs.with_handle(id, state, |fs, handle, state| fs.write_piece(handle, end, state, now))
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

    pub fn sync(&mut self, id: HandleId, now: Instant) -> Result<Ticket> {
        let node = self.handles.get(id)?.node;
        let drawn = self.edit(now, |fs, state| {
            fs.with_handle(id, state, |fs, handle, state| {
                if node.kind() == Kind::Image && handle.writing.progress == Progress::Emptied {
                    return fs.finish(handle, state, now);
                }
                fs.settle(handle, Moment::Sync, state, now)
            })?;
            fs.catch_up(|_| true, state, now);
            state.screen.stop_waiting_for_dialog();
            Ok::<u64, Error>(state.report.drawn)
        })?;
        let deadline = self.sync_deadlines.next(drawn, now);
        // The deadline must be kept even if the worker is stuck on the bus and wakes nobody.
        self.shared.wake_main_loop();
        Ok(Ticket { node, generation: self.shared.request_flush(), deadline })
    }

    /// `None` while it is too early to say.
    pub fn outcome(&mut self, ticket: &Ticket, now: Instant) -> Option<Result<()>> {
        let shared = self.shared.clone();
        let state = &mut *shared.lock();
        let report = &mut state.report;
        if report.drawn >= ticket.generation {
            let control_error = match ticket.node.kind() {
                Kind::Setting(Setting::Contrast) => &report.contrast_error,
                Kind::Setting(Setting::Backlight | Setting::PageBacklight | Setting::Brightness) => {
                    &report.backlight_error
                }
                _ => &None,
            };
            let Some(error) = control_error else { return Some(Ok(())) };
            report.last_error = Some(error.clone());
            return Some(Err(Error::Unreachable));
        }
        let has_failed = report.failed >= ticket.generation;
        if !has_failed && now < ticket.deadline {
            return None;
        }
        self.sync_deadlines.note_failure(ticket, report.drawn, now);
        // The worker's own reason says more, where there is one.
        let is_explained = has_failed || !report.online;
        Some(Err(if is_explained { Error::Unreachable } else { self.refuse(state, ticket.node, Error::Unreachable) }))
    }

    fn write_scratch(&mut self, handle: &Handle, piece: Piece, screen: &Screen) -> Result<()> {
        let length = self.scratch.get(handle.node).ok_or(Refusal::Gone)?.bytes.len() as u64;
        let start = if handle.opening.append { length } else { piece.offset };
        let end = start.saturating_add(piece.bytes.len() as u64);
        let content = self.resize_scratch(handle.node, length.max(end), screen)?;
        content[start as usize..end as usize].copy_from_slice(piece.bytes);
        Ok(())
    }

    /// Whether `bytes` would fit in place of what the file has now. It spares parsing them at each piece.
    fn surely_fits(&self, bytes: usize, origin: WriteOrigin, screen: &Screen) -> bool {
        let replaced: Vec<Target> = Collector::emptied(origin.node, screen).iter().filter_map(Edit::target).collect();
        // A patch may pad its row.
        self.room(screen).fits(bytes + screen.features().size.cols, &replaced, origin.user)
    }

    fn check_may_press(&self, handle: &Handle) -> Result<()> {
        if handle.node.page() != PageId::TOP {
            return Err(Error::NotPermitted("a page's keys can only be read; press one through keys at the top level"));
        }
        if !self.access.is_owner_or_root(handle.user) {
            return Err(Error::NotPermitted("only root and the owner of the mount may press a key"));
        }
        Ok(())
    }
}
