//! Entering text with three buttons. The cell after the text is the wheel: `up` and `down` turn it through the
//! characters, "done" and "delete".

use super::event::Progress;
use super::field::Field;
use super::plain::plain;
use crate::base::key::Key;

const DONE: char = '↵';
const DELETE: char = '←';

#[derive(Clone, Debug)]
pub struct TextField {
    pub value: String,
    /// The characters on offer, in the order in which `up` brings them.
    pub alphabet: String,
    pub min_length: usize,
    pub max_length: usize,
    /// Shows in place of each character, as for a password.
    pub mask: Option<char>,
}

impl TextField {
    pub(super) fn shown(&self) -> String {
        self.value.chars().map(|c| self.mask.unwrap_or(c)).collect()
    }
}

#[derive(Clone, Copy)]
enum Choice {
    Done,
    Character(char),
    Delete,
}

impl Choice {
    fn sign(self) -> char {
        match self {
            Self::Done => DONE,
            Self::Character(c) => c,
            Self::Delete => DELETE,
        }
    }
}

pub(super) struct TextEditor {
    rules: TextField,
    text: Vec<char>,
    /// An index of `text`, or its length while the cursor is on the wheel.
    cursor: usize,
    /// An index of [`Self::choices`].
    wheel: usize,
}

impl TextEditor {
    /// It starts on "done", so that one press accepts the old value.
    pub fn new(field: &TextField) -> Self {
        let text: Vec<char> = field.value.chars().collect();
        Self { rules: field.clone(), cursor: text.len(), text, wheel: 0 }
    }

    pub fn value(&self) -> String {
        self.text.iter().collect()
    }

    pub fn press(&mut self, key: &Key) -> Progress {
        let is_on_wheel = self.cursor == self.text.len();
        match key {
            Key::Back => return Progress::Cancelled,
            Key::Left if self.cursor == 0 => return Progress::Cancelled,
            Key::Left => {
                self.cursor -= 1;
                self.wheel = 0;
            }
            Key::Up | Key::Down if is_on_wheel => self.wheel = turn(self.wheel, self.choices().len(), key),
            Key::Up | Key::Down => self.change_character(key),
            Key::Enter | Key::Right if is_on_wheel => return self.take_choice(key),
            Key::Enter | Key::Right => self.cursor += 1,
            Key::Other(_) => {}
        }
        Progress::Editing
    }

    pub fn field(&self) -> Field {
        let masked = |part: &[char]| -> String { part.iter().map(|&c| self.rules.mask.unwrap_or(c)).collect() };
        let after = masked(self.text.get(self.cursor + 1..).unwrap_or_default());
        Field {
            before: plain(&masked(&self.text[..self.cursor])),
            current: plain(&self.at_cursor().to_string()),
            after: plain(&after),
        }
    }

    /// The character at the cursor, after those that `down` brings and before those that `up` does.
    pub fn wheel(&self) -> Field {
        let is_on_wheel = self.cursor == self.text.len();
        let mut signs: Vec<char> = if is_on_wheel {
            self.choices().into_iter().map(Choice::sign).collect()
        } else {
            self.rules.alphabet.chars().collect()
        };
        let current = self.at_cursor();
        if let Some(index) = signs.iter().position(|&sign| sign == current) {
            signs.rotate_left(index);
            signs.remove(0);
        }
        let (after, before) = signs.split_at(signs.len().div_ceil(2));
        let text = |signs: &[char]| plain(&String::from_iter(signs));
        Field { before: text(before), current: text(&[current]), after: text(after) }
    }

    fn at_cursor(&self) -> char {
        self.text.get(self.cursor).copied().unwrap_or_else(|| self.choice().sign())
    }

    /// Only what the limits on the length allow.
    fn choices(&self) -> Vec<Choice> {
        let mut choices = Vec::new();
        if self.text.len() >= self.rules.min_length {
            choices.push(Choice::Done);
        }
        if self.text.len() < self.rules.max_length {
            choices.extend(self.rules.alphabet.chars().map(Choice::Character));
        }
        if !self.text.is_empty() {
            choices.push(Choice::Delete);
        }
        choices
    }

    fn choice(&self) -> Choice {
        self.choices().get(self.wheel).copied().unwrap_or(Choice::Done)
    }

    fn take_choice(&mut self, key: &Key) -> Progress {
        match self.choice() {
            Choice::Done if key == &Key::Enter => return Progress::Confirmed,
            Choice::Character(c) => {
                self.text.push(c);
                self.wheel = 0;
            }
            Choice::Delete if key == &Key::Enter => {
                self.text.pop();
                // It stays on "delete", for the next character.
                self.wheel = if self.text.is_empty() { 0 } else { self.choices().len() - 1 };
            }
            Choice::Done | Choice::Delete => {}
        }
        self.cursor = self.text.len();
        Progress::Editing
    }

    fn change_character(&mut self, key: &Key) {
        let alphabet: Vec<char> = self.rules.alphabet.chars().collect();
        let old = alphabet.iter().position(|&c| c == self.text[self.cursor]);
        let new = old.map_or(0, |old| turn(old, alphabet.len(), key));
        if let Some(&c) = alphabet.get(new) {
            self.text[self.cursor] = c;
        }
    }
}

/// The next place on a wheel of `count`.
fn turn(index: usize, count: usize, key: &Key) -> usize {
    let step = if key == &Key::Up { 1 } else { count.saturating_sub(1) };
    (index + step) % count.max(1)
}
