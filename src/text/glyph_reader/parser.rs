//! Reads the text of a glyph a line at a time. A line is a row of a picture, or code.
//!
//! One rule serves the code of every language: the rows are the numbers after the last `=`, `:` or opening bracket.
//! What stands before that is a label, which may hold one number, such as a slot or a size.

use super::dialects;
use super::error::{GlyphError, excerpt};
use super::rows::{GlyphRows, WIDTH, is_dot};
use crate::base::grid::{DotMatrix, Glyph};

#[derive(Clone, Debug, Default)]
enum Place {
    #[default]
    Outside,
    /// In a label, which must end on its line.
    Label,
    AfterLabel,
    List,
    /// In the brackets of a call, whose first argument is kept apart if it could be a slot.
    Call {
        has_slot: bool,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Parser {
    font: DotMatrix,
    rows: GlyphRows,
    place: Place,
    in_comment: bool,
}

impl Parser {
    pub fn new(font: DotMatrix) -> Self {
        Self { font, rows: GlyphRows::new(font), ..Self::default() }
    }

    /// Whether there is more since the last glyph than white space and comments.
    pub fn has_begun(&self) -> bool {
        self.rows.has_begun() || !matches!(self.place, Place::Outside)
    }

    /// Returns the last glyph that `line` completes.
    pub fn line(&mut self, line: &str) -> Result<Option<Glyph>, GlyphError> {
        let closed = self.line_start(line)?;
        match self.place {
            Place::Label => Err(GlyphError::NotARow(excerpt(line.trim()))),
            Place::Outside | Place::AfterLabel if self.rows.len() == self.font.rows() => self.complete().map(Some),
            _ => Ok(closed),
        }
    }

    /// The same without the line's end, so that only a closing bracket or a run of digits completes a glyph.
    pub fn line_start(&mut self, line: &str) -> Result<Option<Glyph>, GlyphError> {
        let code = self.without_c_comments(line);
        if code.len() < line.len() && code.trim().is_empty() {
            return Ok(None);
        }
        if let Some(row) = dialects::lcd4linux_row(&code) {
            return self.rows.push_picture(row?).map(|()| None);
        }
        if let Some(rows) = dialects::bascom_rows(&code) {
            return rows?.into_iter().try_for_each(|row| self.rows.push_dots(row)).map(|()| None);
        }
        if !self.is_in_brackets() {
            if let Some(row) = self.picture_row(&code) {
                return self.rows.push_picture(row).map(|()| None);
            }
            if code.trim_start().starts_with(['#', '.', '*']) && !self.is_hash_comment(code.trim_start()) {
                return Err(GlyphError::NotAPictureRow(excerpt(code.trim())));
            }
        }
        self.code(code.split('#').next().unwrap_or_default())
    }

    /// The glyph that the text makes if it ends here, unless there is none.
    pub fn finish(mut self) -> Result<Option<Glyph>, GlyphError> {
        if self.is_in_brackets() {
            return Err(GlyphError::Unclosed);
        }
        let is_due = self.has_begun() || self.rows.len() + 1 >= self.font.rows();
        is_due.then(|| self.complete()).transpose()
    }

    fn without_c_comments(&mut self, mut rest: &str) -> String {
        let mut code = String::new();
        loop {
            if self.in_comment {
                let Some((_, after)) = rest.split_once("*/") else { return code };
                rest = after;
            }
            let (before, after) = rest.split_once('/').unwrap_or((rest, "/"));
            code.push_str(before);
            let is_in_hash_comment = before.contains("# ") && !before.trim().chars().all(is_dot);
            self.in_comment = after.starts_with('*') && !is_in_hash_comment;
            if !self.in_comment {
                return if after.starts_with('/') { code } else { code + "/" + after };
            }
            code.push(' ');
            rest = &after[1..];
        }
    }

    /// The dots of `line` without the white space and any remark after them, unless it is numbers or too wide.
    fn picture_row<'a>(&self, line: &'a str) -> Option<&'a str> {
        let text = line.trim();
        let remarked = text.split_at_checked(WIDTH).filter(|(row, rest)| {
            !row.ends_with(' ') && rest.starts_with([' ', '\t']) && rest.trim_start().starts_with('#')
        });
        let text = remarked.map_or(text, |(row, _)| row);
        if !text.chars().all(is_dot) {
            return None;
        }
        if !text.is_empty() && !text.contains(|c| !"01 ".contains(c)) {
            let ones_and_spaces = line.len() == WIDTH && line.contains(' ') && !line.contains(['0', '\t']);
            return (ones_and_spaces && !self.rows.has_numbers()).then_some(line);
        }
        if text.len() == WIDTH {
            return Some(text);
        }
        let (row, rest) = line.split_at_checked(line.len().min(WIDTH))?;
        let is_row = rest.trim().is_empty() && row.chars().all(is_dot);
        if is_row { Some(row) } else { matches!(text, "" | "#").then_some(text) }
    }

