//! What a template sets at its top level: how often it is rendered, and the settings of its page.

use std::collections::BTreeMap;
use std::time::Duration;

use minijinja::machinery::Token;
use minijinja::{State, Value};

use super::display::Display;
use super::fault::Fault;
use super::scope::{TIME_RANGE, seconds};
use super::tags::{self, Word};
use crate::base::grid::FontList;

const EVERY: &str = "every";
pub const FONT: &str = "font";
const OVERFLOW: &str = "overflow";
const PRIORITY: &str = "priority";

const FONTS_EXPECTED: &str =
    "one or more of 6x8, 8x16, 12x16, 12x24, 16x32 and 24x48, for the rows from the top; the first must fit the glass";

/// A file of the page. Values are checked here, since a fault must be found before there is a mount to refuse it.
struct PageSetting {
    name: &'static str,
    accepts: fn(&str) -> bool,
    expected: &'static str,
}

const PAGE_SETTINGS: [PageSetting; 5] = [
    PageSetting { name: PRIORITY, accepts: |text| text.parse::<i32>().is_ok(), expected: "a whole number" },
    PageSetting {
        name: "duration_ms",
        accepts: |text| text.parse::<u32>().is_ok_and(|millis| millis > 0),
        expected: "a whole number of milliseconds, from 1",
    },
    PageSetting {
        name: "ttl_ms",
        accepts: |text| text.parse::<u32>().is_ok(),
        expected: "a whole number of milliseconds",
    },
    PageSetting {
        name: OVERFLOW,
        accepts: |text| ["scroll", "clip", "wrap"].contains(&text),
        expected: "'scroll', 'clip' or 'wrap'",
    },
    // Whether a position is valid depends on the display.
    PageSetting { name: "cursor", accepts: |text| !text.contains('\n'), expected: "'ROW COL STYLE'" },
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub every: Duration,
    /// `None` on a character display too.
    pub fonts: Option<FontList>,
    /// By the name of the page's file.
    pub of_page: BTreeMap<&'static str, String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { every: Duration::from_secs(1), fonts: None, of_page: BTreeMap::new() }
    }
}

impl Settings {
    /// Those that a rendering has left in `state`, and a fault for each that is not valid.
    pub fn from_state(state: &State<'_, '_>, display: Display) -> (Self, Vec<Fault>) {
        let lookup = |name: &str| state.lookup(name).filter(|value| !value.is_undefined());
        let mut faults = Vec::new();
        let mut refuse =
            |name, value: &Value, expected| faults.push(Fault::Setting { name, value: format!("{value:?}"), expected });
        let mut settings = Self::default();
        if let Some(value) = lookup(EVERY) {
            match seconds(&value) {
                Some(every) => settings.every = every,
                None => refuse(EVERY, &value, TIME_RANGE),
            }
        }
        if let Some(value) = lookup(FONT).filter(|_| display.pixels.is_some()) {
            match display.parse_fonts(&value.to_string()) {
                Some(fonts) => settings.fonts = Some(fonts),
                None => refuse(FONT, &value, FONTS_EXPECTED),
            }
        }
        for PageSetting { name, accepts, expected } in PAGE_SETTINGS {
            let Some(value) = lookup(name) else { continue };
            let text = value.to_string();
            if accepts(&text) {
                settings.of_page.insert(name, text);
            } else {
                refuse(name, &value, expected);
            }
        }
        (settings, faults)
    }

    pub fn wraps(&self) -> bool {
        self.of_page.get(OVERFLOW).is_some_and(|overflow| overflow == "wrap")
    }

    pub fn priority(&self) -> i32 {
        self.of_page.get(PRIORITY).and_then(|priority| priority.parse().ok()).unwrap_or(0)
    }
}

/// Where a template sets a name.
pub struct Assignment {
    /// Of the first `set`.
    pub line: usize,
    /// Whether no `set` of it uses another name, so that no source can be to blame for its value.
    pub is_constant: bool,
}

pub fn assignments(words: &[Word<'_>]) -> BTreeMap<String, Assignment> {
    let mut assignments = BTreeMap::new();
    for tag in tags::pieces(words) {
        let is_constant = matches!(tag, [_, _, _, assign, value @ ..]
            if matches!(assign.token, Token::Assign) && value.iter().all(|word| word.name().is_none()));
        for word in tags::assigned(tag) {
            let first = Assignment { line: word.line(), is_constant };
            assignments.entry(word.name().unwrap_or_default().into()).or_insert(first).is_constant &= is_constant;
        }
    }
    assignments
}

/// Whether the priority is worked out, or set after a condition, rather than a plain number.
pub fn priority_may_change(words: &[Word<'_>]) -> bool {
    let mut is_after_condition = false;
    for piece in tags::pieces(words) {
        match piece {
            [_, keyword, ..] if keyword.is("if") => is_after_condition = true,
            [_, set, name, value @ ..] if set.is("set") && name.is(PRIORITY) => {
                let is_plain = |word: &Word<'_>| {
                    matches!(word.token, Token::Assign | Token::Minus | Token::Int(_) | Token::BlockEnd)
                };
                if is_after_condition || !value.iter().all(is_plain) {
                    return true;
                }
            }
            _ => {}
        }
    }
    false
}
