//! Entering an IP address: byte by byte for version 4, and digit by digit for version 6. No press can make it invalid.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use super::event::Progress;
use super::field::Field;
use super::spin::Press;
use crate::base::key::Key;

pub(super) struct IpEditor {
    is_v6: bool,
    /// The bytes or the digits, from the left.
    parts: Vec<u8>,
    cursor: usize,
}

impl IpEditor {
    pub fn new(address: IpAddr) -> Self {
        let parts = match address {
            IpAddr::V4(address) => address.octets().to_vec(),
            IpAddr::V6(address) => address.octets().iter().flat_map(|byte| [byte >> 4, byte & 0xf]).collect(),
        };
        Self { is_v6: address.is_ipv6(), parts, cursor: 0 }
    }

    pub fn address(&self) -> IpAddr {
        let bits = self.parts.iter().fold(0, |bits, &part| bits * u128::from(self.radix()) + u128::from(part));
        if self.is_v6 { Ipv6Addr::from_bits(bits).into() } else { Ipv4Addr::from_bits(bits as u32).into() }
    }

    pub fn press(&mut self, press: Press<'_>) -> Progress {
        let is_last = self.cursor + 1 == self.parts.len();
        let radix = self.radix();
        let (part, stride) = (u64::from(self.parts[self.cursor]), press.stride(radix));
        match press.key {
            Key::Back => return Progress::Cancelled,
            Key::Left if self.cursor == 0 => return Progress::Cancelled,
            Key::Enter if is_last => return Progress::Confirmed,
            Key::Right if is_last => {}
            Key::Left => self.cursor -= 1,
            Key::Enter | Key::Right => self.cursor += 1,
            Key::Up => self.parts[self.cursor] = ((part + stride) % radix) as u8,
            Key::Down => self.parts[self.cursor] = ((part + radix - stride) % radix) as u8,
            Key::Other(_) => {}
        }
        Progress::Editing
    }

    pub fn field(&self) -> Field {
        let (separator, parts_in_group) = if self.is_v6 { (':', 4) } else { ('.', 1) };
        let mut text = String::new();
        let mut current = 0..0;
        for (index, part) in self.parts.iter().enumerate() {
            if index > 0 && index % parts_in_group == 0 {
                text.push(separator);
            }
            let digits = if self.is_v6 { format!("{part:x}") } else { part.to_string() };
            text += &digits;
            if index == self.cursor {
                current = text.len() - digits.len()..text.len();
            }
        }
        let after = text.split_off(current.end);
        let current = text.split_off(current.start);
        Field { before: text, current, after }
    }

    fn radix(&self) -> u64 {
        if self.is_v6 { 16 } else { 256 }
    }
}
