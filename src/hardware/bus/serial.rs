//! Serial ports: eight bits, no parity, one stop bit and no flow control.

use std::fmt;
use std::os::fd::BorrowedFd;
use std::str::FromStr;
use std::time::Duration;

use super::Result;
use super::kind::is_port_name;

/// Its methods take `&self`, so that one thread can wait for keys while another draws.
pub trait SerialPort: Send + Sync {
    /// For messages.
    fn name(&self) -> String;

    /// Returns when the bytes have had time to be transmitted, so that nothing piles up in a buffer.
    fn write(&self, bytes: &[u8]) -> Result<()>;

    /// What has arrived, after waiting up to `timeout` for the first of it. It is empty if nothing has.
    fn read(&self, timeout: Duration) -> Result<Vec<u8>>;

    /// What to poll for something to read. A simulated port has none.
    fn descriptor(&self) -> Option<BorrowedFd<'_>>;
}

/// How long `count` bytes take, each with its start and stop bits.
pub fn time_on_the_line(count: usize, baud: u32) -> Duration {
    Duration::from_secs(10) * count as u32 / baud
}

/// The port that `typed` means. The usual ones may be typed in any letter case.
pub(super) fn port_name(typed: &str) -> Option<String> {
    let stem = typed.trim_end_matches(|c: char| c.is_ascii_digit());
    let usual = ["ttyUSB", "ttyACM", "ttyAMA", "ttyS"].into_iter().find(|usual| usual.eq_ignore_ascii_case(stem));
    let name = format!("{}{}", usual.unwrap_or(stem), &typed[stem.len()..]);
    is_port_name(&name).then_some(name)
}

/// What a USB device says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct UsbId {
    pub vendor: u16,
    pub product: u16,
}

#[derive(Debug, thiserror::Error)]
#[error("give a USB id as lsusb prints it, like 0403:fc0d")]
pub struct BadUsbId;

impl FromStr for UsbId {
    type Err = BadUsbId;

    fn from_str(text: &str) -> std::result::Result<Self, BadUsbId> {
        let (vendor, product) = text.split_once(':').ok_or(BadUsbId)?;
        let number = |digits: &str| u16::from_str_radix(digits, 16).map_err(|_| BadUsbId);
        Ok(Self { vendor: number(vendor)?, product: number(product)? })
    }
}

impl fmt::Display for UsbId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04x}:{:04x}", self.vendor, self.product)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_is_told_from_a_screen_and_may_be_typed_in_any_case() {
        for (typed, meant) in [("ttyusb0", "ttyUSB0"), ("TTYacm12", "ttyACM12"), ("ttymxc2", "ttymxc2")] {
            assert_eq!(port_name(typed).as_deref(), Some(meant));
        }
        for other in ["tty", "tty1", "ttyprintk", "ttyUSB", "tty/../sda1", "sda1", "ttyé1"] {
            assert_eq!(port_name(other), None, "{other}");
        }
    }
}
