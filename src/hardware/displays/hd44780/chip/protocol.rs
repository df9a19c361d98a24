//! A controller as one display uses it, and so the instructions that start that display.

use std::time::Duration;

use super::{Controller, Geometry, Instruction};
use crate::base::grid::DotMatrix;
use crate::hardware::bus::FLASH_WRITE_ENABLE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    FourBit,
    EightBit,
    /// Into the controller itself, as is SPI. On both, DL must stay 1.
    I2c,
    Spi,
}

impl Interface {
    pub fn is_parallel(self) -> bool {
        matches!(self, Self::FourBit | Self::EightBit)
    }
}

/// All that decides which instructions a display needs.
#[derive(Clone, Copy, Debug)]
pub struct Protocol {
    pub controller: &'static Controller,
    pub interface: Interface,
    pub geometry: Geometry,
    pub font: DotMatrix,
    /// The controller's number for the ROM, if it has several.
    pub font_table: u8,
}

impl Protocol {
    /// From power to the first instruction.
    pub fn power_on_time(&self) -> Duration {
        self.controller.start_up.power_on
    }

    /// The datasheet's initialisation by instruction, which leaves the glass off and blank.
    pub fn initialise(&self) -> Vec<Instruction> {
        (self.controller.start_up.initialise)(self)
    }

    /// The same without what would blank the glass, for after a failed transfer.
    pub fn resynchronise(&self) -> Vec<Instruction> {
        (self.controller.start_up.resynchronise)(self)
    }

    /// Like [`Self::resynchronise`], but it cannot be seen on a healthy display.
    pub fn resynchronise_unseen(&self) -> Vec<Instruction> {
        (self.controller.start_up.resynchronise_unseen)(self)
    }

    /// Sets the drive voltage, or an OLED's brightness, to `percent` of its range, on a controller that can.
    pub(super) fn contrast(&self, percent: u8) -> Vec<Instruction> {
        match &self.controller.contrast {
            Some(contrast) => (contrast.set)(self, percent),
            None => Vec::new(),
        }
    }

    /// How long that drive voltage takes to settle after start-up.
    pub fn settling_time(&self) -> Duration {
        self.controller.contrast.as_ref().map_or(Duration::ZERO, |contrast| contrast.settling_time)
    }

    /// The character code that must not start a run of data. On SPI no frame may start with a flash's Write Enable,
    /// and this controller has no second code for that slot.
    pub fn unsafe_first_code(&self) -> Option<u8> {
        (self.interface == Interface::Spi && !self.controller.mirrors_slots).then_some(FLASH_WRITE_ENABLE)
    }

    /// A strobe for each of these levels of DB7..DB0.
    pub(super) fn strobes(&self, levels: &[u8]) -> Vec<Instruction> {
        let is_parallel = self.interface.is_parallel();
        // The first may complete a stray Return home.
        let strobe = |(index, &lines): (usize, &u8)| Instruction::Strobe { lines, is_long: index == 0 && is_parallel };
        levels.iter().enumerate().map(strobe).collect()
    }

    /// Function set for this display. `extension` is its two lowest bits, which the HD44780 ignores.
    pub(super) fn function_set(&self, extension: u8) -> Instruction {
        Instruction::FunctionSet {
            eight_bit: self.interface != Interface::FourBit,
            two_lines: self.geometry.two_lines(),
            tall: self.font == DotMatrix::Dots5x10,
            extension,
        }
    }
}
