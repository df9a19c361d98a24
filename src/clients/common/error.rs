//! Why a client cannot use the mount.

use std::io;
use std::path::{Path, PathBuf};

use nix::errno::Errno;

#[derive(Debug, thiserror::Error)]
pub enum ClientError {
    #[error(
        "no display at {}: {source}; is lcdfs mounted there, and may you read it? --mount names another folder",
        path.display()
    )]
    NoMount { path: PathBuf, source: io::Error },
    /// The daemon has ended, or the page has been removed. A client that runs for long drops its [`super::Mount`] and
    /// its pages, and starts again.
    #[error("{} has gone: lcdfs has stopped, or the page was removed", path.display())]
    Gone { path: PathBuf },
    #[error(
        "this display has no keys; mount it with --keys, as in --keys plate or --keys gpio:up=5,down=6,enter=13. \
         With --keys soft, \"lcdfs watch\" presses them from a terminal"
    )]
    NoKeys,
    #[error("cannot use {}: {source}; {}", path.display(), cure(source))]
    File { path: PathBuf, source: io::Error },
    #[error("cannot wait for input: {0}")]
    Wait(#[source] Errno),
}

impl ClientError {
    /// What a failure on a file of the mount means.
    pub(crate) fn on(path: &Path, source: io::Error) -> Self {
        let path = path.to_owned();
        match source.raw_os_error().map(Errno::from_raw) {
            // The kernel gives the first two once the daemon has ended, and the daemon gives EIO while it ends.
            Some(Errno::ENOTCONN | Errno::ECONNABORTED | Errno::EIO | Errno::ENOENT) => Self::Gone { path },
            _ => Self::File { path, source },
        }
    }

    pub fn is_gone(&self) -> bool {
        matches!(self, Self::Gone { .. })
    }
}

fn cure(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::PermissionDenied => "join the group that owns the mount, or mount it with another --mode",
        _ => "the last line of the mount's status file has the reason",
    }
}
