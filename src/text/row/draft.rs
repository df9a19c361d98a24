//! Parses a long line piece by piece as it is written, so that the write which ends it costs no more than the others.

use super::Text;
use crate::text::cell::clean;
use crate::text::charset::Charset;

/// So many bytes are quick enough to parse when the line ends.
const SHORT: usize = 1024;

/// The start of a line, parsed. Every `line` that it is given must begin with the one before.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    start: Text,
    /// The bytes of the line that `start` stands for.
    length: usize,
}

impl Draft {
    /// For a line that begins with `text`, as that reads back.
    pub fn continuing(text: &Text) -> Self {
        Self { start: text.clone(), length: text.as_str().len() }
    }

    /// More of the line has come.
    pub fn advance(&mut self, line: &str, charset: &Charset) {
        if line.len() - self.length > SHORT {
            self.parse_settled(line, charset);
        }
    }

    fn parse_settled(&mut self, line: &str, charset: &Charset) {
        let end = self.length + clean::settled_length(&line[self.length..]);
        *self = Self { start: self.text(&line[..end], charset), length: end };
    }

    /// What [`Text::parse`] gives for `line`.
    pub fn text(&self, line: &str, charset: &Charset) -> Text {
        if self.length == 0 {
            Text::parse(line, charset)
        } else {
            self.start.followed_by(&line[self.length..], charset)
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::text::row::tests::{awkward, charset};
    use crate::text::seeded;

    fn in_pieces(pieces: &[String], charset: &Charset) -> Text {
        let (mut draft, mut line) = (Draft::default(), String::new());
        for piece in pieces {
            line += piece;
            draft.parse_settled(&line, charset);
        }
        draft.text(&line, charset)
    }

    #[test]
    fn only_what_has_come_since_the_last_long_piece_is_left_for_the_end() {
        let charset = charset();
        for unit in ["e\u{301}", "क्षि", "🇩", "\x01", "\t", "\x1b[1mé\x1b[0m", "👩\u{200d}"] {
            let (mut draft, line) = (Draft::default(), unit.repeat(2000));
            draft.advance(&line, &charset);
            assert!(line.len() - draft.length < unit.len(), "{unit:?}");
            assert_eq!(draft.text(&line, &charset), Text::parse(&line, &charset), "{unit:?}");
        }
    }

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn pieces_give_what_the_whole_gives(pieces in prop::collection::vec(awkward(), 1..4)) {
            let charset = charset();
            prop_assert_eq!(in_pieces(&pieces, &charset), Text::parse(&pieces.concat(), &charset));
        }

        #[test]
        fn characters_are_spelt_by_their_neighbours_in_later_pieces(
            pieces in prop::collection::vec("[1⅞₂周千の円เพa ]{0,8}", 1..4),
            indent in prop::sample::select(vec![0, 2030]),
        ) {
            let charset = charset();
            let pieces = [vec![" ".repeat(indent)], pieces].concat();
            prop_assert_eq!(in_pieces(&pieces, &charset), Text::parse(&pieces.concat(), &charset));
        }
    }
}
