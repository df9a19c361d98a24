use proptest::prelude::*;

use super::*;

const HEART: [u8; 8] = [0, 10, 31, 31, 14, 4, 0, 0];
const PICTURE: &str = ".....\n.#.#.\n#####\n#####\n.###.\n..#..\n.....\n.....\n";

fn heart() -> Glyph {
    Glyph::new(&HEART)
}

/// Every value that writing `pieces` and then releasing the file gives.
fn read<'a>(font: DotMatrix, pieces: impl IntoIterator<Item = &'a [u8]>) -> Result<Vec<Shape>, GlyphError> {
    let (mut reader, mut shapes) = (GlyphReader::new(font), Vec::new());
    for piece in pieces {
        shapes.extend(reader.push(piece)?.map(Shape::Glyph));
    }
    shapes.extend(reader.so_far()?);
    Ok(shapes)
}

#[track_caller]
fn assert_reads(font: DotMatrix, bytes: &[u8], shape: Shape) {
    let context = bytes.escape_ascii().to_string();
    assert_eq!(read(font, bytes.chunks(1)), Ok(vec![shape]), "{context}");
    for at in 0..bytes.len() {
        assert_eq!(read(font, [&bytes[..at], &bytes[at..]]), Ok(vec![shape]), "{context} split at {at}");
    }
}

#[track_caller]
fn assert_heart(text: &str) {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), windows.as_bytes(), &wide] {
        assert_reads(DotMatrix::Dots5x8, bytes, Shape::Glyph(heart()));
    }
}

fn refusal(text: &str) -> String {
    GlyphReader::new(DotMatrix::Dots5x8).push(text.as_bytes()).expect_err(text).to_string()
}

#[test]
fn pictures_are_read_in_any_ink() {
    for (on, off) in [("#", "."), ("X", " "), ("#", " "), ("*", "_"), ("1", "0"), ("1", "."), ("1", " "), ("x", "0")] {
        let picture = PICTURE.replace('#', on).replace('.', off);
        for text in [&picture[..], &picture[..47], &picture[..42], &picture[..41], &format!("{picture}\n\n")] {
            assert_heart(text);
        }
    }
}

#[test]
fn pictures_survive_editors_and_comments() {
    assert_heart("\n # #\n#####\n#####\n ###\n  #\n\n\n");
    assert_heart(&format!("\n#\n# A heart\n#\n// by me\n{PICTURE}\n## The end\n"));
    assert_heart(&PICTURE.lines().flat_map(|row| ["\t", row, "  \n\n"]).collect::<String>());
    assert_heart(&PICTURE.replace('\n', " // row\n"));
    assert_heart(&PICTURE.replace('\n', " /* row */\n"));
    assert_heart(&PICTURE.replace('\n', "  # row\n"));
    assert_heart(&PICTURE.replacen('\n', "\n# two lobes\n", 1));
    assert_heart(&format!("{}{PICTURE}", "\n".repeat(100)));
}

#[test]
fn text_that_could_be_a_picture_a_list_or_a_remark_is_told_apart() {
    for (text, rows) in [
        (&*"     \n".repeat(7), &[0; 8][..]),
        (&"#\n".repeat(7), &[16; 7]),
        (&"1\n".repeat(8), &[1; 8]),
        ("1 1 1 1 1 1 1 1\n", &[1; 8]),
        ("1 0 1\n0 1 0\n1 0\n", &[1, 0, 1, 0, 1, 0, 1]),
        ("11111\n0x1f\n1 2 3 4 5\n", &[31, 31, 1, 2, 3, 4, 5]),
        ("00 0a 10 11 04 00 00 00\n", &[0, 10, 16, 17, 4]),
        ("\r\n # #\r\n// lobes\r\n#####\r\n#####\r\n ###\r\n  #\r\n\r\n\r\n", &HEART),
        ("     \n0 10 31 31 14 4 0 0\n", &HEART),
        ("# see /*\n0 10 31 31 14 4 0 0\n", &HEART),
        ("/*/ 1 */ 0/**/10 31 31 14 4 0 0\n", &HEART),
        ("_heart = [\n#####\n0, 10, 31, 31, 14, 4, 0, 0]\n", &HEART),
        ("bytes(0x0, 10, 31, 31, 14, 4, 0, 0)\n", &HEART),
    ] {
        assert_eq!(read(DotMatrix::Dots5x8, [text.as_bytes()]), Ok(vec![Shape::Glyph(Glyph::new(rows))]), "{text:?}");
    }
}

