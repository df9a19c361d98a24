//! The text that one option was given, and where. Errors and warnings quote it.

use std::fmt;
use std::path::PathBuf;

use super::key::OptionKey;
use super::odd_characters::OddCharacter;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    CommandLine,
    File {
        path: PathBuf,
        line: usize,
    },
    /// A profile that is part of lcdfs.
    BuiltIn,
}

/// An option as it was given, and where.
#[derive(Clone, Debug)]
pub struct OptionValue {
    pub(super) key: OptionKey,
    pub(super) text: String,
    pub(super) origin: Origin,
}

impl fmt::Display for OptionValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { key, text, origin } = self;
        match origin {
            Origin::File { path, line } => write!(f, "{}:{line}: {} = {text:?}", path.display(), key.name),
            _ if *key == OptionKey::MOUNTPOINT => write!(f, "mount point {text:?}"),
            Origin::CommandLine | Origin::BuiltIn => write!(f, "--{} {text:?}", key.name),
        }?;
        match text.trim().chars().find_map(OddCharacter::disguised) {
            Some(odd) => write!(f, ", which has {odd}"),
            None => Ok(()),
        }
    }
}
