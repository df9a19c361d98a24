//! Turns a scene into dots, for the glass and for its pictures alike.

use super::fixed::{self, Columns};
use super::{CELL_HEIGHT, CELL_WIDTH, Setup, WIDTH};
use crate::base::grid::{DotMatrix, Glyphs, Position, Size};
use crate::hardware::displays::Preview;
use crate::pixels::font::rom_shape;
use crate::pixels::render::{Picture, Tint};
use crate::screen::{Light, Scene};
use crate::text::{Cell, CellSource, Charset, is_block};

const FONT: DotMatrix = DotMatrix::Dots5x8;
/// A cursor leaves the gap between two cells dark, as on an LCD.
const CURSOR_WIDTH: usize = CELL_WIDTH - 1;

/// Eight rows of dots: a byte for each column, with bit 0 on top.
pub(super) type Page = [u8; WIDTH];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Frame {
    pub pages: Vec<Page>,
    /// `None` while the glass is dark. At 0 it still glows.
    pub brightness: Option<u8>,
}

/// What a blinking cursor shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Blink {
    Block,
    Character,
}

pub(super) struct Painter {
    size: Size,
    scale: usize,
    pages: usize,
    /// It has none of the user's shapes.
    plain_charset: Charset,
    tint: Tint,
}

/// The brightness that `scene` asks for, or `None` for dark glass. A colour counts as its strongest part.
pub(super) fn brightness(scene: &Scene) -> Option<u8> {
    let level = scene.light.unwrap_or(Light::ON).fractions().into_iter().fold(0.0, f64::max);
    (scene.on && level > 0.0).then(|| (level * 255.0).round() as u8)
}

impl Painter {
    pub fn new(setup: &Setup, tint: Tint) -> Self {
        let pages = setup.height / CELL_HEIGHT;
        Self { size: setup.size, scale: setup.scale(), pages, plain_charset: Charset::graphic(setup.rom), tint }
    }

    pub fn paint(&self, scene: &Scene, phase: Blink) -> Frame {
        let mut pages = vec![[0; WIDTH]; self.pages];
        for ((at, cell), &source) in self.size.positions().zip(&scene.cells).zip(&scene.sources) {
            let mut columns = self.columns(cell, source, &scene.pinned);
            if at == scene.cursor {
                let cursor = cursor_column(scene, phase);
                for column in &mut columns[..CURSOR_WIDTH] {
                    *column |= cursor;
                }
            }
            self.place(&mut pages, at, columns);
        }
        Frame { pages, brightness: brightness(scene) }
    }

    /// Box lines and blocks fill all six columns, so that they join up. Users' shapes are drawn as they were given.
    fn columns(&self, cell: &Cell, source: CellSource, pinned: &Glyphs) -> Columns {
        let c = cell.base();
        let is_built_in = || source == self.plain_charset.source(cell);
        if let Some(line) = fixed::line(c).filter(|_| is_built_in()) {
            return line;
        }
        match source {
            CellSource::Drawn { glyph, .. } if is_block(c) && is_built_in() => widened(upright(glyph.rows(FONT))),
            // Some ROMs lack a few ASCII characters.
            CellSource::Drawn { glyph, .. } => {
                fixed::letter(c).filter(|_| is_built_in()).unwrap_or_else(|| upright(glyph.rows(FONT)))
            }
            CellSource::Code(code) => match FONT.slot(code) {
                Some(slot) => upright(pinned[slot.index()].unwrap_or_default().rows(FONT)),
                None => self.plain_charset.rom().character(code).map(rom_character).unwrap_or_default(),
            },
        }
    }

    fn place(&self, pages: &mut [Page], at: Position, columns: Columns) {
        let scale = self.scale;
        for (part, page) in pages[at.row * scale..][..scale].iter_mut().enumerate() {
            let places = page[at.col * CELL_WIDTH * scale..].chunks_exact_mut(scale);
            for (place, column) in places.zip(columns) {
                place.fill(stretched(column, scale, part));
            }
        }
    }
}

impl Preview for Painter {
    /// A shape that needs no slot has no code either, so its stand-in's is given.
    fn codes(&self, sources: &[CellSource], _pinned: &Glyphs) -> Vec<u8> {
        let code = |source: &CellSource| match *source {
            CellSource::Code(code) => code,
            CellSource::Drawn { stand_in, .. } => stand_in.unwrap_or(b'?'),
        };
        sources.iter().map(code).collect()
    }

    fn picture(&self, scene: &Scene) -> Picture {
        let Frame { pages, brightness } = self.paint(scene, Blink::Block);
        let is_lit = |x: usize, y: usize| pages[y / CELL_HEIGHT][x] >> (y % CELL_HEIGHT) & 1 != 0;
        Picture::of_dots(WIDTH, self.pages * CELL_HEIGHT, brightness, self.tint, is_lit)
    }
}

/// The dots that the cursor adds to each of its columns.
fn cursor_column(scene: &Scene, phase: Blink) -> u8 {
    if scene.cursor_style.blink && phase == Blink::Block {
        0xff
    } else if scene.cursor_style.underline {
        0x80
    } else {
        0
    }
}

/// A character that a code of the ROM stands for.
fn rom_character(c: char) -> Columns {
    if let Some(columns) = fixed::letter(c).or_else(|| fixed::line(c)) {
        return columns;
    }
    let columns = upright(&rom_shape(c).unwrap_or_default());
    if is_block(c) { widened(columns) } else { columns }
}

/// From rows of five dots, leftmost in bit 4, to columns. The sixth stays blank.
fn upright(rows: &[u8]) -> Columns {
    let column = |x: usize| rows.iter().enumerate().map(|(y, row)| u8::from(row & (0x10 >> x) != 0) << y).sum();
    std::array::from_fn(column)
}

/// A block of five columns in six. The middle one is split, each half lit only beside a lit neighbour, so that a half
/// block takes three columns and every step of a bar is wider than the last.
fn widened([first, second, middle, fourth, fifth, _]: Columns) -> Columns {
    [first, second, middle & second, middle & fourth, fourth, fifth]
}

/// One page of a column that is `scale` pages high, counting from the top.
fn stretched(column: u8, scale: usize, part: usize) -> u8 {
    (0..CELL_HEIGHT).map(|y| (column >> ((part * CELL_HEIGHT + y) / scale) & 1) << y).sum()
}