#[test]
fn numbers_are_read_in_any_base() {
    for text in [
        "0 10 31 31 14 4 0 0\n",
        "0,10,31,31,14,4,0",
        "0\n10\n31\n31\n14\n4\n0\n0\n",
        "0x00, 0x0A, 0x1F, 0x1F, 0x0E, 0X04, 0x0, 0x00",
        "0b00000 0b1010 B11111 11111 01110 00000100 0 0\n",
        "00 0a 1f 1f 0e 04 00 00\n",
        "000a1f1f0E040000\n",
        "0\u{a0}10 31 31\u{feff} 14 4 0 0\n",
        "#\n0 10 31 31 14 4 0 0\n",
        "B00000 B01010 B11111 B11111 B01110 B00100 B00000\n",
    ] {
        assert_heart(text);
    }
    assert_reads(DotMatrix::Dots5x8, b"2 3 4 5 6\n1 1 1\n", Shape::Glyph(Glyph::new(&[2, 3, 4, 5, 6, 1, 1, 1])));
    assert_reads(DotMatrix::Dots5x8, b"0b 10 11 0 0 0 0 0\n", Shape::Glyph(Glyph::new(&[11, 16, 17])));
    assert_reads(DotMatrix::Dots5x8, b"01 02 03 04 05 06 07 08\n", Shape::Glyph(Glyph::new(&[1, 2, 3, 4, 5, 6, 7, 8])));
}

#[test]
fn arrays_are_read_as_pasted() {
    for text in [
        "byte heart[8] = {\n  B00000,\n  B01010,\n  B11111, B11111, B01110,\n  B00100,\n  B00000,\n  B00000\n};\n",
        "#include <stdint.h>\n/* 5 * 8\n */ const uint8_t b1[] PROGMEM =\n{0, 10, 31, /**/ 31, 14, 4, 0}; // 7 rows\n",
        "heart = (\n    0b00000,  # 1\n    0b01010,\n    31, 31, 14, 4, 0, 0,\n)\n",
        "heart = bytearray([0x00,0x0a,0x1f,0x1f,0x0e,0x04,0x00,0x00])",
        "lcd.create_char(3, [0, 10, 31, 31, 14, 4, 0, 0])\n",
        "const HEART: [u8; 8] = [0, 10, 31, 31, 14, 4, 0, 0];\n",
    ] {
        assert_heart(text);
    }
}

#[test]
fn whatever_stands_before_the_rows_is_a_label() {
    let items = "    - 0b00000\n    - 0b01010\n    - 31\n    - 31  # wide\n    - 14\n    - 4\n    - 0\n    - 0\n";
    for text in [
        items,
        &format!("---\n- position: 3\n  data:\n{items}"),
        "%0,%1010,%11111,%11111,%1110,%100,%0,%0\n",
        "$00, $0A, $1F, $1F, $0E, $04, $00, $00\n",
        "panel.custom_char(5, bytearray([0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00]))\n",
        "lcd.create_char(location=2, bitmap=(0, 10, 31, 31, 14, 4, 0))\n",
        "lcd.createChar(1, new byte[] { 0, 10, 31, 31, 14, 4, 0, 0 });\n",
        "create_char(2, 0,10,31,31,14,4,0,0)\n",
        "byteArrayOf(0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00)\n",
        "{\"slot\": 2, \"rows\": [0, 10, 31, 31, 14, 4, 0, 0]}\n",
        "uint8_t heart[64] = {0, 10, 31, 31, 14, 4, 0, 0}; # see */* and http://example.org\n",
        &format!("heart:\n{PICTURE}"),
    ] {
        assert_heart(text);
    }
}

#[test]
fn lcd4linux_icons_are_read_as_pasted() {
    let rows = |spell: fn(usize, &str) -> String| -> String {
        PICTURE.replace('#', "*").lines().zip(1..).map(|(dots, number)| spell(number, dots)).collect()
    };
    let plain = rows(|number, dots| format!("Row{number} '{dots}'\n"));
    assert_heart(&plain);
    assert_heart(plain.trim_end());
    assert_heart(&format!("    Bitmap {{\n{plain}    }}\n"));
    assert_heart(&rows(|number, dots| format!("\trow{number}  \"{dots}|*****\" # beats\n")));
    assert!(refusal("Row1 '...***'\n").starts_with("\"...***\" is not a row of a picture"));
}

