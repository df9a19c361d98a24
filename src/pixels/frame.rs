//! A frame: the colour of every dot of a pixel display. Glass of one colour uses only black and white.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The dots across and down some glass. Neither is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Resolution {
    pub width: usize,
    pub height: usize,
}

impl Resolution {
    pub fn rotated(self, rotation: Rotation) -> Self {
        match rotation {
            Rotation::None | Rotation::Half => self,
            Rotation::Quarter | Rotation::ThreeQuarters => Self { width: self.height, height: self.width },
        }
    }
}

impl fmt::Display for Resolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// What a picture is fitted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PixelGlass {
    /// As users see it, after any rotation.
    pub resolution: Resolution,
    pub has_colour: bool,
}

/// Clockwise. As a number, it counts quarter turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    #[default]
    None,
    Quarter,
    Half,
    ThreeQuarters,
}

impl Rotation {
    pub fn then(self, next: Self) -> Self {
        [Self::None, Self::Quarter, Self::Half, Self::ThreeQuarters][(self as usize + next as usize) % 4]
    }
}

/// Five bits of red, six of green and five of blue, from the highest bit down.
pub type Rgb565 = u16;

pub const BLACK: Rgb565 = 0x0000;
pub const WHITE: Rgb565 = 0xffff;

/// Red, green and blue, each from 0 to 255.
pub fn to_rgb(colour: Rgb565) -> [u8; 3] {
    let [red, green, blue] = [colour >> 11, colour >> 5 & 0x3f, colour & 0x1f].map(|channel| channel as u8);
    // Repeating the highest bits makes a full channel 255.
    [red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2]
}

/// The inverse of [`to_rgb`].
pub fn from_rgb([red, green, blue]: [u8; 3]) -> Rgb565 {
    u16::from(red >> 3) << 11 | u16::from(green >> 2) << 5 | u16::from(blue >> 3)
}

/// Bayer's matrix: the order in which the dots of each square are lit as it gets brighter.
const DITHER_ORDER: [[u8; 8]; 8] = [
    [0, 32, 8, 40, 2, 34, 10, 42],
    [48, 16, 56, 24, 50, 18, 58, 26],
    [12, 44, 4, 36, 14, 46, 6, 38],
    [60, 28, 52, 20, 62, 30, 54, 22],
    [3, 35, 11, 43, 1, 33, 9, 41],
    [51, 19, 59, 27, 49, 17, 57, 25],
    [15, 47, 7, 39, 13, 45, 5, 37],
    [63, 31, 55, 23, 61, 29, 53, 21],
];

/// Black or white, by this dot's colour and place alone, so that a small change to a picture stays small.
fn dithered(colour: [u8; 3], x: usize, y: usize) -> Rgb565 {
    let [red, green, blue] = colour.map(u32::from);
    // The weights of ITU-R BT.601, in 256ths.
    let brightness = (77 * red + 150 * green + 29 * blue) >> 8;
    // From 8 to 247, which leaves out the noise that JPEG adds to black and to white.
    let threshold = 8 + u32::from(DITHER_ORDER[y % 8][x % 8]) * 239 / 63;
    if brightness > threshold { WHITE } else { BLACK }
}

/// A rectangle of dots. `right` and `bottom` are just outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub left: usize,
    pub top: usize,
    pub right: usize,
    pub bottom: usize,
}

impl Area {
    pub fn columns(self) -> Range<usize> {
        self.left..self.right
    }

    pub fn rows(self) -> Range<usize> {
        self.top..self.bottom
    }

    pub fn width(self) -> usize {
        self.right - self.left
    }

    pub fn height(self) -> usize {
        self.bottom - self.top
    }

    pub fn dots(self) -> usize {
        self.width() * self.height()
    }

    /// The smallest area that covers both.
    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    resolution: Resolution,
    /// Row by row.
    dots: Vec<Rgb565>,
}

impl Frame {
    pub fn black(resolution: Resolution) -> Self {
        Self { resolution, dots: vec![BLACK; resolution.width * resolution.height] }
    }

