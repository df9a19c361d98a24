//! A Matrix Orbital's keypad, which sends a letter for each key.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::line::{Decoder, Received};
use crate::base::key::{BadKeyName, Key};
use crate::hardware::displays::KeyEvent;

/// A key sends a capital letter when it goes down, and on most models the small one when it comes up.
pub(super) struct Letters {
    key_map: KeyMap,
    /// Until it has, a key is not taken to be held, or an arrow might repeat for ever.
    has_seen_release: bool,
    last_pressed: Option<u8>,
}

impl Letters {
    pub fn new(key_map: KeyMap) -> Self {
        Self { key_map, has_seen_release: false, last_pressed: None }
    }
}

impl Decoder for Letters {
    fn decode(&mut self, bytes: &[u8]) -> Received {
        let mut keys = Vec::new();
        for &letter in bytes {
            let Some(key) = self.key_map.key(letter) else { continue };
            if letter.is_ascii_lowercase() {
                self.has_seen_release = true;
                self.last_pressed = None;
                keys.push(KeyEvent::Up(key));
                continue;
            }
            let missed_release = self.last_pressed == Some(letter);
            if missed_release && self.has_seen_release {
                self.has_seen_release = false;
                keys.push(KeyEvent::Up(key.clone()));
            }
            self.last_pressed = Some(letter);
            keys.push(if self.has_seen_release { KeyEvent::Down(key) } else { KeyEvent::Tap(key) });
        }
        Received { keys, answers: Vec::new() }
    }
}

/// The keys that capital letters stand for. Any other is named by its small letter.
#[derive(Clone, Debug, Default)]
pub struct KeyMap(BTreeMap<u8, Key>);

#[derive(Debug, thiserror::Error)]
pub enum KeyMapError {
    #[error("give each key the letter that the keypad sends for it, like up=B,down=H,enter=E")]
    NoLetter,
    #[error("{0} is given twice; a letter stands for one key")]
    LetterTwice(char),
    #[error(transparent)]
    Name(#[from] BadKeyName),
}

impl KeyMap {
    pub(super) fn has(&self, key: &Key) -> bool {
        self.0.values().any(|other| other == key)
    }

    fn key(&self, byte: u8) -> Option<Key> {
        let letter = Some(byte.to_ascii_uppercase()).filter(u8::is_ascii_uppercase)?;
        self.0.get(&letter).cloned().or_else(|| char::from(letter).to_string().parse().ok())
    }
}

impl FromStr for KeyMap {
    type Err = KeyMapError;

    fn from_str(text: &str) -> Result<Self, KeyMapError> {
        let mut map = BTreeMap::new();
        if text.eq_ignore_ascii_case("none") {
            return Ok(Self(map));
        }
        for pair in text.split(',').map(str::trim).filter(|pair| !pair.is_empty()) {
            let (name, letter) = pair.split_once('=').ok_or(KeyMapError::NoLetter)?;
            let letter = match letter.trim().as_bytes() {
                [letter] if letter.is_ascii_alphabetic() => letter.to_ascii_uppercase(),
                _ => return Err(KeyMapError::NoLetter),
            };
            if map.insert(letter, name.trim().parse()?).is_some() {
                return Err(KeyMapError::LetterTwice(letter.into()));
            }
        }
        Ok(Self(map))
    }
}

#[cfg(test)]
mod tests {
    use super::KeyEvent::{Down, Tap, Up};
    use super::*;

    #[test]
    fn a_keypad_that_stops_reporting_releases_holds_no_key_any_more() {
        let events = Letters::new("up=B".parse().unwrap()).decode(b"BBbBBB").keys;
        assert_eq!(events, [Tap, Tap, Up, Down, Up, Tap, Tap].map(|event| event(Key::Up)));
    }
}
