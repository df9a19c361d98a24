//! What tests can do to a board, and find out about it, that no host can.

use std::time::Duration;

use super::super::expander::{Buttons, Expander};
use super::super::noise::Noise;
use super::super::pins::Pulse;
use super::super::serial::SerialDisplay;
use super::super::violations::Violations;
use super::{Board, Link, Step};

impl Board {
    /// Starts an empty history.
    pub fn record(&mut self) {
        self.history = Some(Vec::new());
    }

    /// Each instruction since `record` or the last call.
    pub fn take_history(&mut self) -> Vec<Step> {
        self.history.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Resets the controllers and the expander, as a dip in the supply does.
    pub fn power_cycle(&mut self, at: Duration) {
        if let Some(display) = self.serial_display() {
            display.power_cycle(at);
        }
        for controller in &mut self.controllers {
            controller.power_cycle(at);
        }
        if let Some(chip) = &mut self.pixel_chip {
            chip.power_cycle();
        }
        if let Link::Backpack(expander, pins) = &mut self.link {
            expander.power_cycle();
            pins.inherit(expander.drive(), Pulse::PowerOn);
        }
    }

    /// Noise on every E line: a write of `lines` (DB7 to DB0) that the host did not make and is not blamed for.
    /// A pixel display takes it as a byte.
    pub fn stray_strobe(&mut self, at: Duration, rs: bool, lines: u8) {
        if let Some(chip) = &mut self.pixel_chip {
            chip.write(at, rs, lines, &mut Violations::default());
        }
        let (Link::Gpio(pins) | Link::Backpack(_, pins)) = &self.link else { return };
        let lines = lines | pins.unconnected();
        let mut executed = [None; 2];
        for (controller, executed) in self.controllers.iter_mut().zip(&mut executed) {
            *executed = controller.write(at, rs, lines, &mut Violations::default()).map(|byte| (rs, byte));
        }
        self.note(executed);
    }

    /// Upsets some of the RAM and the registers, but leaves the interface in step.
    pub fn corrupt(&mut self, seed: u64) {
        if let Some(display) = self.serial_display() {
            display.corrupt(seed);
        }
        let mut noise = Noise(seed);
        for controller in &mut self.controllers {
            controller.corrupt(&mut noise);
        }
        if let Some(chip) = &mut self.pixel_chip {
            chip.upset(&mut noise, 30);
        }
    }

    /// Any state that an earlier program could leave. If that has E high, its fall completes a transfer, but nothing
    /// about that pulse counts against the host.
    pub fn scramble(&mut self, seed: u64) {
        if let Some(display) = self.serial_display() {
            display.scramble(seed);
        }
        let mut noise = Noise(seed);
        for controller in &mut self.controllers {
            controller.scramble(&mut noise);
        }
        if let Some(chip) = &mut self.pixel_chip {
            chip.upset(&mut noise, 2000);
        }
        if let Link::Backpack(expander, pins) = &mut self.link {
            expander.scramble(&mut noise);
            pins.inherit(expander.drive(), Pulse::Leftover);
        }
    }

    /// Grounds the pins of an MCP that are `pressed`. Those in `float_low` also read low while they have no pull-up.
    pub fn set_buttons(&mut self, pressed: u16, float_low: u16) {
        if let Link::Backpack(Expander::Mcp(mcp), _) = &mut self.link {
            mcp.buttons = Buttons { pressed, float_low };
        }
    }

    pub fn serial_display(&mut self) -> Option<&mut SerialDisplay> {
        if let Link::Serial(display) = &mut self.link { Some(display) } else { None }
    }

    /// The expander's inputs, pull-ups and latch. On a PCF8574 all three are the latch.
    pub fn expander(&self) -> Option<(u16, u16, u16)> {
        let Link::Backpack(expander, _) = &self.link else { return None };
        Some(expander.state())
    }
}
