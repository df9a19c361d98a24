//! Word wrap. textwrap chooses the breaks, among words that are measured in cells.

use std::ops::Range;

use textwrap::core::Fragment;
use textwrap::wrap_algorithms::wrap_first_fit;

use super::cell_string::CellString;
use crate::text::cell::script;

/// No row of Japanese or Chinese begins with one of these.
const NEVER_FIRST: &str = "、。，．・：；！？）」』】ーゃゅょっャュョッ";

/// A word, or as much of one as fits in a row, and the spaces after it.
#[derive(Debug)]
struct Word {
    cells: Range<usize>,
    spaces: usize,
}

impl Fragment for Word {
    fn width(&self) -> f64 {
        self.cells.len() as f64
    }

    fn whitespace_width(&self) -> f64 {
        self.spaces as f64
    }

    fn penalty_width(&self) -> f64 {
        0.0
    }
}

/// The cells of the first `most` rows that `line` breaks into. A blank line is one row.
pub fn breaks(line: &CellString, cols: usize, most: usize) -> Vec<Range<usize>> {
    let cols = cols.max(1);
    let words: Vec<Word> = words(line, cols).take(most.saturating_mul(cols)).collect();
    let span = |words: &[Word]| match (words.first(), words.last()) {
        (Some(first), Some(last)) => first.cells.start..last.cells.end,
        _ => 0..0,
    };
    wrap_first_fit(&words, &[cols as f64]).into_iter().take(most).map(span).collect()
}

/// Whether a row can break before the cell `end` with no word cut.
fn ends_word(line: &CellString, end: usize) -> bool {
    let is_before_space = || line.breaks_words(end) && !line.breaks_words(end - 1);
    // Japanese and Chinese have no spaces, and break between any two characters.
    let is_unspaced = |c: char| (script::is_han(c) || script::is_kana(c)) && !NEVER_FIRST.contains(c);
    end == line.width() || is_before_space() || (line.is_left_half(end) && is_unspaced(line.base(end)))
}

/// Whether wrapping `line` would have to cut through a word.
pub fn cuts_word(line: &CellString, cols: usize) -> bool {
    words(line, cols.max(1)).any(|word| !ends_word(line, word.cells.end))
}

/// An indent is part of the first word.
fn words(line: &CellString, cols: usize) -> impl Iterator<Item = Word> {
    let width = line.width();
    let is_space = move |index| line.breaks_words(index);
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next;
        if start == width {
            return None;
        }
        let limit = width.min(start.saturating_add(cols));
        let ends_character = |&end: &usize| !line.continues(end);
        let word_end = (start + 1..=limit).find(|&end| ends_word(line, end));
        let end = word_end.or_else(|| (start + 1..=limit).rfind(ends_character)).unwrap_or(limit);
        next = (end..width).find(|&index| !is_space(index)).unwrap_or(width);
        Some(Word { cells: start..end, spaces: next - end })
    })
}
