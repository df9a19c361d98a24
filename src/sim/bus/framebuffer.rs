//! The simulator's framebuffer.

use std::io;
use std::path::Path;
use std::time::Duration;

use super::Sim;
use crate::hardware::bus::{Bitfield, BusError, BusKind, Framebuffer, FramebufferLayout, Mismatch, Result};
use crate::sim::emulator::VideoMemory;

const NAME: &str = "sim";

pub(super) struct Device(pub Sim);

impl Device {
    fn with_memory<T>(&self, access: impl FnOnce(&mut VideoMemory) -> T) -> Result<T> {
        let outcome = self.0.state().board.video_memory().map(access);
        Ok(outcome.ok_or_else(|| Mismatch::WrongKind { path: NAME.into(), kind: BusKind::Framebuffer })?)
    }

    /// What a kernel would pass on to the display is counted as a call on the bus.
    fn count_call(&self) {
        self.0.call(|_, _| ((), Duration::ZERO));
    }
}

impl Framebuffer for Device {
    fn name(&self) -> String {
        NAME.into()
    }

    fn driver(&self) -> Result<String> {
        self.with_memory(|memory| memory.driver.into())
    }

    fn layout(&self) -> Result<FramebufferLayout> {
        let mode = self.with_memory(|memory| memory.mode)?;
        let bitfield = |mask: u32| Bitfield { offset: mask.trailing_zeros() % u32::BITS, length: mask.count_ones() };
        let [red, green, blue, alpha] = mode.masks.map(bitfield);
        Ok(FramebufferLayout {
            width: mode.width,
            height: mode.height,
            bytes_per_dot: mode.bits_per_dot / 8,
            stride: mode.stride,
            origin: (mode.first_row * mode.stride) as u64,
            red,
            green,
            blue,
            alpha,
        })
    }

    fn check_console(&self) -> Result<()> {
        if self.with_memory(|memory| memory.has_console)? {
            return Err(BusError::TextConsole { path: NAME.into(), bind: "/sys/class/vtconsole/vtcon1/bind".into() });
        }
        Ok(())
    }

    fn write(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.count_call();
        if !self.with_memory(|memory| memory.write(offset as usize, bytes))? {
            return Err(BusError::io(Path::new(NAME), io::Error::from_raw_os_error(libc::ENOSPC)));
        }
        Ok(())
    }

    fn unblank(&mut self) -> Result<()> {
        self.count_call();
        self.with_memory(|memory| memory.is_blanked = false)
    }
}
