//! The controller of any pixel display, and its pins on SPI.

use std::time::Duration;

use super::colour::ColourLcd;
use super::oled::Oled;
use super::raster::Raster;
use super::violations::Violations;

/// The SSD1306's shortest SCLK period.
const OLED_CLOCK: Duration = Duration::from_nanos(100);

/// The GPIO bits that a pixel display on SPI is wired to.
#[derive(Clone, Copy, Debug)]
pub struct SpiPins {
    pub dc: u8,
    pub reset: Option<u8>,
}

#[derive(Clone, Debug)]
pub(super) enum PixelChip {
    Oled(Box<Oled>),
    Colour(ColourLcd),
}

impl PixelChip {
    pub fn write(&mut self, at: Duration, is_data: bool, byte: u8, log: &mut Violations) {
        match self {
            Self::Oled(oled) => oled.write(at, is_data, byte, log),
            Self::Colour(lcd) => lcd.write(at, is_data, byte, log),
        }
    }

    /// Its reset pin is low until `at`, at least.
    pub fn reset(&mut self, at: Duration) {
        match self {
            Self::Oled(oled) => oled.power_cycle(),
            Self::Colour(lcd) => lcd.reset(at),
        }
    }

    pub fn shortest_clock(&self) -> Duration {
        match self {
            Self::Oled(_) => OLED_CLOCK,
            Self::Colour(lcd) => lcd.panel().chip.shortest_clock(),
        }
    }

    pub fn raster(&self) -> Raster {
        match self {
            Self::Oled(oled) => oled.raster(),
            Self::Colour(lcd) => lcd.raster(),
        }
    }
}

/// What tests can do to it.
#[cfg(test)]
impl PixelChip {
    pub fn power_cycle(&mut self) {
        match self {
            Self::Oled(oled) => oled.power_cycle(),
            Self::Colour(lcd) => *lcd = ColourLcd::new(lcd.panel()),
        }
    }

    /// Takes `count` random bytes, most of them as commands. The last command may be left half sent.
    pub fn upset(&mut self, noise: &mut super::noise::Noise, count: usize) {
        for _ in 0..count {
            let is_data = noise.byte() < 64;
            self.write(Duration::ZERO, is_data, noise.byte(), &mut Violations::default());
        }
    }
}
