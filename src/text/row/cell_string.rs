//! A string as it was written, indexed by the cells that it takes.

use std::ops::Range;

use super::layout::Part;
use super::styles::Styles;
use crate::base::grid::Style;
use crate::text::cell::clean::{self, SEPARATOR};
use crate::text::cell::{Cell, RIGHT_HALF, escapes};
use crate::text::charset::Charset;
use crate::text::romanise::spelling::{Neighbours, Speller};
use crate::text::romanise::{self, Romanised};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct CellString {
    source: String,
    /// Where in `source` each cell's grapheme starts. One that takes several cells is listed for each.
    starts: Vec<u32>,
    /// What the cells of characters that are spelt out show, and the right halves of wide ones. It ends with the last
    /// of those.
    letters: Vec<Option<char>>,
    styles: Styles,
    /// What tabs divide it into: one, two or three parts. Set by [`Self::finish`].
    parts: Vec<Part>,
}

/// A cell of some string, or a plain space.
pub type CellRef<'a> = Option<(&'a CellString, usize)>;

impl CellString {
    /// From text that is [`clean::visible`].
    pub fn parse(visible: &str, charset: &Charset) -> Self {
        if clean::is_plain(visible) {
            return Self { source: visible.into(), starts: (0..visible.len() as u32).collect(), ..Self::default() };
        }
        let mut string = Self::default();
        clean::graphemes(visible, |grapheme| string.push(grapheme));
        string.spell(charset);
        string
    }

    /// From the first `most_bytes` of text in a `line` with SGR escapes. Also gives the cleaned line with its escapes
    /// as they were written, and where the rest of the text starts in that.
    pub fn parse_styled(line: &str, most_bytes: usize, charset: &Charset) -> (Self, String, usize) {
        let mut string = Self::default();
        let mut cleaned = String::with_capacity(line.len());
        let mut rest_at = None;
        let mut style = Style::PLAIN;
        for run in escapes::runs(line) {
            let visible = clean::visible(run.text, charset.font());
            let room = if rest_at.is_some() { 0 } else { most_bytes.saturating_sub(string.source.len()) };
            let (shown, rest) = clean::split_at_grapheme(&visible, room);
            let start = string.source.len();
            clean::graphemes(shown, |grapheme| {
                string.set_style(style);
                string.push(grapheme);
            });
            cleaned.push_str(&string.source[start..]);
            if !rest.is_empty() {
                rest_at.get_or_insert(cleaned.len());
            }
            cleaned.extend([rest, run.escape]);
            if let Some(parameters) = run.parameters() {
                style.apply(parameters);
            }
        }
        string.spell(charset);
        let rest_at = rest_at.unwrap_or(cleaned.len());
        (string, cleaned, rest_at)
    }

    pub fn styles(&self) -> &Styles {
        &self.styles
    }

    /// Plain beyond its end.
    pub fn style(&self, index: usize) -> Style {
        self.starts.get(index).map_or(Style::PLAIN, |&start| self.styles.at(start))
    }

    /// For the cells that are appended next.
    fn set_style(&mut self, style: Style) {
        self.styles.set_from(self.source.len() as u32, style);
    }

