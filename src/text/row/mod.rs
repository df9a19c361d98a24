//! The text of one row: how it is parsed, patched, wrapped and seen through the glass.

pub(super) mod alphabets;
mod cell_string;
mod direction;
mod layout;
mod styles;
mod update;
mod wrap;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use self::cell_string::{CellRef, CellString};
use self::layout::Layout;
use crate::base::grid::Style;
use crate::text::cell::{Cell, clean, escapes, script};
use crate::text::charset::{Charset, Widths, lookalikes};

/// The distinct characters of a text that are looked at, so that weighing its need for slots takes bounded time.
const MOST_CHARACTERS: usize = 256;

/// The bytes at the start of a row that are laid out and shown. That is minutes of scrolling, and takes about a
/// millisecond, for which other writers wait. The rest only reads back.
const SHOWN_BYTES: usize = 2048;

/// A row of cleaned text. Clones share their storage.
#[derive(Clone, Debug, Default)]
pub struct Text {
    forms: Arc<Forms>,
    /// [`Charset::widths`] when its cells were counted.
    counted_at: Widths,
    is_romanised: bool,
}

/// A text as it was written, and what follows from that. Each is worked out when it is first needed, and only once.
#[derive(Debug, Default)]
struct Forms {
    written: CellString,
    /// As it reads back, if it has styles or more than [`SHOWN_BYTES`].
    whole: Option<Box<str>>,
    /// The bytes at the end of `whole` that are not laid out.
    unshown_bytes: usize,
    is_ascii: bool,
    /// The width of the glass, if it was written by position. Then every cell must keep its column.
    fixed_cols: Option<usize>,
    romanised: OnceLock<Box<CellString>>,
    /// In the order of the glass, if it has Hebrew.
    reordered: OnceLock<Option<Box<CellString>>>,
    characters: OnceLock<Box<[char]>>,
    can_be_romanised: OnceLock<bool>,
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        let has_same_columns = || self.forms.fixed_cols == other.forms.fixed_cols || !self.can_be_romanised();
        let is_same_text = || self.forms.written == other.forms.written && self.forms.whole == other.forms.whole;
        self.shares_storage_with(other) || (is_same_text() && has_same_columns())
    }
}

impl Eq for Text {}

/// What wrapping has to know of a row of the glass.
#[derive(Clone, Debug)]
pub struct RowFormat {
    pub cols: usize,
    /// In the row's font.
    pub charset: Charset,
}

/// Text that goes over the cells of a row, from a column on.
#[derive(Clone, Debug)]
pub struct Patch {
    pub col: usize,
    pub text: Text,
}

impl Patch {
    /// A patch for each run of raw character codes in a row.
    pub fn of_codes(row: &[Option<u8>], charset: &Charset) -> Vec<Self> {
        let mut patches = Vec::new();
        let mut col = 0;
        for run in row.split(Option::is_none) {
            if !run.is_empty() {
                let codes: Vec<u8> = run.iter().flatten().copied().collect();
                patches.push(Self { col, text: Text::from_codes(&codes, charset) });
            }
            col += run.len() + 1;
        }
        patches
    }
}

impl Text {
    /// Cleans and normalises `line`. The charset decides which characters are spelt out in several cells.
    pub fn parse(line: &str, charset: &Charset) -> Self {
        Self::parse_within(line, SHOWN_BYTES, charset)
    }

    /// The lines of `text` that begin within its first [`SHOWN_BYTES`], and all of it as it reads back.
    pub fn parse_lines(text: &str, charset: &Charset) -> (Vec<Self>, String) {
        let mut lines = Vec::new();
        let mut read_back = String::with_capacity(text.len() + 1);
        for line in text.split('\n') {
            if read_back.len() < SHOWN_BYTES {
                let line = Self::parse_within(line, SHOWN_BYTES - read_back.len(), charset);
                read_back.push_str(line.as_str());
                lines.push(line);
            } else {
                read_back.push_str(&clean::visible(line, charset.font()));
            }
            read_back.push('\n');
        }
        read_back.pop();
        (lines, read_back)
    }

