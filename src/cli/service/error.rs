//! Why a display could not be enabled or disabled, or lcdfs installed.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use nix::unistd::Uid;

use super::Name;
use crate::clients::show::ShowError;
use crate::config::ConfigError;
use crate::files::fuse::MountError;
use crate::hardware::bus::BusError;

pub type Result<T> = std::result::Result<T, ServiceError>;

#[derive(Debug, thiserror::Error)]
pub enum ServiceError {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error(transparent)]
    Bus(#[from] BusError),
    #[error(transparent)]
    Mount(#[from] MountError),
    #[error(transparent)]
    Template(#[from] ShowError),
    #[error(
        "the service that is to show {file} cannot get at {closed}; put the template in /etc/lcdfs, with mode 0644"
    )]
    HiddenTemplate { file: PathBuf, closed: PathBuf },
    #[error("show and lcdproc write the display as members of its group, which this mode keeps out; use --mode 0660")]
    ClosedToClients,
    #[error("{path}: {source}{cure}", cure = if Uid::effective().is_root() { "" } else { "; use sudo" })]
    File { path: PathBuf, source: io::Error },
    /// The program has said why on standard error.
    #[error("\"{command}\" failed")]
    Program { command: String, status: ExitStatus },
    #[error("give the options that work with \"lcdfs mount\", like --bus and --module")]
    NoOptions,
    #[error(
        "{0} exists, with other options; \
         edit it and run \"lcdfs enable\" with no options, give another NAME, or add --force"
    )]
    OtherOptions(PathBuf),
    #[error("there is no {file}; enabled are: {}", list(enabled))]
    NotEnabled { file: PathBuf, enabled: Vec<Name> },
    #[error("the mount point is below {0}, which others than root can write; choose one in /mnt or /run")]
    UnsafeMountpoint(PathBuf),
    #[error(
        "the service cannot write the folder of {0}; leave state out, or put the file in a folder that is made by \
         \"sudo install -d -o lcdfs FOLDER\""
    )]
    ClosedStateFolder(PathBuf),
    #[error("there is no user lcdfs for the service to run as; run \"sudo systemd-sysusers lcdfs.conf\"")]
    NoAccount,
    #[error("the service cannot {step}: {source}; in a container, start \"lcdfs mount\" in its place")]
    Sandbox { step: &'static str, source: io::Error },
    #[error("lcdproc-options: {0}; see \"lcdfs lcdproc --help\"")]
    LcdprocOptions(String),
    #[error("systemd is not running; start \"lcdfs mount --daemon\" at boot, or use /etc/fstab")]
    NoSystemd,
    #[error("only root can change what is mounted at boot; use sudo")]
    NotRoot,
    #[error("the udev rule and the units are not installed; run \"sudo lcdfs install\" first")]
    NotInstalled,
    #[error("lcdfs is installed as a package; upgrade or remove that instead")]
    Packaged,
}

impl ServiceError {
    /// For `map_err`: says which file an error is about.
    pub(super) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self + use<> {
        let path = path.to_owned();
        move |source| Self::File { path, source }
    }

    pub fn is_bad_usage(&self) -> bool {
        matches!(
            self,
            Self::Config(_)
                | Self::NoOptions
                | Self::Template(_)
                | Self::HiddenTemplate { .. }
                | Self::ClosedToClients
                | Self::UnsafeMountpoint(_)
                | Self::ClosedStateFolder(_)
                | Self::LcdprocOptions(_)
        )
    }
}

fn list(names: &[Name]) -> String {
    if names.is_empty() {
        return "none".into();
    }
    names.iter().map(Name::to_string).collect::<Vec<_>>().join(", ")
}