#[test]
fn bascom_definitions_are_read_as_pasted() {
    assert_heart("Deflcdchar 2,32,10,31,31,14,4,32,32\n");
    assert_heart("  DefLCDchar ? , 32 , 10 , 31 , 31 , 14 , 4 , 32 , 32    ' replace ? with number (0-7)\n");
    assert_heart("DEFLCDCHAR [x], 224, 234, 255, 255, 238, 228, 224, 224");
    assert!(refusal("Deflcdchar 2,32,256\n").starts_with("\"256\" is not a row"));
}

#[test]
fn raw_rows_may_look_like_white_space() {
    for rows in [HEART, [10, 13, 10, 9, 0, 1, 2, 10], [10; 8]] {
        assert_reads(DotMatrix::Dots5x8, &rows, Shape::Glyph(Glyph::new(&rows)));
    }
    assert_reads(DotMatrix::Dots5x8, &[&HEART[..], b"\n"].concat(), Shape::Glyph(heart()));
}

#[test]
fn the_tall_font_takes_ten_or_eleven_rows() {
    let rows = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0];
    let glyph = Glyph::new(&rows);
    for bytes in [
        &rows[..],
        b"1 2 3 4 5 6 7 8 9 10\n",
        b"0102030405060708090a00",
        picture(&glyph, DotMatrix::Dots5x10).as_bytes(),
    ] {
        assert_reads(DotMatrix::Dots5x10, bytes, Shape::Glyph(glyph));
    }
    assert_eq!(
        read(DotMatrix::Dots5x10, [PICTURE.as_bytes()]).unwrap_err().to_string(),
        "a glyph has 10 or 11 rows, not 8"
    );
}

#[test]
fn only_a_lone_newline_frees() {
    for bytes in [&b"\n"[..], b"\r\n", b"\xef\xbb\xbf\r\n"] {
        assert_reads(DotMatrix::Dots5x8, bytes, Shape::Free);
    }
    assert_eq!(read(DotMatrix::Dots5x8, []), Ok(vec![]));
}

#[test]
fn one_descriptor_can_animate() {
    let frames =
        [PICTURE.as_bytes(), &HEART, &HEART, b"[0,10,31,31,14,4,0,0]", b"000a1f1f0e040000", b"\n", PICTURE.as_bytes()];
    assert_eq!(read(DotMatrix::Dots5x8, frames), Ok(vec![Shape::Glyph(heart()); 6]));
    let like_white_space: [&[u8]; 4] = [&HEART, &[9; 8], &[10; 8], b"\n # #\n#####\n#####\n ###\n  #\n\n\n"];
    let glyphs = [HEART, [9; 8], [10; 8], HEART].map(|rows| Shape::Glyph(Glyph::new(&rows)));
    assert_eq!(read(DotMatrix::Dots5x8, like_white_space), Ok(glyphs.into()));
    assert_eq!(read(DotMatrix::Dots5x8, std::iter::repeat_n(PICTURE.as_bytes(), 2000)).unwrap().len(), 2000);
}

