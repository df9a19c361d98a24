//! What the hardware offers.

use super::grid::Grid;
use super::light::Light;
use super::value::Percent;
use crate::base::grid::{Font, FontList, Size};
use crate::pixels::frame::PixelGlass;

/// Contrast and backlight have a starting value if they can be set at all.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// Of a page whose `font` has not been written.
    pub size: Size,
    /// `None` on a character display.
    pub pixels: Option<PixelGlass>,
    /// Those that a page of a pixel display starts with.
    pub fonts: Option<FontList>,
    pub slots: usize,
    pub contrast: Option<Percent>,
    pub backlight: Option<Light>,
    pub keys: bool,
}

impl Features {
    pub(super) fn starting_grid(&self) -> Grid {
        let stacked = |(glass, fonts): (PixelGlass, FontList)| Grid::stacked(&fonts, glass.resolution, self.size);
        self.pixels.zip(self.fonts).and_then(stacked).unwrap_or(Grid::of_characters(self.size))
    }

    /// The most columns and rows that any fonts give a page.
    pub fn largest_size(&self) -> Size {
        let smallest_font = self.pixels.and_then(|glass| Grid::filled(Font::Cell6x8, glass.resolution));
        smallest_font.map_or(self.size, |grid| grid.size())
    }
}
