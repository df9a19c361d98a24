//! Telling whoever started the daemon that it is ready: systemd, or the parent of a `--daemon`.
//!
//! Going to the background is done by running the same command again, which unlike `fork` needs no `unsafe`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use nix::unistd::{dup2_stderr, dup2_stdout, setsid};

use crate::base;

/// Holds the parent's process id, so that a stray copy in some other environment means nothing.
const PARENT: &str = "LCDFS_PARENT";

pub enum Process {
    Foreground,
    /// The child is ready or has failed; this is the status to exit with.
    Parent(u8),
    /// With the pipe on which its parent waits.
    Child(OwnedFd),
}

pub fn enter() -> io::Result<Process> {
    if std::env::var(PARENT) == Ok(std::os::unix::process::parent_id().to_string()) {
        setsid()?;
        base::log::use_syslog();
        let pipe = io::stdout().as_fd().try_clone_to_owned()?;
        dup2_stdout(null()?)?;
        return Ok(Process::Child(pipe));
    }
    let mut arguments = std::env::args_os();
    let mut child = Command::new(std::env::current_exe()?)
        .arg0(arguments.next().unwrap_or_default())
        .args(arguments)
        .env(PARENT, std::process::id().to_string())
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .spawn()?;
    let is_ready = child.stdout.take().is_some_and(|mut pipe| pipe.read_exact(&mut [0]).is_ok());
    if is_ready {
        return Ok(Process::Parent(0));
    }
    // It has said why on the standard error that it shares.
    let failure = child.wait()?.code().filter(|&code| code != 0);
    Ok(Process::Parent(failure.map_or(1, |code| code as u8)))
}

impl Process {
    pub fn announce_ready(self) {
        let announced = match self {
            Self::Child(pipe) => leave_parent(pipe),
            _ => sd_notify::notify(&[sd_notify::NotifyState::Ready]),
        };
        if let Err(error) = announced {
            log::warn!("cannot report that the mount is ready: {error}");
        }
    }
}

/// Lets go of the parent's folder and terminal, and then tells it to exit.
fn leave_parent(pipe: OwnedFd) -> io::Result<()> {
    log::logger().flush();
    std::env::set_current_dir("/")?;
    dup2_stderr(null()?)?;
    File::from(pipe).write_all(b"\n")
}

fn null() -> io::Result<File> {
    File::options().write(true).open("/dev/null")
}
