//! One I²C device, on an adapter whose limits are found out by trying: few adapters declare them.

use std::io;

use super::{Address, BusError, Result};

/// `I2C_RDWR_IOCTL_MAX_MSGS` of the kernel's i2c-dev.
const MAX_MESSAGES: usize = 42;
/// Lengths to fall back to. 61 is the CP2112's limit, 60 the MCP2221's report, and 33 an SMBus block.
const FALLBACK_LENGTHS: [usize; 12] = [255, 128, 61, 60, 33, 32, 24, 16, 8, 4, 3, 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Abilities {
    /// Bytes in one message, after the address.
    pub max_length: usize,
    pub repeated_start: bool,
}

impl Abilities {
    /// What i2c-dev itself allows.
    pub const FULL: Self = Self { max_length: 8192, repeated_start: true };
    /// One short message in each transfer, which therefore ends with STOP. One CH341 driver takes only 26 bytes.
    pub const SHORT: Self = Self { max_length: 24, repeated_start: false };

    /// The stricter of each limit.
    pub(super) fn within(self, other: Self) -> Self {
        let max_length = self.max_length.min(other.max_length);
        Self { max_length, repeated_start: self.repeated_start && other.repeated_start }
    }

    /// The next lower limits to try after `call` was refused, if there are any.
    pub(super) fn after_refusal(self, call: &[Vec<u8>]) -> Option<Self> {
        let [message] = call else { return Some(Self { repeated_start: false, ..self }) };
        let max_length = FALLBACK_LENGTHS.into_iter().find(|&length| length < message.len())?;
        Some(Self { max_length, ..self })
    }
}

/// An adapter, talking to one address. It refuses what it cannot do with EOPNOTSUPP or EINVAL, having sent nothing.
pub trait I2cAdapter: Send {
    /// One bus call: the messages are joined by repeated starts.
    fn write(&mut self, messages: &[Vec<u8>]) -> io::Result<()>;

    /// Reads one byte; with a `register`, after writing that and a repeated start.
    fn read(&mut self, register: Option<u8>) -> io::Result<u8>;

    /// What calls should keep to now, from what was learned before.
    fn known_limits(&self) -> Abilities {
        Abilities::FULL
    }
}

/// The control byte or register that precedes a message's body, and each piece of it if it is cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Head {
    #[default]
    None,
    Fixed(u8),
    /// A register whose lowest bit flips with each byte.
    Alternating(u8),
}

/// The bytes of one write, in a form that can be cut to any length without changing its meaning.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    /// These go first, and are never cut in two.
    pub pairs: Vec<[u8; 2]>,
    pub head: Head,
    pub body: Vec<u8>,
}

impl Message {
    /// Sets one register.
    pub fn to(register: u8, value: u8) -> Self {
        Self { pairs: vec![[register, value]], ..Self::default() }
    }

    /// SCL periods from its START to its last acknowledge.
    pub fn clocks(&self) -> u32 {
        let head_length = usize::from(self.head != Head::None);
        let length = 2 * self.pairs.len() + head_length + self.body.len();
        10 + 9 * length as u32
    }

    fn is_empty(&self) -> bool {
        self.pairs.is_empty() && self.body.is_empty()
    }

    /// Removes and returns as much of the front as fits in `length` bytes, at least two.
    fn take(&mut self, length: usize) -> Vec<u8> {
        let pairs_that_fit = self.pairs.len().min(length / 2);
        let mut bytes: Vec<u8> = self.pairs.drain(..pairs_that_fit).flatten().collect();
        let head = match self.head {
            Head::None => None,
            Head::Fixed(byte) | Head::Alternating(byte) => Some(byte),
        };
        let before_body = bytes.len() + usize::from(head.is_some());
        let room = length.saturating_sub(before_body).min(self.body.len());
        if self.pairs.is_empty() && room > 0 {
            bytes.extend(head);
            bytes.extend(self.body.drain(..room));
            if let Head::Alternating(register) = &mut self.head {
                *register ^= room as u8 & 1;
            }
        }
        bytes
    }
}

