//! Turns bytes into text as they arrive: UTF-8, UTF-16 after a byte-order mark, and Windows-1252 for whatever is
//! neither.

use std::char::REPLACEMENT_CHARACTER;

/// A streaming decoder whose output does not depend on how its input is split.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    /// Unknown until the first bytes have proved to be a byte-order mark or not.
    encoding: Option<Encoding>,
    /// The start of a character, at most three bytes.
    held: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe", Encoding::Utf16(u16::from_le_bytes)),
    (b"\xfe\xff", Encoding::Utf16(u16::from_be_bytes)),
];

impl Decoder {
    /// Appends to `out` every character that `bytes` finishes. Control characters pass through.
    pub fn push(&mut self, bytes: &[u8], out: &mut String) {
        let mut joined = std::mem::take(&mut self.held);
        let input = if joined.is_empty() {
            bytes
        } else {
            joined.extend_from_slice(bytes);
            &joined
        };
        self.held = self.consume(input, out).to_vec();
    }

    /// Whether bytes are being held until the rest of their character comes.
    pub fn is_mid_character(&self) -> bool {
        !self.held.is_empty()
    }

    /// Returns the bytes that cannot be decoded yet.
    fn consume<'a>(&mut self, mut input: &'a [u8], out: &mut String) -> &'a [u8] {
        if self.encoding.is_none() {
            if let Some((mark, encoding)) = MARKS.iter().find(|(mark, _)| input.starts_with(mark)) {
                input = &input[mark.len()..];
                self.encoding = Some(*encoding);
            } else if MARKS.iter().any(|(mark, _)| mark.starts_with(input)) {
                return input;
            }
        }
        match self.encoding.get_or_insert(Encoding::Utf8) {
            Encoding::Utf8 => utf8(input, out),
            Encoding::Utf16(unit) => utf16(input, *unit, out),
        }
    }
}

/// Decodes a whole input. A character that it leaves unfinished is read as Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let mut out = String::with_capacity(bytes.len());
    let tail = Decoder::default().consume(bytes, &mut out);
    out.extend(tail.iter().copied().map(windows_1252));
    out
}

fn utf8<'a>(input: &'a [u8], out: &mut String) -> &'a [u8] {
    let mut chunks = input.utf8_chunks().peekable();
    while let Some(chunk) = chunks.next() {
        out.push_str(chunk.valid());
        let invalid = chunk.invalid();
        if chunks.peek().is_none() && str::from_utf8(invalid).is_err_and(|error| error.error_len().is_none()) {
            return invalid;
        }
        out.extend(invalid.iter().copied().map(windows_1252));
    }
    &[]
}

fn utf16<'a>(input: &'a [u8], unit: fn([u8; 2]) -> u16, out: &mut String) -> &'a [u8] {
    let (mut pairs, _) = input.as_chunks();
    if let [rest @ .., last] = pairs
        && (0xd800..0xdc00).contains(&unit(*last))
    {
        pairs = rest;
    }
    out.extend(char::decode_utf16(pairs.iter().copied().map(unit)).map(|c| c.unwrap_or(REPLACEMENT_CHARACTER)));
    &input[2 * pairs.len()..]
}

fn windows_1252(byte: u8) -> char {
    // The code page differs from Latin-1 only from 0x80 to 0x9f.
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into())).unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const AWKWARD: &[u8] = b"a\0\x80\x9f\xbb\xbf\xc3\xd8\xdc\xe2\xef\xf0\xfe\xff";

    fn in_pieces(bytes: &[u8], size: usize) -> (String, bool) {
        let (mut decoder, mut out) = (Decoder::default(), String::new());
        bytes.chunks(size).for_each(|piece| decoder.push(piece, &mut out));
        (out, decoder.is_mid_character())
    }

    #[test]
    fn only_a_leading_byte_order_mark_is_dropped() {
        assert_eq!(decode("\u{feff}a\u{feff}\0\r\n".as_bytes()), "a\u{feff}\0\r\n");
    }

    #[test]
    fn utf16_is_read_in_both_byte_orders() {
        let units = || "\u{feff}é🔔\n".encode_utf16();
        assert_eq!(in_pieces(&units().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), 1), ("é🔔\n".into(), false));
        assert_eq!(in_pieces(&units().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), 1), ("é🔔\n".into(), false));
        assert_eq!(decode(b"\xff\xfe\x3d\xd8a\0"), "\u{fffd}a");
    }

    #[test]
    fn what_is_not_utf8_is_windows_1252() {
        assert_eq!(decode(b"21\xb0C \x80\x9f \xe9t\xc3\xa9"), "21°C €Ÿ été");
        assert_eq!(decode(b"\xffa"), "ÿa");
    }

    #[test]
    fn half_a_character_waits_unless_the_input_is_whole() {
        assert_eq!(in_pieces(b"caf\xe9", 4), ("caf".into(), true));
        assert_eq!(decode(b"caf\xe9"), "café");
    }

    proptest! {
        #![proptest_config(crate::text::seeded(500))]

        #[test]
        fn any_split_gives_the_same_text(
            mark in prop::sample::select(vec![&b""[..], MARKS[0].0, MARKS[1].0, MARKS[2].0]),
            body in prop::collection::vec(prop::sample::select(AWKWARD), 0..16),
            size in 1..5usize,
        ) {
            let bytes = [mark, &body].concat();
            prop_assert_eq!(in_pieces(&bytes, size), in_pieces(&bytes, 99));
        }
    }
}
