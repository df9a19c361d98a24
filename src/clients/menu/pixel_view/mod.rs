//! Menus and questions on a pixel display, in the largest fonts in which their words fit.
//!
//! The fonts of a screen follow from what does not change while it is open, so that no press has to change them.

mod list;
mod question;
mod styles;

use unicode_width::UnicodeWidthStr;

use super::surface::Glass;
use crate::base::grid::Font;
use crate::clients::common::Ruler;

pub(super) use self::list::LABELS_MEASURED;

/// Makes the rows for one pixel display.
pub(super) struct PixelLayout<'a> {
    pub glass: Glass,
    pub ruler: &'a mut dyn Ruler,
}

impl PixelLayout<'_> {
    /// The smallest font for a title. Wide characters cannot be drawn in `6x8`.
    fn smallest_font_for(&self, title: &str) -> Font {
        let small = self.glass.small_font();
        let has_wide = title.width() > title.chars().count();
        if small == Font::Cell6x8 && has_wide { self.glass.usual_font() } else { small }
    }
}

/// Chooses fonts by a terminal's widths, which cost no question to the daemon and never change. Text that turns out
/// wider scrolls.
struct TerminalRuler;

impl Ruler for TerminalRuler {
    fn width(&mut self, text: &str) -> usize {
        text.width()
    }
}
