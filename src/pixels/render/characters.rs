//! The picture of a character display.

use super::dots::{CellSize, Dots};
use super::palette::{Palette, Tint};
use super::picture::Picture;
use super::shaded::ShadedPicture;
use crate::base::grid::{CursorStyle, DotMatrix, Glyph, Position, Size};

const CELL_WIDTH: usize = 5;
const FULL_ROW: u8 = 0x1f;

/// All that can be seen of a character display.
#[derive(Clone, Debug)]
pub struct CharacterGlass {
    pub size: Size,
    pub matrix: DotMatrix,
    pub on: bool,
    /// The shape in each cell, row by row. Those of the ROM come from [`crate::pixels::font::rom_glyph`].
    pub glyphs: Vec<Glyph>,
    pub cursors: Vec<(Position, CursorStyle)>,
    /// Red, green and blue, or `None` where nothing controls it.
    pub light: Option<[u8; 3]>,
    /// From 0 to 100, of which 50 looks right, or `None` where nothing controls it.
    pub contrast: Option<u8>,
}

impl CharacterGlass {
    pub fn picture(&self, tint: Tint) -> Picture {
        let cell = CellSize { width: CELL_WIDTH, height: self.matrix.rows() };
        let mut dots = Dots::in_cells(self.size.cols, self.size.rows, cell);
        for (at, glyph) in self.size.positions().zip(&self.glyphs).filter(|_| self.on) {
            for (y, row) in self.with_cursors(at, glyph).into_iter().enumerate() {
                for x in (0..cell.width).filter(|x| row & (0x10 >> x) != 0) {
                    dots.drive(at.col * cell.width + x, at.row * cell.height + y);
                }
            }
        }
        Picture::Shaded(ShadedPicture::new(&dots, Palette::new(tint, self.light, self.contrast)))
    }

    /// The rows of `glyph`. A blinking cursor is caught as a block.
    fn with_cursors(&self, at: Position, glyph: &Glyph) -> Vec<u8> {
        let mut rows = glyph.rows(self.matrix).to_vec();
        let height = rows.len();
        for (_, style) in self.cursors.iter().filter(|(position, _)| *position == at) {
            let covered_rows = if style.blink { height } else { style.underline.into() };
            rows[height - covered_rows..].fill(FULL_ROW);
        }
        rows
    }
}
