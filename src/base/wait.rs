//! Sleeping until there is something to read.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, ppoll};

/// Sleeps until one of `files` can be read or has failed, until a signal, or for `timeout`. Says for each file whether
/// it is ready.
pub fn until_readable(files: &[BorrowedFd<'_>], timeout: Option<Duration>) -> nix::Result<Vec<bool>> {
    let mut polled: Vec<PollFd<'_>> = files.iter().map(|&file| PollFd::new(file, PollFlags::POLLIN)).collect();
    match ppoll(&mut polled, timeout.map(Into::into), None) {
        Ok(_) | Err(Errno::EINTR) => Ok(polled.iter().map(|file| file.any().unwrap_or(true)).collect()),
        Err(error) => Err(error),
    }
}
