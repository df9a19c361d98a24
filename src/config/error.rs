//! Bad usage. Each message names the option, where it was given, and the cure.

use std::io;
use std::path::PathBuf;

use super::nearest_name::NearestName;
use super::odd_characters::OddCharacter;
use super::option_value::OptionValue;
use crate::text;

/// Why a value is refused. Each parser and each check has an enum of its own.
pub type Cause = Box<dyn std::error::Error + Send + Sync>;

#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error("{option}: {source}")]
    Refused { option: Box<OptionValue>, source: Cause },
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
    #[error(
        "{path} is LCDproc's configuration, which lcdfs does not read; \"From a working LCDd.conf\" in docs/comparison.md \
         gives the option for each of its lines"
    )]
    LcddConf { path: PathBuf },
    #[error("{path}: a profile must say how its display is connected, like link = \"i2c\"")]
    NoLink { path: PathBuf },
}

/// What is wrong with one line of a file.
#[derive(Debug, thiserror::Error)]
pub enum LineError {
    #[error("{}", text::NOT_UTF8)]
    NotUtf8,
    #[error("{}; write each option once, as key = \"value\" with straight quotes", .0.message())]
    Syntax(#[source] toml::de::Error),
    #[error("column {column} has {character}; {}", character.cure())]
    OddCharacter { column: usize, character: OddCharacter },
    #[error("{}", .0.message())]
    Table(#[source] toml::de::Error),
    #[error("there is no key {name:?}; {nearest}see \"lcdfs mount --help\"")]
    NoSuchKey { name: String, nearest: NearestName },
    #[error("there is no key {0:?}; options stand at the top, under no heading; see \"lcdfs mount --help\"")]
    Heading(String),
    #[error("{0} is given twice; remove one")]
    GivenTwice(&'static str),
    #[error("{0} takes one value")]
    SeveralValues(&'static str),
}
