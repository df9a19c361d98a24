//! Hitachi's HD44780U, which the other controllers copy.

use std::time::Duration;

use super::{Controller, StartUp};
use crate::base::grid::CursorStyle;
use crate::hardware::displays::hd44780::chip::geometry::RowLayout;
use crate::hardware::displays::hd44780::chip::timing::ExecutionTimes;
use crate::hardware::displays::hd44780::chip::{Instruction, Interface, Protocol};

pub(super) const HD44780: Controller = Controller {
    name: "hd44780",
    chip: "HD44780",
    rom: None,
    font_table: |_, _| Some(0),
    has_tall_font: true,
    interfaces: &[Interface::FourBit, Interface::EightBit, Interface::I2c, Interface::Spi],
    is_oled: false,
    mirrors_slots: true,
    // Data adds t_ADD, 4 µs, for the address counter to move.
    times: ExecutionTimes {
        instruction_us: 37.0,
        data_us: 41.0,
        long_us: 1520.0,
        slow_clear_us: None,
        min_after_clear: Duration::ZERO,
    },
    row_layouts: &[ONE_ROW, TWO_ROWS, RowLayout { rows: 4, ..TWO_ROWS }],
    start_up: StartUp {
        // From the supply reaching 2.7 V (figure 23).
        power_on: Duration::from_millis(40),
        initialise,
        resynchronise,
        resynchronise_unseen,
    },
    contrast: None,
};

pub(super) const ONE_ROW: RowLayout =
    RowLayout { rows: 1, max_cols: 40, line_starts: &[0x00], line_length: 80, wraps: true };
pub(super) const TWO_ROWS: RowLayout =
    RowLayout { rows: 2, max_cols: 40, line_starts: &[0x00, 0x40], line_length: 40, wraps: true };

/// "Initializing by instruction" (figures 23 and 24).
fn initialise(protocol: &Protocol) -> Vec<Instruction> {
    let mut sequence = protocol.strobes(&reset_strobes(protocol));
    sequence.extend([
        protocol.function_set(0),
        Instruction::DisplayControl { on: false, cursor: CursorStyle::OFF },
        Instruction::ClearDisplay,
        Instruction::EntryModeSet,
    ]);
    sequence
}

fn resynchronise(protocol: &Protocol) -> Vec<Instruction> {
    resynchronise_with(protocol, &reset_strobes(protocol))
}

/// The datasheet's strobes would pass a healthy two-line display through one-line mode. These never do.
fn resynchronise_unseen(protocol: &Protocol) -> Vec<Instruction> {
    let strobes = match protocol.interface {
        // In step, 3 8 is Function set with N=1. Then 8-bit mode takes each 8 for an address.
        Interface::FourBit if protocol.geometry.two_lines() => vec![0x30, 0x80, 0x80, 0x30, 0x80, 0x20],
        Interface::EightBit => vec![protocol.function_set(0).byte(); 3],
        Interface::FourBit | Interface::I2c | Interface::Spi => reset_strobes(protocol),
    };
    resynchronise_with(protocol, &strobes)
}

fn resynchronise_with(protocol: &Protocol, strobes: &[u8]) -> Vec<Instruction> {
    let mut sequence = protocol.strobes(strobes);
    sequence.extend([protocol.function_set(0), Instruction::EntryModeSet, Instruction::ReturnHome]);
    sequence
}

/// They end in step whatever the width of the interface was, and whichever half of a byte it awaited.
fn reset_strobes(protocol: &Protocol) -> Vec<u8> {
    match protocol.interface {
        Interface::FourBit => vec![0x30, 0x30, 0x30, 0x20],
        Interface::EightBit => vec![0x30; 3],
        Interface::I2c | Interface::Spi => vec![protocol.function_set(0).byte()],
    }
}
