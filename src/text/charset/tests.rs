use super::*;
use crate::text::Text;

fn sources(line: &str, charset: &Charset) -> Vec<CellSource> {
    let text = Text::parse(line, charset);
    text.window(text.width(), 0).iter().map(|cell| charset.source(cell)).collect()
}

#[track_caller]
fn assert_codes(rom: Rom, line: &str, codes: &[u8]) {
    let expected: Vec<CellSource> = codes.iter().copied().map(CellSource::Code).collect();
    assert_eq!(sources(line, &Charset::new(rom, DotMatrix::Dots5x8)), expected);
}

fn a00() -> Charset {
    Charset::new(Rom::A00, DotMatrix::Dots5x8)
}

fn name(name: &str) -> Character {
    Character::parse(name).unwrap()
}

#[test]
fn each_rom_has_its_own_codes() {
    assert_codes(Rom::A00, "21°C a\u{308}µΩ→█", b"21\xdfC \xe1\xe4\xf4\x7e\xff");
    assert_codes(Rom::A02, "21°C äöü~\\ЁФ", b"21\xb0C \xe4\xf6\xfc~\\\xcb\xd8");
    assert_codes(Rom::Cyrillic, "Привет, Ь", b"\xa8p\xb8\xb3e\xbf, b");
    assert_codes(Rom::Western, "°éλ¯", b"\xb2\x82\xe9\xbf");
    assert_codes(Rom::St7032, "°ﾟé¥™", b"\xf2\xdf\x82\x5c\x10");
}

#[test]
fn kana_of_either_width_come_from_the_rom() {
    assert_codes(Rom::A00, "ガスｶﾞｽパが。", b"\xb6\xde\xbd\xb6\xde\xbd\xca\xdf\xb6\xde\xa1");
}

#[test]
fn typographic_variants_take_no_slot() {
    assert_codes(Rom::A00, "“a”\u{a0}’–—Ｚ１º℃", b"\"a\" '--Z1\xdf\xdfC");
    assert_codes(Rom::A02, "“a”’º", b"\x12a\x13'\xba");
}

#[test]
fn what_no_font_has_is_a_stand_in_or_a_question_mark() {
    assert_codes(Rom::A00, "ệ𝐁q\u{303}⊂ↀ\u{fffd}", b"eBq???");
}

#[test]
fn drawn_letters_have_a_readable_stand_in() {
    let stand_ins = sources("łźЖйßλ▄♥", &a00()).into_iter().map(|source| match source {
        CellSource::Drawn { stand_in, .. } => stand_in.unwrap_or(b'?'),
        CellSource::Code(code) => panic!("{code:#x} is not drawn"),
    });
    assert_eq!(stand_ins.collect::<Vec<_>>(), b"lzZi\xe2l\xff?");
}

#[test]
fn emoji_share_their_icons() {
    assert_eq!(sources("❤\u{fe0f}✅❌🎵⏹", &a00()), sources("♥✓✗♪■", &a00()));
    assert_codes(Rom::A02, "❤\u{fe0f}🔔", b"\x9d\x98");
}

#[test]
fn low_bytes_name_slots_in_both_fonts() {
    assert_codes(Rom::A00, "\0\x01\x07\x08\u{e0e8}", b"\0\x01\x07\0\xe8");
    assert_eq!(
        sources("\x01\x03", &Charset::new(Rom::A00, DotMatrix::Dots5x10)),
        [CellSource::Code(2), CellSource::Code(6)]
    );
}

#[test]
fn a_users_shape_comes_before_the_rom_until_it_is_removed() {
    let (mut charset, glyph) = (a00(), Glyph::new(&[1, 2, 3]));
    let before = charset.clone();
    charset.define(&name("g"), Some(glyph));
    assert_eq!(charset.width_changes, 0);
    assert_eq!(
        sources("g", &charset),
        [CellSource::Drawn { glyph, stand_in: Some(b'g'), priority: Priority::Optional }]
    );
    assert_eq!((charset.shape(&name("g")), before.shape(&name("g"))), (Some(glyph), None));
    assert_eq!(Text::from_codes(b"go", &charset).as_str(), "\u{e067}o");
    charset.define(&name("g"), None);
    assert_eq!(sources("g", &charset), [CellSource::Code(b'g')]);
}

#[test]
fn a_shape_makes_a_two_cell_character_take_one() {
    let (mut charset, glyph) = (a00(), Glyph::new(&[1, 2, 3]));
    let changes_after = |charset: &mut Charset, shape: Option<Glyph>| {
        charset.define(&name("℃"), shape);
        charset.width_changes
    };
    assert_eq!([Some(glyph), Some(glyph)].map(|shape| changes_after(&mut charset, shape)), [1, 1]);
    assert_eq!(sources("℃", &charset), [CellSource::Drawn { glyph, stand_in: None, priority: Priority::Essential }]);
    assert_eq!([None, None].map(|shape| changes_after(&mut charset, shape)), [2, 2]);
}

#[test]
fn raw_codes_are_spelt_as_characters_where_those_map_back() {
    let (charset, mut spelt) = (Charset::new(Rom::St7032, DotMatrix::Dots5x8), String::new());
    for cell in Text::parse("\u{e041}\x02\u{e05c}\u{e0e6}\u{e0a0}ガ", &charset).window(8, 0) {
        charset.spell(&cell, &mut spelt);
    }
    assert_eq!(spelt, "A\u{e002}¥\u{e0e6}\u{e0a0}カ゛ ");
}

#[test]
fn every_code_survives_being_read_back() {
    let codes: Vec<u8> = (0..=u8::MAX).collect();
    for rom in Rom::ALL {
        assert_codes(rom, Text::from_codes(&codes, &Charset::new(rom, DotMatrix::Dots5x8)).as_str(), &codes);
    }
}

#[test]
fn full_width_forms_are_drawn_as_their_plain_ones() {
    assert_eq!(sources("～＼", &a00()), sources("~\\", &a00()));
}

#[test]
fn drawn_letters_stand_on_the_baseline_of_the_rom() {
    let has_eighth_row = |charset: Charset| match sources("ж", &charset)[0] {
        CellSource::Drawn { glyph, .. } => glyph.rows(DotMatrix::Dots5x8)[7] != 0,
        CellSource::Code(code) => panic!("{code:#x} is not drawn"),
    };
    let charsets = [a00(), Charset::new(Rom::A02, DotMatrix::Dots5x8), Charset::graphic(Rom::A02)];
    assert_eq!(charsets.map(has_eighth_row), [false, true, false]);
}

#[test]
fn a_character_with_a_shape_is_never_spelt_out() {
    let mut charset = a00();
    let widths = |charset: &Charset| ["10⁴", "2⅞", "周"].map(|line| sources(line, charset).len());
    assert_eq!(widths(&charset), [3, 5, 4]);
    for character in ["⅞", "周"] {
        charset.define(&name(character), Some(Glyph::BLANK));
    }
    assert_eq!(widths(&charset), [3, 2, 1]);
    assert_eq!(sources("Ⅳ", &Charset::graphic(Rom::A00)).len(), 2);
}

#[test]
fn a_letter_and_its_marks_can_have_a_shape_together() {
    let (mut charset, glyph) = (a00(), Glyph::new(&[1, 2, 3]));
    charset.define(&name("q\u{303}"), Some(glyph));
    let drawn = CellSource::Drawn { glyph, stand_in: Some(b'q'), priority: Priority::Optional };
    assert_eq!(sources("q\u{303}q", &charset), [drawn, CellSource::Code(b'q')]);
}
