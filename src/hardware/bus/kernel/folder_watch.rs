//! Tells when device nodes come and go.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

pub struct FolderWatch(Inotify);

impl FolderWatch {
    pub fn new() -> io::Result<Self> {
        Ok(Self(Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK)?))
    }

    /// Adding a folder again does no harm. udev sets a node's permissions after it appears, so those count too.
    pub fn add(&self, folder: &Path) -> io::Result<()> {
        self.0.add_watch(folder, AddWatchFlags::IN_CREATE | AddWatchFlags::IN_DELETE | AddWatchFlags::IN_ATTRIB)?;
        Ok(())
    }

    /// Whether anything has changed since the last call.
    pub fn take_change(&self) -> bool {
        self.0.read_events().is_ok_and(|events| !events.is_empty())
    }
}

impl AsFd for FolderWatch {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
