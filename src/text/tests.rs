//! Rows at the edges of the rules for cleaning, laying out, patching and wrapping.

use super::row::tests::{charset, text};
use super::*;

#[test]
fn controls_and_direction_marks_are_spelt_out_for_logs() {
    assert_eq!(printable("é\x1b[2J\n\u{202e}\u{2066}♥"), r"é\u{1b}[2J\n\u{202e}\u{2066}♥");
}

#[test]
fn an_escape_sequence_ends_where_its_grammar_does() {
    for (line, kept) in [("\x1b[1é", "é"), ("\x1bé", "é"), ("\x1b$(Cab", "ab")] {
        assert_eq!(text(line).as_str(), kept, "{line:?}");
    }
}

#[test]
fn characters_that_were_kept_apart_read_back_apart() {
    let flags = "🇩".repeat(17);
    for (before, after) in [("\u{600}", "a"), ("a", "\u{e33}"), (&flags, "🇪")] {
        assert!(text(&format!("{before}\u{200b}{after}")).as_str().ends_with(&format!("\u{200b}{after}")), "{after}");
    }
}

#[test]
fn parts_may_fill_the_glass_to_the_last_column() {
    for (line, shown, overflow) in [
        ("a\tbcd", "abcd", 0),
        ("\ta\tbcd", "abcd", 0),
        ("abcd\txyz", "axyz", 3),
        ("abcd\twxyz", "wxyz", 0),
        ("abcd\tvwxyz", "abcd", 6),
        ("\ta\t\tb", " a  ", 1),
    ] {
        let row = text(line);
        assert_eq!((charset().spell_row(&row.window(4, 0)).as_str(), row.overflow(4)), (shown, overflow), "{line:?}");
    }
}

#[test]
fn a_patch_keeps_what_is_beyond_the_glass_and_turns_its_tabs_into_spaces() {
    for (line, patched) in [("abc℃de", "xbc℃de"), ("abcde\tf\tg\th", "xbcde f g h")] {
        assert_eq!(text(line).overwrite(&[Patch { col: 0, text: text("x") }], 4).as_str(), patched);
    }
}

#[test]
fn a_row_that_is_written_by_position_differs_only_if_romanising_could_move_it() {
    let is_same = |line| text("").overwrite(&[Patch { col: 0, text: text(line) }], 8) == text(line);
    assert_eq!(["Zuk 1", "Жук 1"].map(is_same), [true, false]);
}

#[test]
fn wrapping_keeps_an_indent_and_joins_what_is_left_with_single_spaces() {
    let wrapped = |lines: &[&str], rows| -> Vec<String> {
        let lines: Vec<Text> = lines.iter().copied().map(text).collect();
        Text::wrap(&lines, &super::row::tests::formats(8, rows)).iter().map(|row| row.as_str().into()).collect()
    };
    assert_eq!(wrapped(&["  unbreakable"], 2), ["  unbrea", "kable"]);
    assert_eq!(wrapped(&["one", "", "two"], 1), ["one two"]);
}

#[test]
fn an_update_is_the_same_in_more_than_half_of_its_cells() {
    assert_eq!(["abxy", "abcy"].map(|new| text(new).is_update_of(&text("abcd"))), [false, true]);
}
