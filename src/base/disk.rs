//! Writing a file so that a power cut cannot leave half of it.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use atomic_write_file::unix::OpenOptionsExt as _;

/// After a power cut at any point, `file` is whole: the old one or the new.
pub fn replace(file: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    if let Some(folder) = file.parent() {
        fs::create_dir_all(folder)?;
    }
    // Copying the old file's mode or owner would fail on FAT, and for a service that may not give files away.
    let mut new = AtomicWriteFile::options().mode(mode).preserve_mode(false).preserve_owner(false).open(file)?;
    // This undoes the umask, except on FAT, which has no modes.
    _ = new.set_permissions(Permissions::from_mode(mode));
    new.write_all(bytes)?;
    new.commit()
}

/// `file` with a dot and `ending` added to its name.
pub fn beside(file: &Path, ending: &str) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(format!(".{ending}"));
    name.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_with_the_mode_asked_for_and_nothing_is_left_beside_it() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("new/state");
        for (text, mode) in [("first", 0o600), ("second", 0o666)] {
            replace(&file, text.as_bytes(), mode).unwrap();
            assert_eq!(fs::read_to_string(&file).unwrap(), text);
            assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, mode);
        }
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
    }
}
