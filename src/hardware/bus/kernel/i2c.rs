//! `/dev/i2c-N`, by plain transfers where the adapter has them and by SMBus calls where it has not.
//!
//! This and the SPI back end use linux-embedded-hal's devices, and not its traits. Those cannot join writes by repeated
//! starts, make SMBus calls or pause between the bytes of one SPI call, and they hide the errno that tells a missing
//! display from an adapter's limit.

use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::time::{Duration, Instant};

use linux_embedded_hal::i2cdev::core::{I2CDevice, I2CMessage, I2CTransfer};
use linux_embedded_hal::i2cdev::linux::{LinuxI2CBus, LinuxI2CDevice, LinuxI2CMessage};

use super::nodes::clock_frequency;
use crate::hardware::bus::{Abilities, Address, BusError, I2cAdapter, I2cDevice, Presence, Question, Result};

// From linux/i2c-dev.h and linux/i2c.h.
const I2C_FUNCS: u16 = 0x0705;
const FUNC_I2C: libc::c_ulong = 0x0000_0001;
const FUNC_SMBUS_QUICK: libc::c_ulong = 0x0001_0000;
const FUNC_SMBUS_WRITE_WORD_DATA: libc::c_ulong = 0x0040_0000;
const FUNC_SMBUS_WRITE_I2C_BLOCK: libc::c_ulong = 0x0800_0000;

struct Adapter {
    device: LinuxI2CDevice,
    /// For plain transfers, if the adapter has them. `LinuxI2CDevice::transfer` will not do: it flags adjacent
    /// writes `I2C_M_NOSTART`, which drops the repeated start between them.
    bus: Option<LinuxI2CBus>,
    address: Address,
    functions: libc::c_ulong,
}

pub(super) fn open(path: &Path, address: Address) -> Result<I2cDevice> {
    let adapter = Adapter::open(path, address)?;
    let smbus = |max_length: usize| Abilities { max_length, repeated_start: false };
    let abilities = match adapter.functions {
        has if has & FUNC_I2C != 0 => Abilities::FULL,
        // To the device, an SMBus command is just the first byte.
        has if has & FUNC_SMBUS_WRITE_I2C_BLOCK != 0 => smbus(33),
        has if has & FUNC_SMBUS_WRITE_WORD_DATA != 0 => smbus(3),
        _ => smbus(2),
    };
    let name = path.display().to_string();
    Ok(I2cDevice { adapter: Box::new(adapter), abilities, hz: clock_frequency(path), name, address })
}

/// Finds out whether `address` acknowledges `question`.
pub fn ask(path: &Path, address: Address, question: Question) -> Result<Presence> {
    // A missing acknowledge takes a millisecond, but an adapter gives a stuck bus a second.
    const STUCK: Duration = Duration::from_millis(900);
    let mut adapter = match Adapter::open(path, address) {
        Err(BusError::InUse { .. }) => return Ok(Presence::Taken),
        adapter => adapter?,
    };
    let asked = Instant::now();
    let answer = match question {
        Question::Read => adapter.read(None).map(drop),
        Question::Quick if adapter.functions & FUNC_SMBUS_QUICK == 0 => return Ok(Presence::Unknown),
        Question::Quick => adapter.device.smbus_write_quick(false).map_err(io::Error::from),
        Question::ControlByte => adapter.write(&[vec![0]]),
    };
    let Err(error) = answer else { return Ok(Presence::Answers) };
    if asked.elapsed() >= STUCK {
        let stuck = io::Error::other("the bus is stuck; check that SDA and SCL are not held low");
        return Err(BusError::io(path, stuck));
    }
    match error.raw_os_error() {
        // An adapter may offer Quick, and refuse empty messages all the same.
        Some(libc::EOPNOTSUPP) => Ok(Presence::Unknown),
        // As from an i801 that the firmware has reserved.
        Some(libc::EBUSY) => Err(BusError::io(path, error)),
        _ => Ok(Presence::Absent),
    }
}

impl Adapter {
    fn open(path: &Path, address: Address) -> Result<Self> {
        let explain = |error: io::Error| match error.raw_os_error() {
            Some(libc::EBUSY) => BusError::InUse {
                what: format!("{address} on {}", path.display()),
                holder: "a kernel driver; remove its device tree overlay, or unbind it".into(),
            },
            _ => BusError::io(path, error),
        };
        let device = LinuxI2CDevice::new(path, address.get().into()).map_err(|error| explain(error.into()))?;
        let functions = functions(&device).map_err(explain)?;
        let bus = if functions & FUNC_I2C == 0 {
            None
        } else {
            Some(LinuxI2CBus::new(path).map_err(|error| explain(error.into()))?)
        };
        Ok(Self { device, bus, address, functions })
    }
}

impl I2cAdapter for Adapter {
    fn write(&mut self, messages: &[Vec<u8>]) -> io::Result<()> {
        if let Some(bus) = &mut self.bus {
            let address = self.address.get().into();
            let mut call: Vec<_> =
                messages.iter().map(|bytes| LinuxI2CMessage::write(bytes).with_address(address)).collect();
            // A driver may report how many messages got through instead of an error.
            let sent = bus.transfer(&mut call)? as usize;
            return if sent == messages.len() { Ok(()) } else { Err(io::Error::from_raw_os_error(libc::EIO)) };
        }
        let [message] = messages else { return Err(io::Error::from_raw_os_error(libc::EOPNOTSUPP)) };
        let outcome = match message[..] {
            [] => Ok(()),
            [byte] => self.device.smbus_write_byte(byte),
            [first, second] => self.device.smbus_write_byte_data(first, second),
            [first, low, high] if self.functions & FUNC_SMBUS_WRITE_I2C_BLOCK == 0 => {
                self.device.smbus_write_word_data(first, u16::from_le_bytes([low, high]))
            }
            [first, ref rest @ ..] => self.device.smbus_write_i2c_block_data(first, rest),
        };
        Ok(outcome?)
    }

    /// The kernel emulates these two SMBus calls on every plain adapter.
    fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
        let byte = match register {
            Some(register) => self.device.smbus_read_byte_data(register),
            None => self.device.smbus_read_byte(),
        };
        Ok(byte?)
    }
}

#[expect(unsafe_code, reason = "no crate of ours wraps I2C_FUNCS")]
fn functions(device: &LinuxI2CDevice) -> io::Result<libc::c_ulong> {
    let mut functions: libc::c_ulong = 0;
    // SAFETY: the descriptor is an open i2c-dev node, and I2C_FUNCS writes one unsigned long through the pointer.
    let result = unsafe { libc::ioctl(device.as_raw_fd(), I2C_FUNCS.into(), &raw mut functions) };
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(functions) }
}
