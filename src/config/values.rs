//! Numbers, choices, sizes, paths and accounts, as people write them.

use std::fmt::Display;
use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use nix::unistd::{Group, User};

use super::nearest_name::NearestName;
use crate::base::grid::Size;
use crate::pixels::frame::Resolution;

/// The fewest dots on a side of any glass.
const MIN_DOTS: usize = 16;

#[derive(Debug, thiserror::Error)]
pub enum ValueError {
    #[error("give a number from {min} to {max}")]
    Number { min: String, max: String },
    #[error("{nearest}the choices are {}", choices.join(", "))]
    Choice { nearest: NearestName, choices: Vec<String> },
    #[error("give columns x rows, such as 16x2 or 20x4")]
    Size,
    #[error("give dots across x dots down, each at least {MIN_DOTS}, such as 240x240")]
    Resolution,
    #[error("give octal permissions, like 0660")]
    Mode,
    #[error("there is no such user; give a name from \"getent passwd\", or a number")]
    NoSuchUser,
    #[error("there is no such group; make it with groupadd, or give a number")]
    NoSuchGroup,
    #[error("give a path")]
    EmptyPath,
    #[error("only a shell knows ~; give the whole path")]
    Tilde,
    #[error(transparent)]
    RelativePath(io::Error),
    #[error("name an ordinary file, outside the mount point")]
    StateFile,
}

pub(super) fn within<T>(text: &str, range: RangeInclusive<T>) -> Result<T, ValueError>
where
    T: FromStr + PartialOrd + Display,
{
    match text.parse() {
        Ok(number) if range.contains(&number) => Ok(number),
        _ => Err(ValueError::Number { min: range.start().to_string(), max: range.end().to_string() }),
    }
}

pub(super) fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, ValueError> {
    if let Some(&(_, value)) = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Ok(value);
    }
    let names = choices.iter().map(|&(name, _)| name);
    let nearest = NearestName::to(text, names.clone());
    Err(ValueError::Choice { nearest, choices: names.map(String::from).collect() })
}

/// What `--size` says. The display's family decides which sizes and kinds there are.
pub(super) struct SizeAndKind {
    pub size: Size,
    /// What follows a hyphen, in lower case, like the "linear" of `16x1-linear`.
    pub kind: String,
}

pub(super) fn size(text: &str) -> Result<SizeAndKind, ValueError> {
    let text = text.to_lowercase().replace(' ', "");
    let (size, kind) = text.split_once('-').unwrap_or((&text, ""));
    let (cols, rows) = size.split_once(['x', '×', '*']).ok_or(ValueError::Size)?;
    match (cols.parse(), rows.parse()) {
        (Ok(cols), Ok(rows)) => Ok(SizeAndKind { size: Size { cols, rows }, kind: kind.into() }),
        _ => Err(ValueError::Size),
    }
}

pub(super) fn resolution(text: &str) -> Result<Resolution, ValueError> {
    match size(text) {
        Ok(SizeAndKind { size: Size { cols, rows }, kind }) if kind.is_empty() && cols.min(rows) >= MIN_DOTS => {
            Ok(Resolution { width: cols, height: rows })
        }
        _ => Err(ValueError::Resolution),
    }
}

/// The whole path, where `text` may be relative to `base`.
pub(super) fn path(text: &str, base: &Path) -> Result<PathBuf, ValueError> {
    if text.is_empty() {
        return Err(ValueError::EmptyPath);
    }
    if text.starts_with('~') {
        return Err(ValueError::Tilde);
    }
    std::path::absolute(base.join(text)).map_err(ValueError::RelativePath)
}

/// The bits for executing are dropped.
pub(super) fn mode(text: &str) -> Result<u16, ValueError> {
    let digits = text.strip_prefix("0o").unwrap_or(text);
    match u16::from_str_radix(digits, 8) {
        Ok(mode) if mode <= 0o777 => Ok(mode & 0o666),
        _ => Err(ValueError::Mode),
    }
}

pub(super) fn user(text: &str) -> Result<u32, ValueError> {
    match User::from_name(text) {
        Ok(Some(user)) => Ok(user.uid.as_raw()),
        _ => numeric_id(text).ok_or(ValueError::NoSuchUser),
    }
}

pub(super) fn group(text: &str) -> Result<u32, ValueError> {
    match Group::from_name(text) {
        Ok(Some(group)) => Ok(group.gid.as_raw()),
        _ => numeric_id(text).ok_or(ValueError::NoSuchGroup),
    }
}

/// To the kernel, the highest number means "none".
fn numeric_id(text: &str) -> Option<u32> {
    text.parse().ok().filter(|&id| id != u32::MAX)
}