    fn parse_within(line: &str, shown_bytes: usize, charset: &Charset) -> Self {
        if charset.is_graphic() && escapes::has_sgr(line) {
            let (written, whole, unshown_at) = CellString::parse_styled(line, shown_bytes, charset);
            let forms =
                Forms { unshown_bytes: whole.len() - unshown_at, whole: Some(whole.into()), ..Forms::default() };
            return Self::with_forms(written, forms, charset.widths());
        }
        let visible = clean::visible(line, charset.font());
        let (shown, unshown) = clean::split_at_grapheme(&visible, shown_bytes);
        Self::with_unshown(CellString::parse(shown, charset), unshown, None, charset.widths())
    }

    /// Those of `lines` that have text, as they show, with a space between them.
    pub fn joined(lines: &[Self]) -> Self {
        let mut string = CellString::default();
        for line in lines.iter().filter(|line| !line.is_blank()) {
            if string.len() > 0 {
                string.push_in_style(' ', Style::PLAIN);
            }
            let line = line.in_reading_order();
            string.push_cells(line, 0..line.len());
        }
        Self::new(string, None, lines.iter().map(|line| line.counted_at).min().unwrap_or_default())
    }

    /// One cell for each raw character code, spelt as [`Charset::spell`] would.
    pub fn from_codes(codes: &[u8], charset: &Charset) -> Self {
        let mut string = CellString::default();
        string.push_chars(codes.iter().map(|&code| charset.character(code)));
        Self::new(string, None, charset.widths())
    }

    fn new(written: CellString, fixed_cols: Option<usize>, counted_at: Widths) -> Self {
        Self::with_unshown(written, "", fixed_cols, counted_at)
    }

    fn with_unshown(written: CellString, unshown: &str, fixed_cols: Option<usize>, counted_at: Widths) -> Self {
        let is_all_there = unshown.is_empty() && written.styles().is_plain();
        let whole = (!is_all_there).then(|| (written.styles().spell(written.as_str()) + unshown).into());
        Self::with_forms(
            written,
            Forms { whole, unshown_bytes: unshown.len(), fixed_cols, ..Forms::default() },
            counted_at,
        )
    }

    fn with_forms(written: CellString, forms: Forms, counted_at: Widths) -> Self {
        let forms = Forms { is_ascii: written.as_str().is_ascii(), written: written.finish(), ..forms };
        Self { forms: Arc::new(forms), counted_at, is_romanised: false }
    }

    /// This text with its cells counted for the font and the shapes that `charset` has now. It is free if they have
    /// been.
    pub fn fitted(&self, charset: &Charset) -> Self {
        let counted_at = charset.widths();
        if self.counted_at == counted_at || self.forms.is_ascii {
            return Self { counted_at, ..self.clone() };
        }
        let Forms { whole, unshown_bytes, fixed_cols, .. } = &*self.forms;
        let forms =
            Forms { whole: whole.clone(), unshown_bytes: *unshown_bytes, fixed_cols: *fixed_cols, ..Forms::default() };
        Self::with_forms(self.written().respelt(charset), forms, counted_at)
    }

    /// The whole text, as it reads back. Parsing it gives the same cells.
    pub fn as_str(&self) -> &str {
        self.forms.whole.as_deref().unwrap_or(self.written().as_str())
    }

    /// What follows the part that is laid out.
    fn unshown(&self) -> &str {
        &self.as_str()[self.as_str().len() - self.forms.unshown_bytes..]
    }

    /// The number of cells, trailing spaces aside. A tab counts as one.
    pub fn width(&self) -> usize {
        self.in_reading_order().width()
    }

    /// The same with the trailing spaces that a style shows.
    pub fn marked_width(&self) -> usize {
        let string = self.in_reading_order();
        let last_marked = (string.width()..string.len()).rfind(|&index| string.style(index).marks_spaces());
        last_marked.map_or(string.width(), |last| last + 1)
    }

    /// Whether [`crate::text::Alphabets`] has had it shown in Latin letters. Texts that differ only in that are equal.
    pub fn is_romanised(&self) -> bool {
        self.is_romanised
    }

    /// Whether there is nothing but spaces and tabs, and no style that shows them.
    pub fn is_blank(&self) -> bool {
        let written = self.written();
        written.parts().iter().all(|part| part.trimmed.is_empty()) && !written.styles().any_marks_spaces()
    }

    /// Then it has the same cells in any font, and needs no slot.
    pub fn is_ascii(&self) -> bool {
        self.forms.is_ascii
    }

