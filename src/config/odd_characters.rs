//! Characters that come with text from a web page or a word processor, and pass for plain ones or for nothing.

use std::fmt;

/// It prints as its name and its code.
#[derive(Clone, Copy, Debug)]
pub struct OddCharacter {
    character: char,
    name: &'static str,
    /// What was meant, if anything was.
    plain: Option<&'static str>,
}

impl OddCharacter {
    pub fn disguised(character: char) -> Option<Self> {
        let (name, plain) = match character {
            '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a no-break space", Some("an ordinary space")),
            _ if character.is_whitespace() && !character.is_ascii() => ("an unusual space", Some("an ordinary space")),
            '\u{feff}' => ("a byte-order mark", None),
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => {
                ("an invisible character", None)
            }
            '\u{2018}'..='\u{201f}' | '«' | '»' => ("a typographic quote", Some("a straight one, \"")),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", Some("a hyphen, -")),
            '\u{ff01}'..='\u{ff5e}' => ("a full-width character", Some("the ASCII one")),
            _ => return None,
        };
        Some(Self { character, name, plain })
    }

    pub fn cure(self) -> String {
        self.plain.map_or_else(|| "delete it".into(), |plain| format!("replace it with {plain}"))
    }
}

impl fmt::Display for OddCharacter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (U+{:04X})", self.name, u32::from(self.character))
    }
}

/// The first in a line of TOML that is in no string or comment, and its column, counted from 1.
pub fn first_outside_strings(line: &str) -> Option<(usize, OddCharacter)> {
    let mut open_quote = None;
    let mut is_escaped = false;
    // A string that is never closed may have been meant to end at a typographic quote.
    let mut first_in_string = None;
    for (column, character) in (1..).zip(line.chars()) {
        let odd = OddCharacter::disguised(character).map(|odd| (column, odd));
        match (open_quote, character) {
            (None, '#') => break,
            (None, '"' | '\'') => open_quote = Some(character),
            (None, _) if odd.is_some() => return odd,
            (Some(quote), _) if character == quote && !is_escaped => (open_quote, first_in_string) = (None, None),
            _ => first_in_string = first_in_string.or(odd),
        }
        is_escaped = open_quote == Some('"') && character == '\\' && !is_escaped;
    }
    first_in_string
}
