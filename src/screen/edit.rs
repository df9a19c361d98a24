//! The changes that a write can ask for.

use std::sync::Arc;

use super::console::ConsoleOp;
use super::glyph_files::GlyphId;
use super::lifetime::LifetimeRequest;
use super::notice::Notice;
use super::page::PageId;
use super::setting::Value;
use super::turns::TurnRequest;
use crate::base::grid::{FontList, Glyph, Slot};
use crate::base::key::Key;
use crate::pixels::fitted::FittedPicture;
use crate::text::{Patch, Text};

#[derive(Clone, Debug)]
pub enum Edit {
    Row(PageId, usize, Text),
    /// Lets `>>` continue the row.
    LeaveUnfinished(PageId, usize),
    Overwrite(PageId, usize, Vec<Patch>),
    Picture(PageId, Option<Arc<FittedPicture>>),
    Fonts(PageId, Arc<FontList>),
    Set(PageId, Value),
    Pin(Slot, Option<Glyph>),
    Shape(GlyphId, Option<Glyph>),
    /// Blank text dismisses the alert.
    Alert(Notice),
    Console(Vec<ConsoleOp>),
    Reset,
    Turn(TurnRequest),
    Press(Key),
    Lifetime(PageId, LifetimeRequest),
}

/// A part of the state that a file can empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Row(PageId, usize),
    Picture(PageId),
    Slot(Slot),
    Glyph(GlyphId),
    Alert,
}

impl Edit {
    /// What it writes, if that is one such part.
    pub fn target(&self) -> Option<Target> {
        match *self {
            Self::Row(page, row, _) | Self::LeaveUnfinished(page, row) | Self::Overwrite(page, row, _) => {
                Some(Target::Row(page, row))
            }
            Self::Picture(page, _) => Some(Target::Picture(page)),
            Self::Pin(slot, _) => Some(Target::Slot(slot)),
            Self::Shape(id, _) => Some(Target::Glyph(id)),
            Self::Alert(_) => Some(Target::Alert),
            Self::Fonts(..)
            | Self::Set(..)
            | Self::Console(_)
            | Self::Reset
            | Self::Turn(_)
            | Self::Press(_)
            | Self::Lifetime(..) => None,
        }
    }
}
