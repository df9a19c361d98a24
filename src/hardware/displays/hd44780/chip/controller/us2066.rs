//! WiseChip's US2066 character OLED, also sold as the SSD1311, on I²C. The bit RE selects its extended commands, and
//! SD within those its OLED commands. The datasheet gives no execution times, so it is paced like an HD44780.
//!
//! Function selection A is never sent. The module starts with its regulator right for its supply, and the wrong value
//! would cut the logic's power.

use std::time::Duration;

use super::hd44780::{HD44780, ONE_ROW, TWO_ROWS};
use super::{Controller, OwnContrast, StartUp, steps};
use crate::base::grid::CursorStyle;
use crate::hardware::displays::hd44780::chip::geometry::RowLayout;
use crate::hardware::displays::hd44780::chip::{Instruction, Interface, Protocol, Register};
use crate::text::Rom;

const ROM_C: u8 = 2;
/// In Function set.
const RE: u8 = 0x02;

const SET_SD: Instruction = command(0x79, "OLED characterization, on");
const CLEAR_SD: Instruction = command(0x78, "OLED characterization, off");

// How the glass is wired to the SEG pins.
const ALTERNATIVE_PINS: u8 = 0x10;
const SEQUENTIAL_PINS: u8 = 0x00;

pub(super) const US2066: Controller = Controller {
    name: "us2066",
    chip: "US2066",
    rom: Some(Rom::Us2066),
    font_table: |rom, _| (rom == Rom::Us2066).then_some(ROM_C),
    has_tall_font: false,
    interfaces: &[Interface::I2c],
    is_oled: true,
    row_layouts: &[
        RowLayout { max_cols: 20, ..ONE_ROW },
        RowLayout { max_cols: 20, ..TWO_ROWS },
        RowLayout { rows: 3, line_starts: &[0x00, 0x20, 0x40], ..FOUR_ROWS },
        FOUR_ROWS,
    ],
    start_up: start_up::<ALTERNATIVE_PINS>(),
    contrast: Some(OwnContrast { set: set_brightness, settling_time: Duration::ZERO }),
    ..HD44780
};

/// For Newhaven's small 16x2 panels, the NHD-0216AW and MW.
pub(super) const SEQUENTIAL: Controller =
    Controller { name: "us2066-sequential", start_up: start_up::<SEQUENTIAL_PINS>(), ..US2066 };

const FOUR_ROWS: RowLayout =
    RowLayout { rows: 4, max_cols: 20, line_starts: &[0x00, 0x20, 0x40, 0x60], line_length: 20, wraps: false };

const fn start_up<const SEG_PINS: u8>() -> StartUp {
    StartUp {
        initialise: initialise::<SEG_PINS>,
        resynchronise: resynchronise::<SEG_PINS>,
        resynchronise_unseen: resynchronise::<SEG_PINS>,
        ..HD44780.start_up
    }
}

fn initialise<const SEG_PINS: u8>(protocol: &Protocol) -> Vec<Instruction> {
    let mut sequence = leave_extended_commands(protocol);
    sequence.push(Instruction::DisplayControl { on: false, cursor: CursorStyle::OFF });
    sequence.extend(settings(protocol, SEG_PINS));
    sequence.extend([Instruction::ClearDisplay, Instruction::EntryModeSet]);
    sequence
}

fn resynchronise<const SEG_PINS: u8>(protocol: &Protocol) -> Vec<Instruction> {
    let mut sequence = leave_extended_commands(protocol);
    sequence.extend(settings(protocol, SEG_PINS));
    sequence.extend([Instruction::EntryModeSet, Instruction::ReturnHome]);
    sequence
}

/// The first byte may be taken for the parameter of a command that was cut short, so every setting must follow.
/// Outside the extended commands, both only set a CGRAM address.
fn leave_extended_commands(protocol: &Protocol) -> Vec<Instruction> {
    vec![CLEAR_SD, CLEAR_SD, function_set(protocol, 0)]
}

/// All but the brightness. The OLED commands' values are those of Newhaven's sample code.
fn settings(protocol: &Protocol, seg_pins: u8) -> Vec<Instruction> {
    let has_over_two_lines = protocol.geometry.lines() > 2;
    let mut sequence = vec![
        function_set(protocol, RE),
        command(0x08 | u8::from(has_over_two_lines), "Extended function set"),
        command(0x06, "COM and SEG direction"),
        command(0x80, "Set scroll quantity"),
        command(0x72, "Function selection B"),
        // The two lowest bits, at 0, give eight glyph slots.
        Instruction::Parameter(Register::Data, protocol.font_table << 2),
        SET_SD,
    ];
    for (byte, name, value) in [
        (0xd5, "Set display clock", 0x70),
        (0xda, "Set SEG pins", seg_pins),
        (0xdc, "Function selection C", 0x00),
        (0xd9, "Set phase length", 0xf1),
        (0xdb, "Set VCOMH deselect level", 0x40),
        (0x23, "Set fade out and blinking", 0x00),
    ] {
        sequence.extend([command(byte, name), Instruction::Parameter(Register::Instruction, value)]);
    }
    sequence.extend([CLEAR_SD, function_set(protocol, 0)]);
    sequence
}

fn set_brightness(protocol: &Protocol, percent: u8) -> Vec<Instruction> {
    vec![
        function_set(protocol, RE),
        SET_SD,
        command(0x81, "Set contrast control"),
        Instruction::Parameter(Register::Instruction, steps(percent, u8::MAX)),
        CLEAR_SD,
        function_set(protocol, 0),
    ]
}

/// Here N stands for two or four lines, and there is no DL.
fn function_set(protocol: &Protocol, extension: u8) -> Instruction {
    let two_lines = protocol.geometry.lines().is_multiple_of(2);
    Instruction::FunctionSet { eight_bit: false, two_lines, tall: false, extension }
}

const fn command(byte: u8, name: &'static str) -> Instruction {
    Instruction::Extended { byte, name }
}
