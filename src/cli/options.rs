//! The options that `mount`, `test` and `enable` share.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};

use crate::config::{ConfigError, Key, Options, Origin};
use crate::service::Name;

/// Adds every option. The mount point is one only where it is not `positional`.
pub fn add(command: Command, positional: bool) -> Command {
    let argument = |key: &Key| {
        let argument = Arg::new(key.name).help(key.help);
        match key.value {
            Some(value) if *key == Key::MOUNTPOINT && positional => argument.value_name(value),
            Some(value) => argument.long(key.name).value_name(value).allow_hyphen_values(value == "TEXT"),
            // `--wait=false` overrides a configuration file.
            None => {
                let switch = argument.long(key.name).short((*key == Key::VERBOSE).then_some('v')).value_name("BOOL");
                switch.num_args(0..=1).require_equals(true).default_missing_value("true")
            }
        }
    };
    let config = Arg::new("config").long("config").value_name("FILE").value_parser(value_parser!(PathBuf));
    let config = config.help("TOML file of these options [default: /etc/lcdfs/lcd.toml, if there is no --bus]");
    command.args(Key::ALL.iter().map(argument)).arg(config).args_override_self(true)
}

/// Just what is on the command line.
fn typed(matches: &ArgMatches) -> Options {
    let mut options = Options::default();
    for &key in Key::ALL {
        matches.get_one::<String>(key.name).into_iter().for_each(|value| options.set(key, value, Origin::CommandLine));
    }
    options
}

/// The command line over the configuration file.
pub fn gather(matches: &ArgMatches) -> Result<Options, ConfigError> {
    let default = Name::default().file();
    gather_over(matches, Some(default).filter(|file| !matches.contains_id(Key::BUS.name) && file.exists()))
}

/// The command line over the file that it names, or else over `default`.
pub fn gather_over(matches: &ArgMatches, default: Option<PathBuf>) -> Result<Options, ConfigError> {
    let file = matches.get_one::<PathBuf>("config").cloned().or(default);
    Ok(typed(matches).over(file.map(|file| Options::load(&file)).transpose()?.unwrap_or_default()))
}

pub fn name() -> Arg {
    Arg::new("NAME").help("What to call this display [default: lcd]")
}

pub fn named(matches: &ArgMatches) -> Result<Name, ConfigError> {
    let Some(name) = matches.get_one::<String>("NAME") else { return Ok(Name::default()) };
    name.parse().map_err(|cure| ConfigError(format!("{name:?}: {cure}")))
}
