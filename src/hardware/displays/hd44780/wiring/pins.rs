//! The pins of a character module.

use std::fmt;

use crate::hardware::displays::pins::Role;

/// A pin of the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PinRole {
    Rs,
    Rw,
    E,
    E2,
    Data(u8),
    Backlight,
    Red,
    Green,
    Blue,
}

impl PinRole {
    const LIGHTS: [Self; 4] = [Self::Backlight, Self::Red, Self::Green, Self::Blue];
    /// Without these there is no parallel interface.
    pub const NEEDED: [Self; 6] = [Self::Rs, Self::E, Self::Data(4), Self::Data(5), Self::Data(6), Self::Data(7)];

    pub fn is_light(self) -> bool {
        Self::LIGHTS.contains(&self)
    }

    fn all() -> impl Iterator<Item = Self> {
        [Self::Rs, Self::Rw, Self::E, Self::E2].into_iter().chain((0..8).map(Self::Data)).chain(Self::LIGHTS)
    }
}

impl fmt::Display for PinRole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rs => f.write_str("rs"),
            Self::Rw => f.write_str("rw"),
            Self::E => f.write_str("e"),
            Self::E2 => f.write_str("e2"),
            Self::Data(bit) => write!(f, "d{bit}"),
            Self::Backlight => f.write_str("backlight"),
            Self::Red => f.write_str("red"),
            Self::Green => f.write_str("green"),
            Self::Blue => f.write_str("blue"),
        }
    }
}

impl Role for PinRole {
    const EXAMPLE: Self = Self::Rs;
    const LISTED: &str = "rs, rw, e, e2, d0 to d7, backlight, red, green and blue";

    fn named(name: &str) -> Option<Self> {
        // Modules and other libraries print these.
        let usual = match name {
            "en" | "e1" | "enable" => "e",
            "r/w" => "rw",
            "bl" => "backlight",
            name => &name.replace("db", "d"),
        };
        Self::all().find(|role| role.to_string() == usual)
    }

    fn has_polarity(self) -> bool {
        self.is_light()
    }
}
