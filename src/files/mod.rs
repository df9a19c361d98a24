//! The files of a mount: the tree, what each file reads and accepts, and what each descriptor has collected.
//! It knows neither FUSE nor a bus, and takes the time as an argument.

mod access;
mod attributes;
mod collect;
mod content;
mod error;
pub mod fuse;
mod handle;
mod keys;
mod mirrors;
mod namespace;
mod order;
mod reading;
mod scratch;
mod sync;
mod tree;
mod writing;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

pub use self::access::Access;
pub use self::attributes::Attributes;
pub use self::error::{Error, Result};
use self::handle::Handle;
pub use self::handle::{HandleId, Opening};
use self::mirrors::Mirrors;
pub use self::mirrors::{EncodedPng, PngJob};
pub use self::namespace::Place;
use self::order::Order;
pub use self::scratch::Creation;
pub use self::sync::Ticket;
pub use self::tree::Node;
pub use self::writing::WRITE_PIECE;
use crate::hardware::displays::Preview;
use crate::screen::Refusal;
use crate::screen::quota::Usage;
use crate::screen::shared::{Shared, State};

/// While the state keeps changing, pollers are looked after this often and not at each write.
const POLLING_PERIOD: Duration = Duration::from_millis(20);
const NOT_QUOTED: &str = "that is not valid; the page is private, so try it on another to see why";

/// What the files tell about the display, beyond the wanted state.
pub struct About {
    /// Lines of `status`.
    pub facts: Vec<(&'static str, String)>,
    pub preview: Arc<dyn Preview>,
}

pub struct Fs {
    shared: Arc<Shared>,
    about: About,
    access: Access,
    mounted: SystemTime,
    handles: BTreeMap<HandleId, Handle>,
    last_handle: u64,
    descriptors: Usage,
    /// Bytes that descriptors hold between calls.
    held: Usage,
    order: Order,
    mirrors: Mirrors,
    failed_sync: Option<sync::Failure>,
    /// Whether the caller of [`Self::tick`] is to call it again soon.
    ticking: bool,
    /// While anyone is polling, the screen's revision at the last tick.
    polled: Option<u64>,
    ended: bool,
    writes: u64,
}

impl Fs {
    pub fn new(shared: Arc<Shared>, about: About, access: Access) -> Self {
        Self {
            shared,
            about,
            access,
            mounted: SystemTime::now(),
            handles: BTreeMap::new(),
            last_handle: 0,
            descriptors: Usage::default(),
            held: Usage::default(),
            order: Order::default(),
            mirrors: Mirrors::default(),
            failed_sync: None,
            ticking: false,
            polled: None,
            ended: false,
            writes: 0,
        }
    }

    /// Lets what is due take effect. Returns when to call this again; an earlier need is announced.
    ///
    /// If anyone `is_polling`, it is also called for when the files may have changed, whatever the bus is doing.
    pub fn tick(&mut self, is_polling: bool, now: Instant) -> Option<Instant> {
        let shared = self.shared.clone();
        shared.edit(now, |state| {
            let pause = self.settle_due(now, state, now);
            let polled = is_polling.then_some(state.screen.revision());
            let is_changing = self.polled.is_some() && polled.is_some() && polled != self.polled;
            let soon = pause.into_iter().chain(is_changing.then_some(now + POLLING_PERIOD)).min();
            self.polled = polled;
            self.ticking = soon.is_some();
            soon.into_iter().chain(polled.and_then(|_| state.screen.next_change(now))).min()
        })
    }

    /// Has [`Self::tick`] called, unless that is about to happen.
    pub fn request_tick(&mut self) {
        if !self.ticking {
            self.ticking = true;
            self.shared.announce();
        }
    }

    /// Has [`Self::tick`] called at once.
    pub fn announce(&self) {
        self.shared.announce();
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

    /// Gives `error` back, having noted it.
    fn refuse(&self, state: &mut State, node: Node, error: Error) -> Error {
        let path = node.path(&state.screen);
        if self.access.hides(node, &state.screen) && matches!(error, Error::Refused(Refusal::Invalid(_))) {
            // The usual reason quotes what was written.
            self.complain(state, &path, &Refusal::Invalid(NOT_QUOTED.into()).into());
        } else {
            self.complain(state, &path, &error);
        }
        error
    }

    /// Puts the reason for an errno where users can find it.
    fn complain(&self, state: &mut State, path: &str, error: &Error) {
        let message = format!("{path}: {error}");
        // A loop that makes the same mistake is told each time, but logged once.
        if state.report.last_error.as_ref() != Some(&message) {
            log::warn!("{message}");
            state.report.last_error = Some(message);
            self.shared.announce();
        }
    }
}
