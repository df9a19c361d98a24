//! The controllers. Each is a file that says how it differs from Hitachi's original, and an entry in [`CONTROLLERS`].

mod aip31068;
mod hd44780;
mod mc21206;
mod rw1063;
mod splc780;
mod st7032;
mod st7036;
#[cfg(test)]
mod tests;
mod us2066;
mod ws0010;

use std::fmt;
use std::time::Duration;

use super::geometry::RowLayout;
use super::timing::ExecutionTimes;
use super::{Instruction, Interface, Protocol, Timing};
use crate::text::Rom;

pub const CONTROLLERS: &[&Controller] = &[
    &hd44780::HD44780,
    &splc780::SPLC780,
    &mc21206::MC21206,
    &rw1063::AT_210_KHZ,
    &rw1063::AT_540_KHZ,
    &st7032::ON_3_VOLTS,
    &st7032::ON_5_VOLTS,
    &st7032::WITH_GAIN_5,
    &st7036::ON_3_VOLTS,
    &st7036::ON_5_VOLTS,
    &aip31068::AIP31068,
    &us2066::US2066,
    &us2066::SEQUENTIAL,
    &ws0010::WS0010,
];

pub struct Controller {
    /// As `--controller` and profiles give it.
    pub name: &'static str,
    /// What messages call the chip.
    pub chip: &'static str,
    /// Its character set, if lcdfs knows only one for it.
    pub rom: Option<Rom>,
    /// Its number for a ROM, or none if it cannot show that one. Where the ROM is fixed at the factory, it is 0.
    pub font_table: fn(Rom, Interface) -> Option<u8>,
    pub has_tall_font: bool,
    /// Those that lcdfs can drive it through.
    pub interfaces: &'static [Interface],
    /// It has no backlight, so the scene's light dims or blanks them.
    pub is_oled: bool,
    /// Whether codes 8 to 15 are sure to show the glyph slots again.
    pub(super) mirrors_slots: bool,
    pub(super) times: ExecutionTimes,
    /// One for each number of rows that it can drive.
    pub row_layouts: &'static [RowLayout],
    pub(super) start_up: StartUp,
    pub(super) contrast: Option<OwnContrast>,
}

/// The ways to a known state from any other. Each ends with the interface in step, and the address counter set to
/// increment from the first cell.
pub(super) struct StartUp {
    /// From power to the first instruction.
    pub power_on: Duration,
    /// Leaves the glass off and blank.
    pub initialise: fn(&Protocol) -> Vec<Instruction>,
    /// For after a failed transfer. It does not blank the glass.
    pub resynchronise: fn(&Protocol) -> Vec<Instruction>,
    /// For each inspection. It cannot be seen on a healthy display.
    pub resynchronise_unseen: fn(&Protocol) -> Vec<Instruction>,
}

/// For a controller that makes its own drive voltage. On an OLED that sets the brightness.
pub(super) struct OwnContrast {
    /// Sets it to a percentage of its range.
    pub set: fn(&Protocol, u8) -> Vec<Instruction>,
    /// How long it takes to settle after start-up.
    pub settling_time: Duration,
}

/// `percent` of the way to `max`, to the nearest step.
fn steps(percent: u8, max: u8) -> u8 {
    ((u32::from(percent) * u32::from(max) + 50) / 100) as u8
}

impl Controller {
    /// The execution times of its datasheet, times `margin`.
    pub fn timing(&self, margin: f64) -> Timing {
        Timing::new(&self.times, margin)
    }

    pub fn sets_own_contrast(&self) -> bool {
        self.contrast.is_some() && !self.is_oled
    }

    pub fn sets_own_brightness(&self) -> bool {
        self.contrast.is_some() && self.is_oled
    }
}

impl fmt::Debug for Controller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
