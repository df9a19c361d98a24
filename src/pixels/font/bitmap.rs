//! The shape of one character, as dots that are lit or not.

use std::ops::Range;

use crate::base::grid::Font;

/// Six columns of eight dots from the left, with bit 0 on top.
pub type Columns = [u8; 6];

/// The side of the largest shape: a wide character in `24x48`.
const LARGEST_SIDE: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitmap {
    width: usize,
    height: usize,
    /// The leftmost dot is bit 0.
    rows: [u64; LARGEST_SIDE],
}

impl Bitmap {
    #[cfg(test)]
    pub fn from_fn(width: usize, height: usize, is_lit: impl Fn(usize, usize) -> bool) -> Self {
        let mut rows = [0; LARGEST_SIDE];
        for (y, row) in rows.iter_mut().enumerate().take(height) {
            *row = (0..width).map(|x| u64::from(is_lit(x, y)) << x).sum();
        }
        Self { width, height, rows }
    }

    /// `columns` stretched to fill a cell of `font`. Five of them are a glyph, which stays symmetrical.
    pub fn enlarged(columns: Columns, font: Font) -> Self {
        let (width, height) = (font.width(), font.height());
        let glyph_width = width * 5 / 6;
        let edge = |x: usize| if x == 6 { width } else { (2 * x * glyph_width + 5) / 10 };
        let masks: [u64; 6] = std::array::from_fn(|x| (1 << edge(x + 1)) - (1 << edge(x)));
        let mut rows = [0; LARGEST_SIDE];
        for (y, same_rows) in rows[..height].chunks_mut(height / 8).enumerate() {
            same_rows.fill(columns.iter().zip(masks).map(|(column, mask)| u64::from(column >> y & 1) * mask).sum());
        }
        Self { width, height, rows }
    }

    /// From rows that are padded to whole bytes, with the leftmost dot in bit 7.
    pub fn unpack(width: usize, height: usize, bytes: &[u8]) -> Self {
        let mut rows = [0; LARGEST_SIDE];
        for (row, packed) in rows.iter_mut().zip(bytes.chunks_exact(width.div_ceil(8))) {
            *row = packed.iter().rev().fold(0, |row, byte| row << 8 | u64::from(byte.reverse_bits()));
        }
        Self { width, height, rows }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// From the top, each with its leftmost dot in bit 0.
    pub fn rows(&self) -> &[u64] {
        &self.rows[..self.height]
    }

    /// A dot is lit if it covers any part of a lit one. So at one and a half times the size, every line of one dot
    /// becomes a line of two, and no gap closes.
    pub fn stretched(&self, width: usize, height: usize) -> Self {
        let covered = |at: usize, new: usize, old: usize| at * old / new..((at + 1) * old).div_ceil(new);
        let mut columns = [0; LARGEST_SIDE];
        for (x, mask) in columns.iter_mut().enumerate().take(width) {
            let Range { start, end } = covered(x, width, self.width);
            *mask = (1 << end) - (1 << start);
        }
        let mut rows = [0; LARGEST_SIDE];
        for (y, row) in rows.iter_mut().enumerate().take(height) {
            let merged = self.rows[covered(y, height, self.height)].iter().fold(0, |merged, row| merged | row);
            *row = columns[..width].iter().enumerate().map(|(x, mask)| u64::from(merged & mask != 0) << x).sum();
        }
        Self { width, height, rows }
    }

    /// In the middle of a cell that is at least as wide.
    pub fn centred(mut self, width: usize) -> Self {
        let margin = (width - self.width) / 2;
        for row in &mut self.rows {
            *row <<= margin;
        }
        Self { width, ..self }
    }
}
