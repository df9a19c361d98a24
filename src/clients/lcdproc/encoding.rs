//! How a client's bytes stand for text.

/// What the byte 0xFF shows on an HD44780, and so what clients mean by it.
const FULL_BLOCK: char = '█';

/// The protocol negotiates none, so a client is answered in the one that it last used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Latin1,
    Utf8,
}

impl Encoding {
    /// `None` for ASCII, which is both.
    pub fn of(line: &[u8]) -> Option<Self> {
        let encoding = if str::from_utf8(line).is_ok() { Self::Utf8 } else { Self::Latin1 };
        (!line.is_ascii()).then_some(encoding)
    }

    pub fn encode(self, text: &str, out: &mut Vec<u8>) {
        for c in text.chars() {
            match (self, u8::try_from(c)) {
                (Self::Latin1, Ok(byte)) => out.push(byte),
                (Self::Latin1, _) if c == FULL_BLOCK => out.push(0xff),
                _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
    }
}

/// UTF-8, and Latin-1 for each byte that is not.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| if byte == 0xff { FULL_BLOCK } else { byte.into() }));
    }
    text
}
