//! Keeps the text of others from acting on the display.

use crate::base::grid::DotMatrix;
use crate::text::{Charset, Rom, Text};

/// More characters than anyone waits to see scroll by.
const LONGEST: usize = 1024;

/// `text` without line ends, tabs, glyph slots and escape sequences.
pub(super) fn plain(text: &str) -> String {
    let inert = |c: char| match c {
        '\t' | '\n' | '\r' => Some(' '),
        '\0'..='\x08' | '\u{e000}'..='\u{e0ff}' => None,
        _ => Some(c),
    };
    let text: String = text.chars().take(LONGEST).filter_map(inert).collect();
    // A row reads back the same on every ROM.
    Text::parse(&text, &Charset::new(Rom::A00, DotMatrix::default())).as_str().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_text_cannot_act_on_the_display() {
        assert_eq!(plain("a\tb\nc\x1b[31md\x1b[2J\x01\x0c\u{e041}e\u{301}"), "a b cdé");
    }
}
