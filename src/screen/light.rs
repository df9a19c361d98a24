//! The level or colour of the backlight.

use std::fmt;
use std::str::FromStr;

use super::value::{BadValue, Percent, Plain};
use crate::base::colour;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Light {
    Level(Percent),
    Colour([u8; 3]),
}

impl Light {
    pub const OFF: Self = Self::Level(Percent::ZERO);
    pub const ON: Self = Self::Level(Percent::FULL);

    /// Red, green and blue, each from 0 to 1.
    pub fn fractions(self) -> [f64; 3] {
        match self {
            Self::Level(level) => [level.fraction(); 3],
            Self::Colour(colour) => colour.map(|channel| f64::from(channel) / 255.0),
        }
    }

    /// The same colour at `brightness`. What was lit stays lit, unless that is 0.
    pub(super) fn dimmed(self, brightness: Percent) -> Self {
        let scale = |level: u8| (u32::from(level) * u32::from(brightness.get())).div_ceil(100) as u8;
        match self {
            Self::Level(level) => Self::Level(Percent::clamped(scale(level.get()))),
            Self::Colour(colour) => Self::Colour(colour.map(scale)),
        }
    }

    pub(super) fn is_lit(self) -> bool {
        self.lit().contains(&true)
    }

    /// For lights that cannot be dimmed.
    pub fn lit(self) -> [bool; 3] {
        self.fractions().map(|fraction| fraction > 0.0)
    }
}

const SWITCH_NAMES: [(&str, Light); 4] =
    [("on", Light::ON), ("off", Light::OFF), ("true", Light::ON), ("false", Light::OFF)];

impl Plain for Light {
    fn samples() -> Vec<&'static str> {
        [&SWITCH_NAMES.map(|(name, _)| name)[..], &colour::NAMES.map(|(name, _)| name), &["#000000", "0,0,0"]].concat()
    }
}

impl FromStr for Light {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let text = &*text.to_ascii_lowercase();
        let named = SWITCH_NAMES.iter().find(|(name, _)| *name == text).map(|&(_, light)| light);
        let colour = || colour::parse(text).map(Self::Colour);
        named.or_else(colour).or_else(|| level(text).map(Self::Level)).ok_or(BadValue::Light)
    }
}

/// A percentage, which may have a fraction.
fn level(text: &str) -> Option<Percent> {
    let number = text.strip_suffix('%').unwrap_or(text).trim_end();
    let is_decimal = number.bytes().all(|byte| byte.is_ascii_digit() || b"+.".contains(&byte));
    let percent = number.parse::<f64>().ok().filter(|&percent| is_decimal && percent <= 100.0)?;
    // However little is asked for, it is not off.
    Some(Percent::clamped(percent.round().max(percent.ceil().min(1.0)) as u8))
}

impl fmt::Display for Light {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Level(level) => level.fmt(f),
            Self::Colour([red, green, blue]) => write!(f, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
}

/// A page's own light. With none, it inherits the top level's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PageLight(pub Option<Light>);

const INHERIT: &str = "inherit";

impl Plain for PageLight {
    fn samples() -> Vec<&'static str> {
        [<Light as Plain>::samples(), vec![INHERIT]].concat()
    }
}

impl FromStr for PageLight {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        if text == INHERIT {
            return Ok(Self(None));
        }
        text.parse().map(|light| Self(Some(light))).map_err(|_| BadValue::PageLight)
    }
}

impl fmt::Display for PageLight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(light) => light.fmt(f),
            None => f.write_str(INHERIT),
        }
    }
}
