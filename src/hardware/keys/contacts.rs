//! Which button or knob is on which line, as in `up=5,enter=13:high,knob=17+27/2`.

use std::str::FromStr;

use crate::base::key::{BadKeyName, Key};
use crate::hardware::bus::{InputLine, LineName};

/// The kernel's `GPIO_V2_LINES_MAX`.
const MAX_LINES: usize = 64;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contacts {
    /// In a word of levels, bit n stands for `lines[n]`.
    lines: Vec<InputLine>,
    pub(super) buttons: Vec<Button>,
    pub(super) knobs: Vec<Knob>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Button {
    pub key: Key,
    pub bit: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Knob {
    /// Of contacts A and B.
    pub bits: [usize; 2],
    pub transitions_a_detent: i8,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ContactsError {
    #[error("name each button and its line, like up=5,down=6,enter=13")]
    NotAPair,
    #[error(transparent)]
    KeyName(#[from] BadKeyName),
    #[error("{0:?} is no line; give a number or a name, with :high after it if a press makes it high")]
    NotALine(String),
    #[error("a knob has two lines, like knob=17+27, and a button has one")]
    WrongLineCount,
    #[error("a knob has 4 or 2 transitions a detent, like knob=17+27/2")]
    Transitions,
    #[error("pin {0} is given twice; give each contact its own")]
    UsedTwice(LineName),
    #[error("one source has at most {MAX_LINES} lines")]
    TooMany,
}

impl Contacts {
    pub fn lines(&self) -> &[InputLine] {
        &self.lines
    }

    pub fn has_knob(&self) -> bool {
        !self.knobs.is_empty()
    }

    /// The same contacts, where several names may turn out to mean one line.
    pub fn with_lines_renamed(mut self, rename: fn(&LineName) -> LineName) -> Result<Self, ContactsError> {
        for line in std::mem::take(&mut self.lines) {
            self.add_line(InputLine { name: rename(&line.name), ..line })?;
        }
        Ok(self)
    }

    /// Buttons that are pressed low, on lines counted from 0.
    pub(super) fn in_a_row(keys: impl IntoIterator<Item = Key>) -> Self {
        let mut contacts = Self::default();
        for (bit, key) in keys.into_iter().enumerate() {
            contacts.lines.push(InputLine { name: LineName::Offset(bit as u32), active_high: false });
            contacts.buttons.push(Button { key, bit });
        }
        contacts
    }

    /// Which contacts are closed, given which lines are high.
    pub(super) fn closed(&self, levels: u64) -> u64 {
        let active_low: u64 = self.lines.iter().enumerate().map(|(n, line)| u64::from(!line.active_high) << n).sum();
        levels ^ active_low
    }

    pub(super) fn has_back_button(&self) -> bool {
        self.buttons.iter().any(|button| button.key == Key::Back)
    }

    fn add_knob(&mut self, text: &str) -> Result<(), ContactsError> {
        let (lines, transitions) = text.split_once('/').unwrap_or((text, "4"));
        let transitions_a_detent = match transitions.trim() {
            "4" => 4,
            "2" => 2,
            _ => return Err(ContactsError::Transitions),
        };
        let (a, b) = lines.split_once('+').ok_or(ContactsError::WrongLineCount)?;
        let bits = [self.add_line(parse_line(a)?)?, self.add_line(parse_line(b)?)?];
        self.knobs.push(Knob { bits, transitions_a_detent });
        Ok(())
    }

    /// Returns its bit.
    fn add_line(&mut self, line: InputLine) -> Result<usize, ContactsError> {
        if self.lines.iter().any(|other| other.name.is_same(&line.name)) {
            return Err(ContactsError::UsedTwice(line.name));
        }
        if self.lines.len() == MAX_LINES {
            return Err(ContactsError::TooMany);
        }
        self.lines.push(line);
        Ok(self.lines.len() - 1)
    }
}

impl FromStr for Contacts {
    type Err = ContactsError;

    fn from_str(text: &str) -> Result<Self, ContactsError> {
        let mut contacts = Self::default();
        for item in text.split(',').filter(|item| !item.trim().is_empty()) {
            let (name, lines) = item.split_once('=').ok_or(ContactsError::NotAPair)?;
            if name.trim().eq_ignore_ascii_case("knob") {
                contacts.add_knob(lines)?;
            } else {
                let key = name.trim().parse()?;
                let bit = contacts.add_line(parse_line(lines)?)?;
                contacts.buttons.push(Button { key, bit });
            }
        }
        if contacts.lines.is_empty() {
            return Err(ContactsError::NotAPair);
        }
        Ok(contacts)
    }
}

fn parse_line(text: &str) -> Result<InputLine, ContactsError> {
    if text.contains('+') {
        return Err(ContactsError::WrongLineCount);
    }
    let not_a_line = || ContactsError::NotALine(text.trim().into());
    let (name, level) = text.split_once(':').unwrap_or((text, "low"));
    let active_high = match level.trim().to_lowercase().as_str() {
        "high" => true,
        "low" => false,
        _ => return Err(not_a_line()),
    };
    let name = name.trim();
    let is_name = name.contains(char::is_alphabetic) && !name.contains('=');
    let name = match name.parse() {
        Ok(offset) => LineName::Offset(offset),
        Err(_) if is_name => LineName::Named(name.into()),
        Err(_) => return Err(not_a_line()),
    };
    Ok(InputLine { name, active_high })
}
