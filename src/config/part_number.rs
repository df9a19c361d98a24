//! Finds the profile for `--module`: by its name, by what is printed on the chip, or from a maker's part number.

mod makers;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::aliases;
use super::nearest_name::NearestName;
use super::profile::{BUILT_IN, LinkKind, Profile, own, usual_spelling};
use super::{ConfigError, Likelihood, OptionKey, Options, Origin, guess, profiles};
use crate::hardware::bus::{Address, BusKind, BusName};

/// The profile of the common backpack.
const BACKPACK: &str = "pcf8574";
/// What a part number tells of the glass, whatever it is connected through.
const OF_THE_GLASS: [OptionKey; 3] = [OptionKey::SIZE, OptionKey::ROM, OptionKey::CONTROLLER];

#[derive(Debug, thiserror::Error)]
pub(super) enum LookupError {
    #[error("there is no such profile, nor is it a part number that lcdfs knows; {0}see \"lcdfs modules\"")]
    NoSuchProfile(NearestName),
    #[error("the name does not give the supply; use {0} on 3.3 V, or {0}-5v on 5 V")]
    WhichSupply(&'static str),
    #[error("the name does not give the supply; use {for_3v3} on 3.3 V, or {chip}-5v on 5 V")]
    WhichSupplyOfSeries { for_3v3: &'static str, chip: &'static str },
    #[error("the name does not give the link; add --address for an I2C backpack (see \"lcdfs probe\"), or --pins")]
    WhichLink,
    #[error("the name does not give the address; add the --address that \"lcdfs probe\" shows")]
    WhichAddress,
    #[error("the name does not give the chip at {address}; use the --module that \"lcdfs probe\" suggests{glass}")]
    WhichChip { address: Address, glass: String },
    #[error("this module has a microcontroller with a protocol of its own, which lcdfs does not speak")]
    OwnProtocol,
    #[error(transparent)]
    Unreadable(#[from] ConfigError),
}

/// `given` are the user's options. They settle the link where the name leaves it open.
pub(super) fn find(typed: &str, given: &Options) -> Result<Profile, LookupError> {
    find_with_own_in(Path::new(own::FOLDER), typed, given)
}

/// A user's own profile comes before a built-in one, so that it keeps its name whatever a later version adds.
pub(super) fn find_with_own_in(folder: &Path, typed: &str, given: &Options) -> Result<Profile, LookupError> {
    let name = usual_spelling(typed);
    let own = own::files(folder);
    if let Some(file) = own.iter().find(|file| file.name == name) {
        return Ok(file.load()?);
    }
    if let Some(profile) = by_name(&name)? {
        return Ok(profile);
    }
    if let Some(profile) = makers::midas(&name, typed).or_else(|| makers::orient(&name, typed)) {
        return Ok(profile);
    }
    if let Some(chip) = aliases::chip_of_either_supply(&name) {
        return Err(LookupError::WhichSupply(chip));
    }
    let part = makers::newhaven(&name, typed)
        .transpose()?
        .or_else(|| makers::winstar(&name, typed))
        .or_else(|| makers::winstar_oled(&name, typed))
        .or_else(|| makers::by_size(&name, typed));
    match part {
        Some(glass) if glass.link == LinkKind::Gpio => connect(glass, given),
        Some(profile) => Ok(profile),
        None => {
            let own_names = own.iter().map(|file| file.name.as_str());
            let built_in_names = BUILT_IN.iter().map(|&(name, _)| name).filter(|name| !own::has(&own, name));
            Err(LookupError::NoSuchProfile(NearestName::to(&name, own_names.chain(built_in_names))))
        }
    }
}

fn by_name(name: &str) -> Result<Option<Profile>, ConfigError> {
    if let Some(profile) = Profile::named(name)? {
        return Ok(Some(profile));
    }
    let Some(alias) = aliases::module(name) else {
        return Ok(profiles().find(|profile| profile.has_part_number(name)));
    };
    let mut profile = Profile::named(alias.profile)?;
    if let (Some(profile), Some((key, value))) = (&mut profile, alias.option) {
        profile.options.set(key, value, Origin::BuiltIn);
    }
    Ok(profile)
}

/// Parallel `glass` is wired to GPIO, or else has a backpack that its name does not mention.
fn connect(glass: Profile, given: &Options) -> Result<Profile, LookupError> {
    let bus: Option<BusName> = given.get(OptionKey::BUS)?;
    let bus_kind = bus.as_ref().and_then(BusName::kind);
    let needs_no_pins = matches!(bus, None | Some(BusName::Sim));
    match (bus_kind, given.get(OptionKey::ADDRESS)?) {
        (Some(BusKind::I2c) | None, Some(address)) => behind_backpack(glass, address),
        (Some(BusKind::I2c), None) => Err(LookupError::WhichAddress),
        (None, None) if !needs_no_pins && !given.is_given(OptionKey::PINS) => Err(LookupError::WhichLink),
        _ => Ok(glass),
    }
}

/// The backpack is assumed only where `probe` would try it first, since there it harms no other display.
fn behind_backpack(glass: Profile, address: Address) -> Result<Profile, LookupError> {
    let guess = guess(address, &[]);
    let is_likely = guess.likelihood == Likelihood::Likely && guess.modules.first().is_some_and(|it| it == BACKPACK);
    let Some(mut backpack) = Profile::named(BACKPACK)?.filter(|_| is_likely) else {
        return Err(LookupError::WhichChip { address, glass: as_flags(&glass) });
    };
    for key in OF_THE_GLASS {
        match glass.options.raw(key) {
            Some(value) => backpack.options.set(key, value, Origin::BuiltIn),
            None => backpack.options.unset(key),
        }
    }
    Ok(Profile { name: glass.name, is_inferred: true, ..backpack })
}

/// What the name did tell, where that is not what most profiles have. Like ", with --size 20x4".
fn as_flags(glass: &Profile) -> String {
    let flag = |key: OptionKey| {
        let value = glass.options.raw(key).filter(|value| !["16x2", "a00", "mc21206"].contains(value))?;
        Some(format!(" --{} {value}", key.name))
    };
    let flags: String = OF_THE_GLASS.into_iter().filter_map(flag).collect();
    if flags.is_empty() { flags } else { format!(", with{flags}") }
}
