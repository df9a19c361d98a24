//! The ways a controller is connected. Each turns instructions into traffic on its bus, and keeps the controller's
//! set-up, hold and execution times while doing so.

mod expander;
mod gpio;
mod native;
mod pin_map;
mod pins;
mod port;
mod spi;

use std::time::Duration;

pub use self::pin_map::PinMap;
pub use self::pins::PinRole;
pub use self::port::Expander;
pub use self::spi::pacing_hz;
use crate::hardware::bus::{Address, BusError, BusKind, BusName, ClaimKey, Host, LineName, Pacer, Result, SpiMode};
use crate::hardware::displays::hd44780::chip::{Half, Instruction, Interface, Register, Timing};

/// An I²C adapter that does not publish its clock is taken to run at the most that these controllers allow.
const ASSUMED_I2C_HZ: u32 = 400_000;

pub trait Wiring: Send {
    /// Brings the pins from any state to rest, with E low. Fails if the link can tell that nothing is there.
    fn attach(&mut self) -> Result<()>;

    fn send(&mut self, half: Half, instructions: &[Instruction]) -> Result<()>;

    /// What [`Self::send`] would cost, in the wiring's own unit. Does no I/O.
    fn cost(&self, instructions: &[Instruction]) -> u32;

    fn pacer(&mut self) -> &mut Pacer;

    /// Whether R/W is connected and of use, as far as the configuration knows.
    fn has_rw(&self) -> bool {
        false
    }

    /// Reads `count` bytes. If R/W is in fact grounded, this writes 0xff as often.
    fn read(&mut self, _half: Half, _register: Register, _count: usize) -> Result<Vec<u8>> {
        Err(BusError::Unreadable("cannot be read on this link"))
    }

    /// What [`Self::read`] would cost for `count` bytes of RAM, in the unit of [`Self::cost`].
    fn read_cost(&self, count: usize) -> u32 {
        self.cost(&vec![Instruction::WriteData(0); count])
    }

    /// Whether [`Self::lost_power`] can tell.
    fn detects_power_loss(&self) -> bool {
        false
    }

    /// Whether the wiring's own chip has been reset since [`Self::attach`]. Any write may erase the sign of that.
    fn lost_power(&mut self) -> Result<bool> {
        Ok(false)
    }

    /// Switches the red, green and blue lights, or the only one, that are on the wiring's own pins.
    fn set_lights(&mut self, _lit: [bool; 3]) -> Result<()> {
        Ok(())
    }
}

/// A wiring and all that it needs to know, checked but not yet opened.
#[derive(Clone, Debug)]
pub enum Link {
    /// I²C straight into the controller.
    Native {
        address: Address,
    },
    Expander {
        chip: Expander,
        address: Address,
        pins: PinMap,
    },
    Spi {
        gpiochip: BusName,
        rs: LineName,
    },
    /// Bit n of `pins` stands for `lines[n]`.
    Gpio {
        lines: Vec<LineName>,
        enable: LineName,
        pins: PinMap,
    },
}

impl Link {
    pub fn kind(&self) -> BusKind {
        match self {
            Self::Native { .. } | Self::Expander { .. } => BusKind::I2c,
            Self::Spi { .. } => BusKind::Spi,
            Self::Gpio { .. } => BusKind::Gpio,
        }
    }

    pub fn interface(&self) -> Interface {
        match self {
            Self::Native { .. } => Interface::I2c,
            Self::Spi { .. } => Interface::Spi,
            Self::Expander { pins, .. } | Self::Gpio { pins, .. } if pins.is_eight_bit() => Interface::EightBit,
            Self::Expander { .. } | Self::Gpio { .. } => Interface::FourBit,
        }
    }

    pub fn address(&self) -> Option<Address> {
        match self {
            Self::Native { address } | Self::Expander { address, .. } => Some(*address),
            Self::Spi { .. } | Self::Gpio { .. } => None,
        }
    }

    pub fn claim_key(&self) -> ClaimKey {
        match self {
            Self::Native { address } | Self::Expander { address, .. } => ClaimKey::I2c(*address),
            Self::Spi { .. } => ClaimKey::Spi,
            Self::Gpio { enable, .. } => ClaimKey::Gpio(enable.clone()),
        }
    }

    /// Opens the devices. `lit` holds from the first byte that is sent.
    pub fn open(
        &self,
        host: &mut dyn Host,
        bus: &BusName,
        hz: Option<u32>,
        timing: Timing,
        lit: [bool; 3],
    ) -> Result<Box<dyn Wiring>> {
        let pacer = Pacer::new(host.clock());
        let i2c_rate = |published: Option<u32>| ClockRate(hz.or(published).unwrap_or(ASSUMED_I2C_HZ));
        match self {
            Self::Native { address } => {
                let device = host.i2c(bus, *address)?;
                let rate = i2c_rate(device.hz);
                Ok(Box::new(native::NativeI2c { device, rate, timing, pacer }))
            }
            Self::Expander { chip, address, pins } => {
                let device = host.i2c(bus, *address)?;
                let rate = i2c_rate(device.hz);
                let port = port::Port::new(*chip, device);
                Ok(Box::new(expander::Backpack::new(port, pins.clone(), lit, rate, timing, pacer)))
            }
            Self::Spi { gpiochip, rs } => {
                let hz = hz.unwrap_or_else(|| pacing_hz(&timing));
                let device = host.spi(bus, hz, SpiMode::Three)?;
                let rs = host.lines(gpiochip, std::slice::from_ref(rs), 0)?;
                Ok(Box::new(spi::FourWireSpi::new(device, rs, ClockRate(hz), timing, pacer)))
            }
            Self::Gpio { lines, pins, .. } => {
                let lines = host.lines(bus, lines, 0)?;
                Ok(Box::new(gpio::Parallel::new(lines, pins.clone(), timing, pacer)))
            }
        }
    }
}

/// A bus clock, in hertz.
#[derive(Clone, Copy, Debug)]
struct ClockRate(u32);

impl ClockRate {
    /// The fewest clocks that last `time`.
    fn clocks(self, time: Duration) -> u32 {
        (time.as_nanos() * u128::from(self.0)).div_ceil(1_000_000_000) as u32
    }

    fn time(self, clocks: u32) -> Duration {
        Duration::from_secs(clocks.into()) / self.0
    }
}
