//! What the commands of the kernel's `/dev/lcd` do to the top page.

use std::time::{Duration, Instant};

use super::{Edit, Light, PageId, Screen, Value};
use crate::hd44780::{CursorStyle, Position, Slot};
use crate::text::{Cell, Text};

/// A display shift runs through a DDRAM line of this many cells.
const SHIFT_RING: usize = 40;
const FLASH: Duration = Duration::from_secs(4);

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

impl Screen {
    pub(super) fn console(&mut self, op: ConsoleOp, now: Instant) {
        let (rows, cols) = (self.features.geometry.rows(), self.features.geometry.cols());
        let at = self.cursor;
        match op {
            ConsoleOp::Print(mut codes) => {
                codes.truncate(cols.saturating_sub(at.col));
                self.print(&codes, now);
                self.cursor.col += codes.len();
            }
            ConsoleOp::Backspace => {
                self.console(ConsoleOp::Left, now);
                self.print(b" ", now);
            }
            ConsoleOp::NewLine => {
                self.console(ConsoleOp::ClearToEnd, now);
                self.cursor = Position { row: (at.row % rows + 1) % rows, col: 0 };
            }
            ConsoleOp::Clear => {
                (0..rows).for_each(|row| _ = self.edit(Edit::Row(PageId::TOP, row, Text::default()), now));
                self.cursor = Position::default();
            }
            ConsoleOp::ClearToEnd => self.print(&b" ".repeat(cols.saturating_sub(at.col)), now),
            ConsoleOp::Move { row, col } => {
                self.cursor = Position { row: row.unwrap_or(at.row), col: col.unwrap_or(at.col) }
            }
            ConsoleOp::Left => self.cursor.col = at.col.saturating_sub(1),
            ConsoleOp::Right => self.cursor.col += usize::from(at.col < cols),
            ConsoleOp::ShiftLeft => self.shift = (self.shift + 1) % SHIFT_RING,
            ConsoleOp::ShiftRight => self.shift = (self.shift + SHIFT_RING - 1) % SHIFT_RING,
            ConsoleOp::Display(on) => self.on = on,
            ConsoleOp::Underline(on) => self.cursor_style.underline = on,
            ConsoleOp::Blink(on) => self.cursor_style.blink = on,
            ConsoleOp::Backlight(on) => {
                self.set(PageId::TOP, Value::Backlight(if on { Light::ON } else { Light::OFF }), now)
            }
            ConsoleOp::Flash => self.flash_until = now + FLASH,
            ConsoleOp::Define(slot, top) if slot.index() < self.features.slots => {
                self.pinned[slot.index()] = Some(self.pinned(slot).unwrap_or_default().with_top(&top));
            }
            ConsoleOp::Define(..) => {}
            ConsoleOp::Initialise => {
                self.console(ConsoleOp::Clear, now);
                self.console(ConsoleOp::Backlight(false), now);
                (self.on, self.cursor_style) = (true, CursorStyle { underline: true, blink: true });
                self.resets += 1;
            }
        }
    }

    /// Puts `codes` at the cursor. A row that scrolls is clipped first, so that they stay where they were put.
    fn print(&mut self, codes: &[u8], now: Instant) {
        let (at, cols, face) = (self.cursor, self.features.geometry.cols(), self.face.clone());
        if at.col >= cols || codes.is_empty() {
            return;
        }
        self.rewrite(PageId::TOP, at.row, now, |text| {
            let clipped = (text.overflow(cols) > 0).then(|| {
                let mut spelt = String::new();
                text.window(cols, 0).iter().for_each(|cell| face.spell(cell, &mut spelt));
                Text::parse(&spelt, &face)
            });
            clipped.as_ref().unwrap_or(text).overwrite(at.col, &Text::from_codes(codes, &face), cols)
        });
    }

    /// A row of the top page as the display shift shows it.
    pub(super) fn shifted(&self, mut cells: Vec<Cell>) -> Vec<Cell> {
        if self.shift != 0 {
            let cols = cells.len();
            cells.resize(SHIFT_RING, Cell::SPACE);
            cells.rotate_left(self.shift);
            cells.truncate(cols);
        }
        cells
    }

    /// Where the display shift shows the cursor, if on the glass.
    pub(super) fn shifted_cursor(&self) -> Option<Position> {
        let Position { row, col } = self.cursor_on_glass();
        let col = (col + SHIFT_RING - self.shift) % SHIFT_RING;
        (col < self.features.geometry.cols()).then_some(Position { row, col })
    }
}
