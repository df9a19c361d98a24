use std::time::Duration;

use super::Controller;
use super::aip31068::AIP31068;
use super::hd44780::HD44780;
use super::rw1063::AT_210_KHZ;
use crate::base::grid::{DotMatrix, Size};
use crate::hardware::displays::hd44780::chip::{Geometry, Instruction, Interface, Protocol};

pub(super) fn protocol(controller: &'static Controller, interface: Interface) -> Protocol {
    let geometry = Geometry::new(controller.row_layouts, Size { cols: 16, rows: 2 }, None).unwrap();
    Protocol { controller, interface, geometry, font: DotMatrix::Dots5x8, font_table: 0 }
}

pub(super) fn bytes(instructions: Vec<Instruction>) -> Vec<u8> {
    instructions.into_iter().map(Instruction::byte).collect()
}

#[test]
fn initialisation_follows_the_datasheets_flow_charts() {
    let flow = |interface: Interface| bytes(protocol(&HD44780, interface).initialise());
    assert_eq!(flow(Interface::EightBit), [0x30, 0x30, 0x30, 0x38, 0x08, 0x01, 0x06]);
    assert_eq!(flow(Interface::FourBit), [0x30, 0x30, 0x30, 0x20, 0x28, 0x08, 0x01, 0x06]);
    assert_eq!(flow(Interface::I2c), [0x38, 0x38, 0x08, 0x01, 0x06]);
}

#[test]
fn the_aip31068_takes_43_microseconds_to_store_a_byte() {
    assert_eq!(AIP31068.timing(1.0).of(Instruction::WriteData(0)), Duration::from_micros(43));
}

#[test]
fn waits_are_the_datasheets_times_the_margin() {
    let timing = AT_210_KHZ.timing(1.5);
    let micros = |instruction: Instruction| timing.of(instruction).as_micros();
    assert_eq!(micros(Instruction::WriteData(0)), 72);
    assert_eq!(micros(Instruction::ReturnHome), 2970);
    assert_eq!(micros(Instruction::ClearDisplay), 10_000);
    assert_eq!(micros(Instruction::Strobe { lines: 0x30, is_long: true }), 4100);
    assert_eq!(micros(Instruction::Strobe { lines: 0x30, is_long: false }), 100);
}
