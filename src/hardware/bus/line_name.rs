//! The ways to name a GPIO line.

use std::fmt;

/// A GPIO line, or a bit of a port expander.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineName {
    Offset(u32),
    Named(String),
    /// An offset that is known to be the SPI bus's MISO, and is taken all the same, as some boards do for D/C.
    Miso(u32),
}

impl LineName {
    /// `25`, `9/miso`, or else a line's name.
    pub fn parse(text: &str) -> Self {
        let miso = text.to_lowercase().strip_suffix("/miso").and_then(|offset| offset.parse().ok());
        miso.map(Self::Miso).or(text.parse().ok().map(Self::Offset)).unwrap_or_else(|| Self::Named(text.into()))
    }

    /// As far as can be told without the chip. Names are matched in any letter case.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Named(name), Self::Named(other)) => name.eq_ignore_ascii_case(other),
            (Self::Offset(offset) | Self::Miso(offset), Self::Offset(other) | Self::Miso(other)) => offset == other,
            _ => false,
        }
    }
}

impl fmt::Display for LineName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(offset) => offset.fmt(f),
            Self::Named(name) => write!(f, "{name:?}"),
            Self::Miso(offset) => write!(f, "{offset}/miso"),
        }
    }
}
