//! `lcdfs hook`: what the udev rule, the units and the package's scripts call. It is no interface for users.

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Subcommand;

use super::options::NameArgument;
use super::{Failure, Outcome, print};
use crate::cli::service::{Client, Name, installation};

#[derive(Subcommand)]
pub enum Hook {
    Udev { device: PathBuf, links: Vec<PathBuf> },
    BeforeStart(NameArgument),
    IsWanted { client: Client, name: Name },
    Start { client: Client, name: Name },
    AfterInstall,
    BeforeRemove,
}

impl Hook {
    pub fn run(self) -> Outcome {
        match self {
            Self::Udev { device, links } => print_wanted_units(&device, &links)?,
            Self::BeforeStart(display) => _ = display.name.prepare()?,
            Self::IsWanted { client, name } => require_wanted(client, &name)?,
            Self::Start { client, name } => start(client, &name)?,
            Self::AfterInstall => installation::activate()?,
            Self::BeforeRemove => Name::stop_all()?,
        }
        Ok(())
    }
}

/// The unit's `ExecCondition`, where the status 1 skips the unit without failing it.
fn require_wanted(client: Client, name: &Name) -> Outcome {
    let arguments = client.arguments(&name.options()?)?;
    if arguments.is_some() { Ok(()) } else { Err(Failure::Quiet(1)) }
}

/// Becomes the client, so that `ps` and `systemctl status` show a command that a user could type.
fn start(client: Client, name: &Name) -> Outcome {
    let Some(arguments) = client.arguments(&name.options()?)? else { return Ok(()) };
    let lcdfs = std::env::current_exe().map_err(Failure::Exec)?;
    Err(Failure::Exec(Command::new(lcdfs).args(arguments).exec()))
}

/// Fails if no display is on `device`, so that the udev rule does not match.
fn print_wanted_units(device: &Path, links: &[PathBuf]) -> Outcome {
    let mut units = Vec::new();
    for name in Name::all() {
        match name.is_on(device, links) {
            Ok(true) => units.push(name.unit()),
            Ok(false) => {}
            Err(error) => log::warn!("{error}"),
        }
    }
    if units.is_empty() {
        return Err(Failure::Quiet(1));
    }
    print(&(units.join(" ") + "\n"))
}
