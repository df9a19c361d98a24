//! Sitronix's ST7036: an ST7032 that can also drive three rows. The drive settings are those that drivers use for the
//! EA DOGM081, 162 and 163.

use super::hd44780::{ONE_ROW, TWO_ROWS};
use super::st7032::{self, Drive, MAX_CONTRAST, SETTLING_TIME};
use super::{Controller, OwnContrast, steps};
use crate::hardware::displays::hd44780::chip::geometry::RowLayout;
use crate::hardware::displays::hd44780::chip::{Instruction, Protocol};

// Bias set, and its bits.
const BIAS_SET: u8 = 0x14;
const QUARTER_BIAS: u8 = 0x08;
const THREE_LINES: u8 = 0x01;

pub(super) const ON_3_VOLTS: Controller = Controller {
    name: "st7036",
    chip: "ST7036",
    row_layouts: &[
        RowLayout { max_cols: 20, ..ONE_ROW },
        RowLayout { max_cols: 20, ..TWO_ROWS },
        RowLayout { rows: 3, max_cols: 16, line_starts: &[0x00, 0x10, 0x20], line_length: 16, wraps: true },
    ],
    contrast: Some(OwnContrast {
        set: |protocol, percent| set_contrast(protocol, percent, &SUPPLY_3_VOLTS),
        settling_time: SETTLING_TIME,
    }),
    ..st7032::ON_3_VOLTS
};

pub(super) const ON_5_VOLTS: Controller = Controller {
    name: "st7036-5v",
    contrast: Some(OwnContrast {
        set: |protocol, percent| set_contrast(protocol, percent, &SUPPLY_5_VOLTS),
        settling_time: SETTLING_TIME,
    }),
    ..ON_3_VOLTS
};

/// The settings for one supply. The arrays are for one, two and three lines.
struct Supply {
    bias: u8,
    booster: bool,
    gains: [u8; 3],
    best_contrasts: [u8; 3],
}

const SUPPLY_3_VOLTS: Supply = Supply { bias: 0, booster: true, gains: [5, 5, 6], best_contrasts: [28, 24, 18] };
const SUPPLY_5_VOLTS: Supply =
    Supply { bias: QUARTER_BIAS, booster: false, gains: [2, 1, 4], best_contrasts: [20, 36, 12] };

/// 50 % is the best contrast, so that one starting value suits every size and supply.
fn set_contrast(protocol: &Protocol, percent: u8, supply: &Supply) -> Vec<Instruction> {
    let lines = protocol.geometry.lines();
    let best = supply.best_contrasts[lines - 1];
    let contrast = match percent.checked_sub(50) {
        Some(above) => best + steps(above * 2, MAX_CONTRAST - best),
        None => steps(percent * 2, best),
    };
    let lines_bit = if lines == 3 { THREE_LINES } else { 0 };
    let bias = Instruction::Extended { byte: BIAS_SET | supply.bias | lines_bit, name: "Bias set" };
    Drive { bias, booster: supply.booster, gain: supply.gains[lines - 1] }.set(protocol, contrast)
}

#[cfg(test)]
mod tests {
    use super::super::tests::{bytes, protocol};
    use super::*;
    use crate::base::grid::Size;
    use crate::hardware::displays::hd44780::chip::{Geometry, Interface};

    #[test]
    fn the_middle_contrast_gives_the_dogm_presets() {
        for (controller, cols, rows, expected) in [
            (&ON_3_VOLTS, 8, 1, [0x31, 0x14, 0x7c, 0x55, 0x6d, 0x30]),
            (&ON_3_VOLTS, 16, 2, [0x39, 0x14, 0x78, 0x55, 0x6d, 0x38]),
            (&ON_3_VOLTS, 16, 3, [0x39, 0x15, 0x72, 0x55, 0x6e, 0x38]),
            (&ON_5_VOLTS, 8, 1, [0x31, 0x1c, 0x74, 0x51, 0x6a, 0x30]),
            (&ON_5_VOLTS, 16, 2, [0x39, 0x1c, 0x74, 0x52, 0x69, 0x38]),
            (&ON_5_VOLTS, 16, 3, [0x39, 0x1d, 0x7c, 0x50, 0x6c, 0x38]),
        ] {
            let geometry = Geometry::new(controller.row_layouts, Size { cols, rows }, None).unwrap();
            let protocol = Protocol { geometry, ..protocol(controller, Interface::Spi) };
            assert_eq!(bytes(protocol.contrast(50)), expected, "{controller:?}, {rows} rows");
        }
    }
}
