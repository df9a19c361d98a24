//! Where the WS0010 differs from the HD44780: how it is resynchronised, its mode and power, and its font tables.

use super::super::parts::RomChart;
use super::effect::Effect;
use super::lines::DdramLines;

/// So many zero nibbles in a row put a 4-bit interface in a known phase.
const ZEROS_TO_SYNCHRONISE: u8 = 5;

/// The datasheet has the converter both on and off after a reset. Here it is off.
#[derive(Clone, Debug, Default)]
pub struct Ws0010 {
    zeros: u8,
    graphics: bool,
    converter: bool,
    font_table: u8,
}

impl Ws0010 {
    /// Returns whether there have been enough.
    pub fn count_zeros(&mut self, rs: bool, lines: u8) -> bool {
        let is_zero = !rs && lines & 0xf0 == 0;
        self.zeros = if is_zero { self.zeros.saturating_add(1) } else { 0 };
        self.zeros >= ZEROS_TO_SYNCHRONISE
    }

    pub fn execute(&mut self, byte: u8) -> Effect {
        match byte {
            // Bit 0 of Return home is for the maker's tests.
            0x03 => Effect::Undefined,
            0x10..=0x1f => match byte & 0x03 {
                0x00 => Effect::Standard,
                0x03 => {
                    self.graphics = byte & 0x08 != 0;
                    self.converter = byte & 0x04 != 0;
                    Effect::Done
                }
                _ => Effect::Undefined,
            },
            0x20..=0x3f => {
                self.font_table = byte & 0x03;
                Effect::Standard
            }
            _ => Effect::Standard,
        }
    }

    /// The datasheet gives a line both 40 and 64 cells.
    pub fn lines(n: bool) -> Option<DdramLines> {
        n.then_some(DdramLines { wraps: false, ..DdramLines::TWO })
    }

    pub fn shows_text(&self) -> bool {
        self.converter && !self.graphics
    }

    pub fn chart(&self) -> RomChart {
        match self.font_table {
            0 => RomChart::A00,
            2 => RomChart::Cyrillic,
            3 => RomChart::Western,
            _ => RomChart::Uncharted,
        }
    }
}
