//! GPIO lines as inputs, for buttons and knobs.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use super::{LineName, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputLine {
    pub name: LineName,
    /// It is pulled down if so, and up if not.
    pub active_high: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The line's place among those that were asked for.
    pub line: usize,
    pub rising: bool,
    pub at: Instant,
}

pub trait InputLines: Send {
    /// Bit n is set if line n is high. On some chips this waits for a bus.
    fn levels(&mut self) -> Result<u64>;

    /// Whether the chip reports edges. If not, it has to be polled.
    fn has_edges(&self) -> bool;

    /// The edges that are waiting, oldest first, or a batch of them. It does not wait for any.
    fn take_edges(&mut self) -> Result<Vec<Edge>>;

    /// One of these is readable when [`Self::take_edges`] has news.
    fn descriptors(&self) -> Vec<BorrowedFd<'_>>;
}
