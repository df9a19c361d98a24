//! The shapes of characters: the fonts of pixel displays, and likenesses of the character ROMs.

mod bitmap;
pub mod fixed;
mod rom;
mod rom_shapes;
mod small;

pub use self::bitmap::Bitmap;
pub use self::rom::rom_glyph;
pub use self::rom_shapes::rom_shape;
use self::small::SmallFont;
use super::frame::Resolution;
use crate::base::grid::{Glyphs, Size};
use crate::text::{Cell, CellSource, Rom};

/// A font of a pixel display, named for its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Font {
    Cell6x8,
    /// The dots of 6x8, doubled.
    Cell12x16,
}

impl Font {
    /// The gap to the next character is included.
    pub fn cell(self) -> Resolution {
        match self {
            Self::Cell6x8 => Resolution { width: 6, height: 8 },
            Self::Cell12x16 => Resolution { width: 12, height: 16 },
        }
    }

    /// The most cells that fit on `glass`.
    pub fn grid(self, glass: Resolution) -> Size {
        Size { cols: glass.width / self.cell().width, rows: glass.height / self.cell().height }
    }
}

/// Finds the shape of a cell in any font.
pub struct Fonts {
    small: SmallFont,
}

impl Fonts {
    /// `rom` gives raw codes their characters.
    pub fn new(rom: Rom) -> Self {
        Self { small: SmallFont::new(rom) }
    }

    pub fn bitmap(&self, font: Font, cell: &Cell, source: CellSource, pinned: &Glyphs) -> Bitmap {
        Bitmap::enlarged(self.small.columns(cell, source, pinned), font.cell())
    }
}
