//! One row of text, kept as it was written and indexed by cell.

use std::ops::Range;
use std::sync::Arc;

use super::cell::{Cell, halves};
use super::clean::{self, SEPARATOR};
use super::face::Face;
use super::layout::Layout;

/// A row of cleaned text. Clones share their storage.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text(Arc<Row>);

#[derive(Debug, Default, PartialEq, Eq)]
struct Row {
    source: String,
    /// Where in `source` each cell's grapheme starts. One that takes two cells is listed twice.
    starts: Vec<u32>,
    /// What tabs divide the row into: one, two or three parts.
    parts: Vec<Part>,
}

/// The cells between two tabs, or between a tab and an end of the row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Part {
    pub cells: Range<usize>,
    /// The same cells without trailing spaces.
    pub trimmed: Range<usize>,
}

/// A cell of some row, or a space.
type Source<'a> = Option<(&'a Row, usize)>;

impl Text {
    /// Cleans and normalises `line`. The face decides which characters take two cells.
    pub fn parse(line: &str, face: &Face) -> Self {
        if line.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\t')) {
            return Row { source: line.into(), starts: (0..line.len() as u32).collect(), parts: Vec::new() }.finish();
        }
        let mut row = Row::default();
        clean::graphemes(line, face.font(), |grapheme| {
            row.push(grapheme, if halves(grapheme).is_some() && !face.has_shape(grapheme) { 2 } else { 1 });
        });
        row.finish()
    }

    /// One cell for each raw character code, spelt as [`Face::spell`] would.
    pub fn from_codes(codes: &[u8], face: &Face) -> Self {
        let mut row = Row::default();
        for &code in codes {
            row.push(face.character(code).encode_utf8(&mut [0; 4]), 1);
        }
        row.finish()
    }

    /// The text as it reads back. Parsing it gives the same cells.
    pub fn as_str(&self) -> &str {
        &self.0.source
    }

    /// The number of cells, trailing spaces aside. A tab counts as one.
    pub fn width(&self) -> usize {
        self.0.parts.last().map_or(0, |part| part.trimmed.end)
    }

    /// Whether there is nothing but spaces and tabs.
    pub fn is_blank(&self) -> bool {
        self.0.parts.iter().all(|part| part.trimmed.is_empty())
    }

    /// The steps it takes to bring the end of the text into view; 0 if nothing scrolls.
    pub fn overflow(&self, cols: usize) -> usize {
        Layout::new(&self.0.parts, cols).overflow()
    }

    /// The `cols` cells that show after `step` steps of scrolling.
    pub fn window(&self, cols: usize, step: usize) -> Vec<Cell> {
        let layout = Layout::new(&self.0.parts, cols);
        (0..cols).map(|col| layout.cell_at(col, step).map_or(Cell::SPACE, |index| self.0.cell(index))).collect()
    }

    /// This row with `patch` over the cells from `col`, clipped at `cols`. Tabs become the spaces that they showed as.
    pub fn overwrite(&self, col: usize, patch: &Self, cols: usize) -> Self {
        let (row, patch) = (&*self.0, &*patch.0);
        let mut cells: Vec<Source> = if row.parts.len() > 1 {
            let layout = Layout::new(&row.parts, cols);
            (0..cols).map(|col| layout.cell_at(col, 0).map(|index| (row, index))).collect()
        } else {
            row.sources(0..self.width()).collect()
        };
        cells.resize(cells.len().max(cols), None);
        for (cell, new) in cells.iter_mut().take(cols).skip(col).zip(patch.sources(0..patch.starts.len())) {
            *cell = new;
        }
        Row::gather(&cells)
    }

    /// Exactly `rows` rows, broken at spaces and at `\n`. The last takes all that is left, however long.
    pub fn wrap(text: &str, face: &Face, cols: usize, rows: usize) -> Vec<Self> {
        let mut wrapped = Vec::with_capacity(rows);
        let mut left_over = String::new();
        for line in text.lines() {
            let line = Self::parse(line, face);
            let mut start = 0;
            let mut placed = false;
            while !placed && wrapped.len() + 1 < rows {
                let end = line.break_after(start, cols);
                placed = end == line.width();
                // A line that needs no break keeps its tabs.
                wrapped.push(if start == 0 && placed { line.clone() } else { line.slice(start..end) });
                start = (end..line.width()).find(|&index| !line.0.is_space(index)).unwrap_or(line.width());
                placed |= start == line.width();
            }
            if !placed && !line.is_blank() {
                let rest = if start == 0 { line } else { line.slice(start..line.width()) };
                left_over.extend([if left_over.is_empty() { "" } else { " " }, rest.as_str()]);
            }
        }
        wrapped.push(Self::parse(&left_over, face));
        wrapped.resize(rows, Self::default());
        wrapped
    }

    /// Where a row that begins at cell `start` ends: at a space if possible, and else not inside a character.
    fn break_after(&self, start: usize, cols: usize) -> usize {
        let limit = start.saturating_add(cols);
        if self.width() <= limit {
            return self.width();
        }
        let last = |allowed: &dyn Fn(usize) -> bool| (start + 1..=limit).rev().find(|&end| allowed(end));
        last(&|end| self.0.is_space(end) && !self.0.is_space(end - 1))
            .or_else(|| last(&|end| !self.0.is_pair(end - 1)))
            .unwrap_or(limit)
    }

    fn slice(&self, cells: Range<usize>) -> Self {
        Row::gather(&self.0.sources(cells).collect::<Vec<_>>())
    }
}

