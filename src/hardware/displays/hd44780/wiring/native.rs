//! I²C straight into the controller.
//!
//! A control byte gives RS, and says whether one byte follows (Co=1) or the rest of the message (Co=0). The
//! controllers do not stretch the clock, so the framing also sets the pace: an instruction follows the last after
//! 9 clocks in a stream, 18 as a pair, and 28 behind a repeated start.

use std::time::Duration;

use super::{ClockRate, Wiring};
use crate::hardware::bus::{Head, I2cDevice, Message, Pacer, Result};
use crate::hardware::displays::hd44780::chip::{Half, Instruction, Register, Timing};

/// In a control byte: just one byte follows, and then another control byte.
const CO: u8 = 0x80;
/// In a control byte: RS.
const A0: u8 = 0x40;

// The clocks from one instruction to the next.
const STREAMED: u32 = 9;
const PAIRED: u32 = 18;
const RESTARTED: u32 = 28;

/// One bus call, and how long the controller is busy after it.
struct Call {
    messages: Vec<Message>,
    busy: Duration,
}

pub(super) struct NativeI2c {
    pub device: I2cDevice,
    pub rate: ClockRate,
    pub timing: Timing,
    pub pacer: Pacer,
}

impl NativeI2c {
    fn encode(&self, instructions: &[Instruction]) -> Vec<Call> {
        let clocks_after = |instruction: &Instruction| self.rate.clocks(self.timing.of(*instruction));
        let may_stream = |a: &Instruction, b: &Instruction| a.register() == b.register() && clocks_after(a) <= STREAMED;
        let mut calls = Vec::new();
        let mut messages = Vec::new();
        let mut pairs = Vec::new();
        let mut streams = instructions.chunk_by(may_stream).peekable();
        while let Some(stream @ [.., last]) = streams.next() {
            let control = if last.register() == Register::Data { A0 } else { 0 };
            let bytes = stream.iter().map(|instruction| instruction.byte());
            let is_last = streams.peek().is_none();
            // A stream saves 9 clocks a byte after its first, but only a repeated start, at 10, can end it.
            if stream.len() < 3 && clocks_after(last) <= PAIRED && !is_last {
                pairs.extend(bytes.map(|byte| [CO | control, byte]));
                continue;
            }
            messages.push(Message {
                pairs: std::mem::take(&mut pairs),
                head: Head::Fixed(control),
                body: bytes.collect(),
            });
            if clocks_after(last) > RESTARTED || is_last {
                calls.push(Call { messages: std::mem::take(&mut messages), busy: self.timing.of(*last) });
            }
        }
        calls
    }
}

impl Wiring for NativeI2c {
    /// A control byte with nothing after it does nothing, but must be acknowledged.
    fn attach(&mut self) -> Result<()> {
        self.device.write(vec![Message { body: vec![0], ..Message::default() }])
    }

    fn send(&mut self, _half: Half, instructions: &[Instruction]) -> Result<()> {
        for Call { messages, busy } in self.encode(instructions) {
            self.pacer.wait(self.rate.time(RESTARTED - 1));
            self.device.write(messages)?;
            self.pacer.hold(busy);
        }
        Ok(())
    }

    /// SCL periods, with one for each STOP.
    fn cost(&self, instructions: &[Instruction]) -> u32 {
        let clocks = |call: &Call| 1 + call.messages.iter().map(Message::clocks).sum::<u32>();
        self.encode(instructions).iter().map(clocks).sum()
    }

    fn pacer(&mut self) -> &mut Pacer {
        &mut self.pacer
    }
}
