//! The folder that a service mounts on, while nothing is mounted there.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{IFlags, ioctl_getflags, ioctl_setflags};

use super::{Result, ServiceError, state};
use crate::base::disk::replace;

/// Whoever can write a folder on the way can swap in a link, and so have root mount over anything.
pub(super) fn check(path: &Path) -> Result<()> {
    for above in path.ancestors() {
        let Ok(found) = above.symlink_metadata() else { continue };
        let others_can_write = found.uid() != 0 || found.mode() & 0o022 != 0;
        if found.is_symlink() {
            // A loop of links is left for the mount to report.
            let Ok(target) = above.canonicalize().and_then(|_| fs::read_link(above)) else { continue };
            let below = path.strip_prefix(above).unwrap_or(path);
            check(&above.with_file_name("").join(target).join(below))?;
        } else if above != path && others_can_write {
            return Err(ServiceError::UnsafeMountpoint(above.into()));
        }
    }
    Ok(())
}

/// While the service is down, a write must fail rather than leave a file. Only this flag stops root too.
pub(super) fn make_immutable(path: &Path) {
    if fs::read_dir(path).is_ok_and(|mut files| files.next().is_some()) {
        return log::warn!("{} has files of its own, which the mount hides; move them away", path.display());
    }
    if let Err(error) = set_immutable(path, true) {
        log::info!("root can make stray files in {} while it is not mounted: {error}", path.display());
    }
}

/// A folder that is in use or not empty stays.
pub(super) fn remove(path: &Path) {
    _ = set_immutable(path, false);
    _ = fs::remove_dir(path);
}

/// Notes `path` in the file `record`, and removes any other mount point that was noted there.
pub(super) fn replace_recorded(record: &Path, path: &Path) {
    if recorded(record).as_deref() == Some(path) {
        return;
    }
    remove_recorded(record);
    if let Err(error) = replace(record, path.as_os_str().as_bytes(), 0o644) {
        let (record, path) = (record.display(), path.display());
        log::warn!("{record}: {error}; if you change the mount point, run \"sudo chattr -i {path}\"");
    }
}

pub(super) fn remove_recorded(record: &Path) {
    if let Some(path) = recorded(record) {
        remove(&path);
        _ = fs::remove_file(record);
    }
}

/// The service can make files beside the record, so one that root has not written counts for nothing.
pub(super) fn recorded(record: &Path) -> Option<PathBuf> {
    Some(OsString::from_vec(state::read_own_file(record)?).into())
}

fn set_immutable(path: &Path, immutable: bool) -> io::Result<()> {
    let folder = File::open(path)?;
    let mut flags = ioctl_getflags(&folder)?;
    flags.set(IFlags::IMMUTABLE, immutable);
    Ok(ioctl_setflags(&folder, flags)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mount_point_is_removed_once_another_takes_its_place() {
        let folder = tempfile::tempdir().unwrap();
        let [record, old, new] = ["state/lcd.mountpoint", "old", "new"].map(|name| folder.path().join(name));
        for path in [&old, &old, &new] {
            fs::create_dir_all(path).unwrap();
            replace_recorded(&record, path);
            assert!(path.exists());
        }
        assert!(!old.exists());
        remove_recorded(&record);
        assert!(!new.exists() && !record.exists());
    }

    #[test]
    fn a_mount_point_below_a_folder_that_others_write_is_refused_also_through_a_link() {
        assert!(check(Path::new("/usr/no/such/folder")).is_ok());
        assert!(check(Path::new("/tmp/lcd")).unwrap_err().to_string().contains("below /tmp,"));
        assert!(check(Path::new("/proc/self/root/tmp/lcd")).is_err());
    }
}
