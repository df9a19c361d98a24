//! What is mounted on a folder.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use nix::errno::Errno;
use nix::sys::statvfs::statvfs;
use procfs_core::process::MountInfo;

/// The source of our mounts in the table.
pub(super) const NAME: &str = "lcdfs";

/// The major and minor number of a mounted filesystem. No other has it while this one exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct DeviceNumber(String);

/// The mounts of the namespace that it was opened in, also after this process has left that.
pub(super) struct MountTable(File);

impl MountTable {
    pub fn open() -> io::Result<Self> {
        File::open("/proc/self/mountinfo").map(Self)
    }

    /// If the topmost mount on `path` is an lcdfs.
    pub fn lcdfs_on(&mut self, path: &Path) -> Option<DeviceNumber> {
        let mut table = Vec::new();
        self.0.rewind().and_then(|()| self.0.read_to_end(&mut table)).ok()?;
        find(&String::from_utf8_lossy(&table), path)
    }
}

pub(super) fn lcdfs_on(path: &Path) -> Option<DeviceNumber> {
    MountTable::open().ok()?.lcdfs_on(path)
}

/// Whether the FUSE mount on `path` has lost its daemon. The kernel may answer stat from its cache, but never statfs.
pub(super) fn is_dead(path: &Path) -> bool {
    matches!(statvfs(path), Err(Errno::ENOTCONN | Errno::ECONNABORTED))
}

fn find(table: &str, path: &Path) -> Option<DeviceNumber> {
    // The parser leaves the kernel's octal escapes in a path (proc_pid_mountinfo(5)).
    let escape = |text: String, c: char| text.replace(c, &format!("\\{:03o}", u32::from(c)));
    let escaped = ['\\', ' ', '\t', '\n'].into_iter().fold(path.to_string_lossy().into_owned(), escape);
    let mounts = table.lines().filter_map(|line| MountInfo::from_line(line).ok());
    let here: Vec<MountInfo> = mounts.filter(|mount| mount.mount_point == Path::new(&escaped)).collect();
    let topmost = here.iter().rfind(|mount| here.iter().all(|other| other.pid != mount.mnt_id))?;
    let is_lcdfs = topmost.mount_source.as_deref() == Some(NAME) && topmost.fs_type.starts_with("fuse");
    is_lcdfs.then(|| DeviceNumber(topmost.majmin.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mount_points_are_read_as_the_kernel_escapes_them() {
        let table = r"50 1 0:44 / /mnt/my\040lcd\134x rw - fuse lcdfs rw";
        assert_eq!(find(table, Path::new(r"/mnt/my lcd\x")), Some(DeviceNumber("0:44".into())));
    }

    #[test]
    fn only_the_topmost_mount_counts() {
        let (ours, over) = ("50 1 0:44 / /mnt rw - fuse.lcdfs lcdfs rw", "7 50 0:45 / /mnt rw - tmpfs lcdfs rw");
        assert!(find(ours, Path::new("/mnt")).is_some());
        for table in [[ours, over], [over, ours]] {
            assert_eq!(find(&table.join("\n"), Path::new("/mnt")), None);
        }
    }
}
