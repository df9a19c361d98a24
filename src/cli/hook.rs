//! `lcdfs hook`: what the udev rule, the units and the package's scripts call. It is no interface for users.

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Subcommand;

use super::identify::identified;
use super::options::{NameArgument, resolve_and_set_up_log};
use super::{Failure, Outcome, print};
use crate::cli::service::{Client, Name, installation};
use crate::daemon::background::Process;
use crate::daemon::{self, assembly};
use crate::files::fuse::Target;

#[derive(Subcommand)]
pub enum Hook {
    Udev { device: PathBuf, links: Vec<PathBuf> },
    GrantDevices,
    BeforeStart(NameArgument),
    Serve(NameArgument),
    AfterStop(NameArgument),
    IsWanted { client: Client, name: Name },
    Start { client: Client, name: Name },
    AfterInstall,
    BeforeRemove,
}

impl Hook {
    pub fn run(self) -> Outcome {
        match self {
            Self::Udev { device, links } => print_wanted_units(&device, &links)?,
            Self::GrantDevices => Name::grant_devices()?,
            Self::BeforeStart(display) => before_start(&display.name)?,
            Self::Serve(display) => serve(&display.name)?,
            Self::AfterStop(display) => after_stop(&display.name)?,
            Self::IsWanted { client, name } => require_wanted(client, &name)?,
            Self::Start { client, name } => start(client, &name)?,
            Self::AfterInstall => installation::activate()?,
            Self::BeforeRemove => Name::stop_all()?,
        }
        Ok(())
    }
}

/// A mistake in the configuration is left for [`serve`] to report, since `RestartPreventExitStatus=` applies only to
/// the main process (systemd.service(5)).
fn before_start(name: &Name) -> Outcome {
    match name.prepare() {
        Err(error) if !error.is_bad_usage() => Err(error.into()),
        _ => Ok(()),
    }
}

/// Like `lcdfs mount`, but it gives up root before it serves.
fn serve(name: &Name) -> Outcome {
    let options = name.service_options()?;
    let config = resolve_and_set_up_log(&options)?;
    let mut host = assembly::host(&config.module);
    let mut config = identified(config, options, &mut *host)?;
    let mount = name.mount_and_confine(&mut config)?;
    Ok(daemon::run(&config, host, Target::Premounted(mount), || Process::Foreground.announce_ready())?)
}

/// systemd.exec(5) lists the values of `$SERVICE_RESULT`.
fn after_stop(name: &Name) -> Outcome {
    let has_ended_well = std::env::var("SERVICE_RESULT").is_ok_and(|result| result == "success");
    Ok(name.clean_up(has_ended_well)?)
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
