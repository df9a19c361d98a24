//! Reads the byte stream of the kernel's `/dev/lcd`.

use super::moment::Settled;
use crate::base::grid::{Size, Slot};
use crate::screen::{ConsoleOp, Edit, Refusal};

const ESC: u8 = 0x1b;
/// The kernel keeps 24 bytes after ESC. A few more let a glyph have the 11 rows of the tall font.
const MAX_ESCAPE: usize = 28;
/// More commands than this are no longer "right behind" a form feed.
const MAX_HELD: usize = 256;
/// No row is wider, so more bytes in a run could only be dropped.
const MAX_RUN: usize = Size::LARGEST.cols;

#[derive(Clone, Default)]
pub struct Console {
    /// What has followed an ESC.
    escape: Option<Vec<u8>>,
    /// Commands not yet passed on. Between writes, only a clear and those behind it.
    ops: Vec<ConsoleOp>,
}

enum Escape {
    Unfinished,
    Ignored,
    Op(ConsoleOp),
}

impl Console {
    /// Holds back the last clear with all that follows it, so that the glass does not go blank between two writes.
    pub(super) fn push(&mut self, bytes: &[u8]) -> Vec<Edit> {
        for &byte in bytes {
            self.byte(byte);
        }
        let clear =
            self.ops.iter().rposition(|op| *op == ConsoleOp::Clear).filter(|at| self.ops.len() - at <= MAX_HELD);
        let deferred = self.ops.split_off(clear.unwrap_or(self.ops.len()));
        edits(std::mem::replace(&mut self.ops, deferred))
    }

    pub(super) fn settle(&mut self) -> Settled {
        let half =
            || Refusal::Invalid("it ended inside an escape, which was dropped; send it through one open file".into());
        Settled { edits: edits(std::mem::take(&mut self.ops)), unfinished: self.escape.is_some().then(half) }
    }

    pub(super) fn buffered(&self) -> usize {
        self.ops.len() * size_of::<ConsoleOp>()
    }

    fn byte(&mut self, byte: u8) {
        let op = match (self.escape.take(), byte) {
            (_, ESC) => {
                self.escape = Some(Vec::new());
                return;
            }
            (_, b'\n') => ConsoleOp::NewLine,
            (Some(mut so_far), byte) => {
                so_far.push(byte);
                match escape(&so_far) {
                    Escape::Op(op) => op,
                    Escape::Unfinished if so_far.len() < MAX_ESCAPE => {
                        self.escape = Some(so_far);
                        return;
                    }
                    Escape::Unfinished | Escape::Ignored => return,
                }
            }
            (None, 0x08) => ConsoleOp::Backspace,
            (None, 0x0c) => ConsoleOp::Clear,
            (None, b'\r') => ConsoleOp::Move { row: None, col: Some(0) },
            (None, b'\t') => return self.print(b' '),
            (None, code) => return self.print(code),
        };
        self.ops.push(op);
    }

    fn print(&mut self, code: u8) {
        match self.ops.last_mut() {
            Some(ConsoleOp::Print(run)) if run.len() < MAX_RUN => run.push(code),
            Some(ConsoleOp::Print(_)) => {}
            _ => self.ops.push(ConsoleOp::Print(vec![code])),
        }
    }
}

fn edits(ops: Vec<ConsoleOp>) -> Vec<Edit> {
    if ops.is_empty() { Vec::new() } else { vec![Edit::Console(ops)] }
}

fn escape(bytes: &[u8]) -> Escape {
    Escape::Op(match bytes {
        b"[2J" => ConsoleOp::Clear,
        b"[H" => ConsoleOp::Move { row: Some(0), col: Some(0) },
        b"[" | b"[L" => return Escape::Unfinished,
        [b'[', b'L', b'G', rest @ .., b';'] => return define(rest).map_or(Escape::Ignored, Escape::Op),
        [b'[', b'L', b'x' | b'y', .., b';'] => {
            return goto(&bytes[2..bytes.len() - 1]).map_or(Escape::Ignored, Escape::Op);
        }
        [b'[', b'L', b'G' | b'x' | b'y', ..] => return Escape::Unfinished,
        &[b'[', b'L', letter] => match letter {
            b'D' | b'd' => ConsoleOp::Display(letter == b'D'),
            b'C' | b'c' => ConsoleOp::Underline(letter == b'C'),
            b'B' | b'b' => ConsoleOp::Blink(letter == b'B'),
            b'+' | b'-' => ConsoleOp::Backlight(letter == b'+'),
            b'*' => ConsoleOp::Flash,
            b'l' => ConsoleOp::Left,
            b'r' => ConsoleOp::Right,
            b'L' => ConsoleOp::ShiftLeft,
            b'R' => ConsoleOp::ShiftRight,
            b'k' => ConsoleOp::ClearToEnd,
            b'I' => ConsoleOp::Initialise,
            // Among these are font and line count, which are configuration.
            _ => return Escape::Ignored,
        },
        // Any other control sequence runs to its final byte (ECMA-48, 5.4).
        [b'[', .., 0x20..=0x3f] => return Escape::Unfinished,
        _ => return Escape::Ignored,
    })
}

/// A slot's digit, then two hexadecimal digits for each row.
fn define(bytes: &[u8]) -> Option<ConsoleOp> {
    let (slot, rest) = bytes.split_first()?;
    let digits: Vec<u8> = rest.iter().filter_map(|&digit| Some(char::from(digit).to_digit(16)? as u8)).collect();
    let rows = digits.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]).collect();
    Some(ConsoleOp::Define(Slot::new(char::from(*slot).to_digit(10)? as usize)?, rows))
}

/// Parts like `x12` and `y1`, in any order.
fn goto(bytes: &[u8]) -> Option<ConsoleOp> {
    let (mut row, mut col) = (None, None);
    for part in bytes.chunk_by(|_, next| next.is_ascii_digit()) {
        let number = Some(std::str::from_utf8(&part[1..]).ok()?.parse().ok()?);
        match part[0] {
            b'x' => col = number,
            b'y' => row = number,
            _ => return None,
        }
    }
    Some(ConsoleOp::Move { row, col })
}
