//! The files of a mount: the tree, what each file reads and accepts, and what each descriptor has collected.
//! It knows neither FUSE nor a bus, and takes the time as an argument.

mod attributes;
mod collect;
mod content;
pub mod fuse;
mod handle;
mod keys;
mod namespace;
mod order;
mod painting;
mod reading;
mod scratch;
mod sync;
mod tree;
mod writing;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

pub use self::attributes::Attributes;
use self::handle::Handle;
pub use self::handle::{HandleId, Opening};
pub use self::namespace::Place;
use self::order::Order;
use self::painting::Painting;
use self::reading::LastScene;
use self::scratch::ParsedSave;
pub use self::scratch::{Creation, LongSave};
pub use self::sync::Ticket;
pub use self::tree::Node;
pub use self::writing::WRITE_PIECE;
use crate::base::grid::Size;
use crate::hardware::displays::Preview;
use crate::screen::Refusal;
use crate::screen::quota::Usage;
use crate::screen::shared::{Shared, State};

/// While the state keeps changing, pollers are looked after this often and not at each write.
const POLLING_PERIOD: Duration = Duration::from_millis(20);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("there is no such file")]
    NotFound,
    #[error("{0}")]
    NotPermitted(&'static str),
    #[error("a {0} display has {rows}; if yours has more rows, give its --size", rows = row_names(*.0))]
    NoSuchRow(Size),
    #[error("it can only be read")]
    ReadOnly,
    #[error("there are 4,096 descriptors open already; close some")]
    TooManyOpen,
    #[error("it is not open")]
    NotOpen,
    #[error("the display has not answered in time; check its bus and its power")]
    Unreachable,
    #[error("lcdfs is ending; write again when it is back")]
    Ended,
}

fn row_names(size: Size) -> String {
    match size.rows {
        1 => "only line0".into(),
        2 => "line0 and line1".into(),
        rows => format!("line0 to line{}", rows - 1),
    }
}

pub type Result<T> = std::result::Result<T, Error>;

/// Whose the files are.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub uid: u32,
    pub gid: u32,
    pub mode: u16,
}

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
    last_scene: LastScene,
    painting: Option<Painting>,
    parsed_save: Option<ParsedSave>,
    failed_sync: Option<sync::Failure>,
    /// Whether the caller of [`Self::tick`] is to call it again soon.
    ticking: bool,
    /// While anyone is polling, the screen's revision at the last tick.
    polled: Option<u64>,
    ended: bool,
    writes: u64,
}

impl Fs {
    pub fn new(shared: Arc<Shared>, about: About, access: Access, now: Instant) -> Self {
        let scene = shared.at(now).screen.scene(now);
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
            last_scene: LastScene::new(scene),
            painting: None,
            parsed_save: None,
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
        self.complain(state, &node.path(&state.screen), &error);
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
