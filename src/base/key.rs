//! The names of keys.

pub mod terminal;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

const LONGEST_NAME: usize = 32;

/// Menus use the first six.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Up,
    Down,
    Left,
    Right,
    Enter,
    Back,
    /// Made by parsing, so never one of the names above.
    Other(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("name a key with up to 32 letters, digits, - and _, like up, down, left, right, enter or back")]
pub struct BadKeyName;

impl Key {
    pub fn name(&self) -> &str {
        match self {
            Self::Up => "up",
            Self::Down => "down",
            Self::Left => "left",
            Self::Right => "right",
            Self::Enter => "enter",
            Self::Back => "back",
            Self::Other(name) => name,
        }
    }
}

impl FromStr for Key {
    type Err = BadKeyName;

    /// In any letter case.
    fn from_str(text: &str) -> Result<Self, BadKeyName> {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
        if text.is_empty() || text.len() > LONGEST_NAME || !text.bytes().all(is_plain) {
            return Err(BadKeyName);
        }
        let name = text.to_ascii_lowercase();
        let usual = [Self::Up, Self::Down, Self::Left, Self::Right, Self::Enter, Self::Back];
        Ok(usual.into_iter().find(|key| key.name() == name).unwrap_or_else(|| Self::Other(name.into())))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
