//! Getting a mount point ready, mounting on it, and saying what to do when that fails.

use std::fs::{self, File};
use std::os::fd::{AsFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{io, thread};

use fuser::{Config, MountOption, Session, SessionACL};
use nix::errno::Errno;
use nix::fcntl::{Flock, FlockArg};
use nix::mount::{MntFlags, umount2};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::Files;
use super::mount_table::{self, DeviceNumber, MountTable, NAME};
use super::premounted::Premounted;

/// Anyone who may read a folder can lock it, so a lock that is held for longer than a mount takes is passed over.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Debug, thiserror::Error)]
pub enum MountError {
    #[error("lcdfs is mounted on {0} already; write to its files, stop it, or choose another mount point")]
    Mounted(PathBuf),
    #[error("cannot use {path} as the mount point: {source}; name a folder of your own, such as ~/lcd, or use sudo")]
    Folder { path: PathBuf, source: io::Error },
    #[error("cannot open /dev/fuse: {0}; {cure}", cure = device_cure(.0))]
    Device(io::Error),
    #[error("cannot mount on {path}: {source}; {cure}")]
    Mount { path: PathBuf, source: io::Error, cure: &'static str },
    #[error("the connection to the kernel for {0} was aborted, as by \"umount -f\"; start lcdfs again")]
    Aborted(PathBuf),
}

fn device_cure(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::PermissionDenied => "use sudo, or give it its usual mode with \"sudo chmod 666 /dev/fuse\"",
        _ => "run \"sudo modprobe fuse\", or start the container with --device /dev/fuse",
    }
}

/// Where the files are to be served.
pub enum Target {
    /// What [`prepare`] has returned.
    Folder(PathBuf),
    Premounted(Premounted),
}

impl Target {
    pub fn path(&self) -> &Path {
        match self {
            Self::Folder(path) | Self::Premounted(Premounted { path, .. }) => path,
        }
    }
}

pub(super) fn open_device() -> Result<File, MountError> {
    File::options().read(true).write(true).open("/dev/fuse").map_err(MountError::Device)
}

/// Makes the mount point, or clears it of what a killed lcdfs left. Returns its full path.
pub fn prepare(path: &Path) -> Result<PathBuf, MountError> {
    open_device()?;
    // Some C libraries cannot resolve the last part of a path that is a dead mount.
    let through_parent =
        || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    if let Some(full) = path.canonicalize().ok().or_else(through_parent) {
        let _lock = lock_parent(&full);
        clear(&full)?;
    }
    let made = fs::create_dir_all(path).and_then(|()| path.canonicalize());
    made.map_err(|source| MountError::Folder { path: path.into(), source })
}

/// Keeps two daemons from both finding `path` free. The lock is on its parent, which a mount does not cover.
pub(super) fn lock_parent(path: &Path) -> Option<Flock<File>> {
    let mut folder = File::open(path.parent()?).ok()?;
    let deadline = Instant::now() + LOCK_PATIENCE;
    loop {
        match Flock::lock(folder, FlockArg::LockExclusiveNonblock) {
            Ok(lock) => return Some(lock),
            Err((unlocked, Errno::EWOULDBLOCK)) if Instant::now() < deadline => folder = unlocked,
            Err(_) => return None,
        }
        thread::sleep(Duration::from_millis(5));
    }
}

/// Removes dead mounts of lcdfs from `path`, and fails on a live one.
pub(super) fn clear(path: &Path) -> Result<(), MountError> {
    while mount_table::lcdfs_on(path).is_some() {
        if !mount_table::is_dead(path) {
            return Err(MountError::Mounted(path.into()));
        }
        log::info!("clearing a dead mount from {}", path.display());
        detach(path).map_err(|source| MountError::Folder { path: path.into(), source })?;
    }
    Ok(())
}

/// Unmounts what an lcdfs has left on `path` when it ended. One that is running there is left alone.
pub fn remove_dead_mounts(path: &Path) -> Result<(), MountError> {
    let _lock = lock_parent(path);
    while mount_table::lcdfs_on(path).is_some() && mount_table::is_dead(path) {
        detach(path).map_err(|source| MountError::Folder { path: path.into(), source })?;
    }
    Ok(())
}

fn detach(path: &Path) -> io::Result<()> {
    match umount2(path, MntFlags::MNT_DETACH | MntFlags::UMOUNT_NOFOLLOW) {
        Err(Errno::EPERM) if Command::new("fusermount3").arg("-uzq").arg(path).status()?.success() => Ok(()),
        result => Ok(result?),
    }
}

/// A mount that this process has made.
pub struct Mount {
    path: PathBuf,
    number: Option<DeviceNumber>,
    connection: OwnedFd,
    /// For a [`Premounted`], which this process can neither reach nor remove.
    outer_table: Option<MountTable>,
}

impl Mount {
    /// Removes it, and nothing else that has been mounted in its place. Files that are open do not hold this up.
    /// Fails with [`MountError::Aborted`] if it was still there although the kernel had ended the connection.
    pub fn unmount(mut self) -> Result<(), MountError> {
        if let Some(mut table) = self.outer_table.take() {
            let was_aborted = !self.is_connected() && table.lcdfs_on(&self.path) == self.number;
            return if was_aborted { Err(MountError::Aborted(self.path)) } else { Ok(()) };
        }
        if self.number.is_none() || mount_table::lcdfs_on(&self.path) != self.number {
            return Ok(());
        }
        // Once the connection has ended, the number may have gone to another lcdfs.
        let is_connected = self.is_connected();
        if !is_connected && !mount_table::is_dead(&self.path) {
            return Ok(());
        }
        if let Err(error) = detach(&self.path) {
            log::warn!("cannot unmount: {error}; the next start clears the mount point");
        }
        if is_connected { Ok(()) } else { Err(MountError::Aborted(self.path)) }
    }

    /// `/dev/fuse` reports an error to `poll` just when its connection has ended.
    fn is_connected(&self) -> bool {
        poll(&mut [PollFd::new(self.connection.as_fd(), PollFlags::empty())], PollTimeout::ZERO) == Ok(0)
    }
}

impl Files {
    /// Serves the files on a thread of their own.
    pub fn mount(&self, target: Target, for_others: bool) -> Result<Mount, MountError> {
        match target {
            Target::Folder(path) => self.mount_on(&path, for_others),
            Target::Premounted(premounted) => self.take_over(premounted),
        }
    }

    fn take_over(&self, Premounted { path, device, mut table }: Premounted) -> Result<Mount, MountError> {
        let session = Session::from_fd(self.clone(), device, SessionACL::All, Config::default());
        match session.and_then(|session| self.serve(session)) {
            Ok(connection) => Ok(Mount { number: table.lcdfs_on(&path), path, connection, outer_table: Some(table) }),
            Err(source) => Err(MountError::Mount { path, source, cure: "start lcdfs again" }),
        }
    }

    fn mount_on(&self, path: &Path, for_others: bool) -> Result<Mount, MountError> {
        let mut config = Config::default();
        config.acl = if for_others { SessionACL::All } else { SessionACL::Owner };
        config.mount_options = vec![
            MountOption::FSName(NAME.into()),
            MountOption::Subtype(NAME.into()),
            MountOption::DefaultPermissions,
            MountOption::NoSuid,
            MountOption::NoDev,
            MountOption::NoExec,
        ];
        let explain = |source: io::Error| {
            let cure = match source.kind() {
                io::ErrorKind::NotFound => {
                    "without root, or the right to mount, this needs fusermount3 from the fuse3 package"
                }
                _ if source.to_string().contains("allow_other") => {
                    "to let other users in, add the line user_allow_other to /etc/fuse.conf, or use sudo"
                }
                _ => "check that the folder is yours and that fuse3 is installed, or use sudo",
            };
            MountError::Mount { path: path.into(), source, cure }
        };
        let _lock = lock_parent(path);
        clear(path)?;
        let session = Session::new(self.clone(), path, &config).map_err(explain)?;
        let connection = self.serve(session).map_err(explain)?;
        Ok(Mount { path: path.into(), number: mount_table::lcdfs_on(path), connection, outer_table: None })
    }

    /// Returns the session's connection.
    fn serve(&self, session: Session<Self>) -> io::Result<OwnedFd> {
        let connection = session.as_fd().try_clone_to_owned()?;
        let files = self.clone();
        let serve = move || {
            let outcome = session.run();
            let mut inner = files.lock();
            inner.disconnected = Some(outcome);
            inner.fs.wake_main_loop();
        };
        thread::Builder::new().name("fuse".into()).spawn(serve)?;
        Ok(connection)
    }
}
