//! The things that a template can read, and what comes of reading one.

use std::path::PathBuf;
use std::process::ExitStatus;
use std::time::Duration;
use std::{fmt, io};

use minijinja::Value;
use nix::errno::Errno;

use crate::pixels::decode::PictureError;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Host,
    Ip,
    Uptime,
    Cpu,
    Memory,
    MemoryInfo,
    Load,
    Temperature,
    Sensor(String),
    Net(String),
    Disk(PathBuf),
    DiskInfo(PathBuf),
    File(PathBuf),
    Picture(PathBuf, PictureBox),
    Run(ShellCommand, RunOptions),
    Follow(ShellCommand),
}

/// What a picture is fitted into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PictureBox {
    pub width: usize,
    pub height: usize,
    pub has_colour: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ShellCommand {
    pub script: String,
    /// `$1`, `$2` and so on.
    pub arguments: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RunOptions {
    pub every: Duration,
    pub timeout: Duration,
    /// Whether an exit status other than 0 is a failure.
    pub check: bool,
}

/// As a template writes it.
impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (function, argument) = match self {
            Self::Host => return f.write_str("host"),
            Self::Ip => return f.write_str("ip"),
            Self::Uptime => return f.write_str("uptime"),
            Self::Cpu => return f.write_str("cpu"),
            Self::Memory => return f.write_str("memory"),
            Self::MemoryInfo => return f.write_str("memory_info"),
            Self::Load => return f.write_str("load"),
            Self::Temperature => return f.write_str("temperature"),
            Self::Sensor(name) => ("sensor", name.into()),
            Self::Net(interface) => ("net", interface.into()),
            Self::Disk(path) => ("disk", path.to_string_lossy()),
            Self::DiskInfo(path) => ("disk_info", path.to_string_lossy()),
            Self::File(path) => ("file", path.to_string_lossy()),
            Self::Picture(path, _) => ("picture", path.to_string_lossy()),
            Self::Run(command, _) => ("run", command.script.as_str().into()),
            Self::Follow(command) => ("follow", command.script.as_str().into()),
        };
        write!(f, "{function}({})", quote(&argument, 160))
    }
}

/// The start of `text` in quotes, for a message: at most one line, of at most `longest` characters.
pub fn quote(text: &str, longest: usize) -> String {
    let start: String = text.lines().next().unwrap_or_default().chars().take(longest).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    System(#[from] Errno),
    #[error(transparent)]
    Proc(#[from] procfs_core::ProcError),
    #[error(transparent)]
    Picture(#[from] PictureError),
    #[error("it is over 256 KiB")]
    TooLarge,
    #[error("no answer in {0:?}")]
    Timeout(Duration),
    #[error("it ended with {0}. With check=false, run gives what it printed all the same")]
    RunFailed(Exit),
    #[error("it ended with {0}. It will be started again")]
    FollowFailed(Exit),
    #[error("there is no such interface; \"ip link\" lists them")]
    NoInterface,
    #[error("no sensor is known to be the processor's; sensor(NAME) reads any other. This machine has {0}")]
    NoProcessorSensor(String),
    #[error("there is no such sensor. This machine has {0}")]
    NoSensor(String),
    #[error("it has no size")]
    NoSize,
    #[error("the kernel does not give {0}")]
    NotGiven(&'static str),
}

/// How a command has failed.
#[derive(Debug)]
pub struct Exit {
    pub status: ExitStatus,
    /// The first line of its standard error.
    pub complaint: String,
}

impl fmt::Display for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.status, if self.complaint.is_empty() { "" } else { ": " }, self.complaint)
    }
}

pub type Reading = Result<Value, SourceError>;
/// Takes one reading each time that it is called.
pub type Read = Box<dyn FnMut() -> Reading + Send>;