pub struct I2cDevice {
    pub adapter: Box<dyn I2cAdapter>,
    pub abilities: Abilities,
    /// The adapter's clock, where it publishes one.
    pub hz: Option<u32>,
    pub name: String,
    pub address: Address,
}

impl I2cDevice {
    /// Sends `messages` in as few bus calls as the adapter allows. Cutting only ever adds time between two bytes.
    pub fn write(&mut self, mut messages: Vec<Message>) -> Result<()> {
        loop {
            messages.retain(|message| !message.is_empty());
            let abilities = self.abilities.within(self.adapter.known_limits());
            let mut rest = messages.clone();
            let call = take_call(&mut rest, abilities);
            if call.is_empty() {
                return Ok(());
            }
            match (self.adapter.write(&call), self.abilities.after_refusal(&call)) {
                (Ok(()), _) => messages = rest,
                (Err(error), Some(less)) if is_refusal(&error) => self.abilities = less,
                (Err(error), _) => return Err(self.explain(error)),
            }
        }
    }

    pub fn read(&mut self, register: Option<u8>) -> Result<u8> {
        let read = read_on_any_adapter(&mut *self.adapter, register);
        read.map_err(|error| self.explain(error))
    }

    fn explain(&self, source: io::Error) -> BusError {
        let device = self.name.clone();
        let address = self.address;
        match source.raw_os_error() {
            // A missing acknowledge is ENXIO by the kernel's fault-codes page, EREMOTEIO on a Raspberry Pi,
            // ETIMEDOUT on a CP2112 and EIO on several others. A weak one is EAGAIN, lost arbitration, on DesignWare.
            Some(libc::ENXIO | libc::EREMOTEIO | libc::ETIMEDOUT | libc::EIO | libc::EAGAIN) => {
                BusError::NoAnswer { device, address, source }
            }
            _ => BusError::Failed { device: format!("{address} on {device}"), source },
        }
    }
}

/// Where the adapter has no repeated start, the register is written in a call of its own.
pub(super) fn read_on_any_adapter(adapter: &mut dyn I2cAdapter, register: Option<u8>) -> io::Result<u8> {
    match (adapter.read(register), register) {
        (Err(error), Some(register)) if is_refusal(&error) => {
            adapter.write(&[vec![register]])?;
            adapter.read(None)
        }
        (read, _) => read,
    }
}

/// Removes and returns as much of the front of `messages` as one bus call can carry.
fn take_call(messages: &mut [Message], abilities: Abilities) -> Vec<Vec<u8>> {
    let max_messages = if abilities.repeated_start { MAX_MESSAGES } else { 1 };
    let mut call = Vec::new();
    for message in messages {
        while call.len() < max_messages && !message.is_empty() {
            call.push(message.take(abilities.max_length));
        }
    }
    call
}

pub(super) fn is_refusal(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EOPNOTSUPP | libc::EINVAL))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(mut message: Message, length: usize) -> Vec<Vec<u8>> {
        std::iter::from_fn(|| (!message.is_empty()).then(|| message.take(length))).collect()
    }

    #[test]
    fn a_cut_message_keeps_its_pairs_and_repeats_its_head() {
        let message = Message { pairs: vec![[0x80, 1], [0x80, 2]], head: Head::Fixed(0x40), body: vec![3, 4, 5] };
        assert_eq!(pieces(message.clone(), 3), [&[0x80, 1][..], &[0x80, 2], &[0x40, 3, 4], &[0x40, 5]]);
        assert_eq!(pieces(message, 6), [&[0x80, 1, 0x80, 2, 0x40, 3][..], &[0x40, 4, 5]]);
        let ports = Message { head: Head::Alternating(0x12), body: vec![1, 2, 3, 4], ..Message::default() };
        assert_eq!(pieces(ports, 4), [&[0x12, 1, 2, 3][..], &[0x13, 4]]);
    }
}
