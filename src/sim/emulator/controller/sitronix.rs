//! The instruction tables of the ST7032 and the ST7036.

use super::effect::Effect;
use super::lines::DdramLines;

const THREE_LINES: DdramLines = DdramLines { starts: &[0x00, 0x10, 0x20], length: 16, wraps: true };

#[derive(Clone, Debug)]
pub struct Sitronix {
    is_st7036: bool,
    table: u8,
    three_lines: bool,
    follower: bool,
    /// Six bits.
    contrast: u8,
}

impl Sitronix {
    pub fn new(is_st7036: bool) -> Sitronix {
        Sitronix { is_st7036, table: 0, three_lines: false, follower: false, contrast: 0x20 }
    }

    pub fn execute(&mut self, byte: u8) -> Effect {
        match (self.table, byte) {
            (_, 0x20..=0x3f) => {
                let table_bits = if self.is_st7036 { 0x03 } else { 0x01 };
                self.table = byte & table_bits;
                return Effect::Standard;
            }
            (0, _) | (_, 0x00..=0x0f | 0x80..=0xff) => return Effect::Standard,
            // Bias, and the ST7032's oscillator, which is taken to run at its slowest whatever this says.
            (1, 0x10..=0x1f) => self.three_lines = self.is_st7036 && byte & 0x01 != 0,
            (1, 0x40..=0x4f) => return Effect::PointAtIcon(byte & 0x0f),
            (1, 0x50..=0x5f) => self.contrast = ((byte & 0x03) << 4) | (self.contrast & 0x0f),
            (1, 0x60..=0x6f) => self.follower = byte & 0x08 != 0,
            (1, 0x70..=0x7f) => self.contrast = (self.contrast & 0x30) | (byte & 0x0f),
            // Which rows are of double height.
            (2, 0x10..=0x1f) => {}
            _ => return Effect::Undefined,
        }
        Effect::Done
    }

    pub fn lines(&self, n: bool) -> Option<DdramLines> {
        (n && self.three_lines).then_some(THREE_LINES)
    }

    pub fn shows_text(&self) -> bool {
        self.follower
    }

    pub fn contrast(&self) -> u8 {
        ((u16::from(self.contrast) * 100 + 31) / 63) as u8
    }
}