    /// Without escapes.
    pub fn as_str(&self) -> &str {
        &self.source
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// The number of cells, trailing spaces aside.
    pub fn width(&self) -> usize {
        self.parts.last().map_or(0, |part| part.trimmed.end)
    }

    /// Appends one cell.
    fn push(&mut self, grapheme: &str) {
        let start = clean::append(&mut self.source, grapheme);
        self.starts.push(start as u32);
    }

    pub fn push_chars(&mut self, chars: impl IntoIterator<Item = char>) {
        for c in chars {
            self.push(c.encode_utf8(&mut [0; 4]));
        }
    }

    pub fn push_in_style(&mut self, c: char, style: Style) {
        self.set_style(style);
        self.push_chars([c]);
    }

    /// Appends one cell of `other`, as the character that it shows. Half of a wide character shows as a space.
    fn push_as_shown(&mut self, other: &Self, index: usize) {
        self.set_style(other.style(index));
        match other.letter(index) {
            _ if other.is_left_half(index) || other.is_right_half(index) => self.push(" "),
            Some(letter) => self.push_chars([letter]),
            None => self.push(other.grapheme(index)),
        }
    }

    /// The same for a copy that gets every cell: a wide character goes whole, with its left half.
    pub fn push_whole(&mut self, other: &Self, index: usize) {
        if other.is_left_half(index) {
            self.push_cells(other, index..index + 2);
        } else if !other.is_right_half(index) {
            self.push_as_shown(other, index);
        }
    }

    /// Spells out its characters, which have one cell each so far.
    fn spell(&mut self, charset: &Charset) {
        let starts = std::mem::take(&mut self.starts);
        let mut speller = Speller::new(charset, &self.source);
        let mut before = None;
        let mut spelling = String::new();
        for (index, &start) in starts.iter().enumerate() {
            let end = starts.get(index + 1).map_or(self.source.len(), |&end| end as usize);
            let grapheme = self.source[start as usize..end].trim_end_matches(SEPARATOR);
            spelling.clear();
            speller.spell(grapheme, Neighbours { before, after: self.source[end..].chars().next() }, &mut spelling);
            if spelling.is_empty() {
                self.starts.push(start);
                if charset.is_wide(grapheme) {
                    self.letters.resize(self.starts.len(), None);
                    self.letters.push(Some(RIGHT_HALF));
                    self.starts.push(start);
                }
            } else {
                self.letters.resize(self.starts.len(), None);
                self.letters.extend(spelling.chars().map(Some));
                self.starts.resize(self.letters.len(), start);
            }
            before = grapheme.chars().next();
        }
    }

    /// Copies `cells` of `other`, which must be whole characters.
    pub fn push_cells(&mut self, other: &Self, cells: Range<usize>) {
        if cells.is_empty() {
            return;
        }
        let letters = other.letters.get(cells.start..cells.end.min(other.letters.len())).unwrap_or_default();
        if let Some(last) = letters.iter().rposition(Option::is_some) {
            self.letters.resize(self.starts.len(), None);
            self.letters.extend_from_slice(&letters[..=last]);
        }
        let first = other.grapheme(cells.start);
        let from = other.starts[cells.start];
        let to = other.starts[cells.end - 1] as usize + other.grapheme(cells.end - 1).len();
        self.set_style(other.style(cells.start));
        let start = clean::append(&mut self.source, first) as u32;
        for (offset, style) in other.styles.changes_between(from, to as u32) {
            self.styles.set_from(offset - from + start, style);
        }
        self.source.push_str(&other.source[from as usize + first.len()..to]);
        self.starts.extend(other.starts[cells].iter().map(|old| old - from + start));
    }

    /// Copies any `cells` of `other`. What is left of a character that they cut through stays as it showed.
    pub fn push_cut(&mut self, other: &Self, cells: Range<usize>) {
        let start = cells.clone().find(|&index| !other.continues(index)).unwrap_or(cells.end);
        let end = (start..=cells.end).rfind(|&index| !other.continues(index)).unwrap_or(start);
        for index in cells.start..start {
            self.push_as_shown(other, index);
        }
        self.push_cells(other, start..end);
        for index in end..cells.end {
            self.push_as_shown(other, index);
        }
    }

    /// The same string, spelt for `charset`.
    pub fn respelt(&self, charset: &Charset) -> Self {
        let mut new = Self {
            source: self.source.clone(),
            starts: self.starts.clone(),
            styles: self.styles.clone(),
            ..Self::default()
        };
        new.starts.dedup();
        new.spell(charset);
        new
    }

    /// The same string in Latin letters. `fixed_cols` is the width of the glass, if its cells must keep their columns.
    pub fn romanised(&self, fixed_cols: Option<usize>) -> Self {
        let chars: Vec<char> = (0..self.len()).map(|index| self.base(index)).collect();
        let mut new = Self::default();
        let mut word_start = 0;
        for cell in romanise::romanise(&chars, fixed_cols) {
            match cell {
                Romanised::Kept(index) => {
                    new.push_whole(self, index);
                    word_start = index + 1;
                }
                Romanised::Letter(letter) => new.push_in_style(letter, self.style(word_start)),
            }
        }
        new.finish()
    }

    /// A string of cells from others. A character stays as written if it keeps all its cells.
    pub fn gather(mut cells: &[CellRef]) -> Self {
        let mut new = Self::default();
        while let Some(&first) = cells.first() {
            let Some((string, index)) = first else {
                new.push_in_style(' ', Style::PLAIN);
                cells = &cells[1..];
                continue;
            };
            let character = string.character(index);
            let is_at =
                |cell: &CellRef, index| cell.is_some_and(|cell| std::ptr::eq(cell.0, string) && cell.1 == index);
            let present = cells.iter().zip(character.clone()).take_while(|&(cell, index)| is_at(cell, index)).count();
            if present == character.len() {
                new.push_cells(string, character);
                cells = &cells[present..];
            } else {
                new.push_as_shown(string, index);
                cells = &cells[1..];
            }
        }
        new
    }

    /// Notes which of the parts are read from right to left.
    pub fn with_directions(mut self, right_to_left: &[bool]) -> Self {
        for (part, &right_to_left) in self.parts.iter_mut().zip(right_to_left) {
            part.right_to_left = right_to_left;
        }
        self
    }

    pub fn replace_tabs_with_spaces(&mut self) {
        self.source = self.source.replace('\t', " ");
    }

    /// Finds the parts, once nothing more will be appended.
    pub fn finish(mut self) -> Self {
        if !self.starts.is_empty() {
            let mut ends: Vec<usize> =
                self.source.match_indices('\t').take(3).map(|(at, _)| self.cell_at(at)).collect();
            if ends.len() > 2 {
                ends.clear();
            }
            ends.push(self.len());
            let mut start = 0;
            for end in ends {
                let last = (start..end).rfind(|&index| !self.is_space(index));
                self.parts.push(Part {
                    cells: start..end,
                    trimmed: start..last.map_or(start, |last| last + 1),
                    right_to_left: false,
                });
                start = end + 1;
            }
        }
        self.source.shrink_to_fit();
        self.starts.shrink_to_fit();
        self.letters.shrink_to_fit();
        self
    }

    pub fn cell_refs(&self, cells: Range<usize>) -> impl Iterator<Item = CellRef<'_>> {
        cells.map(|index| self.cell_ref(index))
    }

