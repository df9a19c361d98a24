//! Turns bytes into text: UTF-8, or UTF-16 after a byte-order mark. Bad bytes become U+FFFD, which shows as `?`.

use encoding_rs::{DecoderResult, Encoding, UTF_8};

/// What a user is told about text with bad bytes.
pub const NOT_UTF8: &str = "it is not UTF-8; convert it from its encoding, as in iconv -f CP1252 -t UTF-8";

/// A whole input, and what was wrong with it.
pub struct Decoded {
    pub text: String,
    pub has_bad_bytes: bool,
}

impl Decoded {
    /// The number of the first line with a bad byte, from 1.
    pub fn bad_line(&self) -> Option<usize> {
        let (before, _) = self.text.split_once(char::REPLACEMENT_CHARACTER).filter(|_| self.has_bad_bytes)?;
        Some(before.replace("\r\n", "\n").split(['\n', '\r']).count())
    }
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let (text, _, has_bad_bytes) = UTF_8.decode(bytes);
    Decoded { text: text.into_owned(), has_bad_bytes }
}

/// The same for bytes that arrive in pieces. How they are split makes no difference.
///
/// The library's decoder cannot be cloned, nor asked whether it is inside a character without ending it. So each push
/// makes a new one, and gives it what the last left unfinished.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    /// Unknown until the first bytes have proved to be a byte-order mark or not.
    encoding: Option<&'static Encoding>,
    /// The start of a character, at most three bytes.
    unfinished: Vec<u8>,
}

impl Decoder {
    /// The characters that `bytes` finish. Control characters pass through.
    pub fn push(&mut self, bytes: &[u8]) -> Decoded {
        let input = [&self.unfinished, bytes].concat();
        let mut decoder = self.encoding.map_or_else(|| UTF_8.new_decoder(), Encoding::new_decoder_without_bom_handling);
        let mut text = String::with_capacity(decoder.max_utf8_buffer_length(input.len()).unwrap_or_default());
        let (_, _, has_bad_bytes) = decoder.decode_to_string(&input, &mut text, false);

        // Told that the input has ended, the library says how many bytes it was holding.
        let held = match decoder.decode_to_utf8_without_replacement(&[], &mut [0; 8], true) {
            (DecoderResult::Malformed(length, _), ..) => usize::from(length),
            _ => 0,
        };
        if held < input.len() {
            self.encoding = Some(decoder.encoding());
        }
        self.unfinished = input[input.len() - held..].to_vec();
        Decoded { text, has_bad_bytes }
    }

    /// Whether bytes are being held until the rest of their character comes. At the end of the input they are bad.
    pub fn is_mid_character(&self) -> bool {
        !self.unfinished.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const AWKWARD: &[u8] = b"a\0\x80\x9f\xbb\xbf\xc3\xd8\xdc\xe2\xef\xf0\xfe\xff";

    fn in_pieces(bytes: &[u8], size: usize) -> (String, bool) {
        let (mut decoder, mut out) = (Decoder::default(), String::new());
        for piece in bytes.chunks(size) {
            out += &decoder.push(piece).text;
        }
        (out, decoder.is_mid_character())
    }

    #[test]
    fn only_a_leading_byte_order_mark_is_dropped() {
        assert_eq!(decode("\u{feff}a\u{feff}\0\r\n".as_bytes()).text, "a\u{feff}\0\r\n");
    }

    #[test]
    fn utf16_is_read_in_both_byte_orders() {
        let units = || "\u{feff}é🔔\n".encode_utf16();
        assert_eq!(in_pieces(&units().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), 1), ("é🔔\n".into(), false));
        assert_eq!(in_pieces(&units().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), 1), ("é🔔\n".into(), false));
        assert_eq!(decode(b"\xff\xfe\x3d\xd8a\0").text, "\u{fffd}a");
    }

    #[test]
    fn what_is_not_utf8_is_not_guessed_and_its_line_is_known() {
        let decoded = decode(b"a\r\nb\rc\n\xca\xe8\xed\xee \xc3\xa9");
        assert_eq!(decoded.text, "a\r\nb\rc\n\u{fffd}\u{fffd}\u{fffd}\u{fffd} é");
        assert_eq!([decoded.bad_line(), decode("\u{fffd}".as_bytes()).bad_line()], [Some(4), None]);
    }

    #[test]
    fn half_a_character_waits_unless_the_input_is_whole() {
        assert_eq!(in_pieces(b"caf\xe9", 4), ("caf".into(), true));
        assert_eq!(decode(b"caf\xe9").text, "caf\u{fffd}");
    }

    proptest! {
        #![proptest_config(crate::text::seeded(5000))]

        #[test]
        fn any_split_gives_the_same_text(
            mark in prop::sample::select(vec![&b""[..], b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"]),
            body in prop::collection::vec(prop::sample::select(AWKWARD), 0..16),
            size in 1..5usize,
        ) {
            let bytes = [mark, &body].concat();
            prop_assert_eq!(in_pieces(&bytes, size), in_pieces(&bytes, 99));
        }
    }
}
