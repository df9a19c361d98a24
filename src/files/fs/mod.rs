//! Answers requests on the files. Each kind of request has a file here, and `settle` says when writes take effect.

mod names;
mod open;
mod pictures;
mod read;
mod rename;
mod settle;
mod write;

use std::sync::Arc;
use std::time::{Instant, SystemTime};

pub use self::names::Place;
pub use self::read::Attributes;
use super::access::Access;
use super::error::{Error, Result};
use super::handle::{Handle, HandleId, Handles};
use super::mirrors::Mirrors;
use super::node::Node;
use super::order::Order;
use super::picture_queue::PictureQueue;
use super::room::Room;
use super::scratch::ScratchFiles;
use super::status::Status;
use super::sync::SyncDeadlines;
use super::tree::Tree;
use crate::hardware::displays::Preview;
use crate::pixels::decode::{MAX_ENCODED, begins_picture};
use crate::pixels::frame::PixelGlass;
use crate::screen::shared::{Shared, State};
use crate::screen::{MAX_VALUE, Refusal, Screen};

const NOT_QUOTED: &str = "that is not valid; the page is private, so try it on another to see why";

/// What the files tell about the display, beyond the wanted state.
pub struct About {
    /// Lines of `status`.
    pub facts: Vec<(&'static str, String)>,
    pub preview: Arc<dyn Preview>,
}

pub struct Fs {
    shared: Arc<Shared>,
    preview: Arc<dyn Preview>,
    access: Access,
    mounted: SystemTime,
    handles: Handles,
    order: Order,
    scratch: ScratchFiles,
    /// `None` on a character display.
    glass: Option<PixelGlass>,
    pictures: PictureQueue,
    mirrors: Mirrors,
    status: Status,
    sync_deadlines: SyncDeadlines,
    /// Whether the main loop is about to call [`Self::tick`] anyway.
    is_tick_coming: bool,
    /// While anyone is polling, the screen's revision at the last tick.
    polled: Option<u64>,
    ended: bool,
}

impl Fs {
    pub fn new(shared: Arc<Shared>, about: About, access: Access) -> Self {
        let glass = shared.lock().screen.features().pixels;
        Self {
            shared,
            preview: about.preview,
            access,
            mounted: SystemTime::now(),
            handles: Handles::default(),
            order: Order::default(),
            scratch: ScratchFiles::default(),
            glass,
            pictures: PictureQueue::default(),
            mirrors: Mirrors::default(),
            status: Status::new(about.facts),
            sync_deadlines: SyncDeadlines::default(),
            is_tick_coming: false,
            polled: None,
            ended: false,
        }
    }

    /// Has [`Self::tick`] called, unless that is about to happen.
    pub fn request_tick(&mut self) {
        if !self.is_tick_coming {
            self.is_tick_coming = true;
            self.shared.wake_main_loop();
        }
    }

    /// Has [`Self::tick`] called at once.
    pub fn wake_main_loop(&self) {
        self.shared.wake_main_loop();
    }

    /// Runs `work` on the state as of `now`, and lets the worker and any pollers know if it changes.
    fn edit<T>(&mut self, now: Instant, work: impl FnOnce(&mut Self, &mut State) -> T) -> T {
        let shared = self.shared.clone();
        shared.edit(now, |state| {
            let result = work(self, state);
            if self.polled.is_some_and(|revision| revision != state.screen.revision()) {
                self.request_tick();
            }
            result
        })
    }

    fn tree<'a>(&'a self, screen: &'a Screen) -> Tree<'a> {
        Tree { screen, scratch: &self.scratch }
    }

    fn room<'a>(&'a self, screen: &'a Screen) -> Room<'a> {
        Room(self.tree(screen))
    }

    /// Runs `work` on a handle, and reports why it failed.
    fn with_handle<T>(
        &mut self,
        id: HandleId,
        state: &mut State,
        work: impl FnOnce(&mut Self, &mut Handle, &mut State) -> Result<T>,
    ) -> Result<T> {
        let mut handle = self.handles.take(id)?;
        let result = work(self, &mut handle, state).map_err(|error| self.refuse(state, handle.node, error));
        self.handles.put(handle);
        result
    }

    /// Returns the content.
    fn resize_scratch(&mut self, node: Node, length: u64, screen: &Screen) -> Result<&mut [u8]> {
        let file = self.tree(screen).scratch_file(node).ok_or(Refusal::Gone)?;
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        if length > MAX_VALUE.max(file.bytes.len()) {
            if self.glass.is_none() || !begins_picture(&file.bytes) {
                return Err(Refusal::TooLong.into());
            }
            let elsewhere = self.picture_bytes(file.maker, None) - file.picture_bytes();
            if elsewhere.saturating_add(length) > MAX_ENCODED {
                return Err(Error::TooManyPictureBytes);
            }
        }
        self.room(screen).check_for_bytes(length.min(MAX_VALUE).saturating_sub(file.bytes.len()), file.maker)?;
        Ok(self.scratch.get_mut(node)?.resize(length))
    }

    /// Drops what belonged to pages and glyphs that have been removed.
    fn forget_removed(&mut self, screen: &Screen) {
        self.order.forget_removed(screen);
        self.scratch.forget_removed(screen);
    }

    /// A change that comes after [`Self::end`] would be neither drawn nor saved.
    fn check_running(&self) -> Result<()> {
        if self.ended { Err(Error::Ended) } else { Ok(()) }
    }

    /// Reports `error`, and gives it back.
    fn refuse(&self, state: &mut State, node: Node, error: Error) -> Error {
        let path = self.tree(&state.screen).path(node);
        if self.access.hides(node, self.tree(&state.screen)) && matches!(error, Error::Refused(Refusal::Invalid(_))) {
            // The usual reason quotes what was written.
            self.report_error(state, &path, &Refusal::Invalid(NOT_QUOTED.into()).into());
        } else {
            self.report_error(state, &path, &error);
        }
        error
    }

    /// Puts the reason for an errno where users can find it.
    fn report_error(&self, state: &mut State, path: &str, error: &Error) {
        let message = format!("{path}: {error}");
        // A loop that makes the same mistake is told each time, but logged once.
        if state.report.last_error.as_ref() != Some(&message) {
            log::warn!("{message}");
            state.report.last_error = Some(message);
            self.shared.wake_main_loop();
        }
    }
}
