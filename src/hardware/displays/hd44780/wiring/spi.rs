//! Four-wire SPI into the controller, with RS on a GPIO line. A byte is executed at its eighth clock.
//!
//! Nothing answers on SPI, so the device could be a flash. No chip-select frame starts with its Write Enable.

use std::time::Duration;

use super::{ClockRate, Wiring};
use crate::hardware::bus::{FLASH_WRITE_ENABLE, GpioLines, Pacer, Result, Spi, max_spi_frame};
use crate::hardware::displays::hd44780::chip::{Half, Instruction, Register, Timing};

/// RS is held for 250 ns after the eighth clock (ST7032; the RW1063 needs 80).
const RS_HOLD: Duration = Duration::from_nanos(250);

/// Entry mode set has no spare bit, so its other direction goes first. To a flash that is Write Disable.
const ENTRY_MODE_DECREMENT: u8 = 0x04;
/// Bit 3 of a character code below 0x10 has no effect (MC21605G12W datasheet, table 2). On a controller where it
/// has, the shadow starts no run with this code.
const SPARE_CODE_BIT: u8 = 0x08;
/// Only bits 0 to 4 of a glyph's row are shown (the same table).
const SPARE_ROW_BIT: u8 = 0x20;

/// The fastest clock at which a byte lasts as long as an instruction, so that bytes need no gaps.
pub fn pacing_hz(timing: &Timing) -> u32 {
    (8.0 / timing.short().as_secs_f64()) as u32
}

pub(super) struct FourWireSpi {
    device: Box<dyn Spi>,
    rs: Box<dyn GpioLines>,
    rate: ClockRate,
    timing: Timing,
    pacer: Pacer,
    /// Whether the address counter was left in CGRAM, since glyph rows and codes have different spare bits.
    in_cgram: bool,
}

impl FourWireSpi {
    pub fn new(device: Box<dyn Spi>, rs: Box<dyn GpioLines>, rate: ClockRate, timing: Timing, pacer: Pacer) -> Self {
        Self { device, rs, rate, timing, pacer, in_cgram: false }
    }

    /// A bus call ends where RS changes, and after a long instruction.
    fn calls<'a>(&self, instructions: &'a [Instruction]) -> impl Iterator<Item = &'a [Instruction]> + use<'a> {
        let timing = self.timing;
        instructions.chunk_by(move |a, b| a.register() == b.register() && timing.of(*a) <= timing.short())
    }

    /// The chip-select frames of one call.
    fn frames(&mut self, call: &[Instruction], max_length: usize) -> Vec<Vec<u8>> {
        let mut frames: Vec<Vec<u8>> = Vec::new();
        for &instruction in call {
            match instruction {
                Instruction::SetCgramAddress(_) => self.in_cgram = true,
                Instruction::SetDdramAddress(_) | Instruction::ClearDisplay | Instruction::ReturnHome => {
                    self.in_cgram = false;
                }
                _ => {}
            }
            match frames.last_mut().filter(|frame| frame.len() < max_length) {
                Some(frame) => frame.push(instruction.byte()),
                None => frames.push(self.frame_start(instruction)),
            }
        }
        frames
    }

    /// Bytes that have the effect of `instruction`, and do not start with Write Enable.
    fn frame_start(&self, instruction: Instruction) -> Vec<u8> {
        let byte = instruction.byte();
        match instruction.register() {
            _ if byte != FLASH_WRITE_ENABLE => vec![byte],
            Register::Instruction => vec![ENTRY_MODE_DECREMENT, byte],
            Register::Data if self.in_cgram => vec![byte | SPARE_ROW_BIT],
            Register::Data => vec![byte | SPARE_CODE_BIT],
        }
    }
}

impl Wiring for FourWireSpi {
    fn attach(&mut self) -> Result<()> {
        Ok(())
    }

    fn send(&mut self, _half: Half, instructions: &[Instruction]) -> Result<()> {
        // From the first falling edge to the eighth rising one.
        let lead = self.rate.time(7);
        let gap = self.timing.short().saturating_sub(self.rate.time(8));
        for call in self.calls(instructions) {
            let Some(&last) = call.last() else { continue };
            self.rs.set(u64::from(last.register() == Register::Data))?;
            self.pacer.wait(lead);
            for frame in self.frames(call, max_spi_frame(gap)) {
                self.device.write(&frame, gap)?;
            }
            self.pacer.hold(self.timing.of(last).saturating_sub(gap));
            self.pacer.pause(RS_HOLD);
        }
        Ok(())
    }

    /// In instruction times. The two system calls that a change of RS takes come to about one.
    fn cost(&self, instructions: &[Instruction]) -> u32 {
        (instructions.len() + self.calls(instructions).count()) as u32
    }

    fn pacer(&mut self) -> &mut Pacer {
        &mut self.pacer
    }
}
