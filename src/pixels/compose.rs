//! The compositor: it turns a picture, rows of text and a cursor into a frame. It is pure, so the glass and
//! `screen.png` cannot differ.

#[cfg(test)]
mod tests;

use super::font::{Bitmap, Fonts};
use super::frame::{Area, BLACK, Frame, Resolution, Rgb565, WHITE, from_rgb};
use crate::base::grid::{Colour, Font, Glyphs, Position, Style};
use crate::text::{Cell, CellSource, Rom};

/// What a scene gives the compositor, from the back to the front.
pub struct Layers<'a> {
    /// Already fitted to the glass.
    pub picture: Option<&'a Frame>,
    pub rows: Vec<TextRow<'a>>,
    /// The shapes in `cgram/`.
    pub pinned: &'a Glyphs,
    pub cursor: Option<(Position, CursorShape)>,
}

pub struct TextRow<'a> {
    pub font: Font,
    /// The corner of its first cell.
    pub left: usize,
    pub top: usize,
    pub cells: &'a [Cell],
    /// One for each cell.
    pub sources: &'a [CellSource],
    /// The same, or none if all are plain.
    pub styles: &'a [Style],
}

impl TextRow<'_> {
    /// Whether the character in `col` has the next cell too.
    fn is_wide(&self, col: usize) -> bool {
        self.cells.get(col + 1).is_some_and(Cell::is_right_half)
    }

    /// The dots of the character in `col`.
    fn area(&self, col: usize) -> Area {
        let left = self.left + col * self.font.width();
        let width = self.font.width() * if self.is_wide(col) { 2 } else { 1 };
        Area { left, top: self.top, right: left + width, bottom: self.top + self.font.height() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CursorShape {
    Block,
    Underline,
}

pub struct Compositor {
    resolution: Resolution,
    has_colour: bool,
    fonts: Fonts,
}

impl Compositor {
    /// `rom` gives raw codes their characters.
    pub fn new(resolution: Resolution, has_colour: bool, rom: Rom) -> Self {
        Self { resolution, has_colour, fonts: Fonts::new(rom) }
    }

    /// What reaches beyond the glass is cut off.
    pub fn compose(&self, layers: &Layers<'_>) -> Frame {
        let mut frame = layers.picture.cloned().unwrap_or_else(|| Frame::black(self.resolution));
        for (index, row) in layers.rows.iter().enumerate() {
            self.draw_row(&mut frame, row, layers.pinned);
            if let Some((at, shape)) = layers.cursor.filter(|(at, _)| at.row == index) {
                let col = at.col - usize::from(row.cells.get(at.col).is_some_and(Cell::is_right_half));
                draw_cursor(&mut frame, row.area(col), row.font, shape, Colours::of(self.style(row, col)).ink);
            }
        }
        frame
    }

    fn draw_row(&self, frame: &mut Frame, row: &TextRow<'_>, pinned: &Glyphs) {
        for (col, (cell, &source)) in row.cells.iter().zip(row.sources).enumerate() {
            let style = self.style(row, col);
            let is_plain_space = cell.base() == ' ' && source == CellSource::Code(b' ') && !style.marks_spaces();
            if is_plain_space || cell.is_right_half() {
                continue;
            }
            let (area, colours) = (row.area(col), Colours::of(style));
            draw_bitmap(frame, area, &self.fonts.bitmap(row.font, cell, row.is_wide(col), source, pinned), colours);
            if style.underline {
                fill(frame, Area { top: area.bottom - area.height().div_ceil(16), ..area }, colours.ink);
            }
        }
    }

    /// As much of a cell's style as the glass can show.
    fn style(&self, row: &TextRow<'_>, col: usize) -> Style {
        let style = row.styles.get(col).copied().unwrap_or_default();
        if self.has_colour { style } else { Style { foreground: None, background: None, ..style } }
    }
}

#[derive(Clone, Copy)]
struct Colours {
    ink: Rgb565,
    paper: Rgb565,
}

impl Colours {
    fn of(style: Style) -> Self {
        let packed = |colour: Colour| from_rgb(colour.rgb());
        let (foreground, background) = (style.foreground.map_or(WHITE, packed), style.background.map_or(BLACK, packed));
        if style.reverse {
            Self { ink: background, paper: foreground }
        } else {
            Self { ink: foreground, paper: background }
        }
    }
}

/// It covers what was behind it.
fn draw_bitmap(frame: &mut Frame, area: Area, bitmap: &Bitmap, Colours { ink, paper }: Colours) {
    for (dots, &bits) in frame.rows_mut(area).zip(bitmap.rows()) {
        for (x, dot) in dots.iter_mut().enumerate() {
            *dot = if bits >> x & 1 == 1 { ink } else { paper };
        }
    }
}

/// As on an LCD, it leaves the gap to the next cell alone, and an underline is an eighth of the cell.
fn draw_cursor(frame: &mut Frame, character: Area, font: Font, shape: CursorShape, ink: Rgb565) {
    let top = match shape {
        CursorShape::Block => character.top,
        CursorShape::Underline => character.bottom - font.height() / 8,
    };
    fill(frame, Area { top, right: character.right - font.width() / 6, ..character }, ink);
}

fn fill(frame: &mut Frame, area: Area, colour: Rgb565) {
    for dots in frame.rows_mut(area) {
        dots.fill(colour);
    }
}
