//! The shapes of characters: the fonts of pixel displays, and likenesses of the character ROMs.
//!
//! `6x8` and `12x16` start from the shapes of a character display. All else comes from a sheet that was drawn at the
//! font's size, or else from Unifont. `sheets/NOTICE` has their credits.

mod bitmap;
pub mod fixed;
mod rom;
mod rom_shapes;
mod sheet;
mod small;
#[cfg(test)]
mod tests;
mod unifont;

pub use self::bitmap::Bitmap;
pub use self::rom::rom_glyph;
pub use self::rom_shapes::rom_shape;
use self::small::SmallFont;
use crate::base::grid::{Font, Glyphs};
use crate::text::{Cell, CellSource, Rom, is_block};

/// The credits and licences of the fonts, which have to go wherever the program does.
pub const NOTICE: &str = include_str!("sheets/NOTICE");

/// Unifont's height. Nothing of it can be read in fewer dots.
const UNIFONT_HEIGHT: usize = 16;

/// Finds the shape of a cell in any font.
pub struct Fonts {
    small: SmallFont,
}

impl Fonts {
    /// `rom` gives raw codes their characters.
    pub fn new(rom: Rom) -> Self {
        Self { small: SmallFont::new(rom) }
    }

    /// It fills one cell, or two if `is_wide`.
    pub fn bitmap(&self, font: Font, cell: &Cell, is_wide: bool, source: CellSource, pinned: &Glyphs) -> Bitmap {
        let c = cell.base();
        let is_lcd_shape = || font.has_lcd_shapes() && self.small.has_shape(c, source);
        let is_own = is_wide || !(is_lcd_shape() || self.small.is_users(cell, source));
        if let Some(own) = is_own.then(|| shape(font, c, is_wide)).flatten() {
            return own;
        }
        // A raw code, or a stand-in.
        let of_code = if font.has_lcd_shapes() { None } else { self.small.character(source) };
        let bitmap = of_code.and_then(|c| shape(font, c, false));
        let bitmap = bitmap.unwrap_or_else(|| Bitmap::enlarged(self.small.columns(cell, source, pinned), font));
        if is_wide { bitmap.centred(2 * font.width()) } else { bitmap }
    }
}

/// Whether `font` can draw `c` in one cell, or in two, without the shapes of a character display.
pub fn has_shape(font: Font, c: char, is_wide: bool) -> bool {
    drawn(font, c, is_wide).is_some() || (font.height() >= UNIFONT_HEIGHT && unifont::shape(c).is_some())
}

/// `c` in one cell of `font`, or in two.
fn shape(font: Font, c: char, is_wide: bool) -> Option<Bitmap> {
    let (width, height) = (font.width() * if is_wide { 2 } else { 1 }, font.height());
    if let Some(drawn) = drawn(font, c, is_wide) {
        let needs_stretching = joins_up(c) && drawn.width() != width;
        return Some(if needs_stretching { drawn.stretched(width, height) } else { drawn.centred(width) });
    }
    if height < UNIFONT_HEIGHT {
        return None;
    }
    let small = unifont::shape(c)?;
    let in_proportion = small.width() * height / UNIFONT_HEIGHT;
    let ink_width = if joins_up(c) { width } else { in_proportion.min(width) };
    Some(small.stretched(ink_width, height).centred(width))
}

/// The shape that a sheet has. It may be narrower than its cells.
fn drawn(font: Font, c: char, is_wide: bool) -> Option<Bitmap> {
    let is_doubled = font == Font::Cell12x16 && !is_wide;
    let small_sign = is_doubled.then(|| sheet::shape(c, Font::Cell6x8.height(), false)).flatten();
    let doubled = small_sign.map(|sign| sign.stretched(font.width(), font.height()));
    doubled.or_else(|| sheet::shape(c, font.height(), is_wide))
}

/// Box lines and blocks fill the cell, so that frames and bars have no gaps.
fn joins_up(c: char) -> bool {
    is_block(c) || matches!(c, '─'..='▟' | '\u{1fb00}'..='\u{1fbaf}')
}