impl Row {
    fn push(&mut self, grapheme: &str, cells: usize) {
        let start = clean::append(&mut self.source, grapheme);
        self.starts.extend(std::iter::repeat_n(start as u32, cells));
    }

    /// A row of cells from other rows, without trailing spaces. A character stays as written if it keeps both halves.
    fn gather(mut cells: &[Source]) -> Text {
        while let [rest @ .., None] = cells {
            cells = rest;
        }
        let mut new = Self::default();
        loop {
            cells = match cells {
                [Some((row, first)), Some((other, second)), rest @ ..]
                    if std::ptr::eq(*row, *other) && first + 1 == *second && row.is_pair(*first) =>
                {
                    new.push(row.grapheme(*first), 2);
                    rest
                }
                [source, rest @ ..] => {
                    new.push(source.map_or(Cell::SPACE, |(row, index)| row.cell(index)).as_str(&mut [0; 4]), 1);
                    rest
                }
                [] => return new.finish(),
            };
        }
    }

    fn finish(mut self) -> Text {
        let len = self.starts.len();
        if len > 0 {
            let mut ends: Vec<usize> = (0..len).filter(|&index| self.first_byte(index) == b'\t').take(3).collect();
            if ends.len() > 2 {
                ends.clear();
            }
            let mut start = 0;
            for end in ends.into_iter().chain([len]) {
                let last = (start..end).rfind(|&index| !self.is_space(index));
                self.parts.push(Part { cells: start..end, trimmed: start..last.map_or(start, |last| last + 1) });
                start = end + 1;
            }
        }
        self.source.shrink_to_fit();
        self.starts.shrink_to_fit();
        Text(Arc::new(self))
    }

    fn sources(&self, cells: Range<usize>) -> impl Iterator<Item = Source<'_>> {
        cells.map(move |index| (!self.is_space(index)).then_some((self, index)))
    }

    fn first_byte(&self, index: usize) -> u8 {
        self.source.as_bytes()[self.starts[index] as usize]
    }

    fn is_space(&self, index: usize) -> bool {
        matches!(self.grapheme(index), " " | "\t")
    }

    /// Whether this cell and the next are the halves of one character.
    fn is_pair(&self, index: usize) -> bool {
        self.starts.get(index + 1) == Some(&self.starts[index])
    }

    fn grapheme(&self, index: usize) -> &str {
        let next = self.starts.get(index + 1 + usize::from(self.is_pair(index)));
        let end = next.map_or(self.source.len(), |&end| end as usize);
        self.source[self.starts[index] as usize..end].trim_end_matches(SEPARATOR)
    }

    fn cell(&self, index: usize) -> Cell {
        let grapheme = self.grapheme(index);
        match halves(grapheme) {
            Some([first, _]) if self.is_pair(index) => Cell::of(first),
            Some([_, second]) if index > 0 && self.is_pair(index - 1) => Cell::of(second),
            _ if grapheme == "\t" => Cell::SPACE,
            _ => Cell::new(grapheme),
        }
    }
}

#[cfg(test)]
mod tests;
