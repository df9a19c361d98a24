//! Titles in many scripts, from the files to the glass.

mod spelling;

use std::collections::BTreeSet;

use super::Rig;
use super::rig::{HEART, spelt, trimmed};

fn rig(options: &str) -> Rig {
    Rig::new(&format!("refresh=0 module=pcf8574 {options}"))
}

/// The rows as `screen` reads them.
fn rows(rig: &mut Rig) -> Vec<String> {
    rig.get("screen").lines().map(|row| row.trim_end().into()).collect()
}

fn pin(rig: &mut Rig, slots: usize) {
    for slot in 0..slots {
        rig.put(&format!("cgram/{slot}"), spelt(&HEART));
    }
}

#[track_caller]
fn assert_shown(rig: &mut Rig, cases: &[(&str, &str)]) {
    for (written, shown) in cases {
        rig.put("line0", format!("{written}\n"));
        rig.assert_glass([shown, ""]);
        assert_eq!(rig.get("line0"), format!("{written}\n"));
    }
}

#[test]
fn stand_ins_keep_the_value() {
    let mut rig = rig("size=40x2");
    pin(&mut rig, 8);
    let cases = [
        ("Symphony Ⅳ, 5㎏, ⑩, ⒈, ǆ, ℡", "Symphony IV, 5kg, 10, 1., dz, TEL"),
        ("2⅞ 1½ ½ ①②", "2 7/8 1 1/2 1/2 1 2"),
        ("10⁴ 10⁻¹² 2ⁿ m² CO₂ 101₂", "10^4 10^-12 2^n m2 CO2 101_2"),
        ("a≮b ≤5 ±2 3‰ ≠0 cœur…", "a!<b <=5 +-2 3o/oo !=0 coeur..."),
        ("٢١ ๒๑ २१ F♯ B♭ ↀ ⊂", "21 21 21 F# Bb ? ?"),
        ("a🎧b🇩🇪c👩‍🔧d‼", "a b c d!!"),
    ];
    assert_shown(&mut rig, &cases);
}

#[test]
fn scripts_that_the_font_lacks_are_romanised() {
    let cases = [
        ("서울 날씨", "seoul nalssi"),
        ("周杰伦 - 千里之外", "Zhou Jie Lun - Qian Li Zhi Wai"),
        ("สวัสดี เพลง", "swasdii phelng"),
        ("مرحبا بالعالم", "mrhba bal'alm"),
        ("नमस्ते भारत", "namaste bhaarata"),
        ("გამარჯობა", "gamarjoba"),
    ];
    assert_shown(&mut rig("size=40x2"), &cases);
}

#[test]
fn japanese_gets_no_chinese_readings() {
    let mut with_kana = rig("");
    with_kana.put("screen", "夜に駆ける\n東京 5千円\n");
    assert_eq!(with_kana.glass().codes[..5], *b"?\xc6?\xb9\xd9");
    assert_eq!(with_kana.glass().codes[16..22], *b"?? 5\xfa\xfc");
    assert_shown(&mut rig("size=40x2 rom=a02"), &[("夜に きょう ちょっと ガス", "?ni kyou chotto gasu")]);
}

#[test]
fn a_row_that_lacks_slots_is_spelt_properly() {
    let mut rig = rig("size=40x2");
    pin(&mut rig, 8);
    let cases = [
        ("Хочешь? Пожалуйста", "Khochesh'? Pozhaluysta"),
        ("ЖУК Щука объём Я", "ZHUK Shchuka ob'yom Ya"),
        ("Гарний Київ", "Harnyy Kyyiv"),
        ("България", "Balgariya"),
        ("Ευχαριστώ, αύριο, ουρανός, Άγγελος", "Efcharisto, avrio, ouranos, Angelos"),
        ("Шунт 5 μΩ, 3 μs", "Shunt 5 uOhm, 3 us"),
        ("בוקר טוב 21", "bokr tob 21"),
        ("Влажность    45%", "Vlazhnost'   45%"),
        ("Łódź", "Lodz"),
    ];
    assert_shown(&mut rig, &cases);
}

