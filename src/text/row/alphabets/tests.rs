use super::*;
use crate::base::grid::DotMatrix;
use crate::text::{Character, Rom};

const UNPINNED: Glyphs = [None; Slot::COUNT];

/// On its ROM each of `Ж`, `Щ`, `Д`, `♥`, `▂` and `▃` takes a slot.
fn a00() -> Charset {
    Charset::new(Rom::A00, DotMatrix::Dots5x8)
}

/// Shows each of `frames` in turn on eight columns, with `|` between its rows. Returns whether the first row was
/// romanised.
fn romanised<const N: usize>(slots: usize, pinned: &Glyphs, frames: [&str; N]) -> [bool; N] {
    let (charset, mut alphabets) = (a00(), Alphabets::default());
    frames.map(|frame| {
        let rows: Vec<Text> = frame.split('|').map(|row| Text::parse(row, &charset)).collect();
        alphabets.choose(&rows, &charset, 8, SlotBudget { slots, pinned })[0].is_romanised()
    })
}

#[test]
fn icons_and_blocks_come_before_letters_and_accents_after_them() {
    for (frame, is_romanised) in [("ЖЩ|♥", true), ("ЖЩ|▂", true), ("ЖЩ|éł", false), ("Ж♥|♥", false), ("♥▂▃|Ж", false)]
    {
        assert_eq!(romanised(2, &UNPINNED, [frame]), [is_romanised], "{frame}");
    }
}

#[test]
fn a_slot_that_is_pinned_and_shown_counts_once() {
    let mut pinned = UNPINNED;
    pinned[1] = Some(Glyph::BLANK);
    assert_eq!(romanised(2, &pinned, ["Ж|\x01", "Ж|\x02"]), [false, true]);
}

#[test]
fn a_still_row_gives_way_to_a_graph_until_that_has_gone() {
    assert_eq!(romanised(3, &UNPINNED, ["ЖЩ|", "ЖЩ|▂▃", "ЖЩ|▂", "ЖЩ|"]), [false, true, true, false]);
}

#[test]
fn a_scrolling_row_gives_way_only_to_an_icon_and_then_until_its_letters_change() {
    let frames = ["ЖЩ is long 1|", "ЖЩ is long 2|▂▃", "ЖЩ is long 3|♥", "ЖЩ is long 4|", "ЖД is long 5|"];
    assert_eq!(romanised(2, &UNPINNED, frames), [false, false, true, true, false]);
    assert_eq!(romanised(2, &UNPINNED, ["ЖЩ is long|♥", "other|", "ЖЩ is long|"]), [true, false, false]);
    assert_eq!(romanised(2, &UNPINNED, ["ЖҚ is long", "Ж is long too"]), [true, false]);
}

#[test]
fn a_shape_for_the_letter_that_the_font_lacks_gives_a_row_its_alphabet_back() {
    let (mut charset, mut alphabets) = (a00(), Alphabets::default());
    let row = Text::parse("Қазақ", &charset).fitted(&charset);
    let is_romanised = ["Қ", "қ"].map(|letter| {
        charset.define(&Character::parse(letter).unwrap(), Some(Glyph::new(&[1, 2, 3])));
        alphabets.choose([&row], &charset, 8, SlotBudget { slots: 8, pinned: &UNPINNED })[0].is_romanised()
    });
    assert_eq!(is_romanised, [true, false]);
}

#[test]
fn letters_count_after_any_number_of_other_characters() {
    let others: String = ('a'..='z').chain('\u{e010}'..='\u{e0ff}').collect();
    assert_eq!(romanised(2, &UNPINNED, [&format!("Ж{others}ЩД")]), [true]);
}
