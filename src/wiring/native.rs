//! I²C straight into an RW1063, ST7032 or AiP31068.
//!
//! A control byte gives RS, and says whether one byte follows (Co=1) or the rest of the message (Co=0). The
//! controllers do not stretch the clock, so the framing also sets the pace: an instruction follows the last after
//! 9 clocks in a stream, 18 as a pair, and 28 behind a repeated start.

use std::time::Duration;

use super::{Rate, Wiring};
use crate::bus::{Head, I2cDevice, Message, Pacer, Result};
use crate::hd44780::{Half, Instruction, Register, Timing};

const CO: u8 = 0x80;
const A0: u8 = 0x40;

const STREAMED: u32 = 9;
const PAIRED: u32 = 18;
const RESTARTED: u32 = 28;

pub(super) struct Native {
    pub device: I2cDevice,
    pub rate: Rate,
    pub timing: Timing,
    pub pacer: Pacer,
}

impl Native {
    /// The bus calls, each with how long the controller is busy after it.
    fn encode(&self, instructions: &[Instruction]) -> Vec<(Vec<Message>, Duration)> {
        let gap = |instruction: &Instruction| self.rate.clocks(self.timing.of(*instruction));
        let (mut calls, mut messages, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        let mut streams = instructions.chunk_by(|a, b| a.register() == b.register() && gap(a) <= STREAMED).peekable();
        while let Some(stream @ [.., last]) = streams.next() {
            let control = if last.register() == Register::Data { A0 } else { 0 };
            let bytes = stream.iter().map(|instruction| instruction.byte());
            let is_last = streams.peek().is_none();
            // A stream saves 9 clocks a byte after its first, but only a repeated start, at 10, can end it.
            if stream.len() < 3 && gap(last) <= PAIRED && !is_last {
                pairs.extend(bytes.map(|byte| [CO | control, byte]));
                continue;
            }
            messages.push(Message {
                pairs: std::mem::take(&mut pairs),
                head: Head::Fixed(control),
                body: bytes.collect(),
            });
            if gap(last) > RESTARTED || is_last {
                calls.push((std::mem::take(&mut messages), self.timing.of(*last)));
            }
        }
        calls
    }
}

impl Wiring for Native {
    /// A control byte with nothing after it does nothing, but must be acknowledged.
    fn attach(&mut self) -> Result<()> {
        self.device.write(vec![Message { body: vec![0], ..Message::default() }])
    }

    fn send(&mut self, _half: Half, instructions: &[Instruction]) -> Result<()> {
        for (messages, busy) in self.encode(instructions) {
            self.pacer.wait(self.rate.time(RESTARTED - 1));
            self.device.write(messages)?;
            self.pacer.hold(busy);
        }
        Ok(())
    }

    /// SCL periods, with one for each STOP.
    fn cost(&self, instructions: &[Instruction]) -> u32 {
        self.encode(instructions).iter().map(|(call, _)| 1 + call.iter().map(Message::clocks).sum::<u32>()).sum()
    }

    fn pacer(&mut self) -> &mut Pacer {
        &mut self.pacer
    }
}
