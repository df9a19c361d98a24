//! The arguments that several subcommands share: the options of a display, and its name.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::warn_of_unused_options;
use crate::base;
use crate::cli::service::Name;
use crate::config::{Config, ConfigError, OptionKey, Options, Origin, names_a_bus};

const CONFIG: &str = "config";
const SETTINGS_HEADING: &str = "Starting values of the files of these names";

/// The headings of the help, in their order. The usual options come before them, under no heading of their own.
const GROUPS: &[(&str, &[OptionKey])] = &[
    (
        "Starting and ending",
        &[OptionKey::WAIT, OptionKey::STATE, OptionKey::START_TEXT, OptionKey::ON_EXIT, OptionKey::EXIT_TEXT],
    ),
    ("Who may write", &[OptionKey::OWNER, OptionKey::GROUP, OptionKey::MODE]),
    (
        "Pixel displays",
        &[
            OptionKey::FONT,
            OptionKey::RESOLUTION,
            OptionKey::COLUMN_OFFSET,
            OptionKey::ROW_OFFSET,
            OptionKey::INVERT,
            OptionKey::COLOUR_ORDER,
            OptionKey::MIRROR,
            OptionKey::SPI_MODE,
        ],
    ),
    (
        "Character displays",
        &[OptionKey::ROM, OptionKey::CONTROLLER, OptionKey::SLOTS, OptionKey::TIMING_MARGIN, OptionKey::KEYMAP],
    ),
    (
        "Light and contrast",
        &[
            OptionKey::BACKLIGHT,
            OptionKey::BACKLIGHT_CONTROL,
            OptionKey::BACKLIGHT_RANGE,
            OptionKey::CONTRAST,
            OptionKey::CONTRAST_CONTROL,
            OptionKey::CONTRAST_RANGE,
        ],
    ),
    (
        "The bus",
        &[
            OptionKey::BUS_HZ,
            OptionKey::BAUD,
            OptionKey::SHORT_MESSAGES,
            OptionKey::GPIOCHIP,
            OptionKey::REFRESH,
            OptionKey::MAX_FPS,
            OptionKey::VERBOSE,
        ],
    ),
    ("LCDproc", &[OptionKey::LCDPROC, OptionKey::LCDPROC_OPTIONS]),
];

/// The place of an option's group in the help, and its heading. `None` for a usual option.
fn group(key: OptionKey) -> Option<(usize, &'static str)> {
    if is_setting(key) {
        return Some((GROUPS.len(), SETTINGS_HEADING));
    }
    let place = GROUPS.iter().position(|(_, keys)| keys.contains(&key))?;
    Some((place, GROUPS[place].0))
}

fn is_setting(key: OptionKey) -> bool {
    OptionKey::of_settings().iter().any(|&(of_setting, _)| of_setting == key)
}

/// The options of `mount` and `test`, whose argument is the mount point.
pub type MountOptions = DisplayOptions<true>;
/// Those of `enable`, whose argument is the display's name, and which alone can start clients.
pub type EnableOptions = DisplayOptions<false>;

/// An option for every [`OptionKey`], and `--config`.
pub struct DisplayOptions<const FOR_MOUNT: bool> {
    typed: Options,
    config: Option<PathBuf>,
}

impl<const FOR_MOUNT: bool> DisplayOptions<FOR_MOUNT> {
    /// The command line over the file that `--config` names.
    pub fn over_named_file(self) -> Result<Options, ConfigError> {
        match self.config {
            Some(file) => Ok(self.typed.over(Options::load(&file)?)),
            None => Ok(self.typed),
        }
    }

    fn keys() -> impl Iterator<Item = OptionKey> {
        OptionKey::all().iter().copied().filter(|key| !(FOR_MOUNT && OptionKey::OF_CLIENTS.contains(key)))
    }

    fn argument(key: OptionKey) -> Arg {
        let argument = Arg::new(key.name).help(key.help).help_heading(group(key).map(|(_, heading)| heading));
        match key.value {
            Some(value) if key == OptionKey::MOUNTPOINT && FOR_MOUNT => argument.value_name(value),
            Some(value) if key.is_list() => argument
                .long(key.name)
                .value_name(value)
                .action(ArgAction::Append)
                .allow_hyphen_values(key == OptionKey::LCDPROC_OPTIONS),
            Some(value) if is_setting(key) => argument.long(key.name).value_name(value).allow_negative_numbers(true),
            Some(value) => argument.long(key.name).value_name(value).allow_hyphen_values(value == "TEXT"),
            // `--wait=false` overrides a configuration file.
            None => argument
                .long(key.name)
                .short((key == OptionKey::VERBOSE).then_some('v'))
                .value_name(if key == OptionKey::LCDPROC { "ADDRESS:PORT" } else { "BOOL" })
                .num_args(0..=1)
                .require_equals(true)
                .default_missing_value("true"),
        }
    }
}

impl MountOptions {
    /// The configuration, and the options that gave it.
    pub fn resolve(mut self) -> Result<(Config, Options), ConfigError> {
        let names_no_display = self.config.is_none() && !names_a_bus(&self.typed);
        if names_no_display {
            self.config = Some(Name::default().file()).filter(|file| file.exists());
        }
        let options = self.over_named_file()?;
        Ok((resolve_and_set_up_log(&options)?, options))
    }
}

/// It warns of unused options. From here on the log is as verbose as they ask.
pub fn resolve_and_set_up_log(options: &Options) -> Result<Config, ConfigError> {
    let config = Config::resolve(options)?;
    warn_of_unused_options(&config.module);
    if config.verbose {
        base::log::be_verbose();
    }
    Ok(config)
}

impl<const FOR_MOUNT: bool> Args for DisplayOptions<FOR_MOUNT> {
    fn augment_args(command: Command) -> Command {
        let config = Arg::new(CONFIG)
            .long(CONFIG)
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .help("TOML file of these options [default: /etc/lcdfs/lcd.toml, if there is no --bus]");
        let mut keys: Vec<OptionKey> = Self::keys().collect();
        keys.sort_by_key(|&key| group(key));
        command.args(keys.into_iter().map(Self::argument)).arg(config).args_override_self(true)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const FOR_MOUNT: bool> FromArgMatches for DisplayOptions<FOR_MOUNT> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut typed = Options::default();
        for key in Self::keys() {
            // An option that is no list has one value, and is stored like a list of one.
            if let Some(values) = matches.get_many::<String>(key.name) {
                typed.set_list(key, values, Origin::CommandLine);
            }
        }
        Ok(Self { typed, config: matches.get_one(CONFIG).cloned() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

#[derive(Args)]
pub struct NameArgument {
    /// What to call this display
    #[arg(default_value_t)]
    pub name: Name,
}
