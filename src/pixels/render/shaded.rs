//! The picture of glass that has one colour: its dots, with any gaps between cells, a margin and a bezel.

use super::dots::Dots;
use super::palette::{Colour, Palette};

/// Dots from the picture's edge to the first cell. The outermost one is the bezel.
pub(super) const MARGIN: usize = 4;

/// What is at one place in the grid, and its index in the palette.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shade {
    Ground,
    /// A dot that is not driven, which still shows faintly.
    Idle,
    Ink,
    Bezel,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShadedPicture {
    /// More than twice the margin, as is the height.
    pub(super) width: usize,
    pub(super) shades: Vec<Shade>,
    pub(super) palette: Palette,
}

impl ShadedPicture {
    pub(super) fn new(dots: &Dots, palette: Palette) -> Self {
        let left = |x: usize| MARGIN + x + x / dots.cell.width;
        let top = |y: usize| MARGIN + y + y / dots.cell.height;
        let width = left(dots.width - 1) + 1 + MARGIN;
        let height = top(dots.height - 1) + 1 + MARGIN;

        let mut shades = vec![Shade::Bezel; width * height];
        for y in 1..height - 1 {
            shades[y * width..][1..width - 1].fill(Shade::Ground);
        }
        for y in 0..dots.height {
            for x in 0..dots.width {
                shades[top(y) * width + left(x)] = if dots.is_driven(x, y) { Shade::Ink } else { Shade::Idle };
            }
        }
        Self { width, shades, palette }
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, Shade> {
        self.shades.chunks_exact(self.width)
    }

    pub(super) fn colour(&self, shade: Shade) -> Colour {
        self.palette.0[shade as usize]
    }
}
