//! What one position on the glass holds, and the characters that can be given a shape.

pub(super) mod clean;
pub(super) mod escapes;
pub(super) mod raw_code;
pub(super) mod script;

use std::borrow::Borrow;
use std::sync::Arc;

use crate::base::grid::DotMatrix;

/// Stands in the second cell of a wide character. No text has it, since controls are cleaned out.
pub(super) const RIGHT_HALF: char = '\0';

/// One grapheme, one letter of a character that is spelt out, a raw code, or the right half of a wide character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    base: char,
    /// The whole grapheme, if there is more to it than `base`.
    cluster: Option<Arc<str>>,
}

impl Cell {
    pub const SPACE: Self = Self::of(' ');

    pub(in crate::text) const fn of(base: char) -> Self {
        Self { base, cluster: None }
    }

    pub(in crate::text) fn new(grapheme: &str) -> Self {
        let mut chars = grapheme.chars();
        let base = chars.next().unwrap_or(' ');
        let has_more = chars.next().is_some();
        Self { base, cluster: has_more.then(|| grapheme.into()) }
    }

    /// The character without the marks and modifiers that NFC left apart from it.
    pub fn base(&self) -> char {
        self.base
    }

    /// Whether the character in the cell before it covers this one too.
    pub fn is_right_half(&self) -> bool {
        self.base == RIGHT_HALF
    }

    pub(in crate::text) fn as_str<'a>(&'a self, buffer: &'a mut [u8; 4]) -> &'a str {
        self.cluster.as_deref().unwrap_or_else(|| self.base.encode_utf8(buffer))
    }
}

/// Exactly one grapheme, cleaned and normalised as text is: the name of a file in `glyphs/`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Character(Box<str>);

impl Character {
    /// Control characters and raw codes are refused, since they never stand for a shape of their own.
    pub fn parse(name: &str) -> Option<Self> {
        if name.contains(|c: char| c.is_control() || raw_code::from_char(c).is_some()) {
            return None;
        }
        let mut found: Vec<Self> = Vec::new();
        clean::graphemes(&clean::visible(name, DotMatrix::default()), |grapheme| found.push(Self(grapheme.into())));
        let [only] = found.try_into().ok()?;
        Some(only)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether it may take several cells while it has no shape of its own.
    pub fn may_be_spelt(&self) -> bool {
        self.0.starts_with(script::may_be_spelt)
    }
}

impl Borrow<str> for Character {
    fn borrow(&self) -> &str {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_normalised_like_text() {
        for (name, character) in [("e\u{301}", "é"), ("❤\u{fe0f}", "❤"), ("カ\u{3099}", "ガ"), ("👩‍🔧", "👩‍🔧")]
        {
            assert_eq!(Character::parse(name).unwrap().as_str(), character);
        }
    }

    #[test]
    fn a_name_is_exactly_one_character() {
        for name in ["", "two", "\t", "a\n", "\x01", "\u{e041}", "\u{301}", "\u{200b}"] {
            assert_eq!(Character::parse(name), None, "{name:?}");
        }
    }
}
