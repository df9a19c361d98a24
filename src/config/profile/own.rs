//! A user's own profiles: a file each, in the form of the built-in ones. Only the file that `--module` names is read
//! for a display, so a broken one stops no other.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Profile, usual_spelling};
use crate::config::{ConfigError, Module, OptionKey, Options, Origin, file};
use crate::text::printable;

pub const FOLDER: &str = "/etc/lcdfs/modules";

#[derive(Debug, thiserror::Error)]
pub enum ProfileError {
    #[error("a profile cannot build on another; give its link, controller, size and rom")]
    BuildsOnAnother,
}

pub struct ProfileFile {
    /// As `--module` takes it.
    pub name: String,
    path: PathBuf,
}

/// The profiles in `folder`, by name. Hidden files, such as editors leave, do not count.
pub fn files(folder: &Path) -> Vec<ProfileFile> {
    let entries = match fs::read_dir(folder) {
        Ok(entries) => entries,
        Err(error) => {
            if error.kind() != io::ErrorKind::NotFound {
                log::warn!("cannot read the profiles in {}: {error}", folder.display());
            }
            return Vec::new();
        }
    };
    let mut files = Vec::new();
    for entry in entries.flatten() {
        let file_name = usual_spelling(&printable(&entry.file_name().to_string_lossy()));
        if let Some(name) = file_name.strip_suffix(".toml")
            && !file_name.starts_with('.')
        {
            files.push(ProfileFile { name: name.into(), path: entry.path() });
        }
    }
    files.sort_by(|a, b| (&a.name, &a.path).cmp(&(&b.name, &b.path)));
    files.dedup_by(|a, b| a.name == b.name);
    files
}

pub fn has(files: &[ProfileFile], name: &str) -> bool {
    files.iter().any(|file| file.name == name)
}

impl ProfileFile {
    pub fn load(&self) -> Result<Profile, ConfigError> {
        let unreadable = |source: io::Error| ConfigError::UnreadableProfile { path: self.path.clone(), source };
        // Opening a pipe would wait for ever, and the udev hook with it.
        if !fs::metadata(&self.path).map_err(unreadable)?.is_file() {
            return Err(unreadable(io::ErrorKind::InvalidInput.into()));
        }
        let text = file::read(&self.path).map_err(|error| match error {
            ConfigError::Unreadable { source, .. } => unreadable(source),
            other => other,
        })?;
        Profile::parse(&self.name, &text, &self.path)
    }

    /// For a listing, which also warns of a value that the profile's display would be refused for.
    pub(super) fn load_or_warn(&self) -> Option<Profile> {
        let profile = self.load().inspect_err(|error| log::warn!("{error}")).ok()?;
        let mut simulated = Options::default();
        if !profile.options.is_given(OptionKey::BUS) {
            simulated.set(OptionKey::BUS, "sim", Origin::BuiltIn);
        }
        // What is only missing may be left to the options.
        if let Err(error @ ConfigError::Refused { .. }) =
            Module::resolve(&simulated.with_defaults(&profile.options), &profile)
        {
            log::warn!("{error}");
        }
        Some(profile)
    }
}

#[cfg(test)]
mod tests;
