//! The words that every layer shares, whatever the display: its size, a position, a cursor's style, glyphs,
//! fonts and the styles of text.

mod font;
mod glyph;
mod style;

use std::fmt;

pub use self::font::{Font, FontList};
pub use self::glyph::{DotMatrix, Glyph, Glyphs, Slot};
pub use self::style::{Colour, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub cols: usize,
    pub rows: usize,
}

impl Size {
    /// No grid is larger, whatever the glass. It has rows of the smallest font for 512 dots.
    pub const LARGEST: Self = Self { cols: 255, rows: 64 };

    pub const fn cells(self) -> usize {
        self.cols * self.rows
    }

    /// Every cell, row by row.
    pub fn positions(self) -> impl Iterator<Item = Position> {
        (0..self.rows).flat_map(move |row| (0..self.cols).map(move |col| Position { row, col }))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.cols, self.rows)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub row: usize,
    pub col: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CursorStyle {
    pub underline: bool,
    pub blink: bool,
}

impl CursorStyle {
    pub const OFF: Self = Self { underline: false, blink: false };
}
