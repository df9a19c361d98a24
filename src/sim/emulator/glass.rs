//! What an eye would see on the glass, as plain data, and its readings as dots and as text.

use std::collections::BTreeSet;

use super::parts::{Panel, RomChart};
use super::raster::Raster;
use super::rom;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glass {
    pub panel: Panel,
    /// Also false when the line mode or the font does not suit the glass, or the chip's own supply for it is off.
    pub on: bool,
    /// Row by row, with the display shift applied.
    pub codes: Vec<u8>,
    /// One for each controller.
    pub cgram: Vec<[u8; 64]>,
    /// The visible ones: at most one on a healthy display.
    pub cursors: Vec<Cursor>,
    /// The backlight's red, green and blue drive or an OLED's brightness, or `None` where nothing controls it.
    pub light: Option<[u8; 3]>,
    /// From 0 to 100, or `None` where nothing controls it.
    pub contrast: Option<u8>,
    /// All that there is to see of a graphic display, which has no cells.
    pub raster: Option<Raster>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub row: usize,
    pub col: usize,
    pub underline: bool,
    pub blink: bool,
}

impl Glass {
    pub(super) fn of_raster(panel: Panel, raster: Raster) -> Glass {
        Glass {
            panel,
            on: raster.brightness.is_some(),
            codes: Vec::new(),
            cgram: Vec::new(),
            cursors: Vec::new(),
            light: None,
            contrast: None,
            raster: Some(raster),
        }
    }

    /// The 8 or 11 rows that a cell takes from CGRAM, leftmost dot in bit 4, whether or not the display is on. There
    /// are none for a code of the ROM, whose shapes are not modelled.
    pub fn dots(&self, row: usize, col: usize) -> Vec<u8> {
        let code = self.code(row, col);
        let height = self.panel.cell_height();
        if !self.is_cgram(code) {
            return Vec::new();
        }
        // The 5x10 font has four slots of 16 bytes, chosen by bits 2 and 1 of the code.
        let slot_bits = if self.panel.tall { 6 } else { 7 };
        let start = usize::from(code & slot_bits) * 8;
        let cgram = self.cgram.get(self.panel.controller_of(row)).unwrap_or(&[0; 64]);
        cgram[start..start + height].iter().map(|dots| dots & 0x1f).collect()
    }

    /// A string for each row: the ROM's characters, U+E000 plus the code for CGRAM and for codes that no character
    /// names, and spaces while the display is off.
    pub fn text(&self) -> Vec<String> {
        let Panel { rows, cols, chart, .. } = self.panel.bounded();
        let character = |code| rom::character(chart, code).unwrap_or_else(|| private_use(code));
        let cell = |row, col| if self.on { character(self.code(row, col)) } else { ' ' };
        (0..rows).map(|row| (0..cols).map(|col| cell(row, col)).collect()).collect()
    }

    /// The text in a box, then a line for each thing that the text cannot show. Every line ends with a newline.
    pub fn plain(&self) -> String {
        if let Some(raster) = &self.raster {
            return raster.plain();
        }
        let Panel { rows, cols, .. } = self.panel.bounded();
        let border = format!("+{}+", "-".repeat(cols));
        let mut lines = vec![border.clone()];
        lines.extend(self.text().iter().map(|row| format!("|{row}|")));
        lines.push(border);

        let cells = (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col)));
        let glyphs: BTreeSet<_> = cells
            .filter(|&(row, col)| self.on && self.is_cgram(self.code(row, col)))
            .map(|(row, col)| (self.code(row, col), self.dots(row, col)))
            .collect();
        for (code, dots) in glyphs {
            let art: Vec<_> = dots.iter().map(|row| format!("{row:05b}").replace('0', ".").replace('1', "#")).collect();
            lines.push(format!("glyph {code}: {}", art.join(" ")));
        }
        for Cursor { row, col, underline, blink } in &self.cursors {
            let underline = if *underline { ", underline" } else { "" };
            let blink = if *blink { ", blink" } else { "" };
            lines.push(format!("cursor: row {row}, column {col}{underline}{blink}"));
        }
        if self.light == Some([0; 3]) {
            lines.push("backlight off".into());
        }
        if !self.on {
            lines.push("display off".into());
        }
        lines.join("\n") + "\n"
    }

    pub fn code(&self, row: usize, col: usize) -> u8 {
        let index = row.saturating_mul(self.panel.cols).saturating_add(col);
        self.codes.get(index).copied().filter(|_| col < self.panel.cols).unwrap_or(b' ')
    }

    /// Codes 08 to 0F mirror CGRAM, but only on one of the ST7032's four wirings, so here they do not.
    pub fn is_cgram(&self, code: u8) -> bool {
        code < if self.panel.chart == RomChart::St7032 { 0x08 } else { 0x10 }
    }
}

fn private_use(code: u8) -> char {
    char::from_u32(0xe000 + u32::from(code)).unwrap_or(char::REPLACEMENT_CHARACTER)
}
