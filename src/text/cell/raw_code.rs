//! The private-use characters that stand for character codes, whatever the ROM draws for those.

/// The character that stands for code 0.
const FIRST: u32 = 0xe000;

pub fn to_char(code: u8) -> char {
    char::from_u32(FIRST + u32::from(code)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

pub fn from_char(c: char) -> Option<u8> {
    u32::from(c).checked_sub(FIRST)?.try_into().ok()
}
