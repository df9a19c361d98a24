//! A mount that is made before the daemon starts, for a service that gives up the right to mount and unmount.

use std::os::fd::{AsRawFd, OwnedFd};
use std::path::{Path, PathBuf};

use nix::mount::{MsFlags, mount};
use nix::unistd::{Gid, Uid};

use super::mount::{MountError, clear, lock_parent, open_device, prepare};
use super::mount_table::{MountTable, NAME};

/// Whoever uses its files waits until they are served. So this process must not look at them before that.
pub struct Premounted {
    pub(super) path: PathBuf,
    pub(super) device: OwnedFd,
    /// That of the namespace which it was mounted in.
    pub(super) table: MountTable,
}

impl Premounted {
    /// Needs `CAP_SYS_ADMIN`. The options are those of the kernel's filesystems/fuse.rst.
    pub fn new(path: &Path) -> Result<Self, MountError> {
        let path = prepare(path)?;
        let explain = |source| MountError::Mount { path: path.clone(), source, cure: "it must be a folder" };
        let device = open_device()?;
        let table = MountTable::open().map_err(explain)?;
        let options = format!(
            "fd={},rootmode={:o},user_id={},group_id={},default_permissions,allow_other,subtype={NAME}",
            device.as_raw_fd(),
            libc::S_IFDIR,
            Uid::effective(),
            Gid::effective(),
        );
        let flags = MsFlags::MS_NOSUID | MsFlags::MS_NODEV | MsFlags::MS_NOEXEC;
        let _lock = lock_parent(&path);
        clear(&path)?;
        mount(Some(NAME), &path, Some("fuse"), flags, Some(&*options)).map_err(|error| explain(error.into()))?;
        Ok(Self { path, device: device.into(), table })
    }
}
