//! The options that describe the display itself, checked against each other. What differs between families of
//! displays is in [`family`].

use std::str::FromStr;

use super::control::{self, DisplayPlace};
use super::error::Cause;
use super::family::{self, Family, Resolved};
use super::hardware::Hardware;
use super::profile::{GENERIC, LinkKind, Profile};
use super::{ConfigError, KeySources, OptionKey, Options, burn_in, part_number, settings};
use crate::hardware::bus::{BusKind, BusName};
use crate::hardware::displays::serial;
use crate::hardware::light::{Control, Controls};
use crate::pixels::render::Tint;
use crate::screen::{Features, Light, Percent, Value};

/// The starting contrast when the profile has none, and on the simulator.
const MIDDLE_CONTRAST: u8 = 50;

#[derive(Debug, thiserror::Error)]
enum ModuleError {
    #[error("find your display with \"lcdfs probe\", or try lcdfs without one with --bus sim")]
    NoBus,
    #[error("\"lcdfs probe\" suggests one, and \"lcdfs modules\" lists them all")]
    NoProfile,
    #[error("that is a parallel module; behind an I2C backpack, use --module pcf8574 with --size")]
    NeedsBackpack,
    #[error("that is {given}, but this module is on {needed}")]
    WrongBus { given: BusKind, needed: BusKind },
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: String,
    pub hardware: Hardware,
    pub keys: KeySources,
    pub features: Features,
    /// Of the settings of the top level.
    pub starting_values: Vec<Value>,
    pub tint: Tint,
    pub short_messages: bool,
    /// About options that were given and cannot apply. Only the whole `Config` knows which those are.
    pub warnings: Vec<String>,
}

/// The profile that `--module` names. The simulator needs none.
pub(super) fn choose_profile(options: &Options) -> Result<Profile, ConfigError> {
    let profile = match options.get_with(OptionKey::MODULE, |typed| part_number::find(typed, options))? {
        None if bus(options)? == BusName::Sim => Profile::named(GENERIC)?,
        named => named,
    };
    let mut profile = profile.ok_or_else(|| options.refuse(OptionKey::MODULE, ModuleError::NoProfile))?;
    if family::is_oled_wired_to_spi(options, &profile) {
        profile.link = LinkKind::Spi;
    }
    Ok(profile)
}

/// Whether `options` say where the display is, by `--bus` or by naming a board.
pub fn names_a_bus(options: &Options) -> bool {
    options.is_given(OptionKey::BUS) || choose_profile(options).is_ok_and(|profile| profile.bus().is_some())
}

impl Module {
    /// `options` include those of `profile`.
    pub(super) fn resolve(options: &Options, profile: &Profile) -> Result<Self, ConfigError> {
        let bus = bus(options)?;
        check_bus(options, profile, &bus)?;
        let bus_kind = profile.link.bus_kind();
        let Resolved { family, size, slots, address, gpiochip, contrast_chip, light } =
            family::resolve(options, profile, &bus)?;

        let own_controls = Controls { contrast: contrast_chip.map(|_| Control::BuiltIn), backlight: light };
        let has_contrast_pin = !matches!(family, Family::Pixel(_));
        let display = DisplayPlace { bus: &bus, bus_kind, address, has_contrast_pin };
        let controls = control::resolve(options, &display, own_controls)?;
        let usual_contrast = usual_contrast(profile, &bus, contrast_chip.is_some())?;
        let contrast = controls.contrast.as_ref().map(|_| starting_level(options, OptionKey::CONTRAST, usual_contrast));
        let usual_light = starting_level(&profile.options, OptionKey::BACKLIGHT, Light::ON)?;
        let backlight = controls.backlight.as_ref().map(|_| starting_level(options, OptionKey::BACKLIGHT, usual_light));
        let hardware = Hardware { bus, bus_kind, address, gpiochip, controls, family };
        let keys = KeySources::resolve(options, &hardware)?;
        let has_keypad = hardware.family.serial().is_some_and(serial::Setup::has_keypad);
        let features = Features {
            size,
            pixels: hardware.family.pixel_glass(),
            fonts: hardware.family.fonts(),
            keys: keys.wanted.unwrap_or(has_keypad),
            slots,
            contrast: contrast.transpose()?,
            backlight: backlight.transpose()?,
        };

        let mut starting_values = burn_in::dimming(&hardware.family, &features);
        starting_values.extend(settings::starting_values(options, &features)?);
        let short_messages = hardware.uses_i2c() && options.switch(OptionKey::SHORT_MESSAGES)?;
        Ok(Self {
            name: profile.name.clone(),
            warnings: Vec::new(),
            starting_values,
            hardware,
            keys,
            features,
            tint: profile.tint,
            short_messages,
        })
    }
}

fn bus(options: &Options) -> Result<BusName, ConfigError> {
    options.get(OptionKey::BUS)?.ok_or_else(|| options.refuse(OptionKey::BUS, ModuleError::NoBus))
}

/// Catches the commonest mix-up before it is taken for missing pins.
fn check_bus(options: &Options, profile: &Profile, bus: &BusName) -> Result<(), ConfigError> {
    let Some(given) = bus.kind() else { return Ok(()) };
    if given == BusKind::I2c && profile.link == LinkKind::Gpio {
        return Err(options.refuse(OptionKey::MODULE, ModuleError::NeedsBackpack));
    }
    let needed = profile.link.bus_kind();
    if given != needed {
        return Err(options.refuse(OptionKey::BUS, ModuleError::WrongBus { given, needed }));
    }
    Ok(())
}

fn usual_contrast(profile: &Profile, bus: &BusName, sets_own_contrast: bool) -> Result<Percent, ConfigError> {
    let middle = Percent::clamped(MIDDLE_CONTRAST);
    // A profile's figure suits neither the simulator's V0 pin nor, if the profile was inferred, a chip's own control.
    let profile_knows = if sets_own_contrast { !profile.is_inferred } else { *bus != BusName::Sim };
    if profile_knows { starting_level(&profile.options, OptionKey::CONTRAST, middle) } else { Ok(middle) }
}

/// The level that `key` is given, or else `usual`.
fn starting_level<T>(options: &Options, key: OptionKey, usual: T) -> Result<T, ConfigError>
where
    T: FromStr<Err: Into<Cause>> + Copy,
{
    if !options.is_given(key) {
        return Ok(usual);
    }
    let level = options.get_with(key, |text| match text.to_lowercase().as_str() {
        "none" => Ok(usual),
        // In TOML it is natural to write the light's on and off without quotes.
        "true" => "on".parse(),
        "false" => "off".parse(),
        text => text.parse(),
    })?;
    Ok(level.unwrap_or(usual))
}
