//! A serial port whose traffic can be spoilt.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use super::Tap;
use crate::hardware::bus::{BusError, Result, SerialPort};

#[derive(Clone, Copy, Debug)]
pub enum ReplyFault {
    Lost,
    Garbled,
    /// It comes after the next write.
    Late,
}

pub(super) struct TappedPort {
    pub inner: Box<dyn SerialPort>,
    pub tap: Tap,
}

impl TappedPort {
    fn check_presence(&self) -> Result<()> {
        let faults = self.tap.faults();
        if faults.unplugged || faults.port_is_stale { Err(BusError::Unplugged) } else { Ok(()) }
    }
}

impl SerialPort for TappedPort {
    fn write(&self, bytes: &[u8]) -> Result<()> {
        self.check_presence()?;
        let cut = self.tap.faults().cut_after.take_if(|left| *left < bytes.len());
        if let Some(length) = cut {
            self.inner.write(&bytes[..length])?;
            return Err(BusError::Unplugged);
        }
        if let Some(left) = &mut self.tap.faults().cut_after {
            *left -= bytes.len();
        }
        self.inner.write(bytes)
    }

    fn read(&self, patience: Duration) -> Result<Vec<u8>> {
        self.check_presence()?;
        let mut bytes = self.inner.read(patience)?;
        if bytes.is_empty() {
            return Ok(bytes);
        }
        let mut faults = self.tap.faults();
        let late = std::mem::take(&mut faults.late_reply);
        match faults.spoilt_reply.take() {
            Some((0, ReplyFault::Lost)) => bytes.clear(),
            Some((0, ReplyFault::Garbled)) => bytes[1] ^= 0x10,
            Some((0, ReplyFault::Late)) => faults.late_reply = std::mem::take(&mut bytes),
            Some((left, fault)) => faults.spoilt_reply = Some((left - 1, fault)),
            None => {}
        }
        Ok([late, bytes].concat())
    }

    fn name(&self) -> String {
        self.inner.name()
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }
}
