//! How commands and data reach a pixel controller.

mod i2c;
mod spi;

use std::time::Duration;

use self::i2c::I2cLink;
pub(super) use self::spi::SpiLink;
pub use self::spi::{SpiPin, SpiSetup};
use crate::base::verification::Verification;
use crate::hardware::bus::{Address, BusName, ClaimKey, Host, Result};

#[derive(Clone, Debug)]
pub enum LinkSetup {
    I2c {
        bus: BusName,
        address: Address,
        /// Only the simulator uses it, since these controllers need no pacing.
        hz: Option<u32>,
    },
    Spi(SpiSetup),
}

impl LinkSetup {
    pub(super) fn claim(&self, host: &mut dyn Host) -> Result<()> {
        match self {
            Self::I2c { bus, address, .. } => host.claim(bus, &ClaimKey::I2c(*address)),
            Self::Spi(setup) => setup.claim(host),
        }
    }

    pub(super) fn open(&self, host: &mut dyn Host) -> Result<Box<dyn Link>> {
        match self {
            Self::I2c { bus, address, .. } => Ok(Box::new(I2cLink(host.i2c(bus, *address)?))),
            Self::Spi(setup) => Ok(Box::new(SpiLink::open(setup, host)?)),
        }
    }
}

pub(super) trait Link: Send {
    /// Sends `commands` as with the D/C pin low, and then `data` as with it high. Either may be empty.
    fn write(&mut self, commands: &[u8], data: &[u8]) -> Result<()>;

    /// Whether [`Self::write`] takes these as its data.
    fn can_send(&self, _data: &[u8]) -> bool {
        true
    }

    /// What [`Self::write`] costs for so many bytes of each, in periods of the bus's clock.
    fn clocks(&self, commands: usize, data: usize) -> usize;

    /// Pulses the reset pin, and then waits for `recovery`. Returns false if there is no such pin.
    fn reset(&mut self, _recovery: Duration) -> Result<bool> {
        Ok(false)
    }

    /// The controller's status byte, or `None` if this link cannot be read.
    fn read_status(&mut self) -> Result<Option<u8>>;

    fn verified_by(&self) -> Verification;
}
