//! Reads a glyph in any of its spellings from bytes that arrive in pieces, and prints one as a picture.
//!
//! This file tells raw bytes from text, cuts text into lines and says when a value is finished. `parser` reads the
//! lines, `dialects` those of two programs that follow other rules, and `rows` holds the rows that are found.

mod dialects;
mod error;
mod parser;
mod rows;

pub use self::error::GlyphError;
use self::parser::Parser;
use crate::base::grid::{DotMatrix, Glyph};
use crate::text::decode::Decoder;

/// The most bytes that one glyph may take, comments included.
const LONGEST: usize = 64 * 1024;

/// A longer line is read only when it has ended, so that writing it in small pieces stays cheap.
const LONGEST_PREVIEW: usize = 512;

/// The ends of this complete any start of a row in lcd4linux's spelling.
const LCD4LINUX_ROW: &str = "row1 '.....";

/// What a glyph file has been told to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Glyph(Glyph),
    /// A lone newline: no glyph.
    Free,
}

/// What one open glyph file has collected.
#[derive(Clone, Debug, Default)]
pub struct GlyphReader {
    font: DotMatrix,
    decoder: Decoder,
    parser: Parser,
    /// The line that has not ended yet.
    line: String,
    after_return: bool,
    /// All that has come since the last glyph, for as long as it could be raw rows.
    raw: Option<Vec<u8>>,
    /// Bytes since the last glyph.
    collected: usize,
    last: Option<Spelling>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spelling {
    Raw,
    Text,
}

impl GlyphReader {
    pub fn new(font: DotMatrix) -> Self {
        Self { font, parser: Parser::new(font), raw: Some(Vec::new()), ..Self::default() }
    }

    /// Returns the glyph that `bytes` completes, after which another may follow. Fails as soon as they cannot lead to
    /// one, and if they complete one glyph but leave a second begun. A reader that has failed is of no further use.
    pub fn push(&mut self, bytes: &[u8]) -> Result<Option<Glyph>, GlyphError> {
        self.collected += bytes.len();
        if self.collected > LONGEST {
            return Err(GlyphError::TooLong);
        }
        let text = self.decoder.push(bytes).text;
        let mut finished = None;
        for c in text.chars() {
            finished = self.take(c)?.or(finished);
        }
        finished = self.take_closed_line().or(finished);
        if finished.is_some() {
            if self.is_raw() || !self.could_end(|parser, glyph| glyph.is_none() && !parser.has_begun()) {
                return Err(GlyphError::TooManyRows(self.font));
            }
            // The line end that came with a glyph is not the first row of a raw one.
            self.raw = Some(Vec::new());
            self.collected = 0;
        } else if !self.could_end(|_, _| true) {
            self.parser.line(&self.line)?;
        }
        Ok(finished)
    }

    /// Whether some way of going on makes the unfinished line one that is valid and `acceptable`: as it is, as a label
    /// or a comment, or with more digits or dots.
    fn could_end(&self, acceptable: impl Fn(&Parser, Option<Glyph>) -> bool) -> bool {
        let paddings = (1..2 * self.font.rows()).flat_map(|count| ["0", "#"].map(|pad| pad.repeat(count)));
        let lcd4linux = (0..LCD4LINUX_ROW.len()).map(|start| &LCD4LINUX_ROW[start..]);
        let mut endings = ["", " =", "/", "a"].into_iter().chain(lcd4linux).map(String::from).chain(paddings);
        let fits = |ending: String| {
            let mut parser = self.parser.clone();
            let line = format!("{}{ending}", self.line);
            let glyph = if line.is_empty() { Ok(None) } else { parser.line(&line) };
            glyph.is_ok_and(|glyph| acceptable(&parser, glyph))
        };
        self.line.len() > LONGEST_PREVIEW || endings.any(fits)
    }

    /// The glyph that the unfinished line ends with, if it needs no line end.
    fn take_closed_line(&mut self) -> Option<Glyph> {
        if self.line.len() > LONGEST_PREVIEW || self.line.contains(['/', '#']) {
            return None;
        }
        let mut parser = self.parser.clone();
        let glyph = parser.line_start(&self.line).ok()??;
        self.parser = parser;
        // What follows on the line is code, and no row of a picture.
        self.line = ";".into();
        self.last = Some(Spelling::Text);
        Some(glyph)
    }

    /// What has been collected and not yet returned, if it is a value as it stands. More may still follow.
    pub fn so_far(&self) -> Result<Option<Shape>, GlyphError> {
        if self.decoder.is_mid_character() {
            return Err(GlyphError::MidCharacter);
        }
        match (self.raw.as_deref(), self.last) {
            (Some([]), None) => return Ok(None),
            (Some(b"\n" | b"\r\n"), None) => return Ok(Some(Shape::Free)),
            (Some(raw), None) if raw.len() == self.font.rows() => return Ok(Some(Shape::Glyph(Glyph::new(raw)))),
            (Some(raw), _) if self.is_raw() => {
                return Err(GlyphError::RawLength { font: self.font, found: raw.len() });
            }
            _ => {}
        }
        let mut parser = self.parser.clone();
        let closed = if self.line.is_empty() { None } else { parser.line(&self.line)? };
        match parser.finish()?.or(closed) {
            None if self.last.is_none() => Err(GlyphError::TooFewRows { font: self.font, found: 0 }),
            glyph => Ok(glyph.map(Shape::Glyph)),
        }
    }

    fn take(&mut self, c: char) -> Result<Option<Glyph>, GlyphError> {
        let (rows, was_raw) = (self.font.rows(), self.is_raw());
        match &mut self.raw {
            Some(raw) if c < ' ' && raw.len() < rows => raw.push(c as u8),
            _ if was_raw => return Err(GlyphError::NotRaw(c)),
            raw => *raw = None,
        }
        let (glyph, spelling) = match &self.raw {
            Some(raw) if raw.len() == rows && (self.is_raw() || self.last == Some(Spelling::Raw)) => {
                self.parser = Parser::new(self.font);
                self.line.clear();
                (Some(Glyph::new(raw)), Spelling::Raw)
            }
            _ if self.is_raw() => return Ok(None),
            _ => (self.take_text(c)?, Spelling::Text),
        };
        if glyph.is_some() {
            self.raw = Some(Vec::new());
            self.last = Some(spelling);
        }
        Ok(glyph)
    }

    fn take_text(&mut self, c: char) -> Result<Option<Glyph>, GlyphError> {
        let after_return = self.after_return;
        self.after_return = c == '\r';
        match c {
            '\n' if after_return => {}
            '\n' | '\r' => return self.parser.line(&std::mem::take(&mut self.line)),
            '\u{feff}' => {}
            '\u{a0}' => self.line.push(' '),
            _ => self.line.push(c),
        }
        Ok(None)
    }

    /// Rows of 9, 10 and 13 are also white space, so it takes another value to tell raw rows from text.
    fn is_raw(&self) -> bool {
        self.raw.iter().flatten().any(|byte| !b"\t\n\r".contains(byte))
    }
}

/// Rows of `#` and `.`, each ending in a newline.
pub fn picture(glyph: &Glyph, font: DotMatrix) -> String {
    let line = |&row: &u8| (0..5).rev().map(move |dot| if row >> dot & 1 == 1 { '#' } else { '.' }).chain(['\n']);
    glyph.rows(font).iter().flat_map(line).collect()
}

#[cfg(test)]
mod tests;
