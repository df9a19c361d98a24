//! The emulated module that matches a configured one.

pub mod bus;
pub mod emulator;
pub mod panels;
mod picture;
mod pixel;
pub mod printing;

use std::sync::Arc;

use crate::config::{Family, Module};
use crate::hardware::bus::Clock;
use crate::hardware::displays::hd44780::Setup;
use crate::hardware::displays::hd44780::wiring::{Expander, Link, PinMap};
use crate::hardware::displays::serial::{self, Dimming, Maker};
use crate::sim::bus::Sim;
use crate::sim::emulator::{Board, Chip, Harness, HostInterface, SerialDisplay, SerialModel};

/// Standard mode, which is also what a Raspberry Pi starts in.
const SIMULATED_I2C_HZ: u32 = 100_000;

/// A simulator that has just been powered.
pub fn build(module: &Module, clock: Arc<dyn Clock>) -> Sim {
    match &module.hardware.family {
        Family::Hd44780(setup) => hd44780(setup, clock),
        Family::Pixel(setup) => pixel::build(setup, clock),
        Family::Serial(setup) => on_serial_port(setup, clock),
    }
}

fn on_serial_port(setup: &serial::Setup, clock: Arc<dyn Clock>) -> Sim {
    let model = match (setup.maker, setup.size.cols, setup.size.rows) {
        (Maker::Crystalfontz, 16, _) => SerialModel::Cfa533,
        (Maker::Crystalfontz, _, 2) => SerialModel::Cfa631,
        (Maker::Crystalfontz, ..) => SerialModel::Cfa635,
        (Maker::MatrixOrbital, ..) => match setup.dimming {
            Dimming::Backlight => SerialModel::MatrixOrbital,
            Dimming::Vfd => SerialModel::MatrixOrbitalVfd,
            Dimming::None => SerialModel::MatrixOrbitalOld,
        },
        (Maker::Adafruit, ..) => SerialModel::Adafruit,
    };
    let mut display = SerialDisplay::new(model, panels::serial(setup)).with_size_saved();
    display.baud = setup.bauds[0];
    Sim::new(Board::on_serial_port(display), None, Vec::new(), SIMULATED_I2C_HZ, clock)
}

fn hd44780(setup: &Setup, clock: Arc<dyn Clock>) -> Sim {
    let (interface, lines) = match &setup.link {
        Link::Native { .. } => (HostInterface::I2c, Vec::new()),
        Link::Expander { chip: Expander::Pcf8574, pins, .. } => (HostInterface::Pcf8574(harness(pins)), Vec::new()),
        Link::Expander { chip: Expander::Mcp23008, pins, .. } => (HostInterface::Mcp23008(harness(pins)), Vec::new()),
        Link::Expander { chip: Expander::Mcp23017, pins, .. } => (HostInterface::Mcp23017(harness(pins)), Vec::new()),
        Link::Spi { rs, .. } => (HostInterface::Spi { rs: 0 }, vec![rs.clone()]),
        Link::Gpio { lines, pins, .. } => (HostInterface::Gpio(harness(pins)), lines.clone()),
    };
    let hz = setup.bus_hz.unwrap_or(SIMULATED_I2C_HZ);
    let board = Board::new(chip(setup.protocol.controller.name), panels::hd44780(setup), interface);
    Sim::new(board, setup.link.address(), lines, hz, clock)
}

/// The emulated chip for a name that `--controller` takes.
fn chip(controller: &str) -> Chip {
    match controller {
        "splc780" => Chip::Splc780,
        "mc21206" => Chip::Mc21206,
        "rw1063" => Chip::Rw1063At210k,
        "rw1063-540k" => Chip::Rw1063At540k,
        "st7032" | "st7032-5v" | "st7032-gain5" => Chip::St7032,
        "st7036" | "st7036-5v" => Chip::St7036,
        "us2066" => Chip::Us2066 { sequential_pins: false },
        "us2066-sequential" => Chip::Us2066 { sequential_pins: true },
        "ws0010" => Chip::Ws0010,
        "aip31068" => Chip::Aip31068,
        _ => Chip::Hd44780,
    }
}

fn harness(pins: &PinMap) -> Harness {
    let PinMap { rs, rw, e, e2, data, lights } = pins.clone();
    Harness { rs, rw, e, e2, data, lights }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::displays::hd44780::chip::CONTROLLERS;

    #[test]
    fn every_controller_has_an_emulated_chip_of_its_own() {
        for controller in CONTROLLERS {
            assert_eq!(chip(controller.name) == Chip::Hd44780, controller.name == "hd44780", "{controller:?}");
        }
    }
}
