//! Bad usage. Each message names the option, where it was given, and the cure.

use std::path::PathBuf;
use std::{fmt, io};

use super::file::LineError;
use super::{OptionKey, Origin};

/// Why a value is refused. Each parser and each check has an enum of its own.
pub type Cause = Box<dyn std::error::Error + Send + Sync>;

#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error("{option}: {source}")]
    Refused { option: Box<Mention>, source: Cause },
    #[error("--{name} is needed: {source}")]
    Needed { name: &'static str, source: Cause },
    #[error("cannot read {path}: {source}; check --config")]
    Unreadable { path: PathBuf, source: io::Error },
    // The service is root, but without the capability to read other users' files.
    #[error("cannot read {path}: {source}; make it an ordinary file that everyone may read")]
    UnreadableProfile { path: PathBuf, source: io::Error },
    #[error("{path} is too large for a configuration file")]
    TooLarge { path: PathBuf },
    #[error("{path}:{line}: {source}")]
    Line { path: PathBuf, line: usize, source: Box<LineError> },
    #[error("{path}: a profile must say how its display is connected, like link = \"i2c\"")]
    NoLink { path: PathBuf },
}

/// An option as it was given, and where.
#[derive(Clone, Debug)]
pub struct Mention {
    pub(super) key: OptionKey,
    pub(super) text: String,
    pub(super) origin: Origin,
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { key, text, origin } = self;
        match origin {
            Origin::File { path, line } => write!(f, "{}:{line}: {} = {text:?}", path.display(), key.name),
            _ if *key == OptionKey::MOUNTPOINT => write!(f, "mount point {text:?}"),
            Origin::CommandLine | Origin::BuiltIn => write!(f, "--{} {text:?}", key.name),
        }
    }
}

/// The known names that a wrong one may stand for. It prints as "did you mean ...? ", or as nothing.
#[derive(Debug)]
pub struct NearestName(Vec<String>);

impl NearestName {
    /// No name is longer, and the comparison's cost grows with the length.
    const MAX_LENGTH: usize = 64;

    pub fn to<'a>(text: &str, names: impl Iterator<Item = &'a str>) -> Self {
        let text: String = text.to_lowercase().chars().take(Self::MAX_LENGTH).collect();
        Self(names.filter(|name| is_slip_for(&text, name)).map(String::from).collect())
    }

    pub fn names(&self) -> &[String] {
        &self.0
    }
}

/// Whether `text` is `name` cut short or mistyped. Other digits make another chip, however alike the names are.
fn is_slip_for(text: &str, name: &str) -> bool {
    let digits = |word: &str| {
        let mut digits: Vec<char> = word.chars().filter(char::is_ascii_digit).collect();
        digits.sort_unstable();
        digits
    };
    let is_cut_short = text.len() >= 3 && name.starts_with(text);
    let slips_allowed = if text.len() < 5 { 1 } else { 2 };
    let starts_alike = text.chars().next() == name.chars().next();
    let is_mistyped = starts_alike && strsim::osa_distance(text, name) <= slips_allowed && digits(text) == digits(name);
    is_cut_short || is_mistyped
}

impl fmt::Display for NearestName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return Ok(());
        }
        write!(f, "did you mean {}? ", self.0.join(" or "))?;
        // The settings for 3.3 V overdrive these chips on 5 V.
        for chip in ["st7032", "st7036"] {
            if self.0.iter().any(|name| name.starts_with(chip)) {
                write!(f, "{chip} is only for 3.3 V, and {chip}-5v for 5 V; ")?;
            }
        }
        Ok(())
    }
}
