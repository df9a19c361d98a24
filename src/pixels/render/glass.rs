//! The picture of a character LCD, or of a graphic OLED.

use super::dots::{CellSize, Dots};
use super::palette::{Palette, Tint};
use super::picture::Picture;
use crate::sim::emulator::{Glass, Raster};

const CELL_WIDTH: usize = 5;

impl Glass {
    /// The glass with its cursor, backlight and contrast.
    pub fn picture(&self, tint: Tint) -> Picture {
        if let Some(raster) = &self.raster {
            return raster.picture(tint);
        }
        let panel = self.panel.bounded();
        let cell = CellSize { width: CELL_WIDTH, height: panel.cell_height() };
        let mut dots = Dots::in_cells(panel.cols, panel.rows, cell);
        for row in 0..panel.rows {
            for col in 0..panel.cols {
                for (y, bits) in self.driven_dots(row, col).into_iter().enumerate() {
                    for x in (0..cell.width).filter(|x| bits & (0x10 >> x) != 0) {
                        dots.drive(col * cell.width + x, row * cell.height + y);
                    }
                }
            }
        }
        Picture::new(&dots, Palette::new(tint, self.light, self.contrast))
    }
}

impl Raster {
    pub fn picture(&self, tint: Tint) -> Picture {
        let mut dots = Dots::new(Self::WIDTH, self.height());
        for y in 0..self.height() {
            for x in (0..Self::WIDTH).filter(|&x| self.is_lit(x, y)) {
                dots.drive(x, y);
            }
        }
        Picture::new(&dots, Palette::new(tint, Some([self.brightness.unwrap_or(0); 3]), None))
    }
}
