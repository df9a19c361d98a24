//! What can drive contrast and the backlight.

use std::fmt;

use super::led_driver::LedDriver;
use crate::hardware::bus::{Address, BacklightName, BusName, HostDimmer, LineName};

/// The controls of one display.
#[derive(Clone, Debug)]
pub struct Controls {
    pub contrast: Option<Control>,
    pub backlight: Option<Control>,
}

/// The fractions of an output's full scale at the settings 0 and 100. Either may be the greater.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutputRange {
    pub at_0: f64,
    pub at_100: f64,
}

impl OutputRange {
    pub const FULL: Self = Self { at_0: 0.0, at_100: 1.0 };

    /// The output for a setting from 0 to 1.
    pub(super) fn output(self, setting: f64) -> f64 {
        self.at_0 + (self.at_100 - self.at_0) * setting
    }
}

#[derive(Clone, Debug)]
pub enum Control {
    /// The device sets it itself, from the scene.
    BuiltIn,
    /// One light, or red, green and blue. Bit n of `active_low` stands for `lines[n]`.
    Lines {
        chip: BusName,
        lines: Vec<LineName>,
        active_low: u64,
    },
    Output(HostDimmer, OutputRange),
    Mcp4725(BusName, Address, OutputRange),
    LedDriver(BusName, Address, &'static LedDriver),
}

impl Control {
    /// The PWM channel or I²C chip that it takes for itself.
    pub fn device(&self) -> Option<String> {
        match self {
            Self::Output(HostDimmer::Pwm { .. }, _) => Some(self.to_string()),
            Self::Mcp4725(bus, address, _) | Self::LedDriver(bus, address, _) => Some(format!("{bus}:{address}")),
            _ => None,
        }
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn => f.write_str("built in"),
            Self::Lines { .. } => f.write_str("gpio"),
            Self::Output(HostDimmer::Pwm { chip, channel, .. }, _) => write!(f, "pwm:{chip}:{channel}"),
            Self::Output(HostDimmer::Led(name), _) => write!(f, "led:{name}"),
            Self::Output(HostDimmer::Backlight(BacklightName::Named(name)), _) => write!(f, "backlight:{name}"),
            Self::Output(HostDimmer::Backlight(BacklightName::OfFramebuffer(_)), _) => f.write_str("framebuffer"),
            Self::Output(..) => f.write_str("simulated"),
            Self::Mcp4725(_, address, _) => write!(f, "mcp4725:{address}"),
            Self::LedDriver(_, address, driver) => write!(f, "{}:{address}", driver.name),
        }
    }
}
