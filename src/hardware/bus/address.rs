//! An I²C address, and the slips that people make in typing one.

use std::fmt;
use std::str::FromStr;

/// A 7-bit address that the I²C specification does not reserve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address(u8);

impl Address {
    pub const fn new(address: u8) -> Option<Self> {
        if address >= 0x08 && address <= 0x77 { Some(Self(address)) } else { None }
    }

    pub const fn get(self) -> u8 {
        self.0
    }

    fn suits_a_display(address: u8) -> bool {
        matches!(address, 0x20..=0x27 | 0x38..=0x3f)
    }

    /// Datasheets often print the address shifted left, with the R/W bit.
    pub(super) fn hint(self) -> String {
        let halved = self.0 >> 1;
        if Self::suits_a_display(halved) {
            format!(". If {self} is the 8-bit form, use {halved:#04x}")
        } else {
            String::new()
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AddressError {
    #[error("give a 7-bit address, such as 0x27")]
    NotANumber,
    #[error("that would be read as decimal; write {hex:#04x}, or {decimal:#04x} if you mean it")]
    MissingPrefix { hex: u8, decimal: u8 },
    #[error("that is the 8-bit form of an address; use {0}")]
    EightBitForm(Address),
    #[error("addresses run from 0x08 to 0x77")]
    Reserved,
}

impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        let text = text.to_lowercase();
        let decimal = text.parse::<u8>().ok();
        let hex = u8::from_str_radix(text.strip_prefix("0x").unwrap_or(&text), 16).ok();
        // i2cdetect prints addresses in hexadecimal with no prefix.
        if let (Some(decimal), Some(hex)) = (decimal, hex)
            && Self::suits_a_display(hex)
            && !Self::suits_a_display(decimal)
        {
            return Err(AddressError::MissingPrefix { hex, decimal });
        }
        let number = decimal.or(hex).ok_or(AddressError::NotANumber)?;
        match (Self::new(number), Self::new(number >> 1)) {
            (Some(address), _) => Ok(address),
            (None, Some(halved)) => Err(AddressError::EightBitForm(halved)),
            (None, None) => Err(AddressError::Reserved),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#04x}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_read_as_people_write_them() {
        for text in ["0x3c", "0X3C", "3c", "60"] {
            assert_eq!(text.parse(), Ok(Address(0x3c)), "{text}");
        }
        assert_eq!("39".parse(), Ok(Address(0x27)));
        for (text, cure) in [("0x78", "use 0x3c"), ("27", "write 0x27"), ("0x03", "0x08 to 0x77"), ("x", "7-bit")] {
            assert!(text.parse::<Address>().unwrap_err().to_string().contains(cure), "{text}");
        }
        assert_eq!(Address(0x4e).hint(), ". If 0x4e is the 8-bit form, use 0x27");
        assert_eq!(Address(0x27).hint(), "");
    }
}
