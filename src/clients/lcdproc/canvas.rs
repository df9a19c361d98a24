//! The cells that widgets are drawn on. Columns and rows count from 1, and what falls outside is left out.

use std::iter;

use unicode_normalization::UnicodeNormalization;

use crate::base::grid::Size;
use crate::clients::{KEEP_SHOWING, cells};

/// A character that takes several cells is followed by cells of width 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    character: char,
    width: u8,
}

impl Cell {
    pub const SPACE: Self = Self::of(' ');
    const COVERED: Self = Self { character: ' ', width: 0 };

    /// For a character that takes one cell.
    pub const fn of(character: char) -> Self {
        Self { character, width: 1 }
    }
}

/// Clients count a cell for each control character, so those become spaces.
pub fn cells_of(text: &str) -> Vec<Cell> {
    let mut cells = Vec::with_capacity(text.len());
    for character in text.nfc().map(|c| if c.is_control() { ' ' } else { c }) {
        let width = cells::width(character.encode_utf8(&mut [0; 4]));
        let first = Cell { character, width: width as u8 };
        cells.extend(iter::once(first).chain(iter::repeat(Cell::COVERED)).take(width));
    }
    cells.shrink_to_fit();
    cells
}

pub struct Canvas {
    size: Size,
    cells: Vec<Cell>,
}

impl Canvas {
    pub fn new(size: Size) -> Self {
        Self { size, cells: vec![Cell::SPACE; size.cells()] }
    }

    pub fn cols(&self) -> i64 {
        self.size.cols as i64
    }

    pub fn rows(&self) -> i64 {
        self.size.rows as i64
    }

    /// It takes no more of `cells` than reach the right edge. `x` is at least 0.
    pub fn put(&mut self, x: i64, y: i64, cells: impl IntoIterator<Item = Cell>) {
        if !(1..=self.rows()).contains(&y) {
            return;
        }
        for (col, cell) in (x..=self.cols()).zip(cells).filter(|&(col, _)| col > 0) {
            self.cells[(y - 1) as usize * self.size.cols + (col - 1) as usize] = cell;
        }
    }

    /// A blank screen takes its turn too, since its client waits for that before it draws.
    pub fn into_rows(self) -> Vec<String> {
        if self.cells.iter().all(|cell| cell.character.is_whitespace()) {
            return vec![KEEP_SHOWING.into()];
        }
        self.cells.chunks(self.size.cols).map(spell).collect()
    }
}

/// A wide character that has lost a cell becomes spaces, so that nothing beside it moves.
fn spell(mut cells: &[Cell]) -> String {
    let mut row = String::new();
    while let [first, rest @ ..] = cells {
        let covered = usize::from(first.width.saturating_sub(1));
        let is_whole = rest.get(..covered).is_some_and(|tail| tail.iter().all(|&cell| cell == Cell::COVERED));
        row.push(if is_whole { first.character } else { ' ' });
        cells = if is_whole { &rest[covered..] } else { rest };
    }
    row
}
