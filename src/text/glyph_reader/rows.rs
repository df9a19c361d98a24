//! The rows of one glyph, as pictures or numbers, and the rules for reading them together.

use super::error::{GlyphError, excerpt};
use crate::base::grid::{DotMatrix, Glyph};

const ON: [char; 5] = ['#', 'X', 'x', '*', '1'];
pub const WIDTH: usize = 5;

pub fn is_dot(c: char) -> bool {
    ON.contains(&c) || ['.', ' ', '_', '0'].contains(&c)
}

/// How a row was spelt. The order matters: those from `Dotted` on show that no editor has trimmed the rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    /// An empty line, or a `#` alone: a row of a trimmed picture, and mere decoration around anything else.
    Filler,
    /// Under five dots wide, perhaps because an editor took its trailing spaces.
    Short,
    /// Five dots, with spaces for the unlit ones or with none unlit, and the last lit.
    Spaced,
    /// Five dots, the last unlit ones spelt out.
    Dotted,
    FiveSpaces,
    /// Binary digits, which are a picture and a number at once.
    Binary,
    Prefixed,
    /// Read as decimal so far. The rest of the list decides whether they are.
    Digits,
    DigitsAfterZero,
    HexadecimalPair,
}

#[derive(Clone, Debug, Default)]
pub struct GlyphRows {
    font: DotMatrix,
    rows: Vec<(u8, Form)>,
}

impl GlyphRows {
    pub fn new(font: DotMatrix) -> Self {
        Self { font, rows: Vec::new() }
    }

    pub fn has_begun(&self) -> bool {
        self.has(|form| !matches!(form, Form::Filler | Form::FiveSpaces))
    }

    pub fn has_picture(&self) -> bool {
        self.has(|form| (Form::Short..=Form::Dotted).contains(&form))
    }

    pub fn has_numbers(&self) -> bool {
        self.has(|form| form >= Form::Prefixed)
    }

    pub fn len(&self) -> usize {
        self.counted().count()
    }

    /// Adds a line of at most five characters that are dots.
    pub fn push_picture(&mut self, line: &str) -> Result<(), GlyphError> {
        let dots = line.chars().zip((0..WIDTH).rev()).fold(0, |dots, (c, dot)| dots | u8::from(ON.contains(&c)) << dot);
        let is_dotted = line.contains(['.', '_', '0']);
        let form = match line.len() {
            WIDTH if is_dotted || (dots != 0 && line.ends_with(' ')) => Form::Dotted,
            WIDTH if dots == 0 => Form::FiveSpaces,
            WIDTH => Form::Spaced,
            _ if !is_dotted && matches!(dots, 0 | 0b10000) => Form::Filler,
            _ if !is_dotted && !self.has(|form| form >= Form::Dotted) => Form::Short,
            _ => return Err(GlyphError::NotAPictureRow(excerpt(line))),
        };
        // The bound keeps endless empty lines cheap. No picture has this many.
        let is_surplus = form == Form::Filler && self.rows.len() > 4 * Glyph::MAX_ROWS;
        if is_surplus { Ok(()) } else { self.push(dots, form) }
    }

    pub fn push_number(&mut self, word: &str) -> Result<(), GlyphError> {
        let (digits, radix, form) = match word.as_bytes() {
            [b'0', b'x' | b'X', ..] => (&word[2..], 16, Form::Prefixed),
            [b'0', b'b' | b'B', _, ..] => (&word[2..], 2, Form::Prefixed),
            [b'b' | b'B' | b'%', ..] => (&word[1..], 2, Form::Prefixed),
            [b'$', ..] => (&word[1..], 16, Form::Prefixed),
            [_, letter] if letter.is_ascii_alphabetic() => (word, 16, Form::HexadecimalPair),
            [b'0', _] => (word, 10, Form::DigitsAfterZero),
            [_] | [_, _] | [b'1'..=b'9', _, _] => (word, 10, Form::Digits),
            _ if matches!(word.len(), WIDTH | 8) => (word, 2, Form::Binary),
            _ => return Err(GlyphError::NotARow(excerpt(word))),
        };
        match u8::from_str_radix(digits, radix) {
            Ok(dots @ ..32) => self.push(dots, form),
            Ok(_) => Err(GlyphError::TooManyDots(excerpt(word))),
            Err(_) => Err(GlyphError::NotARow(excerpt(word))),
        }
    }

    /// Adds a row whose spelling leaves no doubt about its value.
    pub fn push_dots(&mut self, dots: u8) -> Result<(), GlyphError> {
        self.push(dots, Form::Prefixed)
    }

    /// The glyph that these rows make. The cursor's row may be left out.
    pub fn glyph(&self) -> Result<Glyph, GlyphError> {
        if self.len() + 1 < self.font.rows() {
            return Err(GlyphError::TooFewRows { font: self.font, found: self.len() });
        }
        let is_hexadecimal = self.has(|form| form == Form::HexadecimalPair);
        if !is_hexadecimal && self.has(|form| form == Form::DigitsAfterZero) && self.has_digits_from(10) {
            return Err(GlyphError::AmbiguousBase);
        }
        let dots =
            |(dots, form)| if is_hexadecimal && form == Form::Digits { dots / 10 * 16 + dots % 10 } else { dots };
        Ok(Glyph::new(&self.counted().map(dots).collect::<Vec<_>>()))
    }

    fn push(&mut self, dots: u8, form: Form) -> Result<(), GlyphError> {
        self.rows.push((dots, form));
        if self.has_numbers() {
            self.rows.retain(|&(_, form)| form != Form::FiveSpaces);
        }
        if self.has_numbers() && self.has_picture() {
            Err(GlyphError::Mixed)
        } else if self.has(|form| form == Form::Short) && self.has(|form| form >= Form::Dotted) {
            Err(GlyphError::UnevenPicture)
        } else if self.has(|form| form == Form::HexadecimalPair) && self.has_digits_from(20) {
            Err(GlyphError::HexadecimalTooBig)
        } else if self.len() > self.font.rows() {
            Err(GlyphError::TooManyRows(self.font))
        } else {
            Ok(())
        }
    }

    fn counted(&self) -> impl Iterator<Item = (u8, Form)> {
        let has_spaces = self.rows.iter().any(|&(dots, _)| !matches!(dots, 0 | 0b11111));
        let is_trimmed = has_spaces && !self.has(|form| form >= Form::Dotted);
        self.rows.iter().copied().filter(move |&(_, form)| is_trimmed || form != Form::Filler)
    }

    fn has(&self, is_wanted: impl Fn(Form) -> bool) -> bool {
        self.rows.iter().any(|&(_, form)| is_wanted(form))
    }

    fn has_digits_from(&self, least: u8) -> bool {
        self.rows.iter().any(|&(value, form)| form == Form::Digits && value >= least)
    }
}
