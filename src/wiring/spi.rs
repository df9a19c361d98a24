//! Four-wire SPI into an RW1063, with RS on a GPIO line. A byte is executed at its eighth clock.

use std::time::Duration;

use super::{Rate, Wiring};
use crate::bus::{Lines, Pacer, Result, Spi};
use crate::hd44780::{Half, Instruction, Register, Timing};

/// RS is held for 80 ns after the eighth clock (RW1063, at 2.7 V).
const RS_HOLD: Duration = Duration::from_nanos(80);

/// The fastest clock at which a byte lasts as long as an instruction, so that bytes need no gaps.
pub(super) fn pacing_hz(timing: &Timing) -> u32 {
    (8.0 / timing.short().as_secs_f64()) as u32
}

pub(super) struct Serial {
    pub device: Box<dyn Spi>,
    pub rs: Box<dyn Lines>,
    pub rate: Rate,
    pub timing: Timing,
    pub pacer: Pacer,
}

impl Serial {
    /// A bus call ends where RS changes, and after a long instruction.
    fn calls<'a>(&self, instructions: &'a [Instruction]) -> impl Iterator<Item = &'a [Instruction]> + use<'a> {
        let timing = self.timing;
        instructions.chunk_by(move |a, b| a.register() == b.register() && timing.of(*a) <= timing.short())
    }
}

impl Wiring for Serial {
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
            self.device.write(&call.iter().map(|instruction| instruction.byte()).collect::<Vec<_>>(), gap)?;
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