#[test]
fn a_letter_that_the_font_lacks_romanises_its_row() {
    assert_shown(&mut rig("rom=cyrillic"), &[("Қазақ тілі", "Kazak tili")]);
}

#[test]
fn pinned_slots_count_and_can_be_given_back() {
    let mut rig = rig("");
    rig.put("line0", "Привет\n");
    pin(&mut rig, 4);
    assert_eq!(rows(&mut rig)[0], "Привет");
    pin(&mut rig, 5);
    rig.assert_glass(["Privet", ""]);
    rig.put("cgram/4", "\n");
    assert_eq!(rows(&mut rig)[0], "Привет");
    rig.put("line1", "\x04\n");
    assert_eq!(rows(&mut rig)[0], "Privet");
}

/// Whether the row has Latin letters, and whether it has others, at each step of a whole loop.
fn alphabets(rig: &mut Rig, row: usize, mut meanwhile: impl FnMut(&mut Rig, usize)) -> BTreeSet<(bool, bool)> {
    let step = |step| {
        meanwhile(rig, step);
        rig.wait(400);
        let text = rows(rig).remove(row);
        let is_foreign = |c: char| c.is_alphabetic() && !c.is_ascii();
        // The letters that the ROM lacks must really have slots.
        let codes = rig.glass().codes;
        let mut drawn = text.chars().zip(&codes[16 * row..]).filter(|(c, _)| "Пжлйтдимня".contains(*c));
        assert!(drawn.all(|(_, &code)| code < 16), "{text}");
        (text.contains(|c: char| c.is_ascii_alphabetic()), text.contains(is_foreign))
    };
    (0..40).map(step).collect()
}

#[test]
fn a_row_keeps_its_alphabet_while_it_scrolls() {
    let (latin, own) = (BTreeSet::from([(true, false)]), BTreeSet::from([(false, true)]));
    let mut rig = rig("");
    rig.put("line1", "Пожалуйста, жди меня\n");
    assert_eq!(alphabets(&mut rig, 1, |_, _| {}), latin, "ten letters need slots");

    rig.put("line1", "Пожалуйста, жди у сада\n");
    let rivals = ["Ζωή", "Łódź żółć", "▁▂▃▄▅▆▇", "Щи", ""];
    let compete = |rig: &mut Rig, step: usize| rig.put("line0", format!("{}\n", rivals[step % rivals.len()]));
    assert_eq!(alphabets(&mut rig, 1, compete), own);

    rig.put("screen", "▁▂▃▄▅▆▇\nПожалуйста, это уже сад\n");
    assert_eq!(alphabets(&mut rig, 1, compete), latin);
}

#[test]
fn of_two_rows_that_compete_the_later_is_romanised() {
    let mut rig = rig("");
    rig.put("line1", "Пожалуйста\n");
    rig.put("line0", "Щедрый вечер\n");
    assert_eq!(rows(&mut rig), ["Shchedryy vecher", "Пожалуйста"]);
}

#[test]
fn text_is_romanised_before_it_is_wrapped() {
    let (text, wrapped) = ("Хочешь ещё чашку чая, Женя?\n", ["Khochesh' eshchyo", "chashku chaya,", "Zhenya?", ""]);
    let mut rig = rig("size=20x4");
    rig.put("overflow", "wrap\n");
    rig.put("line0", text);
    pin(&mut rig, 4);
    rig.assert_glass(wrapped);
    rig.put("line0", "\n");
    rig.put("alert", text);
    rig.assert_glass(wrapped);
}

