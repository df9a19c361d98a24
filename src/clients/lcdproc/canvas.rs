//! The grid that widgets are drawn on, as clients imagine it: a character in each cell. Columns and rows count from 1,
//! and what falls outside is left out.
//!
//! On the glass a character may take several cells. So each widget's text becomes a piece of its own, which the daemon
//! puts at its column. Text that grows runs on into empty cells, and ends where the next piece begins.

use unicode_normalization::UnicodeNormalization;

use crate::base::grid::{Position, Size};
use crate::clients::common::{KEEP_SHOWING, Piece};

#[derive(Clone, Copy)]
struct Cell {
    character: char,
    /// Which call of [`Canvas::put`] wrote it.
    writer: usize,
}

/// Clients count a cell for each control character, so those become spaces.
pub fn characters_of(text: &str) -> Vec<char> {
    let mut characters: Vec<char> = text.nfc().map(|c| if c.is_control() { ' ' } else { c }).collect();
    characters.shrink_to_fit();
    characters
}

pub struct Canvas {
    size: Size,
    cells: Vec<Option<Cell>>,
    writers: usize,
}

impl Canvas {
    pub fn new(size: Size) -> Self {
        Self { size, cells: vec![None; size.cells()], writers: 0 }
    }

    pub fn cols(&self) -> i64 {
        self.size.cols as i64
    }

    pub fn rows(&self) -> i64 {
        self.size.rows as i64
    }

    /// It takes no more of `text` than reaches the right edge. `x` is at least 0.
    pub fn put(&mut self, x: i64, y: i64, text: impl IntoIterator<Item = char>) {
        self.writers += 1;
        for (x, character) in (x..=self.cols()).zip(text) {
            if let Some(index) = self.index(x, y) {
                self.cells[index] = Some(Cell { character, writer: self.writers });
            }
        }
    }

    /// Keeps the text on the left from growing into this cell.
    pub fn stop_text_at(&mut self, x: i64, y: i64) {
        if self.index(x, y).is_some_and(|index| self.cells[index].is_none()) {
            self.put(x, y, [' ']);
        }
    }

    /// From left to right in each row. A blank screen takes its turn too, since its client waits for that to draw.
    pub fn into_pieces(self) -> Vec<Piece> {
        if self.cells.iter().flatten().all(|cell| cell.character.is_whitespace()) {
            return vec![Piece { at: Position::default(), text: KEEP_SHOWING.into() }];
        }
        let mut pieces = Vec::new();
        for (row, cells) in self.cells.chunks(self.size.cols).enumerate() {
            let mut col = 0;
            for run in cells.chunk_by(|&before, &cell| continues(before, cell)) {
                let text = run.iter().map(|cell| cell.map_or(' ', |cell| cell.character)).collect();
                pieces.push(Piece { at: Position { row, col }, text });
                col += run.len();
            }
        }
        pieces
    }

    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let is_inside = (1..=self.cols()).contains(&x) && (1..=self.rows()).contains(&y);
        is_inside.then(|| ((y - 1) * self.cols() + x - 1) as usize)
    }
}

/// Whether `cell` belongs to the piece of the cell before it.
fn continues(before: Option<Cell>, cell: Option<Cell>) -> bool {
    cell.is_none_or(|cell| before.is_some_and(|before| before.writer == cell.writer))
}
