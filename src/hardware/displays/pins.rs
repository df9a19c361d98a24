//! Which line of the host, or bit of an expander, reaches which pin of a module.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::str::FromStr;

use crate::hardware::bus::LineName;

/// The pins that a family of displays has.
pub trait Role: Copy + Ord + Debug + Display {
    const EXAMPLE: Self;
    /// All their names, for an error.
    const LISTED: &'static str;

    /// `name` is in lower case.
    fn named(name: &str) -> Option<Self>;

    fn has_polarity(self) -> bool;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pin {
    pub line: LineName,
    pub active_low: bool,
}

/// Pins as `--pins` gives them. `None` takes away one that a profile has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pins<R>(pub BTreeMap<R, Option<Pin>>);

impl<R> Default for Pins<R> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

#[derive(Debug, thiserror::Error)]
pub enum PinsError<R: Role> {
    #[error("{item:?} should be like {role}=25")]
    Malformed { item: String, role: R },
    #[error("there is no pin {name:?}; the pins are {listed}")]
    NoSuchPin { name: String, listed: &'static str },
    #[error("in {0:?}: only a light can have a polarity, which is :low or :high")]
    Polarity(String),
    #[error("{0} is given twice")]
    GivenTwice(R),
}

impl<R: Role> FromStr for Pins<R> {
    type Err = PinsError<R>;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut pins = BTreeMap::new();
        let items = text.split([',', ';', '\n']).map(str::trim);
        for item in items.filter(|item| !item.is_empty()) {
            let Some((name, value)) = item.split_once('=') else {
                return Err(PinsError::Malformed { item: item.into(), role: R::EXAMPLE });
            };
            let name = name.trim().to_lowercase();
            let role = R::named(&name).ok_or(PinsError::NoSuchPin { name, listed: R::LISTED })?;
            let pin = parse_pin(value, role, item)?;
            if pins.contains_key(&role) {
                return Err(PinsError::GivenTwice(role));
            }
            pins.insert(role, pin);
        }
        Ok(Self(pins))
    }
}

/// `LINE`, `LINE:low`, `LINE:high` or `none`. `item` is for the errors.
fn parse_pin<R: Role>(value: &str, role: R, item: &str) -> Result<Option<Pin>, PinsError<R>> {
    let (line, polarity) = value.rsplit_once(':').unwrap_or((value, "high"));
    let active_low = match polarity.trim().to_lowercase().as_str() {
        "high" => false,
        "low" if role.has_polarity() => true,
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
