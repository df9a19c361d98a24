//! Turns the flags, the configuration file and a profile into one validated value.

mod aliases;
mod burn_in;
mod clients;
mod control;
mod error;
mod family;
mod file;
mod guess;
mod hardware;
mod key;
mod key_sources;
mod module;
mod nearest_name;
mod odd_characters;
mod option_value;
mod options;
mod part_number;
mod probe_hint;
mod profile;
mod settings;
#[cfg(test)]
mod tests;
mod values;

use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::unistd::{Gid, Uid};

pub use self::clients::{Clients, Lcdproc};
pub use self::error::ConfigError;
pub use self::family::{Family, USUAL_FRAMEBUFFER, guess_port};
pub use self::file::FOLDER;
pub use self::guess::guess;
pub use self::key::OptionKey;
use self::key_sources::KeySources;
pub use self::module::{Module, names_a_bus};
pub use self::nearest_name::NearestName;
use self::option_value::OptionValue;
pub use self::option_value::Origin;
pub use self::options::Options;
pub use self::probe_hint::Likelihood;
#[cfg(test)]
pub use self::profile::built_in_profiles;
pub use self::profile::profiles;
use self::values::ValueError;
use crate::base::units;
use crate::daemon::worker::Pace;
use crate::files::Access;

const DEFAULT_MODE: u16 = 0o660;
const DEFAULT_REFRESH: Duration = Duration::from_secs(10);
const DEFAULT_MAX_FPS: u32 = 64;

/// What is left on the glass in place of the wanted state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExitText {
    pub text: String,
    pub dark: bool,
}

#[derive(Clone, Debug)]
pub struct Config {
    pub mountpoint: PathBuf,
    pub module: Module,
    pub pace: Pace,
    pub wait: bool,
    pub state: Option<PathBuf>,
    pub start_text: Option<String>,
    pub exit: Option<ExitText>,
    pub access: Access,
    /// Whether the kernel must let other users than the one who mounts reach the files.
    pub for_others: bool,
    pub clients: Clients,
    pub verbose: bool,
}

impl Config {
    /// `given` is the flags over the configuration file. The profile that they name goes under both.
    pub fn resolve(given: &Options) -> Result<Self, ConfigError> {
        let profile = module::choose_profile(given)?;
        let options = &given.with_defaults(&profile.options);
        let mut module = Module::resolve(options, &profile)?;
        let mountpoint = options.mountpoint()?;
        let state = state_file(options, &mountpoint)?;
        let exit = exit(options, &module.hardware.family)?;
        let access = access(options)?;

        let pace = pace(options)?;
        let wait = options.switch(OptionKey::WAIT)?;
        let start_text = text(options, OptionKey::START_TEXT);
        let clients = Clients::resolve(options)?;
        let verbose = options.switch(OptionKey::VERBOSE)?;
        let me = Uid::effective();
        let names_group = options.raw(OptionKey::GROUP).is_some();
        let is_open_to_all = access.mode & 0o006 != 0;

        // Every option that applies has been read by now.
        module.warnings = options.unread().map(|option| warn_of_unused(option, &module)).collect();
        Ok(Self {
            mountpoint,
            module,
            pace,
            wait,
            state,
            start_text,
            exit,
            for_others: me.is_root() || access.uid != me.as_raw() || names_group || is_open_to_all,
            access,
            clients,
            verbose,
        })
    }
}

/// An option that cannot apply is not refused, so that a saved configuration keeps starting.
fn warn_of_unused(option: &OptionValue, module: &Module) -> String {
    match settings::missing_control(option, &module.features) {
        Some(reason) => format!("{option}: ignored, as {reason}"),
        None => format!("{option}: ignored, as this display has no use for it ({})", option.key.purpose()),
    }
}

fn text(options: &Options, key: OptionKey) -> Option<String> {
    options.raw(key).map(|text| text.replace("\\n", "\n"))
}

fn state_file(options: &Options, mountpoint: &Path) -> Result<Option<PathBuf>, ConfigError> {
    let is_off = |text: &str| ["none", "off", "no", "false"].iter().any(|word| word.eq_ignore_ascii_case(text.trim()));
    if options.raw(OptionKey::STATE).is_some_and(is_off) {
        return Ok(None);
    }
    let Some(file) = options.path(OptionKey::STATE)? else { return Ok(None) };
    let is_special = file.exists() && !file.is_file();
    if is_special || file.starts_with(mountpoint) {
        return Err(options.refuse(OptionKey::STATE, ValueError::StateFile));
    }
    Ok(Some(file))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum OnExit {
    Keep,
    Clear,
    Off,
}

fn exit(options: &Options, family: &Family) -> Result<Option<ExitText>, ConfigError> {
    let choices = [("keep", OnExit::Keep), ("clear", OnExit::Clear), ("off", OnExit::Off)];
    let exit_text = text(options, OptionKey::EXIT_TEXT);
    let usual = if burn_in::is_oled(family) && exit_text.is_none() { OnExit::Off } else { OnExit::Keep };
    let on_exit = options.choice(OptionKey::ON_EXIT, &choices)?.unwrap_or(usual);
    if on_exit == OnExit::Keep && exit_text.is_none() {
        return Ok(None);
    }
    Ok(Some(ExitText { text: exit_text.unwrap_or_default(), dark: on_exit == OnExit::Off }))
}

fn access(options: &Options) -> Result<Access, ConfigError> {
    let group = options.get_with(OptionKey::GROUP, values::group)?;
    let owner = options.get_with(OptionKey::OWNER, values::user)?;
    let mode = options.get_with(OptionKey::MODE, values::mode)?;
    Ok(Access {
        uid: owner.or(sudo_id("SUDO_UID")).unwrap_or(Uid::effective().as_raw()),
        gid: group.or(sudo_id("SUDO_GID")).unwrap_or(Gid::effective().as_raw()),
        mode: mode.unwrap_or(DEFAULT_MODE),
    })
}

/// An id of the user who called sudo to become root.
fn sudo_id(variable: &str) -> Option<u32> {
    if !Uid::effective().is_root() {
        return None;
    }
    std::env::var(variable).ok()?.parse().ok()
}

fn pace(options: &Options) -> Result<Pace, ConfigError> {
    let refresh = options.get_with(OptionKey::REFRESH, units::period)?.unwrap_or(DEFAULT_REFRESH);
    let max_fps = options.get_with(OptionKey::MAX_FPS, |text| values::within(text, 1..=10_000))?;
    Ok(Pace {
        frame: Duration::from_secs(1) / max_fps.unwrap_or(DEFAULT_MAX_FPS),
        refresh: if refresh.is_zero() { None } else { Some(refresh) },
    })
}
