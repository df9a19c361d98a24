//! Why a glyph is refused, and what to write instead.

use crate::base::grid::DotMatrix;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GlyphError {
    #[error("a glyph may take at most 64 KiB")]
    TooLong,
    #[error("a glyph has {} or {} rows, not {found}", font.rows() - 1, font.rows())]
    TooFewRows { font: DotMatrix, found: usize },
    #[error("a glyph has {} or {} rows, not more", .0.rows() - 1, .0.rows())]
    TooManyRows(DotMatrix),
    #[error("the glyph ends in the middle of a character")]
    MidCharacter,
    #[error("a raw glyph is {} bytes, not {found}", font.rows())]
    RawLength { font: DotMatrix, found: usize },
    #[error("{0:?} is not a raw row; those are bytes from 0 to 31")]
    NotRaw(char),
    #[error("{0} is not a row of a glyph; give five dots of # and . or a number from 0 to 31")]
    NotARow(String),
    #[error("{0} is not a row of a glyph, which has five dots; keep the low five bits of each number (n & 31)")]
    TooManyDots(String),
    #[error("the call's first number could be a slot or a row; put the rows alone in brackets")]
    SlotOrRow,
    #[error("{0} is not a row of a picture; draw five dots with # and .")]
    NotAPictureRow(String),
    #[error("the picture's rows differ in width; make each five dots")]
    UnevenPicture,
    #[error("the glyph mixes a picture with numbers; use one or the other")]
    Mixed,
    #[error("a list with letters in it is hexadecimal, where rows go from 00 to 1f")]
    HexadecimalTooBig,
    #[error("these numbers could be decimal or hexadecimal; drop the leading zeros, or add 0x")]
    AmbiguousBase,
    #[error("the array lacks its closing bracket")]
    Unclosed,
}

/// The user's text, safe and short enough for a line of the log.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(24) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