    pub fn cell_ref(&self, index: usize) -> CellRef<'_> {
        let is_plain_space = index >= self.len() || (self.is_space(index) && !self.style(index).marks_spaces());
        (!is_plain_space).then_some((self, index))
    }

    pub fn is_left_half(&self, index: usize) -> bool {
        self.is_right_half(index + 1)
    }

    pub fn is_right_half(&self, index: usize) -> bool {
        self.letter(index) == Some(RIGHT_HALF)
    }

    pub fn is_space(&self, index: usize) -> bool {
        self.breaks_words(index) && matches!(self.grapheme(index), " " | "\t")
    }

    /// Whether it shows as a space, as the one between two syllables in a spelling does too.
    pub fn breaks_words(&self, index: usize) -> bool {
        match self.letter(index) {
            Some(letter) => letter == ' ',
            None => matches!(self.source.as_bytes()[self.starts[index] as usize], b' ' | b'\t'),
        }
    }

    /// Whether this cell belongs to the same character as the one before it.
    pub fn continues(&self, index: usize) -> bool {
        index > 0 && self.starts.get(index) == Some(&self.starts[index - 1])
    }

    fn grapheme(&self, index: usize) -> &str {
        let start = self.starts[index];
        let next = self.starts[index..].iter().find(|&&other| other != start);
        let end = next.map_or(self.source.len(), |&end| end as usize);
        self.source[start as usize..end].trim_end_matches(SEPARATOR)
    }

    pub fn cell(&self, index: usize) -> Cell {
        match (self.letter(index), self.grapheme(index)) {
            (Some(letter), _) => Cell::of(letter),
            (None, "\t") => Cell::SPACE,
            (None, grapheme) => Cell::new(grapheme),
        }
    }

    /// The character in a cell, without its marks.
    pub fn base(&self, index: usize) -> char {
        self.letter(index).or_else(|| self.source[self.starts[index] as usize..].chars().next()).unwrap_or(' ')
    }

    /// The first `most` different characters in its cells.
    pub fn distinct_characters(&self, most: usize) -> Vec<char> {
        let mut found: Vec<char> = Vec::new();
        for c in (0..self.len()).map(|index| self.base(index)) {
            if let Err(place) = found.binary_search(&c) {
                found.insert(place, c);
                if found.len() == most {
                    break;
                }
            }
        }
        found
    }

    fn letter(&self, index: usize) -> Option<char> {
        *self.letters.get(index)?
    }

    /// All the cells of the character that has this one.
    fn character(&self, index: usize) -> Range<usize> {
        let start = (0..=index).rfind(|&index| !self.continues(index)).unwrap_or(0);
        let end = (index + 1..self.len()).find(|&index| !self.continues(index)).unwrap_or(self.len());
        start..end
    }

    /// The first cell that starts at or after byte `offset`.
    fn cell_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| (start as usize) < offset)
    }
}
