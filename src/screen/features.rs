//! What the hardware offers.

use super::light::Light;
use super::value::Percent;
use crate::base::grid::Size;
use crate::pixels::frame::PixelGlass;

/// Contrast and backlight have a starting value if they can be set at all.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    pub size: Size,
    /// `None` on a character display.
    pub pixels: Option<PixelGlass>,
    pub slots: usize,
    pub contrast: Option<Percent>,
    pub backlight: Option<Light>,
    pub keys: bool,
}
