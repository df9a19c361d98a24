//! Winstar's WS0010 character OLED, also sold as the RS0010. It has the HD44780's pins, but Hitachi's reset strobes
//! can leave it in a test mode or without power, so it has a way of its own back into step.
//!
//! A repair sends Function set while the display is on. The datasheet advises against that, though its example does it.

use std::time::Duration;

use super::hd44780::{HD44780, ONE_ROW, TWO_ROWS};
use super::{Controller, StartUp};
use crate::base::grid::CursorStyle;
use crate::hardware::displays::hd44780::chip::geometry::RowLayout;
use crate::hardware::displays::hd44780::chip::timing::ExecutionTimes;
use crate::hardware::displays::hd44780::chip::{Instruction, Interface, Protocol};
use crate::text::Rom;

const POWER_OFF: Instruction = Instruction::Extended { byte: 0x13, name: "Character mode, power off" };
const POWER_ON: Instruction = Instruction::Extended { byte: 0x17, name: "Character mode, power on" };

pub(super) const WS0010: Controller = Controller {
    name: "ws0010",
    chip: "WS0010",
    font_table,
    interfaces: &[Interface::FourBit, Interface::EightBit],
    is_oled: true,
    // The datasheet gives a time for Clear display alone. luma.oled allows the others 50 µs.
    times: ExecutionTimes { instruction_us: 50.0, data_us: 50.0, slow_clear_us: Some(6200.0), ..HD44780.times },
    row_layouts: &[ONE_ROW, UNJOINED_ROWS, RowLayout { rows: 4, ..UNJOINED_ROWS }],
    start_up: StartUp {
        power_on: Duration::from_millis(500),
        initialise,
        resynchronise,
        resynchronise_unseen: resynchronise,
    },
    ..HD44780
};

/// The datasheet gives a line 64 cells in one place, and 40 in another.
const UNJOINED_ROWS: RowLayout = RowLayout { wraps: false, ..TWO_ROWS };

/// The bits FT1 and FT0 of Function set. The datasheet forbids the odd tables on four data lines.
fn font_table(rom: Rom, interface: Interface) -> Option<u8> {
    match rom {
        Rom::A00 => Some(0),
        Rom::Cyrillic => Some(2),
        Rom::Western if interface == Interface::EightBit => Some(3),
        _ => None,
    }
}

fn initialise(protocol: &Protocol) -> Vec<Instruction> {
    let mut sequence = resynchronise_nibbles(protocol);
    sequence.extend([
        Instruction::DisplayControl { on: false, cursor: CursorStyle::OFF },
        POWER_OFF,
        Instruction::EntryModeSet,
        POWER_ON,
        Instruction::ClearDisplay,
        Instruction::ReturnHome,
    ]);
    sequence
}

fn resynchronise(protocol: &Protocol) -> Vec<Instruction> {
    let mut sequence = resynchronise_nibbles(protocol);
    sequence.extend([Instruction::EntryModeSet, POWER_ON, Instruction::ReturnHome]);
    sequence
}

/// Five zeros leave a 4-bit interface awaiting a low nibble, and do nothing to an 8-bit one.
fn resynchronise_nibbles(protocol: &Protocol) -> Vec<Instruction> {
    let strobe = |lines: u8| Instruction::Strobe { lines, is_long: false };
    let function_set = protocol.function_set(protocol.font_table);
    let mut sequence = vec![strobe(0x00); 5];
    if protocol.interface == Interface::FourBit {
        // It completes Return home, or else selects four bits.
        sequence.push(Instruction::Strobe { lines: 0x20, is_long: true });
    } else {
        // On eight bits these set an address and the function. On four they make 08, and then 33, which selects eight.
        sequence.extend([0x80, function_set.byte(), function_set.byte()].map(strobe));
    }
    sequence.push(function_set);
    sequence
}

#[cfg(test)]
mod tests {
    use super::super::tests::{bytes, protocol};
    use super::*;

    #[test]
    fn on_four_bits_it_starts_as_the_datasheet_says() {
        let expected = [0x00, 0x00, 0x00, 0x00, 0x00, 0x20, 0x28, 0x08, 0x13, 0x06, 0x17, 0x01, 0x02];
        assert_eq!(bytes(protocol(&WS0010, Interface::FourBit).initialise()), expected);
    }
}
