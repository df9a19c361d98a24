//! The parallel interface, four or eight bits wide, on GPIO lines. With R/W wired, the busy flag sets the pace.

use std::time::Duration;

use super::pin_map::Direction;
use super::{PinMap, Wiring};
use crate::hardware::bus::{BusError, GpioLines, Pacer, Result};
use crate::hardware::displays::hd44780::chip::{Half, Instruction, Register, Timing};

/// RS and R/W before E rises (HD44780U at 2.7 V).
const ADDRESS_SETUP: Duration = Duration::from_nanos(60);
/// E high and E low: half of the MC21206A6W's cycle time, which covers every pulse width, set-up and delay.
const HALF_CYCLE: Duration = Duration::from_nanos(600);
/// The address counter moves 1.5 oscillator periods after the busy flag clears (HD44780U, t_ADD, at 190 kHz).
const COUNTER_DELAY: Duration = Duration::from_micros(8);
/// The busy flag gets this many times the longest instruction.
const BUSY_TIMEOUT_FACTOR: u32 = 5;
const BUSY_FLAG: u8 = 0x80;

pub(super) struct Parallel {
    lines: Box<dyn GpioLines>,
    pins: PinMap,
    timing: Timing,
    pacer: Pacer,
    levels: u64,
}

impl Parallel {
    pub fn new(lines: Box<dyn GpioLines>, pins: PinMap, timing: Timing, pacer: Pacer) -> Self {
        Self { lines, pins, timing, pacer, levels: 0 }
    }

    fn set(&mut self, levels: u64, hold: Duration) -> Result<()> {
        self.lines.set(levels)?;
        self.levels = levels;
        self.pacer.pause(hold);
        Ok(())
    }

    fn select(&mut self, register: Register, direction: Direction) -> Result<()> {
        let levels = self.pins.select(self.levels, register, direction);
        if levels == self.levels { Ok(()) } else { self.set(levels, ADDRESS_SETUP) }
    }

    /// Runs `read` with the data lines released. The controller drives them only while E is high.
    fn with_data_as_inputs<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.lines.set_directions(self.pins.all_data(), self.levels)?;
        let result = read(self)?;
        self.lines.set_directions(0, self.levels)?;
        Ok(result)
    }

    fn read_byte(&mut self, half: Half, register: Register) -> Result<u8> {
        self.select(register, Direction::Read)?;
        let rest = self.levels;
        let mut byte = 0;
        for shift in self.pins.shifts() {
            self.set(rest | self.pins.enable(half), HALF_CYCLE)?;
            let levels = self.lines.get()?;
            byte |= self.pins.sample(levels) >> shift;
            self.set(rest, HALF_CYCLE)?;
        }
        Ok(byte)
    }

    fn await_ready(&mut self, half: Half) -> Result<()> {
        let deadline = self.pacer.now() + self.timing.long() * BUSY_TIMEOUT_FACTOR;
        loop {
            // The time is taken first, so that being descheduled does not count against the display.
            let overdue = self.pacer.now() > deadline;
            let status = self.read_byte(half, Register::Instruction)?;
            if status & BUSY_FLAG == 0 {
                self.pacer.hold(COUNTER_DELAY);
                return Ok(());
            }
            if overdue {
                return Err(BusError::Unreadable("never clears its busy flag"));
            }
        }
    }
}

impl Wiring for Parallel {
    fn attach(&mut self) -> Result<()> {
        Ok(())
    }

    fn send(&mut self, half: Half, instructions: &[Instruction]) -> Result<()> {
        for &instruction in instructions {
            self.select(instruction.register(), Direction::Write)?;
            self.pacer.wait(Duration::ZERO);
            for lines in instruction.strobes(self.pins.is_eight_bit()) {
                let levels = self.pins.with_data(self.levels, lines);
                self.set(levels | self.pins.enable(half), HALF_CYCLE)?;
                self.set(levels, HALF_CYCLE)?;
            }
            // The busy flag means nothing until the width of the interface is settled.
            if self.has_rw() && !matches!(instruction, Instruction::Strobe { .. }) {
                self.with_data_as_inputs(|this| this.await_ready(half))?;
            } else {
                self.pacer.hold(self.timing.of(instruction));
            }
        }
        Ok(())
    }

    fn cost(&self, instructions: &[Instruction]) -> u32 {
        instructions.len() as u32
    }

    fn pacer(&mut self) -> &mut Pacer {
        &mut self.pacer
    }

    fn has_rw(&self) -> bool {
        self.pins.rw.is_some()
    }

    fn read(&mut self, half: Half, register: Register, count: usize) -> Result<Vec<u8>> {
        self.with_data_as_inputs(|this| {
            let mut bytes = Vec::with_capacity(count);
            for _ in 0..count {
                this.pacer.wait(Duration::ZERO);
                bytes.push(this.read_byte(half, register)?);
                this.await_ready(half)?;
            }
            Ok(bytes)
        })
    }
}
