//! What a display looks like.

use std::io::{self, Cursor};

use png::{ColorType, Decoder, Limits};

use super::colour::ColourPicture;
use super::dots::Dots;
use super::palette::{Colour, Palette, Tint};
use super::shaded::ShadedPicture;
use crate::pixels::frame::Resolution;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Picture {
    /// Glass of one colour.
    Shaded(ShadedPicture),
    Colour(ColourPicture),
}

impl Picture {
    /// A pixel display of one colour. `is_lit` takes x and y. Nothing is lit while `brightness` is `None`.
    pub fn of_dots(
        resolution: Resolution,
        brightness: Option<u8>,
        tint: Tint,
        is_lit: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let mut dots = Dots::new(resolution.width, resolution.height);
        for y in 0..resolution.height {
            for x in (0..resolution.width).filter(|&x| brightness.is_some() && is_lit(x, y)) {
                dots.drive(x, y);
            }
        }
        Self::Shaded(ShadedPicture::new(&dots, Palette::new(tint, Some([brightness.unwrap_or(0); 3]), None)))
    }

    /// The same for a colour display.
    pub fn of_colours(resolution: Resolution, brightness: Option<u8>, colour: impl Fn(usize, usize) -> Colour) -> Self {
        Self::Colour(ColourPicture::new(resolution, brightness, colour))
    }

    pub fn png(&self) -> io::Result<Vec<u8>> {
        match self {
            Self::Shaded(picture) => picture.png(),
            Self::Colour(picture) => picture.png(),
        }
    }

    /// The inverse of [`Self::png`].
    pub fn from_png(bytes: &[u8]) -> io::Result<Self> {
        let reader = Decoder::new_with_limits(Cursor::new(bytes), Limits { bytes: 1 << 20 }).read_info()?;
        match reader.info().color_type {
            ColorType::Rgb => ColourPicture::from_png(reader).map(Self::Colour),
            _ => ShadedPicture::from_png(reader).map(Self::Shaded),
        }
    }

    /// Lines for a terminal of that size, each ending with its colours reset. One line is left free, so that the
    /// terminal does not scroll.
    pub fn terminal_within(&self, columns: usize, lines: usize) -> Vec<String> {
        let lines = lines.saturating_sub(1);
        match self {
            Self::Shaded(picture) => picture.terminal(columns, lines),
            Self::Colour(picture) => picture.terminal(columns, lines),
        }
    }
}