    /// Whether tabs place it in its row.
    pub fn has_tabs(&self) -> bool {
        self.written().parts().len() > 1
    }

    /// Whether it has a word of more than `cols` cells.
    pub fn has_word_wider_than(&self, cols: usize) -> bool {
        wrap::cuts_word(self.in_reading_order(), cols)
    }

    /// Whether this is `old` brought up to date, and so keeps its scrolling position: equal but for its digits, or of
    /// the same length and mostly the same.
    pub fn is_update_of(&self, old: &Self) -> bool {
        update::is_update(&self.forms.written, &old.forms.written)
    }

    /// The steps it takes to bring the end of the text into view; 0 if nothing scrolls.
    pub fn overflow(&self, cols: usize) -> usize {
        Layout::new(self.in_reading_order().parts(), cols).overflow()
    }

    /// The steps after which a row that scrolls is back at its start.
    pub fn period(&self, cols: usize) -> usize {
        Layout::new(self.in_reading_order().parts(), cols).period()
    }

    /// The `cols` cells that show after `step` steps of scrolling. Half of a wide character shows as a space.
    pub fn window(&self, cols: usize, step: usize) -> Vec<Cell> {
        let string = self.on_glass();
        let layout = Layout::new(string.parts(), cols);
        let is_at = |col: usize, index: usize| col < cols && layout.cell_at(col, step) == Some(index);
        let cell = |col: usize| match layout.cell_at(col, step) {
            Some(index) if string.is_left_half(index) && !is_at(col + 1, index + 1) => Cell::SPACE,
            Some(index) if string.is_right_half(index) && (col == 0 || !is_at(col - 1, index - 1)) => Cell::SPACE,
            Some(index) => string.cell(index),
            None => Cell::SPACE,
        };
        (0..cols).map(cell).collect()
    }

    /// The styles of the same cells, or none if all its text is plain.
    pub fn window_styles(&self, cols: usize, step: usize) -> Vec<Style> {
        let string = self.on_glass();
        if string.styles().is_plain() {
            return Vec::new();
        }
        let layout = Layout::new(string.parts(), cols);
        layout.styled_cells(string.parts(), cols, step).map(|index| string.style(index)).collect()
    }

