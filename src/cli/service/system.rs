//! Asking systemd and the other programs of the system to act.

use std::path::Path;
use std::process::Command;

use nix::unistd::Uid;

use super::{Result, ServiceError};

/// The test of sd_booted(3).
pub(super) fn has_systemd() -> bool {
    Path::new("/run/systemd/system").is_dir()
}

pub(super) fn require_systemd_and_root() -> Result<()> {
    if !has_systemd() {
        return Err(ServiceError::NoSystemd);
    }
    if !Uid::effective().is_root() {
        return Err(ServiceError::NotRoot);
    }
    Ok(())
}

pub(super) fn systemctl(arguments: &[&str]) -> Result<()> {
    run("systemctl", arguments)
}

pub(super) fn run(program: &str, arguments: &[&str]) -> Result<()> {
    let status = Command::new(program).args(arguments).status().map_err(ServiceError::at(Path::new(program)))?;
    if status.success() {
        return Ok(());
    }
    Err(ServiceError::Program { command: format!("{program} {}", arguments.join(" ")), status })
}
