//! The files of a mount: the tree, what each file reads and accepts, and what each descriptor has collected.
//! It knows neither FUSE nor a bus, and takes the time as an argument.

mod collect;
mod content;
mod handle;
mod namespace;
mod tree;
mod waiting;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::SystemTime;

use self::handle::Handle;
pub use self::handle::{HandleId, Opening, WRITE_PIECE};
pub use self::namespace::Attributes;
pub use self::tree::Node;
pub use self::waiting::Ticket;
use crate::display::Shared;
use crate::emulator::{Panel, Tint};
use crate::screen::Refusal;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("there is no such file")]
    NotFound,
    #[error("{0}")]
    NotPermitted(&'static str),
    #[error("it can only be read")]
    ReadOnly,
    #[error("there are 4,096 descriptors open already; close some")]
    TooManyOpen,
    #[error("it is not open")]
    NotOpen,
    #[error("the display cannot be reached")]
    Unreachable,
}

pub type Result<T> = std::result::Result<T, Error>;

/// Whose the files are.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub uid: u32,
    pub gid: u32,
    pub mode: u16,
}

/// What the files tell about the display that never changes.
#[derive(Clone, Debug)]
pub struct About {
    /// Lines of `status`.
    pub facts: Vec<(&'static str, String)>,
    pub panel: Panel,
    pub tint: Tint,
}

pub struct Fs {
    shared: Arc<Shared>,
    about: About,
    access: Access,
    mounted: SystemTime,
    handles: BTreeMap<HandleId, Handle>,
    last_handle: u64,
    /// Bytes that descriptors hold between calls.
    held: usize,
    /// Whether the caller of [`Self::tick`] has a time to call it again.
    ticking: bool,
    writes: u64,
}

impl Fs {
    pub fn new(shared: Arc<Shared>, about: About, access: Access) -> Self {
        let (mounted, handles) = (SystemTime::now(), BTreeMap::new());
        Self { shared, about, access, mounted, handles, last_handle: 0, held: 0, ticking: false, writes: 0 }
    }

    /// Puts the reason for an errno where users can find it.
    fn complain(&self, path: &str, error: &Error) {
        let message = format!("{path}: {error}");
        let mut state = self.shared.lock();
        // A loop that makes the same mistake is told each time, but logged once.
        if state.report.last_error.as_ref() != Some(&message) {
            log::warn!("{message}");
            state.report.last_error = Some(message);
            drop(state);
            self.shared.announce();
        }
    }
}