    fn is_hash_comment(&self, text: &str) -> bool {
        let Some(end) = text.find(|c| !is_dot(c) && c != '\t') else { return false };
        let dots = &text[..end];
        if self.rows.has_picture() {
            // Passing over a mistyped row would shift all those below it.
            return dots.starts_with("# ") && dots.trim_end().len() != WIDTH;
        }
        dots.starts_with('#') && dots.trim_start_matches('#').chars().next().is_none_or(char::is_whitespace)
    }

    fn code(&mut self, line: &str) -> Result<Option<Glyph>, GlyphError> {
        // The dash of a list item, or those that open a YAML document.
        let undashed = line.trim().trim_start_matches('-');
        let line = if undashed.starts_with(is_in_word) { line } else { undashed };
        // The size of an array may be any number.
        let declares_array = |at: &usize| line.trim().starts_with(char::is_alphabetic) && line[..*at].contains('[');
        let line = &line[line.find('=').filter(declares_array).unwrap_or(0)..];
        let mut closed = None;
        for piece in line.split_inclusive(|c| !is_in_word(c)) {
            let word = piece.trim_end_matches(|c| !is_in_word(c));
            closed = self.word(word)?.or(closed);
            closed = self.punctuation(&piece[word.len()..])?.or(closed);
        }
        Ok(closed)
    }

    fn word(&mut self, word: &str) -> Result<Option<Glyph>, GlyphError> {
        let is_first = !self.rows.has_begun();
        let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_') && self.could_be_label();
        match (&self.place, word.as_bytes()) {
            (Place::Label, _) | (_, []) => {}
            (Place::Call { has_slot: false }, [b'0'..=b'7']) if is_first => self.place = Place::Call { has_slot: true },
            _ if is_name && self.rows.clone().push_number(word).is_err() => self.place = Place::Label,
            (Place::Outside | Place::AfterLabel, digits) if is_first && digits.len() == 2 * self.font.rows() => {
                for pair in digits.chunks(2) {
                    self.rows.push_number(&format!("0x{}", pair.escape_ascii()))?;
                }
                return self.complete().map(Some);
            }
            _ => self.rows.push_number(word)?,
        }
        Ok(None)
    }

    fn punctuation(&mut self, sign: &str) -> Result<Option<Glyph>, GlyphError> {
        let place = match (sign, &self.place) {
            ("(", Place::Label) => Place::Call { has_slot: false },
            ("(" | "[" | "{", _) if self.could_be_label() => Place::List,
            ("=" | ":", _) if self.could_be_label() => Place::AfterLabel,
            ("" | " " | "\t" | "," | ";" | "\"" | "'", _) | (_, Place::Label) | (")" | "]" | "}", Place::Outside) => {
                return Ok(None);
            }
            (")", Place::Call { has_slot: true }) if self.rows.len() < self.font.rows() => {
                return Err(GlyphError::SlotOrRow);
            }
            // The size in `heart[8]`.
            ("]", _) if self.could_be_label() => Place::Label,
            (")" | "]" | "}", _) => return self.complete().map(Some),
            _ => return Err(GlyphError::NotARow(excerpt(sign))),
        };
        self.place = place;
        self.rows = GlyphRows::new(self.font);
        Ok(None)
    }

    fn could_be_label(&self) -> bool {
        !self.rows.has_begun() || (self.rows.len() == 1 && !self.rows.has_picture())
    }

    fn is_in_brackets(&self) -> bool {
        matches!(self.place, Place::List | Place::Call { .. })
    }

    fn complete(&mut self) -> Result<Glyph, GlyphError> {
        let glyph = self.rows.glyph()?;
        self.rows = GlyphRows::new(self.font);
        self.place = Place::Outside;
        Ok(glyph)
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '%' | '$')
}
