//! What the commands of the kernel's `/dev/lcd` mean.

use super::grid::Grid;
use super::light::Light;
use super::setting::Value;
use super::value::Cursor;
use crate::base::grid::{CursorStyle, Position, Size, Slot, Style};
use crate::text::{Cell, Charset, Patch, Text};

/// A display shift runs through a DDRAM line of this many cells, or through a row that is longer.
const SHIFT_RING: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ConsoleOp {
    /// Raw character codes.
    Print(Vec<u8>),
    Backspace,
    NewLine,
    Clear,
    ClearToEnd,
    Move {
        row: Option<usize>,
        col: Option<usize>,
    },
    Left,
    Right,
    ShiftLeft,
    ShiftRight,
    Display(bool),
    Underline(bool),
    Blink(bool),
    Backlight(bool),
    Flash,
    /// New top rows for a glyph.
    Define(Slot, Vec<u8>),
    Initialise,
}

/// What a run of commands comes to. It is laid over the top page at the end, so that each row is rebuilt once.
pub(super) struct ConsoleRun {
    size: Size,
    pub cursor: Cursor,
    pub shift: DisplayShift,
    pub cleared: bool,
    /// What has been printed, row by row.
    pub codes: Vec<Option<u8>>,
    pub values: Vec<Value>,
    pub glyph_tops: Vec<(Slot, Vec<u8>)>,
    pub flashes: bool,
    pub initialises: bool,
}

impl ConsoleRun {
    pub fn new(size: Size, cursor: Cursor, shift: DisplayShift) -> Self {
        Self {
            size,
            cursor,
            shift,
            cleared: false,
            codes: vec![None; size.cells()],
            values: Vec::new(),
            glyph_tops: Vec::new(),
            flashes: false,
            initialises: false,
        }
    }

    pub fn run(&mut self, op: ConsoleOp) {
        let Size { rows, cols } = self.size;
        let at = self.cursor.position;
        match op {
            ConsoleOp::Print(codes) => self.cursor.position.col += self.put(&codes),
            ConsoleOp::Backspace => {
                self.run(ConsoleOp::Left);
                self.put(b" ");
            }
            ConsoleOp::NewLine => {
                self.run(ConsoleOp::ClearToEnd);
                self.cursor.position = Position { row: (at.row % rows + 1) % rows, col: 0 };
            }
            ConsoleOp::Clear => {
                self.cleared = true;
                self.codes.fill(None);
                self.cursor.position = Position::default();
                self.shift = DisplayShift::NONE;
            }
            ConsoleOp::ClearToEnd => _ = self.put(&b" ".repeat(cols)),
            ConsoleOp::Move { row, col } => {
                self.cursor.position = Position { row: row.unwrap_or(at.row), col: col.unwrap_or(at.col) }
            }
            ConsoleOp::Left => self.cursor.position.col = at.col.saturating_sub(1),
            ConsoleOp::Right => self.cursor.position.col += usize::from(at.col < cols),
            ConsoleOp::ShiftLeft => self.shift.0 = (self.shift.0 + 1) % SHIFT_RING,
            ConsoleOp::ShiftRight => self.shift.0 = (self.shift.0 + SHIFT_RING - 1) % SHIFT_RING,
            ConsoleOp::Display(on) => self.values.push(Value::Display(on.into())),
            ConsoleOp::Underline(on) => self.cursor.style.underline = on,
            ConsoleOp::Blink(on) => self.cursor.style.blink = on,
            ConsoleOp::Backlight(on) => self.values.push(Value::Backlight(if on { Light::ON } else { Light::OFF })),
            ConsoleOp::Flash => self.flashes = true,
            ConsoleOp::Define(slot, top) => self.glyph_tops.push((slot, top)),
            ConsoleOp::Initialise => {
                self.run(ConsoleOp::Clear);
                self.run(ConsoleOp::Backlight(false));
                self.run(ConsoleOp::Display(true));
                self.cursor.style = CursorStyle { underline: true, blink: true };
                self.initialises = true;
            }
        }
    }

    /// Prints at the cursor without moving it. Returns how many of `codes` fitted in the row.
    fn put(&mut self, codes: &[u8]) -> usize {
        let at = self.cursor.position;
        if let Some(row) = self.codes.chunks_mut(self.size.cols).nth(at.row) {
            for (cell, &code) in row.iter_mut().skip(at.col).zip(codes) {
                *cell = Some(code);
            }
        }
        codes.len().min(self.size.cols.saturating_sub(at.col))
    }
}

/// `text` with `patches` printed over it. A row that scrolls is clipped first, so that they stay where they were put.
pub(super) fn printed_over(text: &Text, patches: &[Patch], charset: &Charset, cols: usize) -> Text {
    let mut text = text.fitted(charset);
    if text.overflow(cols) > 0 {
        text = Text::parse(&charset.spell_row(&text.window(cols, 0)), charset);
    }
    text.overwrite(patches, cols)
}

/// Columns that the console has shifted the top page to the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct DisplayShift(usize);

impl DisplayShift {
    pub const NONE: Self = Self(0);

    pub fn row(self, cells: Vec<Cell>) -> Vec<Cell> {
        if self == Self::NONE {
            return cells;
        }
        let cols = cells.len();
        let mut ring = self.ring(cells, Cell::SPACE);
        // Half of a wide character shows as a space.
        if ring[cols % ring.len()].is_right_half() {
            ring[cols - 1] = Cell::SPACE;
        }
        if ring[0].is_right_half() {
            ring[0] = Cell::SPACE;
        }
        ring.truncate(cols);
        ring
    }

    /// The styles of a row, which has none if it is plain.
    pub fn styles(self, styles: Vec<Style>) -> Vec<Style> {
        let cols = styles.len();
        if self == Self::NONE || cols == 0 {
            return styles;
        }
        let mut ring = self.ring(styles, Style::PLAIN);
        ring.truncate(cols);
        ring
    }

    fn ring<T: Clone>(self, mut row: Vec<T>, blank: T) -> Vec<T> {
        row.resize(row.len().max(SHIFT_RING), blank);
        row.rotate_left(self.0);
        row
    }

    /// `None` if the shift has moved it off the glass.
    pub fn cursor(self, cursor: Cursor, grid: &Grid) -> Option<Cursor> {
        let Position { row, col } = cursor.on_glass(grid.size());
        let cols = grid.cols(row);
        let ring = cols.max(SHIFT_RING);
        let col = (col.min(cols - 1) + ring - self.0) % ring;
        (col < cols).then_some(Cursor { position: Position { row, col }, ..cursor })
    }
}
