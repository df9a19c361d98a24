//! A frame: the colour of every dot of a pixel display. Glass of one colour uses only black and white.

use std::fmt;
use std::ops::Range;

/// The dots across and down some glass. Neither is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// Clockwise. As a number, it counts quarter turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    #[default]
    None,
    Quarter,
    Half,
    ThreeQuarters,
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
    fn full_channels_stay_full() {
        assert_eq!([0xf800, 0x07e0, 0x001f].map(to_rgb), [[255, 0, 0], [0, 255, 0], [0, 0, 255]]);
        assert_eq!(to_rgb(0x8410), [132, 130, 132]);
    }
}
