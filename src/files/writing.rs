//! What has been written to an open file, and has yet to take effect.

use std::time::Instant;

use super::collect::{Collector, Moment, PictureWriting};
use super::error::Error;
use super::order::Sequence;
use crate::screen::{Edit, Screen};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Progress {
    /// Truncated, and not written since.
    Emptied,
    #[default]
    Collecting,
    /// What has been collected took effect as a whole value.
    Settled,
}

#[derive(Default)]
pub(super) struct Writing {
    /// Of its last write or truncation.
    pub sequence: Sequence,
    /// When what has been collected takes effect by itself.
    pub due: Option<Instant>,
    /// A copy of the descriptor has been closed since the last write.
    pub closed: bool,
    pub progress: Progress,
    pub collector: Option<Collector>,
    pub picture: PictureWriting,
    /// The last write was a whole piece, so the next may be the same call's.
    pub mid_write: bool,
    /// A refusal of a later piece reaches the writer as a short count, so its retry of that piece must fail too.
    pub refused: Option<(Vec<u8>, Error)>,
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

    pub fn buffered(&self) -> usize {
        self.collector.as_ref().map_or(0, Collector::buffered)
            + self.refused.as_ref().map_or(0, |(piece, _)| piece.len())
    }

    /// Whether it has been closed, and its release may yet change something.
    pub fn awaits_release(&self) -> bool {
        self.closed && (self.progress == Progress::Emptied || self.collector.is_some())
    }

    /// What would take effect if it were released now.
    pub fn edits_at_release(&self, screen: &Screen) -> Vec<Edit> {
        self.collector.clone().map_or_else(Vec::new, |mut collector| collector.settle(Moment::Release, screen).edits)
    }
}
