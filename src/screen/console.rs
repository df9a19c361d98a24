//! What the commands of the kernel's `/dev/lcd` do to the top page.

use std::time::{Duration, Instant};

use super::value::{Cursor, CursorChange};
use super::{Light, PageId, Screen, Target, Value};
use crate::base::grid::{CursorStyle, Position, Size, Slot};
use crate::screen::quota::User;
use crate::text::{Cell, Patch, Text};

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

/// What a run of commands has done to the rows. It is laid over them at the end, so that each is rebuilt once.
struct Printed {
    cleared: bool,
    /// Row by row.
    codes: Vec<Option<u8>>,
    cols: usize,
}

impl Printed {
    /// Returns how many of `codes` fitted in the row.
    fn put(&mut self, at: Position, codes: &[u8]) -> usize {
        let length = codes.len().min(self.cols.saturating_sub(at.col));
        if let Some(row) = self.codes.chunks_mut(self.cols).nth(at.row) {
            for (cell, &code) in row.iter_mut().skip(at.col).zip(codes) {
                *cell = Some(code);
            }
        }
        length
    }
}

impl Screen {
    /// Returns what the commands wrote.
    pub(super) fn run_console(&mut self, ops: Vec<ConsoleOp>, author: User, now: Instant) -> Vec<Target> {
        let size = self.features.size;
        let mut printed = Printed { cleared: false, codes: vec![None; size.cells()], cols: size.cols };
        let mut written = Vec::new();
        let mut cursor = self.settings().cursor;
        let has_commands = !ops.is_empty();
        for op in ops {
            if let ConsoleOp::Define(slot, _) = op {
                written.push(Target::Slot(slot));
            }
            self.console(op, &mut cursor, &mut printed, now);
        }
        // Also if it ends where it began, so that what is saved does not depend on how the stream was split.
        if has_commands {
            let change = CursorChange { position: Some(cursor.position), style: Some(cursor.style) };
            self.set(PageId::TOP, Value::Cursor(change), now);
        }
        for (row, codes) in printed.codes.chunks(printed.cols).enumerate() {
            let patches = Patch::of_codes(codes, &self.charset);
            if printed.cleared {
                self.rewrite(PageId::TOP, row, author, now, |_| Text::default());
            }
            if !patches.is_empty() {
                self.print(row, &patches, author, now);
            }
            if printed.cleared || !patches.is_empty() {
                written.push(Target::Row(PageId::TOP, row));
            }
        }
        self.revision += 1;
        written
    }

    fn console(&mut self, op: ConsoleOp, cursor: &mut Cursor, printed: &mut Printed, now: Instant) {
        let (rows, cols) = (self.features.size.rows, self.features.size.cols);
        let at = cursor.position;
        match op {
            ConsoleOp::Print(codes) => cursor.position.col += printed.put(at, &codes),
            ConsoleOp::Backspace => {
                self.console(ConsoleOp::Left, cursor, printed, now);
                printed.put(cursor.position, b" ");
            }
            ConsoleOp::NewLine => {
                self.console(ConsoleOp::ClearToEnd, cursor, printed, now);
                cursor.position = Position { row: (at.row % rows + 1) % rows, col: 0 };
            }
            ConsoleOp::Clear => {
                printed.cleared = true;
                printed.codes.fill(None);
                cursor.position = Position::default();
                self.shift = 0;
            }
            ConsoleOp::ClearToEnd => _ = printed.put(at, &b" ".repeat(cols)),
            ConsoleOp::Move { row, col } => {
                cursor.position = Position { row: row.unwrap_or(at.row), col: col.unwrap_or(at.col) }
            }
            ConsoleOp::Left => cursor.position.col = at.col.saturating_sub(1),
            ConsoleOp::Right => cursor.position.col += usize::from(at.col < cols),
            ConsoleOp::ShiftLeft => self.shift = (self.shift + 1) % SHIFT_RING,
            ConsoleOp::ShiftRight => self.shift = (self.shift + SHIFT_RING - 1) % SHIFT_RING,
            ConsoleOp::Display(on) => self.set(PageId::TOP, Value::Display(on.into()), now),
            ConsoleOp::Underline(on) => cursor.style.underline = on,
            ConsoleOp::Blink(on) => cursor.style.blink = on,
            ConsoleOp::Backlight(on) if self.features.backlight.is_some() => {
                self.set(PageId::TOP, Value::Backlight(if on { Light::ON } else { Light::OFF }), now);
            }
            ConsoleOp::Flash => self.flash_until = now + FLASH,
            ConsoleOp::Define(slot, top) if slot.index() < self.features.slots => {
                self.pinned[slot.index()] = Some(self.pinned(slot).unwrap_or_default().with_top(&top));
            }
            // The display lacks the light or the slot.
            ConsoleOp::Backlight(_) | ConsoleOp::Define(..) => {}
            ConsoleOp::Initialise => {
                self.console(ConsoleOp::Clear, cursor, printed, now);
                self.console(ConsoleOp::Backlight(false), cursor, printed, now);
                self.console(ConsoleOp::Display(true), cursor, printed, now);
                cursor.style = CursorStyle { underline: true, blink: true };
                self.resets += 1;
            }
        }
    }

    /// A row that scrolls is clipped first, so that the patches stay where they were put.
    fn print(&mut self, row: usize, patches: &[Patch], author: User, now: Instant) {
        let (cols, charset) = (self.features.size.cols, self.charset.clone());
        self.rewrite(PageId::TOP, row, author, now, |text| {
            let mut text = text.fitted(&charset);
            if text.overflow(cols) > 0 {
                text = Text::parse(&charset.spell_row(&text.window(cols, 0)), &charset);
            }
            text.overwrite(patches, cols)
        });
    }
}

/// A row as a display shift of `shift` columns shows it.
pub(super) fn shifted(mut cells: Vec<Cell>, shift: usize) -> Vec<Cell> {
    if shift != 0 {
        let cols = cells.len();
        cells.resize(SHIFT_RING, Cell::SPACE);
        cells.rotate_left(shift);
        cells.truncate(cols);
    }
    cells
}

/// `None` if the display shift has moved it off the glass.
pub(super) fn shifted_cursor(cursor: Cursor, shift: usize, size: Size) -> Option<Cursor> {
    let Position { row, col } = cursor.on_glass(size);
    let col = if shift == 0 { col } else { (col + SHIFT_RING - shift) % SHIFT_RING };
    (col < size.cols).then_some(Cursor { position: Position { row, col }, ..cursor })
}
