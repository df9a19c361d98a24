//! The emulator's glass as a picture. The emulator says which code is in each cell, and the shapes are lcdfs's own.

use super::emulator::{Glass, Raster, RomChart};
use crate::base::grid::{CursorStyle, DotMatrix, Glyph, Position, Size};
use crate::pixels::font::{rom_glyph, rom_shape};
use crate::pixels::frame::Resolution;
use crate::pixels::render::{CharacterGlass, Picture, Tint};
use crate::text::Rom;

impl Glass {
    /// The glass with its cursor, backlight and contrast.
    pub fn picture(&self, tint: Tint) -> Picture {
        self.raster.as_ref().map_or_else(|| self.characters().picture(tint), |raster| raster.picture(tint))
    }

    fn characters(&self) -> CharacterGlass {
        let panel = self.panel.bounded();
        let size = Size { cols: panel.cols, rows: panel.rows };
        let cursors = self.cursors.iter().map(|cursor| {
            let style = CursorStyle { underline: cursor.underline, blink: cursor.blink };
            (Position { row: cursor.row, col: cursor.col }, style)
        });
        CharacterGlass {
            size,
            matrix: if panel.tall { DotMatrix::Dots5x10 } else { DotMatrix::Dots5x8 },
            on: self.on,
            glyphs: size.positions().map(|at| self.glyph(at)).collect(),
            cursors: cursors.collect(),
            light: self.light,
            contrast: self.contrast,
        }
    }

    fn glyph(&self, Position { row, col }: Position) -> Glyph {
        let code = self.code(row, col);
        if self.is_cgram(code) {
            return Glyph::new(&self.dots(row, col));
        }
        let rom = match self.panel.chart {
            RomChart::A00 => Rom::A00,
            RomChart::A02 => Rom::A02,
            RomChart::Cyrillic => Rom::Cyrillic,
            RomChart::Western => Rom::Western,
            RomChart::St7032 => Rom::St7032,
            RomChart::Us2066 => Rom::Us2066,
            RomChart::Crystalfontz => Rom::Crystalfontz,
            RomChart::Uncharted if code.is_ascii_alphanumeric() || code <= b' ' => Rom::A00,
            RomChart::Uncharted => return Glyph::new(&rom_shape('▒').unwrap_or_default()),
        };
        rom_glyph(rom, code)
    }
}

impl Raster {
    pub fn picture(&self, tint: Tint) -> Picture {
        let resolution = Resolution { width: self.width(), height: self.height() };
        if self.has_colour {
            Picture::of_colours(resolution, self.brightness, |x, y| self.colour(x, y))
        } else {
            Picture::of_dots(resolution, self.brightness, tint, |x, y| self.is_lit(x, y))
        }
    }
}
