//! The moments at which a value takes effect before it is complete, and what comes of that.

use crate::screen::{Edit, Refusal};

/// Why what has been collected takes effect although it may not be complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Pause,
    Sync,
    Release,
}

#[derive(Default)]
pub struct Settled {
    pub edits: Vec<Edit>,
    /// What is visibly unfinished, and so waits for more.
    pub unfinished: Option<Refusal>,
}
