//! I²C, SPI, GPIO, serial ports, framebuffers, PWM and input devices: the only code that opens a device. The traits
//! here are the seam between the kernel and the simulator.

mod address;
mod clock;
mod error;
mod framebuffer;
mod hook;
mod i2c;
mod input_lines;
pub mod kernel;
mod kind;
mod limits;
mod line_name;
mod name;
mod scan;
mod serial;
mod spi;
mod turns;

use std::sync::Arc;
use std::time::Duration;

pub use address::{Address, AddressError};
pub use clock::{Clock, Pacer, SystemClock};
pub use error::{BusError, Mismatch};
pub use framebuffer::{Bitfield, Framebuffer, FramebufferLayout, MAX_FRAMEBUFFER_SIDE, MIN_FRAMEBUFFER_SIDE};
pub use hook::HookedHost;
pub use i2c::{Abilities, Head, I2cAdapter, I2cDevice, Message};
pub use input_lines::{Edge, InputLine, InputLines};
pub use kind::BusKind;
pub use limits::KnownLimits;
pub use line_name::LineName;
pub use name::{BusName, DeviceNode, Purpose, PwmChip};
pub use scan::{Presence, Question, scan};
pub use serial::{SerialPort, UsbId, time_on_the_line};
pub use spi::{FLASH_WRITE_ENABLE, Spi, SpiMode, max_spi_frame};
pub use turns::Turns;

pub type Result<T> = std::result::Result<T, BusError>;

/// Where devices come from. Every call resolves its bus's name afresh, since numbers change on hotplug.
pub trait Host: Send {
    /// A host on the same machine, for another thread. It has no claim.
    fn for_new_thread(&self) -> Box<dyn Host>;

    fn clock(&self) -> Arc<dyn Clock>;

    /// Reserves a display against other lcdfs processes, until its node is removed or another is claimed.
    fn claim(&mut self, bus: &BusName, claim_key: &ClaimKey) -> Result<()>;

    /// Whether the claimed node is still there. If not, the claim is let go, so that the adapter can go too.
    fn keep_claim(&mut self) -> bool;

    fn i2c(&mut self, bus: &BusName, address: Address) -> Result<I2cDevice>;

    /// Opens an SPI device that takes the most significant bit first.
    fn spi(&mut self, bus: &BusName, hz: u32, mode: SpiMode) -> Result<Box<dyn Spi>>;

    /// Opens a serial port, and forgets what it had received.
    fn serial(&mut self, bus: &BusName, baud: u32) -> Result<Box<dyn SerialPort>>;

    /// Opens a framebuffer, and changes nothing about it.
    fn framebuffer(&mut self, bus: &BusName) -> Result<Box<dyn Framebuffer>>;

    /// Takes `lines` as outputs at `levels`. In every mask, bit n stands for `lines[n]`.
    fn lines(&mut self, chip: &BusName, lines: &[LineName], levels: u64) -> Result<Box<dyn GpioLines>>;

    /// Takes `lines` as inputs, each pulled away from its active level if the chip can do that.
    fn input_lines(&mut self, chip: &BusName, lines: &[InputLine]) -> Result<Box<dyn InputLines>>;

    /// Drives `output` at a fraction of its range, for each of red, green and blue.
    fn dim(&mut self, output: &HostDimmer, levels: [f64; 3]) -> Result<()>;

    /// Marks the end of a frame. The simulator prints its glass then.
    fn end_frame(&mut self) {}

    /// Figures for `status` that only a simulator knows.
    fn figures(&self) -> Vec<(&'static str, u64)> {
        Vec::new()
    }
}

/// What tells one display from others on its bus.
#[derive(Clone, Debug)]
pub enum ClaimKey {
    I2c(Address),
    Spi,
    Serial,
    Framebuffer,
    /// The display's E line.
    Gpio(LineName),
}

/// A level that the host can set without a chip of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HostDimmer {
    Pwm { chip: PwmChip, channel: u32, period: Duration },
    Led(String),
    Backlight(BacklightName),
    SimulatedContrast,
    SimulatedBacklight,
}

/// One of the kernel's backlight devices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BacklightName {
    Named(String),
    /// Whichever lights this framebuffer, if any does.
    OfFramebuffer(BusName),
}

pub trait GpioLines: Send {
    /// Sets all the lines that are outputs.
    fn set(&mut self, levels: u64) -> Result<()>;

    /// Makes `inputs` inputs with a pull-up, and the other lines outputs at `levels`.
    fn set_directions(&mut self, inputs: u64, levels: u64) -> Result<()>;

    fn get(&mut self) -> Result<u64>;
}
