//! The real devices: i2c-dev, spidev, ttys, fbdev, the GPIO character device, evdev, and the classes for PWM, LEDs and
//! backlights.

mod backlight;
mod claim;
mod dimmer;
mod evdev;
mod folder_watch;
mod framebuffer;
mod gpio;
mod gpio_input;
mod i2c;
mod memory;
mod nodes;
mod raspberry_pi;
mod serial;
mod spi;

use std::sync::Arc;

use self::claim::Claim;
pub use self::dimmer::{dimmer_files, export_dimmer, stable_pwm_chip};
pub use self::evdev::{InputName, InputNode};
pub use self::folder_watch::FolderWatch;
pub use self::i2c::ask;
pub use self::memory::share_one_heap;
pub use self::nodes::Machine;
use super::{
    Address, BusKind, BusName, ClaimKey, Clock, Framebuffer, GpioLines, Host, HostDimmer, I2cDevice, InputLine,
    InputLines, LineName, Result, SerialPort, Spi, SpiMode, SystemClock,
};

#[derive(Default)]
pub struct Kernel {
    machine: Machine,
    claim: Option<Claim>,
}

impl Kernel {
    pub fn on(machine: Machine) -> Self {
        Self { machine, claim: None }
    }
}

impl Host for Kernel {
    fn for_new_thread(&self) -> Box<dyn Host> {
        Box::new(Self::on(self.machine.clone()))
    }

    fn clock(&self) -> Arc<dyn Clock> {
        Arc::new(SystemClock)
    }

    fn claim(&mut self, bus: &BusName, claim_key: &ClaimKey) -> Result<()> {
        self.keep_claim();
        let kind = match claim_key {
            ClaimKey::I2c(_) => BusKind::I2c,
            ClaimKey::Spi => BusKind::Spi,
            ClaimKey::Serial => BusKind::Serial,
            ClaimKey::Framebuffer => BusKind::Framebuffer,
            ClaimKey::Gpio(_) => BusKind::Gpio,
        };
        let path = self.machine.locate(kind, bus)?;
        let (number, display) = match claim_key {
            ClaimKey::I2c(address) => (address.get().into(), format!("the display at {address}")),
            ClaimKey::Spi | ClaimKey::Serial | ClaimKey::Framebuffer => (0, "the display".into()),
            ClaimKey::Gpio(line) => {
                let offset = gpio::offset(&path, line)?;
                (offset, format!("the display with E on line {offset}"))
            }
        };
        let is_claimed = self.claim.as_ref().is_some_and(|claim| claim.path() == path);
        if !is_claimed {
            let what = format!("{display} on {}", path.display());
            self.claim = Some(Claim::take(&path, number, &what)?);
        }
        Ok(())
    }

    fn keep_claim(&mut self) -> bool {
        self.claim.take_if(|claim| !claim.is_current());
        self.claim.is_some()
    }

    fn i2c(&mut self, bus: &BusName, address: Address) -> Result<I2cDevice> {
        let path = self.machine.locate(BusKind::I2c, bus)?;
        i2c::open(&path, address)
    }

    fn spi(&mut self, bus: &BusName, hz: u32, mode: SpiMode) -> Result<Box<dyn Spi>> {
        let path = self.machine.locate(BusKind::Spi, bus)?;
        Ok(Box::new(spi::Device::open(&path, hz, mode)?))
    }

    fn serial(&mut self, bus: &BusName, baud: u32) -> Result<Box<dyn SerialPort>> {
        let path = self.machine.locate(BusKind::Serial, bus)?;
        Ok(Box::new(serial::Port::open(&path, baud)?))
    }

    fn framebuffer(&mut self, bus: &BusName) -> Result<Box<dyn Framebuffer>> {
        self.machine.open_framebuffer(bus)
    }

    fn lines(&mut self, chip: &BusName, lines: &[LineName], levels: u64) -> Result<Box<dyn GpioLines>> {
        let path = self.machine.locate(BusKind::Gpio, chip)?;
        Ok(Box::new(gpio::Group::request(&self.machine, &path, lines, levels)?))
    }

    fn input_lines(&mut self, chip: &BusName, lines: &[InputLine]) -> Result<Box<dyn InputLines>> {
        let path = self.machine.locate(BusKind::Gpio, chip)?;
        Ok(Box::new(gpio_input::Inputs::request(&self.machine, &path, lines)?))
    }

    fn dim(&mut self, output: &HostDimmer, levels: [f64; 3]) -> Result<()> {
        dimmer::set(&self.machine, output, levels)
    }
}
