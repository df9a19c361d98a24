//! What later chips add to the HD44780. Each sees an instruction first, and may leave it its standard meaning.

#[cfg(test)]
use super::super::noise::Noise;
use super::super::parts::{Chip, RomChart};
use super::effect::Effect;
use super::lines::DdramLines;
use super::sitronix::Sitronix;
use super::us2066::Us2066;
use super::ws0010::Ws0010;

#[derive(Clone, Debug)]
pub enum Extension {
    None,
    Sitronix(Sitronix),
    Us2066(Us2066),
    Ws0010(Ws0010),
}

impl Extension {
    /// As a reset leaves it.
    pub fn of(chip: Chip) -> Extension {
        match chip {
            Chip::St7032 | Chip::St7036 => Extension::Sitronix(Sitronix::new(chip == Chip::St7036)),
            Chip::Us2066 { sequential_pins } => Extension::Us2066(Us2066::new(sequential_pins)),
            Chip::Ws0010 => Extension::Ws0010(Ws0010::default()),
            _ => Extension::None,
        }
    }

    /// Takes note of one write. Returns whether it leaves a 4-bit interface holding a high nibble of 0.
    pub fn forces_nibble_phase(&mut self, rs: bool, lines: u8) -> bool {
        match self {
            Extension::Ws0010(chip) => chip.count_zeros(rs, lines),
            _ => false,
        }
    }

    pub fn execute(&mut self, byte: u8) -> Effect {
        match self {
            Extension::None => Effect::Standard,
            Extension::Sitronix(chip) => chip.execute(byte),
            Extension::Us2066(chip) => chip.execute(byte),
            Extension::Ws0010(chip) => chip.execute(byte),
        }
    }

    /// Offers it a byte of data. Returns whether that was an instruction's parameter, and so is not for the RAM.
    pub fn takes_as_parameter(&mut self, byte: u8) -> bool {
        match self {
            Extension::Us2066(chip) => chip.take_data(byte),
            _ => false,
        }
    }

    /// `n` is that bit of Function set.
    pub fn lines(&self, n: bool) -> DdramLines {
        let own = match self {
            Extension::None => None,
            Extension::Sitronix(chip) => chip.lines(n),
            Extension::Us2066(chip) => chip.lines(n),
            Extension::Ws0010(_) => Ws0010::lines(n),
        };
        own.unwrap_or(if n { DdramLines::TWO } else { DdramLines::ONE })
    }

    /// Whether its own settings let the text be read.
    pub fn shows_text(&self) -> bool {
        match self {
            Extension::None => true,
            Extension::Sitronix(chip) => chip.shows_text(),
            Extension::Us2066(chip) => chip.shows_text(),
            Extension::Ws0010(chip) => chip.shows_text(),
        }
    }

    /// The ROM that is selected, on a chip that has several.
    pub fn chart(&self) -> Option<RomChart> {
        match self {
            Extension::Us2066(chip) => Some(chip.chart()),
            Extension::Ws0010(chip) => Some(chip.chart()),
            _ => None,
        }
    }

    /// In percent, on a chip that sets its own.
    pub fn contrast(&self) -> Option<u8> {
        match self {
            Extension::Sitronix(chip) => Some(chip.contrast()),
            _ => None,
        }
    }

    /// Of an OLED that is on, from 1 to 255.
    pub fn brightness(&self) -> Option<u8> {
        match self {
            Extension::Us2066(chip) => Some(chip.brightness()),
            Extension::Ws0010(_) => Some(u8::MAX),
            _ => None,
        }
    }

    /// Gives it some random instructions, as noise or an earlier program could.
    #[cfg(test)]
    pub fn corrupt(&mut self, noise: &mut Noise) {
        let mut bytes = match self {
            Extension::None => return,
            Extension::Sitronix(_) => vec![0x39, 0x10 | (noise.byte() & 0x0f), 0x40 | (noise.byte() & 0x3f)],
            Extension::Ws0010(_) => vec![0x13 | (noise.byte() & 0x0c), 0x28 | (noise.byte() & 0x03)],
            Extension::Us2066(chip) => {
                chip.corrupt(noise);
                return;
            }
        };
        bytes.push(0x20 | (noise.byte() & 0x1f));
        bytes.truncate(usize::from(noise.byte()) % (bytes.len() + 1));
        for byte in bytes {
            self.execute(byte);
        }
    }
}
