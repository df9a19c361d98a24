//! From `--pins`, `--bus-hz` and `--spi-mode` to the link of a pixel display on SPI.

use std::collections::BTreeMap;

use crate::base::units;
use crate::config::profile::Profile;
use crate::config::{ConfigError, OptionKey, Options};
use crate::hardware::bus::{BusName, LineName, SpiMode};
use crate::hardware::displays::pins::{Pin, Pins};
use crate::hardware::displays::pixel::{SpiPin, SpiSetup};
use crate::hardware::light::Control;

/// Every one of the controllers is rated for this.
const DEFAULT_HZ: u32 = 4_000_000;
/// The most that a Raspberry Pi gives. Many displays work well above their rating.
const MAX_HZ: u32 = 125_000_000;

#[derive(Debug, thiserror::Error)]
enum LinkError {
    #[error("name the GPIO line on D/C and any on reset, like dc=25,reset=27")]
    NoDc,
    #[error("{first} and {second} are both on line {line}; move one, or take it away with {second}=none")]
    SharedLine { first: SpiPin, second: SpiPin, line: LineName },
}

pub(super) struct Wired {
    pub link: SpiSetup,
    /// The control of any light that the pins reach.
    pub light: Option<Control>,
}

pub(super) fn resolve(options: &Options, profile: &Profile, bus: &BusName) -> Result<Wired, ConfigError> {
    let mut pins = pins(options, profile)?;
    let mut take_line = |role: SpiPin| pins.remove(&role).map(|pin| pin.line);
    let simulated_dc = (*bus == BusName::Sim).then(|| LineName::Named(SpiPin::Dc.to_string()));
    let link = SpiSetup {
        bus: bus.clone(),
        hz: options.get_with(OptionKey::BUS_HZ, |text| units::hertz(text, MAX_HZ))?.unwrap_or(DEFAULT_HZ),
        mode: options
            .choice(OptionKey::SPI_MODE, &[("0", SpiMode::Zero), ("3", SpiMode::Three)])?
            .unwrap_or(SpiMode::Zero),
        gpiochip: options.get(OptionKey::GPIOCHIP)?.unwrap_or(BusName::MainGpio),
        dc: take_line(SpiPin::Dc).or(simulated_dc).ok_or_else(|| options.refuse(OptionKey::PINS, LinkError::NoDc))?,
        reset: take_line(SpiPin::Reset),
    };
    let light = pins.remove(&SpiPin::Backlight).map(|pin| Control::Lines {
        chip: link.gpiochip.clone(),
        lines: vec![pin.line],
        active_low: pin.active_low.into(),
    });
    Ok(Wired { link, light })
}

/// The profile's, changed pin by pin by those that are given.
fn pins(options: &Options, profile: &Profile) -> Result<BTreeMap<SpiPin, Pin>, ConfigError> {
    let Pins::<SpiPin>(mut pins) = profile.options.get(OptionKey::PINS)?.unwrap_or_default();
    // A PWM channel that dims a board's light is on that very line.
    if options.is_given(OptionKey::BACKLIGHT_CONTROL) {
        pins.remove(&SpiPin::Backlight);
    }
    if options.is_given(OptionKey::PINS) {
        let Pins::<SpiPin>(given) = options.get(OptionKey::PINS)?.unwrap_or_default();
        pins.extend(given);
    }
    let pins: BTreeMap<SpiPin, Pin> = pins.into_iter().filter_map(|(role, pin)| Some((role, pin?))).collect();
    for (&second, pin) in &pins {
        if let Some((&first, _)) = pins.range(..second).find(|(_, other)| other.line.is_same(&pin.line)) {
            let shared = LinkError::SharedLine { first, second, line: pin.line.clone() };
            return Err(options.refuse(OptionKey::PINS, shared));
        }
    }
    Ok(pins)
}
