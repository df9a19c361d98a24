//! Wraps a host, so that a hook can change how its I²C adapters behave.

use std::sync::Arc;

use super::{
    Address, BusName, ClaimKey, Clock, Framebuffer, GpioLines, Host, HostDimmer, I2cDevice, InputLine, InputLines,
    LineName, Result, SerialPort, Spi, SpiMode,
};

/// Stands between each I²C device of a host and its adapter.
pub trait I2cHook: Send + 'static {
    /// `device`, which has just been opened on `bus`, with an adapter around its own.
    fn wrap(&mut self, device: I2cDevice, bus: &BusName, clock: Arc<dyn Clock>) -> I2cDevice;
    /// The hook of [`Host::for_new_thread`].
    fn for_new_thread(&self) -> Self;
    /// Called at each [`Host::end_frame`].
    fn end_frame(&mut self) {}
}

pub struct HookedHost<H> {
    pub host: Box<dyn Host>,
    pub hook: H,
}

impl<H: I2cHook> Host for HookedHost<H> {
    fn i2c(&mut self, bus: &BusName, address: Address) -> Result<I2cDevice> {
        let device = self.host.i2c(bus, address)?;
        Ok(self.hook.wrap(device, bus, self.host.clock()))
    }

    fn for_new_thread(&self) -> Box<dyn Host> {
        Box::new(Self { host: self.host.for_new_thread(), hook: self.hook.for_new_thread() })
    }

    fn clock(&self) -> Arc<dyn Clock> {
        self.host.clock()
    }

    fn claim(&mut self, bus: &BusName, claim_key: &ClaimKey) -> Result<()> {
        self.host.claim(bus, claim_key)
    }

    fn keep_claim(&mut self) -> bool {
        self.host.keep_claim()
    }

    fn spi(&mut self, bus: &BusName, hz: u32, mode: SpiMode) -> Result<Box<dyn Spi>> {
        self.host.spi(bus, hz, mode)
    }

    fn serial(&mut self, bus: &BusName, baud: u32) -> Result<Box<dyn SerialPort>> {
        self.host.serial(bus, baud)
    }

    fn framebuffer(&mut self, bus: &BusName) -> Result<Box<dyn Framebuffer>> {
        self.host.framebuffer(bus)
    }

    fn lines(&mut self, chip: &BusName, lines: &[LineName], levels: u64) -> Result<Box<dyn GpioLines>> {
        self.host.lines(chip, lines, levels)
    }

    fn input_lines(&mut self, chip: &BusName, lines: &[InputLine]) -> Result<Box<dyn InputLines>> {
        self.host.input_lines(chip, lines)
    }

    fn dim(&mut self, output: &HostDimmer, levels: [f64; 3]) -> Result<()> {
        self.host.dim(output, levels)
    }

    fn end_frame(&mut self) {
        self.hook.end_frame();
        self.host.end_frame();
    }

    fn figures(&self) -> Vec<(&'static str, u64)> {
        self.host.figures()
    }
}
