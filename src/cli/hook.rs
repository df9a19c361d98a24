//! `lcdfs hook`: what the udev rule, the unit and the package's scripts call. It is no interface for users.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::{Failure, Outcome, options, print};
use crate::service::{Name, tree};

pub fn command() -> Command {
    let paths = Arg::new("PATHS").num_args(1..).required(true).value_parser(value_parser!(PathBuf));
    Command::new("hook").hide(true).subcommand_required(true).subcommands([
        Command::new("udev").arg(paths),
        Command::new("before-start").arg(options::name()),
        Command::new("after-install"),
        Command::new("before-remove"),
    ])
}

pub fn run(matches: &ArgMatches) -> Outcome {
    match matches.subcommand() {
        Some(("udev", matches)) => {
            let paths: Vec<PathBuf> = matches.get_many("PATHS").into_iter().flatten().cloned().collect();
            let is_wanted = |name: &Name| {
                name.is_on(&paths[0], &paths[1..]).inspect_err(|error| log::warn!("{error}")).unwrap_or(false)
            };
            let units: Vec<String> = Name::all().into_iter().filter(is_wanted).map(|name| name.unit()).collect();
            if units.is_empty() { Err(Failure::Quiet(1)) } else { print(&(units.join(" ") + "\n")) }
        }
        Some(("before-start", matches)) => Ok(options::named(matches)?.prepare().map(drop)?),
        Some(("after-install", _)) => Ok(tree::activate()?),
        _ => Ok(Name::all().iter().try_for_each(Name::stop)?),
    }
}
