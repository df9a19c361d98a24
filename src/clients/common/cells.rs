//! Text of others that a client lays out itself: what of it shows, and how many cells that takes.

use unicode_segmentation::UnicodeSegmentation;

use crate::base::grid::{DotMatrix, Glyphs};
use crate::text::{Alphabets, Charset, Rom, SlotBudget, Text};

/// More characters than anyone waits to see scroll by, and far fewer than a row may hold.
const LONGEST: usize = 1024;

/// `text` without what would act on the display: line ends, tabs, glyph slots and escape sequences.
pub fn plain(text: &str) -> String {
    let inert = |c: char| match c {
        '\t' | '\n' | '\r' => Some(' '),
        '\0'..='\x08' | '\u{e000}'..='\u{e0ff}' => None,
        _ => Some(c),
    };
    let text: String = text.chars().take(LONGEST).filter_map(inert).collect();
    parse(&text).as_str().to_owned()
}

/// The cells that [`plain`] text takes, trailing spaces included.
pub fn width(text: &str) -> usize {
    if text.is_ascii() {
        return text.len();
    }
    let trimmed = text.trim_end_matches(' ');
    parse(trimmed).width() + text.len() - trimmed.len()
}

/// The same, or more if that is what it takes when it is romanised for want of slots.
pub fn greatest_width(text: &str) -> usize {
    let no_slots = SlotBudget { slots: 0, pinned: &Glyphs::default() };
    let romanised = Alphabets::default().choose([&parse(text)], &charset(), LONGEST, no_slots);
    romanised.iter().map(Text::width).fold(width(text), usize::max)
}

/// As much of the start of [`plain`] text as is sure to fit in `cols` cells.
pub fn cut(text: &str, cols: usize) -> &str {
    let end = text.grapheme_indices(true).nth(cols).map_or(text.len(), |(end, _)| end);
    let mut start = &text[..end];
    while greatest_width(start) > cols {
        let last = start.grapheme_indices(true).next_back().map_or(0, |(last, _)| last);
        start = &start[..last];
    }
    start
}

fn parse(text: &str) -> Text {
    Text::parse(text, &charset())
}

/// The commonest ROM. Any other takes as many cells, but for rare stand-ins.
fn charset() -> Charset {
    Charset::new(Rom::A00, DotMatrix::default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_text_cannot_act_on_the_display() {
        assert_eq!(plain("a\tb\nc\x1b[31md\x1b[2J\x01\x0c\u{e041}e\u{301}"), "a b cdé");
    }

    #[test]
    fn text_is_cut_by_cells_and_never_inside_a_character() {
        assert_eq!(cut("Café guests", 4), "Café");
        assert_eq!(cut("21℃", 3), "21");
        assert_eq!(cut("👩‍🔧👩‍🔧", 1), "👩‍🔧");
        assert_eq!(cut("Пожалуйста", 7), "Пожалу");
        assert_eq!(width("21℃ "), 5);
    }
}
