//! Where a display's service keeps its state.
//!
//! A save replaces the file, so the service must be able to write its folder. That is [`FOLDER`], or one that belongs
//! to the service's user. Root works in both too, and so follows no link there but its own.

use std::fs::{self, File, Permissions};
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use nix::unistd::{Uid, chown};

use super::account::Account;
use super::{Name, Result, ServiceError};
use crate::base::disk::replace;

pub(super) const FOLDER: &str = "/var/lib/lcdfs";
/// With the sticky bit, the service cannot replace root's files, such as the record of a mount point.
const FOLDER_MODE: u32 = 0o1770;
/// The kernel's own limit on a chain of links.
const MAX_LINKS: usize = 40;

pub(super) fn default_file(name: &Name) -> PathBuf {
    Path::new(FOLDER).join(format!("{name}.state"))
}

/// Fails unless the service can save to `configured`. Returns that path without its links.
pub(super) fn check(account: Account, configured: &Path) -> Result<PathBuf> {
    let file = follow_own_links(configured);
    let folder = file.with_file_name("");
    let is_usual = folder == Path::new(FOLDER);
    let belongs_to_service = folder.metadata().is_ok_and(|folder| folder.uid() == account.uid.as_raw());
    if is_usual || belongs_to_service { Ok(file) } else { Err(ServiceError::ClosedStateFolder(file)) }
}

/// The file that the service uses for the one that is `configured`.
pub(super) fn file(account: Account, name: &Name, configured: &Path) -> PathBuf {
    check(account, configured).unwrap_or_else(|_| default_file(name))
}

/// Makes that file the service's. If it is another than the one `configured`, it starts as a copy of that.
pub(super) fn hand_over(account: Account, name: &Name, configured: &Path) -> Result<()> {
    let folder = Path::new(FOLDER);
    make_folder(account, folder).map_err(ServiceError::at(folder))?;
    let file = file(account, name, configured);
    if let Err(closed) = check(account, configured) {
        log::warn!("{closed}. Until then, the state is kept in {}", file.display());
        copy_once(&follow_own_links(configured), &file).map_err(ServiceError::at(configured))?;
    }
    let Some(saved) = open_plain_file(&file) else { return Ok(()) };
    fchown(saved, Some(account.uid.as_raw()), Some(account.gid.as_raw())).map_err(ServiceError::at(&file))
}

fn make_folder(account: Account, folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    fs::set_permissions(folder, Permissions::from_mode(FOLDER_MODE))?;
    Ok(chown(folder, None, Some(account.gid))?)
}

fn copy_once(from: &Path, to: &Path) -> io::Result<()> {
    match read_own_file(from) {
        Some(saved) if !to.exists() => replace(to, &saved, 0o600),
        _ => Ok(()),
    }
}

fn follow_own_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| {
        let target = fs::read_link(link).ok()?;
        let is_own = link.symlink_metadata().ok()?.uid() == Uid::effective().as_raw();
        is_own.then(|| link.with_file_name(target))
    };
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS).last().unwrap_or_default()
}

/// Neither a link of either kind nor a pipe, which the service could have put in the file's place.
fn open_plain_file(path: &Path) -> Option<File> {
    let file = File::options().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path).ok()?;
    file.metadata().is_ok_and(|found| found.is_file() && found.nlink() == 1).then_some(file)
}

/// The content of a plain file that this process's user owns.
pub(super) fn read_own_file(path: &Path) -> Option<Vec<u8>> {
    let mut file = open_plain_file(path)?;
    if file.metadata().ok()?.uid() != Uid::effective().as_raw() {
        return None;
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use nix::unistd::Gid;

    use super::*;

    #[test]
    fn state_stays_where_it_is_configured_only_if_the_service_can_write_there() {
        let folder = tempfile::tempdir().unwrap();
        let [plain, link] = ["plain", "link"].map(|name| folder.path().join(name));
        symlink("plain", &link).unwrap();
        let owner = Account { uid: Uid::effective(), gid: Gid::effective() };
        let stranger = Account { uid: Uid::from_raw(owner.uid.as_raw() + 1), ..owner };
        let name = Name::default();
        assert_eq!(file(owner, &name, &link), plain);
        assert_eq!(file(stranger, &name, &plain), Path::new("/var/lib/lcdfs/lcd.state"));
        assert_eq!(file(stranger, &name, Path::new("/var/lib/lcdfs/other")), Path::new("/var/lib/lcdfs/other"));
    }

    #[test]
    fn state_is_copied_only_once_and_never_through_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let [old, link, new] = ["old", "link", "new"].map(|name| folder.path().join(name));
        fs::write(&old, "first").unwrap();
        symlink(&old, &link).unwrap();
        copy_once(&link, &new).unwrap();
        assert!(!new.exists());
        copy_once(&old, &new).unwrap();
        fs::write(&old, "second").unwrap();
        copy_once(&old, &new).unwrap();
        assert_eq!(fs::read_to_string(new).unwrap(), "first");
    }
}