#[test]
fn a_write_is_refused_as_soon_as_it_cannot_begin_a_glyph() {
    for (text, reason) in [
        ("0 10 31 31 14 4 0 32", "\"32\" is not a row of a glyph"),
        ("32 , 27 , 27 , 32\n", "\"32\" is not a row of a glyph, which has five dots; keep the low five bits"),
        ("{0xff, 0xe0}\n", "\"0xff\" is not a row of a glyph, which has five dots; keep the low five bits"),
        ("create_char(2, 0,10,31,31,14,4,0)", "the call's first number could be a slot or a row"),
        ("create_char(2, 0,10,31,31,14,4)", "the call's first number could be a slot or a row"),
        ("1 2 0x20", "\"0x20\" is not"),
        ("1 2 101 ", "\"101\" is not"),
        ("1 2 x", "\"x\" is not"),
        ("99", "\"99\" is not"),
        ("1 2 [", "\"[\" is not"),
        ("[1, 2, [", "\"[\" is not"),
        (".#.\n", "\".#.\" is not a row of a picture"),
        (".....\n #\n", "\" #\" is not a row of a picture"),
        ("14\n.....\n", "the glyph mixes a picture with numbers"),
        ("1 -2", "\"-\" is not"),
        ("hello world\n", "\"hello world\" is not"),
        ("1 2 3 4 5 6 7 8 9", "a glyph has 7 or 8 rows, not more"),
        ("1\n2\n3\n4\n5\n6\n7\n8\n9\n", "a glyph has 7 or 8 rows, not more"),
        (&format!("{PICTURE}....."), "a glyph has 7 or 8 rows, not more"),
        ("\0\0\0\0\0\0\0\0\0", "a glyph has 7 or 8 rows, not more"),
        ("{1, 2, 3}", "a glyph has 7 or 8 rows, not 3"),
        ("######\n", "\"######\" is not a row of a picture"),
        ("......", "\"......\" is not a row of a picture"),
        (".....\n.#.\n", "\".#.\" is not a row of a picture"),
        (".....\n#o", "\"#o\" is not a row of a picture"),
        (".....\n##### top", "\"##### top\" is not a row of a picture"),
        (".....\n14\n", "the glyph mixes a picture with numbers"),
        ("04 14 14 14 10 10 04 00\n", "these numbers could be decimal or hexadecimal"),
        ("0a 31 ", "a list with letters in it is hexadecimal"),
        ("04 10 0 0 0 0 0 0\n", "these numbers could be decimal or hexadecimal"),
        ("0a 20 ", "a list with letters in it is hexadecimal"),
        ("0x1f\n.....\n", "the glyph mixes a picture with numbers"),
        (" #\n.....\n", "the picture's rows differ in width"),
        (".....\n# # # top\n", "\"# # # top\" is not a row of a picture"),
        (".#o#.\n", "\".#o#.\" is not a row of a picture"),
        (".#o\n", "\".#o\" is not a row of a picture"),
        ("#.#o\n", "\"#.#o\" is not a row of a picture"),
        (".#.#.\nname:\n", "\"name\" is not"),
        ("1 2 3/4\n", "\"/\" is not"),
        ("-1 2\n", "\"-\" is not"),
        ("1 2 = 3\n", "\"=\" is not"),
        ("1 0101\n", "\"0101\" is not"),
        ("1 000a1f1f0e040000\n", "\"000a1f1f0e040000\" is not"),
        ("\0\x01@", "'@' is not a raw row"),
    ] {
        assert!(refusal(text).starts_with(reason), "{text:?}: {}", refusal(text));
    }
}

#[test]
fn an_unfinished_glyph_is_no_value_yet() {
    for text in ["1 2 3", "{1,2,3,4,5,6,7,8", "000a1f1f0e0400", &PICTURE[..44], "\0\x01", "hello", "# note\n", "\n\n"] {
        let mut reader = GlyphReader::new(DotMatrix::Dots5x8);
        assert_eq!(reader.push(text.as_bytes()), Ok(None), "{text:?}");
        assert!(reader.so_far().is_err(), "{text:?}");
    }
    assert_eq!(read(DotMatrix::Dots5x8, [&b"\0\x01"[..]]).unwrap_err().to_string(), "a raw glyph is 8 bytes, not 2");
    assert_eq!(read(DotMatrix::Dots5x8, [&b"1 2 3 4 5 6 7 \xc3"[..]]), Err(GlyphError::MidCharacter));
}

#[test]
fn endless_input_is_cut_off() {
    for byte in [b"\n", b" ", b"a", b"#"] {
        assert_eq!(read(DotMatrix::Dots5x8, std::iter::repeat_n(&byte[..], LONGEST + 1)), Err(GlyphError::TooLong));
    }
}

proptest! {
    #![proptest_config(crate::text::seeded(2000))]

    #[test]
    fn a_picture_reads_back_as_its_glyph(rows in any::<[u8; 8]>()) {
        let glyph = Glyph::new(&rows);
        let text = picture(&glyph, DotMatrix::Dots5x8);
        prop_assert_eq!(read(DotMatrix::Dots5x8, text.as_bytes().chunks(1)), Ok(vec![Shape::Glyph(glyph)]));
    }

    #[test]
    fn what_one_write_accepts_ends_the_same_byte_by_byte(
        words in prop::collection::vec(
            prop::sample::select(vec![
                "1 2 3 4 ", "0", "1", "0x", "1f", "B01110", " ", ",", "\n", "\r\n", "#", ".", "#.#.#\n#####\n",
                " # #\n", "{", "}", "a = ", "//", "/*", "*/", "é", "\0",
            ]),
            0..12,
        ),
    ) {
        let text = words.concat();
        let in_bytes = read(DotMatrix::Dots5x8, text.as_bytes().chunks(1));
        if let Ok(shapes) = read(DotMatrix::Dots5x8, [text.as_bytes()]) {
            prop_assert_eq!(in_bytes.map(|shapes| shapes.last().copied()), Ok(shapes.last().copied()));
        }
    }
}
