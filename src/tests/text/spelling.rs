//! The finer rules of romanising, and rows that are patched while they are romanised or run from right to left.

use super::{as_drawn, assert_shown, pin, reversed, rig, rows};

#[test]
fn a_letter_is_spelt_by_its_neighbours() {
    let mut rig = rig("size=40x2");
    pin(&mut rig, 8);
    let cases = [
        // As ELOT 743 has them.
        ("προϋπόθεση αϋπνία Ταΰγετος ευ", "proypothesi aypnia Taygetos ef"),
        ("μέρα ζουμ ΩΡΑ ΕΓΩ", "mera zoum ORA EGO"),
        ("Ω, ναι", "O, nai"),
        ("ДОЩ!", "DOSHCH!"),
        ("ויקי ים", "viki ym"),
        ("Հայաստան", "Hayastan"),
        ("시간 두", "sigan du"),
        ("संगीत", "sangiita"),
        ("نعم، لا", "n'm, la"),
        ("⓫ ❷ ╔", "11 2 +"),
    ];
    assert_shown(&mut rig, &cases);
    assert_shown(&mut self::rig("rom=a02"), &[("しゃしん しやく", "shashin shiyaku")]);
}

#[test]
fn a_word_that_grows_takes_only_the_padding_of_its_own_part() {
    let mut rig = rig("");
    pin(&mut rig, 8);
    assert_shown(&mut rig, &[(" Щи a b ", " Shchi a b"), ("Щи\ta  b", "Shchi       a  b")]);
}

#[test]
fn sharp_s_without_a_slot_is_the_roms_beta_or_else_ss() {
    for (rom, codes) in [("a00", &b"Stra\xe2e "[..]), ("cyrillic", b"Strasse")] {
        let mut rig = rig(&format!("rom={rom}"));
        pin(&mut rig, 8);
        rig.put("line0", "Straße\n");
        assert_eq!(rig.glass().codes[..7], *codes, "{rom}");
    }
}

#[test]
fn the_numerals_of_the_japanese_rom_are_not_taken_for_chinese() {
    let mut rig = rig("");
    rig.put("line0", "5万3千\n");
    assert_eq!(rig.glass().codes[..4], *b"5\xfb3\xfa");
}

#[test]
fn a_word_written_by_position_is_spelt_in_full_only_if_it_has_the_room() {
    for (patch, shown) in [
        ("0 0 Жук  1", "Zhuk 1"),
        ("0 0 Яйла 1", "Ayla 1"),
        ("0 0 Люк² 1", "Luk2 1"),
        ("0 0 Жук½ 1", "Zuk? 1"),
        ("0 12 Жук", "            Zhuk"),
        ("0 13 Жук", "             Zuk"),
    ] {
        let mut rig = rig("");
        pin(&mut rig, 8);
        rig.put("at", format!("{patch}\n"));
        rig.assert_glass([shown, ""]);
    }
}

#[test]
fn hebrew_leaves_padding_and_other_text_as_they_are() {
    let (good, drawn) = ("טוב", reversed("טוב"));
    let mut rig = rig("");
    for (written, shown) in [
        (format!("  {good} 21"), format!("  21 {drawn}")),
        (format!("\t{good} "), format!("            {drawn}")),
        (format!("\t{good}\t"), format!("      {drawn}")),
        (format!("FM (1) {good}"), format!("FM (1) {drawn}")),
    ] {
        rig.put("line0", format!("{written}\n"));
        assert_eq!(as_drawn(&mut rig, good), shown);
    }
    rig.put("line0", format!("  {good}\n"));
    assert_eq!(rows(&mut rig)[0], format!("  {good}"));
}

#[test]
fn a_patch_moves_nothing_in_a_row_of_hebrew_whether_that_is_romanised_or_not() {
    let mut rig = rig("");
    rig.put("line0", "בוקר:טוב 21\n");
    let before = as_drawn(&mut rig, "בוקרט");
    rig.put("at", "0 15 X\n");
    assert_eq!(as_drawn(&mut rig, "בוקרט"), format!("{before}    X"));

    rig.put("line0", "בוקר טוב בוקר טוב רוב\n");
    let before: String = as_drawn(&mut rig, "בוקרט").chars().skip(1).collect();
    rig.put("at", "0 0 X\n");
    assert_eq!(as_drawn(&mut rig, "בוקרט"), format!("X{before}"));

    pin(&mut rig, 8);
    rig.put("line0", "בוקר טוב 21\n");
    rig.assert_glass(["bokr tob 21", ""]);
    rig.put("at", "0 9 34\n");
    rig.assert_glass(["bokr tob 34", ""]);
}
