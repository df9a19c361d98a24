//! The glass in colour: a grid of dots, with the gaps between cells, a margin and a bezel.

use super::glass::Glass;

pub(super) type Colour = [u8; 3];

/// Dots from the picture's edge to the first cell. The outermost one is the bezel.
pub(super) const MARGIN: usize = 4;
/// Five dots and a gap.
pub(super) const CELL_PITCH: usize = 6;
const BEZEL: Colour = [24, 25, 28];
/// The contrast of a display whose trimmer is set well.
const TRIMMED: u8 = 50;

/// The kind of glass and backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tint {
    YellowGreen,
    /// White on blue.
    Blue,
    /// Reflective.
    Grey,
    /// White on black (VA).
    Black,
    /// Dark on the colour of the light.
    Rgb,
}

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
pub struct Picture {
    /// More than twice the margin, as is the height.
    pub(super) width: usize,
    pub(super) shades: Vec<Shade>,
    pub(super) palette: [Colour; 4],
}

impl Picture {
    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, Shade> {
        self.shades.chunks_exact(self.width)
    }

    pub(super) fn colour(&self, shade: Shade) -> Colour {
        self.palette[shade as usize]
    }
}

impl Glass {
    /// The glass with its cursor, backlight and contrast. A blinking cursor is caught as a block.
    pub fn picture(&self, tint: Tint) -> Picture {
        let panel = self.panel.bounded();
        let row_pitch = panel.cell_height() + 1;
        let (width, height) = (span(panel.cols, CELL_PITCH), span(panel.rows, row_pitch));
        let mut shades = vec![Shade::Bezel; width * height];
        for row in shades.chunks_exact_mut(width).take(height - 1).skip(1) {
            row[1..width - 1].fill(Shade::Ground);
        }
        for row in 0..panel.rows {
            for col in 0..panel.cols {
                for (y, dots) in self.driven(row, col).into_iter().enumerate() {
                    let left = (MARGIN + row * row_pitch + y) * width + MARGIN + col * CELL_PITCH;
                    for (x, shade) in shades[left..left + 5].iter_mut().enumerate() {
                        *shade = if dots & (0x10 >> x) != 0 { Shade::Ink } else { Shade::Idle };
                    }
                }
            }
        }
        Picture { width, shades, palette: palette(tint, self.light, self.contrast) }
    }

    fn driven(&self, row: usize, col: usize) -> Vec<u8> {
        let mut dots = self.dots(row, col);
        for cursor in self.cursors.iter().filter(|cursor| (cursor.row, cursor.col) == (row, col)) {
            let covered = if cursor.blink { dots.len() } else { cursor.underline.into() };
            dots.iter_mut().rev().take(covered).for_each(|dots| *dots = 0x1f);
        }
        if !self.on {
            dots.fill(0);
        }
        dots
    }
}

/// The dots that some cells take along one side, with both margins.
pub(super) const fn span(cells: usize, pitch: usize) -> usize {
    cells * pitch - 1 + 2 * MARGIN
}

/// The colours are chosen by eye.
fn palette(tint: Tint, light: Option<Colour>, contrast: Option<u8>) -> [Colour; 4] {
    let light = light.unwrap_or([255; 3]);
    let level = light.into_iter().max().unwrap_or(0);
    let lit = |dark, bright| mix(dark, bright, level);
    let (ground, ink) = match tint {
        Tint::YellowGreen => (lit([84, 100, 52], [164, 204, 44]), lit([16, 24, 16], [22, 42, 18])),
        Tint::Blue => (lit([10, 16, 62], [28, 72, 232]), lit([52, 62, 112], [236, 244, 255])),
        Tint::Grey => (lit([146, 154, 140], [184, 192, 178]), [26, 32, 44]),
        Tint::Black => (lit([4, 4, 6], [10, 11, 16]), lit([44, 45, 50], [244, 247, 255])),
        Tint::Rgb => (light.map(|channel| blend(64, 240, channel)), [10, 12, 20]),
    };
    // Too little drive fades the text; too much brings up the idle dots until every cell is a block.
    let contrast = contrast.unwrap_or(TRIMMED).min(100);
    let driven = contrast.min(TRIMMED) * 5;
    let idle = contrast * 2 / 5 + contrast.saturating_sub(70) * 4;
    [ground, mix(ground, ink, idle), mix(ground, ink, driven), BEZEL]
}

fn mix(from: Colour, to: Colour, amount: u8) -> Colour {
    std::array::from_fn(|channel| blend(from[channel], to[channel], amount))
}

/// `amount` 255ths of the way from one level to another.
fn blend(from: u8, to: u8, amount: u8) -> u8 {
    ((u32::from(from) * u32::from(255 - amount) + u32::from(to) * u32::from(amount)) / 255) as u8
}
