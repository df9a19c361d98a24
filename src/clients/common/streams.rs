//! The files that a client waits on: `keys` and `showing`.

use std::fs::{File, OpenOptions};
use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::error::ClientError;
use crate::base::key::Key;
use crate::base::wait::until_readable;

/// The presses since it was opened.
#[derive(Debug)]
pub struct Keys {
    path: PathBuf,
    file: File,
    /// The start of a line whose end has not been read.
    unfinished: Vec<u8>,
}

impl Keys {
    pub(super) fn open(folder: &Path) -> Result<Self, ClientError> {
        let path = folder.join("keys");
        match OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(&path) {
            Ok(file) => Ok(Self { path, file, unfinished: Vec::new() }),
            Err(error) if error.kind() == io::ErrorKind::NotFound && folder.join("screen").exists() => {
                Err(ClientError::NoKeys)
            }
            Err(error) => Err(ClientError::on(&path, error)),
        }
    }

    /// The presses that are waiting, oldest first. It never blocks.
    pub fn read(&mut self) -> Result<Vec<Key>, ClientError> {
        let mut buffer = [0; 4096];
        match self.file.read(&mut buffer) {
            Ok(0) => return Err(ClientError::Gone { path: self.path.clone() }),
            Ok(count) => self.unfinished.extend_from_slice(&buffer[..count]),
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => {}
            Err(error) => return Err(ClientError::on(&self.path, error)),
        }
        let end = self.unfinished.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        let lines: Vec<u8> = self.unfinished.drain(..end).collect();
        Ok(String::from_utf8_lossy(&lines).lines().filter_map(|name| name.parse().ok()).collect())
    }
}

impl AsFd for Keys {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

/// What is on the glass. It is ready at first, at each change, and when the daemon has ended, so waiting on it is also
/// how a client notices a restart.
#[derive(Debug)]
pub struct Showing {
    path: PathBuf,
    file: File,
}

impl Showing {
    pub(super) fn open(mount: &Path) -> Result<Self, ClientError> {
        let path = mount.join("showing");
        let file = File::open(&path).map_err(|error| ClientError::on(&path, error))?;
        Ok(Self { path, file })
    }

    /// `top`, `alert`, or the [name](super::Page::name) of a page, among others.
    pub fn read(&self) -> Result<String, ClientError> {
        // A name has at most 255 bytes, so one read reaches the end.
        let mut buffer = [0; 512];
        let count = self.file.read_at(&mut buffer, 0).map_err(|error| ClientError::on(&self.path, error))?;
        Ok(String::from_utf8_lossy(&buffer[..count]).trim_end_matches('\n').to_owned())
    }
}

impl AsFd for Showing {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

/// [`until_readable`], up to `deadline`.
pub fn wait_for_input(files: &[BorrowedFd<'_>], deadline: Option<Instant>) -> Result<Vec<bool>, ClientError> {
    let timeout = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    until_readable(files, timeout).map_err(ClientError::Wait)
}
