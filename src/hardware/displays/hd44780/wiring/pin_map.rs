//! The levels of a parallel interface's pins, as the bits of one word.

use super::PinRole;
use crate::hardware::displays::hd44780::chip::{Half, Register};

/// What the R/W pin selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Write,
    Read,
}

/// The bits of a word that a parallel interface is on.
#[derive(Clone, Debug, Default)]
pub struct PinMap {
    pub rs: u8,
    pub rw: Option<u8>,
    pub e: u8,
    pub e2: Option<u8>,
    pub data: [Option<u8>; 8],
    /// None, one, or red, green and blue; each with whether it is active low.
    pub lights: Vec<(u8, bool)>,
}

impl PinMap {
    /// Connects `role` to `bit`. Red, green and blue must come in that order.
    pub fn connect(&mut self, role: PinRole, bit: u8, active_low: bool) {
        match role {
            PinRole::Rs => self.rs = bit,
            PinRole::Rw => self.rw = Some(bit),
            PinRole::E => self.e = bit,
            PinRole::E2 => self.e2 = Some(bit),
            PinRole::Data(n) => self.data[usize::from(n)] = Some(bit),
            PinRole::Backlight | PinRole::Red | PinRole::Green | PinRole::Blue => self.lights.push((bit, active_low)),
        }
    }

    pub(super) fn is_eight_bit(&self) -> bool {
        self.data[0].is_some()
    }

    pub fn all(&self) -> u64 {
        let lights: u64 = self.lights.iter().map(|&(bit, _)| 1 << bit).sum();
        let selectors = mask(Some(self.rs)) | mask(self.rw);
        let enables = self.enable(Half::Upper) | self.enable(Half::Lower);
        lights | selectors | enables | self.all_data()
    }

    pub(super) fn all_data(&self) -> u64 {
        self.with_data(0, 0xff)
    }

    pub(super) fn enable(&self, half: Half) -> u64 {
        mask(if half == Half::Upper { Some(self.e) } else { self.e2 })
    }

    /// What `levels` have on DB7..DB0.
    pub(super) fn sample(&self, levels: u64) -> u8 {
        (0..8).map(|n| u8::from(levels & mask(self.data[n]) != 0) << n).sum()
    }

    /// For each strobe of a read, how far right its sample belongs in the byte.
    pub(super) fn shifts(&self) -> &'static [u8] {
        if self.is_eight_bit() { &[0] } else { &[0, 4] }
    }

    /// `levels` with `byte` on DB7..DB0.
    pub(super) fn with_data(&self, mut levels: u64, mut byte: u8) -> u64 {
        for &bit in &self.data {
            levels = with_bit(levels, bit, byte & 1 != 0);
            byte >>= 1;
        }
        levels
    }

    /// `levels` with RS and R/W set.
    pub(super) fn select(&self, levels: u64, register: Register, direction: Direction) -> u64 {
        let with_rs = with_bit(levels, Some(self.rs), register == Register::Data);
        with_bit(with_rs, self.rw, direction == Direction::Read)
    }

    /// `levels` with the lights set. A single light is on for any colour.
    pub(super) fn with_lights(&self, mut levels: u64, lit: [bool; 3]) -> u64 {
        let lit = if self.lights.len() == 1 { [lit.contains(&true); 3] } else { lit };
        for (&(bit, active_low), on) in self.lights.iter().zip(lit) {
            levels = with_bit(levels, Some(bit), on != active_low);
        }
        levels
    }
}

fn mask(bit: Option<u8>) -> u64 {
    bit.map_or(0, |bit| 1 << bit)
}

fn with_bit(levels: u64, bit: Option<u8>, high: bool) -> u64 {
    if high { levels | mask(bit) } else { levels & !mask(bit) }
}
