//! Which line of the host, or bit of an expander, reaches which pin of the module.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use crate::hardware::bus::LineName;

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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pin {
    pub line: LineName,
    pub active_low: bool,
}

/// Pins as `--pins` gives them. `None` takes away one that a profile has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pins(pub BTreeMap<PinRole, Option<Pin>>);

#[derive(Debug, thiserror::Error)]
pub enum PinsError {
    #[error("{item:?} should be like {role}=25")]
    Malformed { item: String, role: PinRole },
    #[error("there is no pin {0:?}; the pins are rs, rw, e, e2, d0 to d7, backlight, red, green and blue")]
    NoSuchPin(String),
    #[error("in {0:?}: only a light can have a polarity, which is :low or :high")]
    Polarity(String),
    #[error("{0} is given twice")]
    GivenTwice(PinRole),
}

impl FromStr for Pins {
    type Err = PinsError;

    fn from_str(text: &str) -> Result<Self, PinsError> {
        let mut pins = BTreeMap::new();
        let items = text.split([',', ';', '\n']).map(str::trim);
        for item in items.filter(|item| !item.is_empty()) {
            let Some((name, value)) = item.split_once('=') else {
                return Err(PinsError::Malformed { item: item.into(), role: PinRole::Rs });
            };
            let role = parse_role(name)?;
            let pin = parse_pin(value, role, item)?;
            if pins.contains_key(&role) {
                return Err(PinsError::GivenTwice(role));
            }
            pins.insert(role, pin);
        }
        Ok(Self(pins))
    }
}

fn parse_role(name: &str) -> Result<PinRole, PinsError> {
    let name = name.trim().to_lowercase();
    // Modules and other libraries print these.
    let usual = match name.as_str() {
        "en" | "e1" | "enable" => "e",
        "r/w" => "rw",
        "bl" => "backlight",
        name => &name.replace("db", "d"),
    };
    let role = PinRole::all().find(|role| role.to_string() == usual);
    role.ok_or(PinsError::NoSuchPin(name))
}

/// `LINE`, `LINE:low`, `LINE:high` or `none`. `item` is for the errors.
fn parse_pin(value: &str, role: PinRole, item: &str) -> Result<Option<Pin>, PinsError> {
    let (line, polarity) = value.rsplit_once(':').unwrap_or((value, "high"));
    let active_low = match polarity.trim().to_lowercase().as_str() {
        "high" => false,
        "low" if role.is_light() => true,
        _ => return Err(PinsError::Polarity(item.into())),
    };
    let line = line.trim();
    if line.is_empty() || line.contains('=') {
        return Err(PinsError::Malformed { item: item.into(), role });
    }
    if line.eq_ignore_ascii_case("none") {
        return Ok(None);
    }
    let line = LineName::parse(line);
    Ok(Some(Pin { line, active_low }))
}
