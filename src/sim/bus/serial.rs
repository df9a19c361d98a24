//! The simulator's serial port.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use super::Sim;
use crate::hardware::bus::time_on_the_line;
use crate::hardware::bus::{Result, SerialPort};

pub(super) struct Port {
    sim: Sim,
    baud: u32,
}

impl Port {
    /// What the display sent before is lost, as on a real port.
    pub fn open(sim: Sim, baud: u32) -> Self {
        sim.state().board.serial_read();
        Self { sim, baud }
    }
}

impl SerialPort for Port {
    fn name(&self) -> String {
        "sim".into()
    }

    fn write(&self, bytes: &[u8]) -> Result<()> {
        self.sim.call(|state, start| {
            state.board.serial_write(start, self.baud, bytes);
            state.clocks += 10 * bytes.len() as u64;
            (Ok(()), time_on_the_line(bytes.len(), self.baud))
        })
    }

    fn read(&self, timeout: Duration) -> Result<Vec<u8>> {
        let bytes = self.sim.state().board.serial_read();
        let time = if bytes.is_empty() { timeout } else { timeout.min(time_on_the_line(bytes.len(), self.baud)) };
        self.sim.clock.wait_until(self.sim.clock.now() + time);
        Ok(bytes)
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }
}
