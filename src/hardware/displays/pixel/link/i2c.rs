//! A pixel controller's I²C interface.

use super::Link;
use crate::base::verification::Verification;
use crate::hardware::bus::{Head, I2cDevice, Message, Result};

// The control bytes, which stand for the D/C pin on I²C.
const COMMANDS: u8 = 0x00;
const ONE_COMMAND: u8 = 0x80;
const DATA: u8 = 0x40;

/// Up to this many commands share a message with their data. That takes at most 7 clocks more than a message of their
/// own, and saves a call.
const MAX_SHARING_COMMANDS: usize = 3;
/// A page of an SH1106, which takes 12 ms at 100 kHz. Other devices get at the bus between two messages.
const MAX_DATA: usize = 132;
/// Eight bits and the acknowledge.
const BYTE_CLOCKS: usize = 9;
/// START, the address, a control byte and STOP.
const MESSAGE_CLOCKS: usize = 2 + 2 * BYTE_CLOCKS;

/// Each message is a transfer of its own, as in the drivers that have met these controllers. That costs one clock more
/// than a repeated start, and works on every adapter.
pub(super) struct I2cLink(pub I2cDevice);

fn shares_message(commands: usize, data: usize) -> bool {
    commands == 0 || commands <= MAX_SHARING_COMMANDS && data > 0
}

impl Link for I2cLink {
    fn write(&mut self, commands: &[u8], data: &[u8]) -> Result<()> {
        let mut pairs = Vec::new();
        if shares_message(commands.len(), data.len()) {
            pairs.extend(commands.iter().map(|&command| [ONE_COMMAND, command]));
        } else {
            self.0.write(vec![Message { pairs: Vec::new(), head: Head::Fixed(COMMANDS), body: commands.to_vec() }])?;
        }
        for piece in data.chunks(MAX_DATA) {
            let pairs = std::mem::take(&mut pairs);
            self.0.write(vec![Message { pairs, head: Head::Fixed(DATA), body: piece.to_vec() }])?;
        }
        Ok(())
    }

    fn clocks(&self, commands: usize, data: usize) -> usize {
        let command_clocks = if shares_message(commands, data) {
            2 * commands * BYTE_CLOCKS
        } else {
            MESSAGE_CLOCKS + commands * BYTE_CLOCKS
        };
        command_clocks + data.div_ceil(MAX_DATA) * MESSAGE_CLOCKS + data * BYTE_CLOCKS
    }

    fn read_status(&mut self) -> Result<Option<u8>> {
        self.0.read(Some(COMMANDS)).map(Some)
    }

    fn verified_by(&self) -> Verification {
        Verification::Ack
    }
}
