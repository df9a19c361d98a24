//! The parallel interface behind an I²C port expander, where each byte on the bus is a state of the pins.
//!
//! A strobe takes two states. A change of RS or R/W takes one more, for their set-up time before E rises.

use std::time::Duration;

use super::pin_map::Direction;
use super::port::{CALL_CLOCKS, Port};
use super::{ClockRate, PinMap, Wiring};
use crate::hardware::bus::{Pacer, Result};
use crate::hardware::displays::hd44780::chip::{Half, Instruction, Register, Timing};

/// A wait of up to this many states is spent repeating one. A longer wait frees the bus.
const MAX_PADDING: u32 = 16;

/// One bus call, and how long the controller is busy after it.
struct Call {
    states: Vec<u64>,
    busy: Duration,
}

pub(super) struct Backpack {
    port: Port,
    pins: PinMap,
    rate: ClockRate,
    timing: Timing,
    pacer: Pacer,
    lit: [bool; 3],
    levels: u64,
    /// Whether the expander, when last attached, read back as one that has not been reset.
    detects_power_loss: bool,
}

impl Backpack {
    pub fn new(port: Port, pins: PinMap, lit: [bool; 3], rate: ClockRate, timing: Timing, pacer: Pacer) -> Self {
        Self { port, pins, rate, timing, pacer, lit, levels: 0, detects_power_loss: false }
    }

    /// The bus calls that send `instructions`, from pins at `levels`.
    fn encode(&self, mut levels: u64, half: Half, instructions: &[Instruction]) -> Vec<Call> {
        let mut calls = Vec::new();
        let mut states = Vec::new();
        let mut busy = Duration::ZERO;
        for &instruction in instructions {
            let busy_states = self.rate.clocks(busy).div_ceil(self.port.clocks_per_state());
            // The controller must be ready when E next falls, which is two states from now at the soonest.
            let mut padding = busy_states.saturating_sub(2);
            if padding > MAX_PADDING {
                calls.push(Call { states: std::mem::take(&mut states), busy });
                padding = 0;
            }
            let selected = self.pins.select(levels, instruction.register(), Direction::Write);
            let setup_states = u32::from(selected != levels);
            states.extend(std::iter::repeat_n(selected, padding.max(setup_states) as usize));
            for lines in instruction.strobes(self.pins.is_eight_bit()) {
                levels = self.pins.with_data(selected, lines);
                states.extend([levels | self.pins.enable(half), levels]);
            }
            busy = self.timing.of(instruction);
        }
        if !states.is_empty() {
            calls.push(Call { states, busy });
        }
        calls
    }

    fn write(&mut self, states: &[u64]) -> Result<()> {
        self.port.write(states)?;
        self.levels = states.last().copied().unwrap_or(self.levels);
        Ok(())
    }
}

impl Wiring for Backpack {
    fn attach(&mut self) -> Result<()> {
        let found = self.port.find_levels(self.pins.all())?;
        let with_lights = self.pins.with_lights(found, self.lit);
        // E may be high, as it is when a PCF8574 powers up. It falls alone, to keep the hold time of the others.
        let idle = with_lights & !self.pins.enable(Half::Upper) & !self.pins.enable(Half::Lower);
        self.pacer.wait(Duration::ZERO);
        self.write(&[idle, self.pins.select(idle, Register::Instruction, Direction::Write)])?;
        let pins_to_read = if self.has_rw() { self.pins.all_data() } else { 0 };
        self.port.configure(self.pins.all(), pins_to_read)?;
        // A board that reads as reset even now would report a power dip at every check.
        self.detects_power_loss = !self.lost_power()?;
        Ok(())
    }

    fn send(&mut self, half: Half, instructions: &[Instruction]) -> Result<()> {
        for Call { states, busy } in self.encode(self.levels, half, instructions) {
            self.pacer.wait(Duration::ZERO);
            self.write(&states)?;
            self.pacer.hold(busy);
        }
        Ok(())
    }

    /// SCL periods, from where a frame usually leaves the pins.
    fn cost(&self, instructions: &[Instruction]) -> u32 {
        let usual_levels = self.pins.select(0, Register::Data, Direction::Write);
        let calls = self.encode(usual_levels, Half::Upper, instructions);
        calls.iter().map(|call| CALL_CLOCKS + call.states.len() as u32 * self.port.clocks_per_state()).sum()
    }

    fn pacer(&mut self) -> &mut Pacer {
        &mut self.pacer
    }

    fn has_rw(&self) -> bool {
        self.pins.rw.is_some() && self.port.can_read(self.pins.all_data())
    }

    fn read(&mut self, half: Half, register: Register, count: usize) -> Result<Vec<u8>> {
        let data = self.pins.all_data();
        let rest = self.pins.select(self.levels | data, register, Direction::Read);
        let strobe = rest | self.pins.enable(half);
        let mut bytes = vec![0; count];
        self.port.make_inputs(data)?;
        self.write(&[rest])?;
        for byte in &mut bytes {
            self.pacer.wait(Duration::ZERO);
            for &shift in self.pins.shifts() {
                if shift == 0 {
                    self.write(&[strobe])?;
                } else {
                    // The low nibble's call also ends the high nibble's strobe.
                    self.write(&[rest, strobe])?;
                }
                let levels = self.port.read()?;
                *byte |= self.pins.sample(levels) >> shift;
            }
            self.write(&[rest])?;
            self.pacer.hold(self.timing.short());
        }
        self.port.make_outputs(data)?;
        Ok(bytes)
    }

    /// Each strobe is a call that raises E and a read of the port, and each byte ends with a call that lowers E.
    fn read_cost(&self, count: usize) -> u32 {
        let strobes = self.pins.shifts().len() as u32;
        let strobe = self.port.write_clocks(1) + self.port.read_clocks();
        let between_strobes = (strobes - 1) * self.port.clocks_per_state();
        let byte = strobes * strobe + between_strobes + self.port.write_clocks(1);
        self.port.write_clocks(1) + count as u32 * byte
    }

    fn detects_power_loss(&self) -> bool {
        self.detects_power_loss
    }

    fn lost_power(&mut self) -> Result<bool> {
        // Only the expander drives these pins, they feed nothing but logic inputs, and E always rests low.
        let control = self.pins.select(self.pins.enable(Half::Upper), Register::Data, Direction::Read);
        let held_low = control & !self.levels;
        // One read may be noise.
        Ok(self.port.was_reset(held_low)? && self.port.was_reset(held_low)?)
    }

    fn set_lights(&mut self, lit: [bool; 3]) -> Result<()> {
        self.lit = lit;
        let levels = self.pins.with_lights(self.levels, lit);
        if levels == self.levels { Ok(()) } else { self.write(&[levels]) }
    }
}
