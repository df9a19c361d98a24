//! What an I²C address is likely to be, from the profiles' `[[probe]]` tables. An address alone never identifies a chip.

use super::probe_hint::{Likelihood, ProbeHint};
use super::profiles;
use crate::hardware::bus::Address;
use crate::text::printable;

#[derive(Debug)]
pub struct Guess {
    pub what: String,
    pub likelihood: Likelihood,
    /// The profiles to try, in order. The first does no harm to a display that needs another.
    pub modules: Vec<String>,
    /// The light chip that the first also writes to.
    pub light: Option<Address>,
    pub notes: Vec<String>,
}

struct Suggestion {
    module: String,
    about: String,
    hint: ProbeHint,
}

/// What may be at `address`. `others` are all that answer on its bus.
pub fn guess(address: Address, others: &[Address]) -> Guess {
    let mut suggestions = Vec::new();
    for profile in profiles() {
        if let Some(hint) = profile.probe.iter().find(|hint| hint.fits(address, others)) {
            let about = profile.about();
            suggestions.push(Suggestion { hint: hint.clone(), module: profile.name, about });
        }
    }
    suggestions.sort_by_key(|suggestion| suggestion.hint.order);
    let Some(first) = suggestions.first() else {
        let what = other_chip(address).into();
        return Guess { what, likelihood: Likelihood::Unlikely, modules: Vec::new(), light: None, notes: Vec::new() };
    };
    let what = suggestions.iter().find_map(|suggestion| suggestion.hint.what.as_ref());
    Guess {
        what: printable(what.unwrap_or(&first.about)),
        likelihood: first.hint.likelihood,
        light: first.hint.light.and_then(Address::new),
        notes: suggestions.iter().filter_map(|suggestion| suggestion.hint.note.clone()).collect(),
        modules: suggestions.into_iter().map(|suggestion| suggestion.module).collect(),
    }
}

/// What is usually at an address where no display is.
fn other_chip(address: Address) -> &'static str {
    match address.get() {
        0x2d | 0x30 | 0x6b => "perhaps a display's backlight chip",
        0x60..=0x67 => "a display's backlight chip, or an MCP4725 for --contrast-control",
        0x50..=0x57 => "an EEPROM",
        0x68 => "a clock or a motion sensor",
        _ => "not a display",
    }
}
