//! How a client's bytes stand for text. The protocol negotiates nothing.

use std::str::FromStr;
use std::sync::Arc;

use crate::text::Rom;

/// What the byte 0xFF shows on an HD44780, and so what clients mean by it where their character set has `ÿ`.
const FULL_BLOCK: char = '█';
/// The first of the characters that pass a code to the display as it is.
const RAW_CODES: u32 = 0xe000;

#[derive(Debug, thiserror::Error)]
#[error(
    "give a character set of one byte a character, like iso-8859-15, iso-8859-5, koi8-r, cp1251, hd44780-a00 or \
     hd44780-a02. UTF-8 and Latin-1 need no option"
)]
pub struct UnknownCodePage;

/// A character for each byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodePage(Arc<[char; 256]>);

impl CodePage {
    fn new(character: impl Fn(u8) -> char) -> Self {
        Self(Arc::new(std::array::from_fn(|byte| match byte as u8 {
            // The protocol's own words are ASCII, whatever a ROM shows for it.
            byte @ b' '..=b'~' => byte.into(),
            0xff if character(0xff) == 'ÿ' => FULL_BLOCK,
            byte => character(byte),
        })))
    }

    fn of_rom(rom: Rom) -> Self {
        let raw_code = |code: u8| char::from_u32(RAW_CODES + u32::from(code)).filter(|_| !code.is_ascii());
        Self::new(|code| rom.character(code).or_else(|| raw_code(code)).unwrap_or(code.into()))
    }
}

impl FromStr for CodePage {
    type Err = UnknownCodePage;

    fn from_str(name: &str) -> Result<Self, UnknownCodePage> {
        let name = name.trim().to_ascii_lowercase().replace([' ', '_'], "-");
        match name.trim_start_matches("hd44780-").trim_start_matches("rom-") {
            "a00" => return Ok(Self::of_rom(Rom::A00)),
            "a02" => return Ok(Self::of_rom(Rom::A02)),
            _ => {}
        }
        let known = encoding_rs::Encoding::for_label(name.replace("cp-", "cp").as_bytes());
        let encoding = known.filter(|encoding| encoding.is_single_byte()).ok_or(UnknownCodePage)?;
        Ok(Self::new(|byte| encoding.decode_without_bom_handling(&[byte]).0.chars().next().unwrap_or('?')))
    }
}

/// The first two are read alike, and differ in how the client is answered.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Latin1,
    Utf8,
    /// From `--charset`.
    Given(CodePage),
}

impl Encoding {
    /// Unless one was given, a client is answered in the encoding that it last used. ASCII tells nothing.
    pub fn learn_from(&mut self, line: &[u8]) {
        if !matches!(self, Self::Given(_)) && !line.is_ascii() {
            *self = if str::from_utf8(line).is_ok() { Self::Utf8 } else { Self::Latin1 };
        }
    }

    /// Unless one was given: UTF-8, and Latin-1 for each byte that is not.
    pub fn decode(&self, bytes: &[u8]) -> String {
        if let Self::Given(CodePage(characters)) = self {
            return bytes.iter().map(|&byte| characters[usize::from(byte)]).collect();
        }
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|&byte| if byte == 0xff { FULL_BLOCK } else { byte.into() }));
        }
        text
    }

    pub fn encode(&self, text: &str, out: &mut Vec<u8>) {
        for c in text.chars() {
            match (self, u8::try_from(c)) {
                (_, Ok(byte @ ..0x80)) | (Self::Latin1, Ok(byte)) => out.push(byte),
                (Self::Latin1, _) if c == FULL_BLOCK => out.push(0xff),
                (Self::Given(CodePage(characters)), _) => {
                    out.push(characters.iter().position(|&other| other == c).map_or(b'?', |byte| byte as u8));
                }
                _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_set_of_kodis_add_on_is_read_and_written() {
        for (name, bytes, text) in [
            ("iso-8859-1", &b"caf\xe9\xff"[..], "café█"),
            ("ISO-8859-15", b"5\xa4", "5€"),
            ("koi8-r", b"\xeb\xc9\xce\xcf", "Кино"),
            // The first two bytes are valid UTF-8 too.
            ("cp1251", b"\xc5\xb8 \xff", "Её я"),
            ("iso_8859-5", b"\xba\xd8\xdd\xde", "Кино"),
            ("hd44780_a00", b"\xe1\xdf\xb1\\~\xe7\xff", "ä°ｱ\\~\u{e0e7}█"),
            ("HD44780-ROM A02", b"\x10\x80\xe9\t", "▶Бé\t"),
        ] {
            let mut encoding = Encoding::Given(name.parse().unwrap());
            encoding.learn_from(bytes);
            assert_eq!(encoding.decode(bytes), text, "{name}");
            let mut encoded = Vec::new();
            encoding.encode(text, &mut encoded);
            assert_eq!(encoded, bytes, "{name}");
        }
    }

    #[test]
    fn a_name_that_is_unknown_or_takes_several_bytes_is_refused() {
        for name in ["", "utf-8", "utf-16", "shift_jis", "hd44780"] {
            assert!(name.parse::<CodePage>().is_err(), "{name}");
        }
    }
}
