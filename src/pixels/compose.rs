//! The compositor: it turns a picture, rows of text and a cursor into a frame. It is pure, so the glass and
//! `screen.png` cannot differ.

#[cfg(test)]
mod tests;

use super::font::{Bitmap, Font, Fonts};
use super::frame::{Area, BLACK, Frame, Resolution, WHITE};
use crate::base::grid::{Glyphs, Position};
use crate::text::{Cell, CellSource, Rom};

/// What a scene gives the compositor, from the back to the front.
pub struct Layers<'a> {
    /// Already fitted to the glass.
    pub picture: Option<&'a Frame>,
    /// They are stacked from the top, each as high as its font.
    pub rows: Vec<TextRow<'a>>,
    /// The shapes in `cgram/`.
    pub pinned: &'a Glyphs,
    pub cursor: Option<(Position, CursorShape)>,
}

pub struct TextRow<'a> {
    pub font: Font,
    pub cells: &'a [Cell],
    /// One for each cell.
    pub sources: &'a [CellSource],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CursorShape {
    Block,
    Underline,
}

pub struct Compositor {
    resolution: Resolution,
    fonts: Fonts,
}

impl Compositor {
    /// `rom` gives raw codes their characters.
    pub fn new(resolution: Resolution, rom: Rom) -> Self {
        Self { resolution, fonts: Fonts::new(rom) }
    }

    /// What reaches beyond the glass is cut off.
    pub fn compose(&self, layers: &Layers<'_>) -> Frame {
        let mut frame = layers.picture.cloned().unwrap_or_else(|| Frame::black(self.resolution));
        let mut top = 0;
        for (index, row) in layers.rows.iter().enumerate() {
            self.draw_row(&mut frame, top, row, layers.pinned);
            if let Some((at, shape)) = layers.cursor.filter(|(at, _)| at.row == index) {
                let cell = row.font.cell();
                draw_cursor(&mut frame, area_at(at.col * cell.width, top, cell), shape);
            }
            top += row.font.cell().height;
        }
        frame
    }

    fn draw_row(&self, frame: &mut Frame, top: usize, row: &TextRow<'_>, pinned: &Glyphs) {
        for (col, (cell, &source)) in row.cells.iter().zip(row.sources).enumerate() {
            let is_plain_space = cell.base() == ' ' && source == CellSource::Code(b' ');
            if !is_plain_space {
                let bitmap = self.fonts.bitmap(row.font, cell, source, pinned);
                draw_bitmap(frame, col * row.font.cell().width, top, &bitmap);
            }
        }
    }
}

fn area_at(left: usize, top: usize, resolution: Resolution) -> Area {
    Area { left, top, right: left + resolution.width, bottom: top + resolution.height }
}

/// It covers what was behind it.
fn draw_bitmap(frame: &mut Frame, left: usize, top: usize, bitmap: &Bitmap) {
    for (dots, &bits) in frame.rows_mut(area_at(left, top, bitmap.resolution)).zip(&bitmap.rows) {
        for (x, dot) in dots.iter_mut().enumerate() {
            *dot = if bits << x >> 63 == 1 { WHITE } else { BLACK };
        }
    }
}

/// As on an LCD, it leaves the gap to the next cell dark, and an underline is an eighth of the cell.
fn draw_cursor(frame: &mut Frame, cell: Area, shape: CursorShape) {
    let top = match shape {
        CursorShape::Block => cell.top,
        CursorShape::Underline => cell.bottom - cell.height() / 8,
    };
    for dots in frame.rows_mut(Area { top, right: cell.right - cell.width() / 6, ..cell }) {
        dots.fill(WHITE);
    }
}