    /// `colour` takes x and y.
    pub fn from_fn(resolution: Resolution, colour: impl Fn(usize, usize) -> Rgb565) -> Self {
        let mut frame = Self::black(resolution);
        for (y, row) in frame.dots.chunks_exact_mut(resolution.width).enumerate() {
            for (x, dot) in row.iter_mut().enumerate() {
                *dot = colour(x, y);
            }
        }
        frame
    }

    /// `rgb` has three bytes for each dot of the glass, row by row.
    pub fn from_rgb(glass: PixelGlass, rgb: &[u8]) -> Self {
        let (colours, _) = rgb.as_chunks();
        Self::from_fn(glass.resolution, |x, y| {
            let colour = colours[y * glass.resolution.width + x];
            if glass.has_colour { from_rgb(colour) } else { dithered(colour, x, y) }
        })
    }

    /// The memory that its dots take.
    pub fn bytes(&self) -> usize {
        size_of_val(self.dots.as_slice())
    }

    /// Row by row.
    pub fn dots(&self) -> &[Rgb565] {
        &self.dots
    }

    pub fn resolution(&self) -> Resolution {
        self.resolution
    }

    pub fn dot(&self, x: usize, y: usize) -> Rgb565 {
        self.dots[y * self.resolution.width + x]
    }

    pub fn row(&self, y: usize) -> &[Rgb565] {
        &self.dots[y * self.resolution.width..][..self.resolution.width]
    }

    /// The rows of `area`, cut off at the edges of the frame.
    pub fn rows_mut(&mut self, area: Area) -> impl Iterator<Item = &mut [Rgb565]> {
        let width = self.resolution.width;
        let rows = self.dots.chunks_exact_mut(width).skip(area.top).take(area.height());
        rows.map(move |row| &mut row[area.left.min(width)..area.right.min(width)])
    }

    pub fn rotated(self, rotation: Rotation) -> Self {
        let Resolution { width, height } = self.resolution;
        let resolution = self.resolution.rotated(rotation);
        match rotation {
            Rotation::None => self,
            Rotation::Quarter => Self::from_fn(resolution, |x, y| self.dot(y, height - 1 - x)),
            Rotation::Half => Self::from_fn(resolution, |x, y| self.dot(width - 1 - x, height - 1 - y)),
            Rotation::ThreeQuarters => Self::from_fn(resolution, |x, y| self.dot(width - 1 - y, x)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotation_is_clockwise() {
        let frame = Frame { resolution: Resolution { width: 3, height: 2 }, dots: vec![1, 2, 3, 4, 5, 6] };
        for (rotation, width, dots) in [
            (Rotation::None, 3, [1, 2, 3, 4, 5, 6]),
            (Rotation::Quarter, 2, [4, 1, 5, 2, 6, 3]),
            (Rotation::Half, 3, [6, 5, 4, 3, 2, 1]),
            (Rotation::ThreeQuarters, 2, [3, 6, 2, 5, 1, 4]),
        ] {
            let rotated = frame.clone().rotated(rotation);
            assert_eq!((rotated.resolution.width, rotated.dots), (width, dots.into()), "{rotation:?}");
        }
    }

    #[test]
    fn on_one_colour_black_and_white_are_exact_and_a_grey_lights_its_share_of_dots() {
        let glass = PixelGlass { resolution: Resolution { width: 8, height: 8 }, has_colour: false };
        let lit = |level: u8| Frame::from_rgb(glass, &[level; 192]).dots.iter().filter(|&&dot| dot == WHITE).count();
        assert_eq!([0, 8, 68, 128, 188, 248, 255].map(lit), [0, 0, 16, 32, 48, 64, 64]);
    }

    #[test]
    fn full_channels_stay_full() {
        assert_eq!([0xf800, 0x07e0, 0x001f].map(to_rgb), [[255, 0, 0], [0, 255, 0], [0, 0, 255]]);
        assert_eq!(to_rgb(0x8410), [132, 130, 132]);
    }
}