    /// This row under `patches`, which are clipped at `cols`. Tabs become the spaces that they showed as.
    pub fn overwrite(&self, patches: &[Patch], cols: usize) -> Self {
        // Columns are counted on the glass, where Hebrew runs backwards unless it is romanised.
        let in_columns = if self.is_romanised { Self::written } else { Self::drawn };
        let old = in_columns(self);
        let mut cells: Vec<CellRef>;
        let mut beyond = 0..0;
        let mut unshown = "";
        if old.parts().len() > 1 || !std::ptr::eq(old, self.written()) {
            let layout = Layout::new(old.parts(), cols);
            let is_shown = |col: usize, index: usize| {
                layout.cell_at(col, 0).is_some() || (index < old.len() && old.is_space(index))
            };
            let styled = layout.styled_cells(old.parts(), cols, 0).enumerate();
            cells = styled.map(|(col, index)| old.cell_ref(index).filter(|_| is_shown(col, index))).collect();
        } else {
            cells = old.cell_refs(0..cols).collect();
            unshown = self.unshown();
            beyond = cols..if unshown.is_empty() { old.width() } else { old.len() };
        }
        for Patch { col, text } in patches {
            let new = in_columns(text);
            for (cell, new) in cells.iter_mut().skip(*col).zip(new.cell_refs(0..new.len())) {
                *cell = new;
            }
        }
        if !self.is_romanised {
            script::reverse_hebrew_phrases(&mut cells, |cell| cell.map_or(' ', |(string, index)| string.base(index)));
        }
        while !beyond.is_empty() && old.continues(beyond.start) {
            cells.push(Some((old, beyond.start)));
            beyond.start += 1;
        }
        if beyond.is_empty() && unshown.is_empty() {
            cells.truncate(cells.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        }
        let mut new = CellString::gather(&cells);
        new.push_cells(old, beyond);
        new.replace_tabs_with_spaces();
        Self::with_unshown(new, unshown, Some(cols), self.counted_at)
    }

    /// All the rows that this text breaks into, at spaces where it can. There is at least one.
    pub fn wrapped(&self, cols: usize) -> Wrapped {
        let spans = wrap::breaks(self.in_reading_order(), cols, usize::MAX);
        Wrapped { text: self.clone(), remaining: 0..spans.len(), spans: spans.into() }
    }

    /// A text for each of `rows`, with `lines` broken at spaces. The last takes all that is left, however long.
    pub fn wrap(lines: &[Self], rows: &[RowFormat]) -> Vec<Self> {
        let (mut wrapped, left_over) = Self::flow(lines, &rows[..rows.len().saturating_sub(1)]);
        wrapped.push(Self::joined(&left_over));
        wrapped.resize(rows.len(), Self::default());
        wrapped
    }

    /// Breaks `lines` at spaces into `rows`. Gives the rows that they reach, and the lines that are left over.
    pub fn flow(lines: &[Self], rows: &[RowFormat]) -> (Vec<Self>, Vec<Self>) {
        let mut waiting: VecDeque<Self> = lines.iter().cloned().collect();
        let mut placed = Vec::new();
        for row in rows {
            let Some(line) = waiting.pop_front().map(|line| line.fitted(&row.charset)) else { break };
            let mut spans = wrap::breaks(line.in_reading_order(), row.cols, 2).into_iter();
            placed.push(line.slice(spans.next().unwrap_or_default()));
            if let Some(next) = spans.next() {
                waiting.push_front(line.slice(next.start..line.width()));
            }
        }
        (placed, waiting.into())
    }

    /// Tabs become spaces, unless `cells` is the whole text.
    fn slice(&self, cells: Range<usize>) -> Self {
        if cells == (0..self.width()) {
            return self.clone();
        }
        let whole = self.in_reading_order();
        let end = cells.clone().rfind(|&index| !whole.is_space(index)).map_or(cells.start, |last| last + 1);
        let mut slice = CellString::default();
        slice.push_cut(whole, cells.start..end);
        slice.replace_tabs_with_spaces();
        Self::new(slice, None, self.counted_at)
    }

    fn shares_storage_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.forms, &other.forms)
    }

    fn can_be_romanised(&self) -> bool {
        let search = || self.characters().iter().copied().any(lookalikes::is_romanised);
        !self.is_ascii() && *self.forms.can_be_romanised.get_or_init(search)
    }

    pub(in crate::text) fn with_romanised(&self, is_romanised: bool) -> Self {
        Self { is_romanised: is_romanised && self.can_be_romanised(), ..self.clone() }
    }

    /// The distinct characters that its cells show, up to [`MOST_CHARACTERS`].
    fn characters(&self) -> &[char] {
        self.forms.characters.get_or_init(|| self.written().distinct_characters(MOST_CHARACTERS).into())
    }

    fn written(&self) -> &CellString {
        &self.forms.written
    }

    fn in_reading_order(&self) -> &CellString {
        let romanise = || Box::new(self.written().romanised(self.forms.fixed_cols));
        if self.is_romanised { self.forms.romanised.get_or_init(romanise) } else { self.written() }
    }

    fn on_glass(&self) -> &CellString {
        if self.is_romanised { self.in_reading_order() } else { self.drawn() }
    }

    /// In its own alphabet, and in the order of the glass.
    fn drawn(&self) -> &CellString {
        let reorder = match self.forms.fixed_cols {
            Some(_) => direction::with_phrases_reversed,
            None => direction::reordered,
        };
        let reordered = || direction::has_hebrew(self.written().as_str()).then(|| Box::new(reorder(self.written())));
        self.forms.reordered.get_or_init(reordered).as_deref().unwrap_or(self.written())
    }
}

/// The rows that a text breaks into. Only the breaks are stored, so cloning, `len`, `nth` and `skip` take no time.
#[derive(Clone, Debug)]
pub struct Wrapped {
    text: Text,
    spans: Arc<[Range<usize>]>,
    remaining: Range<usize>,
}

impl Iterator for Wrapped {
    type Item = Text;

    fn next(&mut self) -> Option<Text> {
        self.nth(0)
    }

    fn nth(&mut self, n: usize) -> Option<Text> {
        let row = self.remaining.nth(n)?;
        Some(self.text.slice(self.spans[row].clone()))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl ExactSizeIterator for Wrapped {}

#[cfg(test)]
pub(in crate::text) mod tests;
