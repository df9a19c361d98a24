//! Sitronix's ST7032. It makes its own drive voltage, so its settings depend on its supply.

use std::time::Duration;

use super::hd44780::HD44780;
use super::{Controller, OwnContrast, steps};
use crate::hardware::displays::hd44780::chip::timing::ExecutionTimes;
use crate::hardware::displays::hd44780::chip::{Instruction, Protocol};
use crate::text::Rom;

/// From "Initializing by instruction".
pub(super) const SETTLING_TIME: Duration = Duration::from_millis(200);
pub(super) const MAX_CONTRAST: u8 = 63;
/// 1/5 bias and a frame rate of 183 Hz, as in the datasheet's examples.
const BIAS: Instruction = Instruction::Extended { byte: 0x14, name: "Internal OSC frequency" };

pub(super) const ON_3_VOLTS: Controller = Controller {
    name: "st7032",
    chip: "ST7032",
    rom: Some(Rom::St7032),
    has_tall_font: false,
    // It depends on how the glass wires its OPR pins.
    mirrors_slots: false,
    times: ExecutionTimes { instruction_us: 26.3, data_us: 26.3, long_us: 1080.0, ..HD44780.times },
    contrast: Some(OwnContrast {
        set: |protocol, percent| {
            Drive { bias: BIAS, booster: true, gain: 4 }.set(protocol, steps(percent, MAX_CONTRAST))
        },
        settling_time: SETTLING_TIME,
    }),
    ..HD44780
};

/// For glass that needs a higher drive voltage from 3.3 V, as Newhaven's NHD-C0216CiZ does.
pub(super) const WITH_GAIN_5: Controller = Controller {
    name: "st7032-gain5",
    contrast: Some(OwnContrast {
        set: |protocol, percent| {
            Drive { bias: BIAS, booster: true, gain: 5 }.set(protocol, steps(percent, MAX_CONTRAST))
        },
        settling_time: SETTLING_TIME,
    }),
    ..ON_3_VOLTS
};

pub(super) const ON_5_VOLTS: Controller = Controller {
    name: "st7032-5v",
    contrast: Some(OwnContrast {
        set: |protocol, percent| {
            Drive { bias: BIAS, booster: false, gain: 1 }.set(protocol, steps(percent, MAX_CONTRAST))
        },
        settling_time: SETTLING_TIME,
    }),
    ..ON_3_VOLTS
};

/// How the drive voltage is made.
#[derive(Clone, Copy)]
pub(super) struct Drive {
    pub bias: Instruction,
    /// It takes a supply of 3.5 V at most.
    pub booster: bool,
    /// The voltage follower's, as in the datasheet's examples.
    pub gain: u8,
}

impl Drive {
    /// `contrast` runs to [`MAX_CONTRAST`].
    pub fn set(self, protocol: &Protocol, contrast: u8) -> Vec<Instruction> {
        let booster_bit = if self.booster { 0x04 } else { 0 };
        let power = 0x50 | booster_bit | (contrast >> 4);
        vec![
            protocol.function_set(1),
            self.bias,
            Instruction::Extended { byte: 0x70 | (contrast & 0x0f), name: "Contrast set" },
            Instruction::Extended { byte: power, name: "Power/ICON control/Contrast set" },
            Instruction::Extended { byte: 0x68 | self.gain, name: "Follower control" },
            // Instruction table 1 reuses the codes of Set CGRAM address.
            protocol.function_set(0),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::super::aip31068::AIP31068;
    use super::super::tests::{bytes, protocol};
    use super::*;
    use crate::hardware::displays::hd44780::chip::Interface::I2c;

    #[test]
    fn it_gets_the_drive_voltage_for_its_supply() {
        assert_eq!(bytes(protocol(&ON_3_VOLTS, I2c).contrast(51)), [0x39, 0x14, 0x70, 0x56, 0x6c, 0x38]);
        assert_eq!(bytes(protocol(&ON_5_VOLTS, I2c).contrast(57)), [0x39, 0x14, 0x74, 0x52, 0x69, 0x38]);
        assert_eq!(protocol(&ON_3_VOLTS, I2c).settling_time(), Duration::from_millis(200));
        // To an AiP31068, which shares its address, the same bytes would be CGRAM addresses.
        assert_eq!(protocol(&AIP31068, I2c).contrast(51), []);
    }
}
