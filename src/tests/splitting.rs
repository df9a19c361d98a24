//! However the same bytes are split into writes, the result is the same; and no bytes do harm.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::Rig;
use super::rig::TRUNCATE;
use crate::text::seeded;

const FILES: [&str; 12] = [
    "line0",
    "screen",
    "at",
    "alert",
    "console",
    "cells",
    "cursor",
    "contrast",
    "backlight",
    "priority",
    "cgram/0",
    "glyphs/a",
];

const TEXT: &[&[u8]] = &[
    b"a",
    b"text ",
    b"\n",
    b"\r",
    b"\r\n",
    b"\t",
    b"\x0c",
    b"\x01",
    b"\x08",
    b"\xb0",
    b"\xef\xbb\xbf",
    b"\x1b[1m",
    b"\x1b[2J",
    b"\x1b[Lx3y1;",
    b"\x1b[LG1001f;",
    b"\x1b[LC",
    b"\x1b[LL",
    "ł".as_bytes(),
    "\u{301}".as_bytes(),
    "ガ".as_bytes(),
    "🔔".as_bytes(),
];

fn text() -> impl Strategy<Value = Vec<u8>> {
    vec(select(TEXT), 1..12).prop_map(|pieces| pieces.concat())
}

fn valid() -> impl Strategy<Value = (&'static str, Vec<u8>)> {
    let spelt = |file: &'static str, pattern: &'static str| pattern.prop_map(move |text| (file, text.into_bytes()));
    let utf16 =
        |text: String| ("screen", format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect());
    prop_oneof![
        4 => (select(&["line0", "screen", "alert", "console"][..]), text()),
        1 => "[a-cł🔔\n]{1,9}".prop_map(utf16),
        1 => vec(any::<u8>(), 1..=32).prop_map(|codes| ("cells", codes)),
        1 => spelt("at", "([01] [0-9] [a-zł ]{1,20}\n){1,3}"),
        1 => spelt("cursor", " ?[01] 1[0-5]( blink| both| UNDERLINE)?\n?"),
        1 => spelt("contrast", "(100|[1-9]?[0-9])%?(\r?\n)?"),
        1 => spelt("backlight", "(on|off|true|magenta|#[0-9a-f]{6}|[1-9][0-9](\\.5)?|2[0-4][0-9], ?1[0-9]{2},[0-9])\n?"),
        1 => spelt("cgram/0", "([.#]{5}\r?\n){7,8}"),
        1 => spelt("glyphs/a", "\\{(0x[01][0-9a-f], ){7}0b[01]{5}\\};\n?"),
        1 => spelt("cgram/0", "([12]?[1-9] ){7}[12][0-9]\n?"),
    ]
}

/// Writes `bytes` in pieces of these lengths, over and over. Returns whether all were accepted.
fn write_split(rig: &mut Rig, file: &str, bytes: &[u8], lengths: &[usize]) -> bool {
    let (id, mut offset, mut accepted) = (rig.open(file, TRUNCATE).unwrap(), 0, true);
    for length in lengths.iter().cycle() {
        let piece = &bytes[offset..bytes.len().min(offset + length)];
        if piece.is_empty() {
            break;
        }
        accepted &= rig.write(id, offset, piece).is_ok();
        rig.fs.close(id);
        offset += piece.len();
    }
    rig.release(id);
    accepted
}

fn outcome(file: &str, bytes: &[u8], lengths: &[usize]) -> (bool, Option<String>, String) {
    let mut rig = Rig::new("module=mc21605c6w");
    rig.put("screen", "old a\nrows\n");
    let accepted = write_split(&mut rig, file, bytes, lengths);
    let saved = rig.shared.lock().screen.save().ok();
    (accepted, saved, rig.get("screen"))
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_split_of_a_valid_value_gives_the_same_result((file, bytes) in valid(), lengths in vec(1..6_usize, 1..5)) {
        let whole = outcome(file, &bytes, &[usize::MAX >> 1]);
        prop_assert!(whole.0);
        prop_assert_eq!(outcome(file, &bytes, &lengths), whole);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn after_any_bytes_the_glass_is_what_the_files_say(
        writes in vec((select(&FILES[..]), prop_oneof![vec(any::<u8>(), 0..60), text()], vec(1..40_usize, 1..4)), 1..12),
    ) {
        let mut rig = Rig::new("module=pcf8574");
        rig.put("scroll_step_ms", "0\n");
        for (file, bytes, lengths) in writes {
            write_split(&mut rig, file, &bytes, &lengths);
            prop_assert_eq!(rig.glass().codes, rig.bytes("cells"));
        }
        prop_assert_eq!(rig.violation_messages(), [""; 0]);
    }
}
