//! The 6x8 font: ASCII and box lines from [`fixed`], and the shapes of a character display for all else.

use super::bitmap::Columns;
use super::fixed;
use super::rom_shapes::rom_shape;
use crate::base::grid::{DotMatrix, Glyph, Glyphs};
use crate::text::{Cell, CellSource, Charset, Rom, is_block};

const MATRIX: DotMatrix = DotMatrix::Dots5x8;

pub(super) struct SmallFont {
    /// It has none of the user's shapes, and so tells which are the user's.
    built_in: Charset,
    /// The shape of each code of the ROM.
    codes: Box<[Columns; 256]>,
}

impl SmallFont {
    pub fn new(rom: Rom) -> Self {
        let shape = |code: usize| rom.character(code as u8).map(rom_character).unwrap_or_default();
        Self { built_in: Charset::graphic(rom), codes: Box::new(std::array::from_fn(shape)) }
    }

    /// Whether it has a shape for `c`, and not just a stand-in.
    pub fn has_shape(&self, c: char, source: CellSource) -> bool {
        let is_drawn = matches!(source, CellSource::Drawn { .. });
        is_drawn || c.is_ascii() || fixed::line(c).is_some() || self.built_in.has_lcd_shape(c)
    }

    /// Whether `source` is from `glyphs/`.
    pub fn is_users(&self, cell: &Cell, source: CellSource) -> bool {
        matches!(source, CellSource::Drawn { .. }) && source != self.built_in.source(cell)
    }

    /// The character of the ROM that `source` names, if it names one.
    pub fn character(&self, source: CellSource) -> Option<char> {
        match source {
            CellSource::Code(code) if MATRIX.slot(code).is_none() => self.built_in.rom().character(code),
            _ => None,
        }
    }

    /// Box lines and blocks fill all six columns, so that they join up. Users' shapes are drawn as they were given.
    pub fn columns(&self, cell: &Cell, source: CellSource, pinned: &Glyphs) -> Columns {
        let c = cell.base();
        let is_built_in = || !self.is_users(cell, source);
        if let Some(line) = fixed::line(c).filter(|_| is_built_in()) {
            return line;
        }
        match source {
            CellSource::Drawn { glyph, .. } if is_block(c) && is_built_in() => widened(to_columns(glyph)),
            // Some ROMs lack a few ASCII characters.
            CellSource::Drawn { glyph, .. } => {
                fixed::letter(c).filter(|_| is_built_in()).unwrap_or_else(|| to_columns(glyph))
            }
            CellSource::Code(code) => match MATRIX.slot(code) {
                Some(slot) => to_columns(pinned[slot.index()].unwrap_or_default()),
                None => self.codes[usize::from(code)],
            },
        }
    }
}

/// A character that a code of the ROM stands for.
fn rom_character(c: char) -> Columns {
    if let Some(columns) = fixed::letter(c).or_else(|| fixed::line(c)) {
        return columns;
    }
    let columns = to_columns(Glyph::new(&rom_shape(c).unwrap_or_default()));
    if is_block(c) { widened(columns) } else { columns }
}

/// The sixth stays blank.
fn to_columns(glyph: Glyph) -> Columns {
    let rows = glyph.rows(MATRIX);
    let column = |x: usize| rows.iter().enumerate().map(|(y, row)| u8::from(row & (0x10 >> x) != 0) << y).sum();
    std::array::from_fn(column)
}

/// A block of five columns in six. The middle one is split, each half lit only beside a lit neighbour, so that a half
/// block takes three columns and every step of a bar is wider than the last.
fn widened([first, second, middle, fourth, fifth, _]: Columns) -> Columns {
    [first, second, middle & second, middle & fourth, fourth, fifth]
}
