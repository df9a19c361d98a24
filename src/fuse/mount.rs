//! Getting a mount point ready, mounting on it, and saying what to do when that fails.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io, thread};

use fuser::{Config, MountOption, Session, SessionACL, SessionUnmounter};
use nix::errno::Errno;
use nix::mount::{MntFlags, umount2};
use nix::sys::statvfs::statvfs;

use super::Files;

const NAME: &str = "lcdfs";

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
}

fn device_cure(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::PermissionDenied => "use sudo, or give it its usual mode with \"sudo chmod 666 /dev/fuse\"",
        _ => "run \"sudo modprobe fuse\", or start the container with --device /dev/fuse",
    }
}

/// Makes the mount point, or clears it of what a killed lcdfs left. Returns its full path.
pub fn prepare(path: &Path) -> Result<PathBuf, MountError> {
    fs::File::options().read(true).write(true).open("/dev/fuse").map_err(MountError::Device)?;
    let folder = |source: io::Error| MountError::Folder { path: path.into(), source };
    // Some C libraries cannot resolve the last part of a path that is a dead mount.
    let through_parent =
        || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    if let Some(full) = path.canonicalize().ok().or_else(through_parent) {
        while is_ours(&full) {
            // The kernel may answer stat from its cache, but never statfs.
            match statvfs(&full) {
                Err(Errno::ENOTCONN | Errno::ECONNABORTED) => detach(&full).map_err(folder)?,
                _ => return Err(MountError::Mounted(full)),
            }
        }
    }
    fs::create_dir_all(path).and_then(|()| path.canonicalize()).map_err(folder)
}

/// Whether the topmost mount on `path` is an lcdfs.
fn is_ours(path: &Path) -> bool {
    let mounts = fs::read("/proc/self/mounts").unwrap_or_default();
    let mut mounts =
        mounts.split(|&byte| byte == b'\n').rev().map(|line| line.split(|&byte| byte == b' ').collect::<Vec<_>>());
    let topmost = mounts.find(|fields| fields.get(1).is_some_and(|place| unescape(place) == path));
    topmost
        .is_some_and(|fields| fields[0] == NAME.as_bytes() && fields.get(2).is_some_and(|it| it.starts_with(b"fuse")))
}

/// The kernel writes white space and backslashes in a mount point as a backslash and three octal digits.
fn unescape(field: &[u8]) -> PathBuf {
    let mut parts = field.split(|&byte| byte == b'\\');
    let mut bytes = parts.next().unwrap_or_default().to_vec();
    for (digits, rest) in parts.filter_map(|part| part.split_at_checked(3)) {
        bytes.push(digits.iter().fold(0, |byte, digit| byte << 3 | digit & 7));
        bytes.extend(rest);
    }
    OsString::from_vec(bytes).into()
}

fn detach(path: &Path) -> io::Result<()> {
    log::info!("clearing a dead mount from {}", path.display());
    match umount2(path, MntFlags::MNT_DETACH | MntFlags::UMOUNT_NOFOLLOW) {
        Err(Errno::EPERM) if Command::new("fusermount3").arg("-uzq").arg(path).status()?.success() => Ok(()),
        result => Ok(result?),
    }
}

pub struct Unmounter(SessionUnmounter);

impl Unmounter {
    /// Files that are open do not hold this up.
    pub fn unmount(&mut self) -> io::Result<()> {
        self.0.unmount()
    }
}

impl Files {
    /// Serves the files on a thread of their own, which calls `ended` when they have been unmounted.
    pub fn mount(
        &self,
        path: &Path,
        for_others: bool,
        ended: impl FnOnce(io::Result<()>) + Send + 'static,
    ) -> Result<Unmounter, MountError> {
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
        let mut session = Session::new(self.clone(), path, &config).map_err(explain)?;
        let unmounter = Unmounter(session.unmount_callable());
        thread::Builder::new().name("fuse".into()).spawn(move || ended(session.run())).map_err(explain)?;
        Ok(unmounter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mount_points_are_read_as_the_kernel_escapes_them() {
        assert_eq!(unescape(br"/mnt/my\040lcd\134x"), Path::new(r"/mnt/my lcd\x"));
    }
}
