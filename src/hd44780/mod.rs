//! What the HD44780 family understands, and which instructions get it from one picture to the next.
//! Nothing here does I/O or sleeps.

mod cgram;
mod controller;
mod geometry;
mod instruction;
mod planner;
mod shadow;

pub use cgram::{Font, Glyph, Glyphs, Slot};
pub use controller::{Controller, Interface, Protocol, Supply, Timing};
pub use geometry::{Geometry, Half, Position};
pub use instruction::{CursorStyle, Instruction, Register};
pub use planner::Tariff;
pub use shadow::{Frame, Shadow, Span, Target};