/// The top row of the glass, with each shape named by the one of `letters` that has it.
fn as_drawn(rig: &mut Rig, letters: &str) -> String {
    let scene = rig.shared.lock().screen.scene(rig.now());
    let charset = rig.shared.lock().screen.charset().clone();
    let source_of = |c: char| charset.source(&crate::text::Text::parse(&c.to_string(), &charset).window(1, 0)[0]);
    let name = |source| letters.chars().chain(' '..='z').find(|&c| source_of(c) == source).unwrap();
    scene.sources[..16].iter().copied().map(name).collect::<String>().trim_end().into()
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

#[test]
fn hebrew_runs_from_right_to_left() {
    let (morning, good) = ("בוקר", "טוב");
    let letters = [morning, good].concat();
    let mut rig = rig("");
    rig.put("line0", format!("{morning} ({good}) 21\n"));
    assert_eq!(as_drawn(&mut rig, &letters), format!("21 ({}) {}", reversed(good), reversed(morning)));
    rig.put("line0", format!("FM {morning}\t7:05\n"));
    assert_eq!(as_drawn(&mut rig, &letters), format!("FM {}     7:05", reversed(morning)));

    let long = format!("{morning} {good} {morning} {good} {morning}");
    rig.put("line0", format!("{long}\n"));
    let from = |start| reversed(&long.chars().skip(start).take(16).collect::<String>());
    assert_eq!(as_drawn(&mut rig, &letters), from(0));
    rig.wait(1100);
    assert_eq!(as_drawn(&mut rig, &letters), from(1));
}

#[test]
fn a_patch_lands_in_its_column_of_the_glass() {
    let mut rig = rig("");
    rig.put("screen", "Symphony Ⅳ\n서울 12\n");
    rig.put("at", "0 12 X\n1 6 34\n");
    rig.assert_glass(["Symphony IV X", "seoul 34"]);
    assert_eq!([rig.get("line0"), rig.get("line1")], ["Symphony Ⅳ X\n", "서울 34\n"]);

    rig.put("screen", "בוקר טוב\n");
    rig.put("at", "0 11 7:05\n");
    assert_eq!(as_drawn(&mut rig, "בוקרט"), format!("{}   7:05", reversed("בוקר טוב")));
    assert_eq!([rig.get("line0"), rows(&mut rig).remove(0) + "\n"], ["בוקר טוב   7:05\n"; 2]);
}

#[test]
fn romanising_moves_no_field_that_was_written_by_position() {
    let mut rig = rig("");
    rig.put("screen", "Влажн: 40 Жук\nЖара      21\n");
    rig.put("at", "0 7 41\n1 10 22\n");
    pin(&mut rig, 8);
    rig.assert_glass(["Vlazn: 41 Zhuk", "Zhara     22"]);
    rig.put("at", "0 7 42\n");
    rig.assert_glass(["Vlazn: 42 Zhuk", "Zhara     22"]);
    assert_eq!(rig.get("line0"), "Влажн: 42 Жук\n");
}

#[test]
fn a_block_without_a_slot_is_the_nearest_on_the_glass() {
    let mut rig = rig("");
    pin(&mut rig, 6);
    rig.put("line0", "▂▂▆▆▁▃▅▊▏\n");
    let codes = rig.glass().codes;
    let (low, high) = (codes[0], codes[2]);
    assert_eq!(codes[..9], [low, low, high, high, low, low, high, 0xff, b' ']);
    assert!(low < 16 && high < 16 && low != high);

    let mut without_a_full_cell = self::rig("rom=a02");
    pin(&mut without_a_full_cell, 8);
    without_a_full_cell.put("line0", "█▊▏|\n");
    assert_eq!(trimmed(&without_a_full_cell.glass())[0], "## |");
}

#[test]
fn big_figures_scroll_in_step() {
    let mut rig = rig("");
    let big = |text| crate::text::big(text, 2).unwrap().join("\n") + "\n";
    rig.put("screen", big("121.5°"));
    let start = rig.get("screen");
    // A second of rest, and then 19 cells and the gap.
    rig.wait(700 + 22 * 400);
    assert_eq!(rig.get("screen"), start);
    rig.put("screen", big("888.8°"));
    rig.put("screen", big("121.5°"));
    rig.wait(22 * 400);
    assert_eq!(rig.get("screen"), start);
}
