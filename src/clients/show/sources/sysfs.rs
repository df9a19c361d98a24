//! Lists the folders of sysfs, where one that is missing or cannot be read counts as empty.

use std::fs;
use std::path::{Path, PathBuf};

pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}
