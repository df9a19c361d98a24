//! What each key does to a value that is being entered, and how the value is laid out.

use std::time::Duration;

use super::{Panel, at, number, text};
use crate::clients::menu::{Event, Kind, Number, Slider, View};

#[test]
fn a_question_is_answered_yes_only_by_enter_on_yes() {
    for (keys, is_yes) in [
        ("enter", false),
        ("up enter", true),
        ("down down enter", false),
        ("right right enter", true),
        ("right left enter", false),
        ("right back", false),
        ("left", false),
    ] {
        let mut panel = Panel::of("Erase?", Kind::YesNo(false));
        assert_eq!(panel.view(16, 1).rows, ["Erase?\t>No"]);
        let is_confirmed = panel.press(keys).contains(&(panel.root, Event::Updated));
        assert_eq!((is_confirmed, panel.menu.is_open()), (keys.ends_with("enter"), false), "{keys}");
        assert_eq!(panel.value(), if is_yes { "[x]" } else { "[ ]" }, "{keys}");
    }
}

#[test]
fn a_number_may_have_all_its_digits_and_without_limits_gets_no_more() {
    let largest = "999999999999.999999";
    let mut panel = Panel::of("", number(largest, "", "", "1"));
    panel.press("up enter");
    assert_eq!(panel.value(), largest);
    assert_eq!(number("-0.0", "", "", "1").summary(), "0.0");
}

#[test]
fn a_spin_takes_larger_steps_only_if_a_number_has_many() {
    for (step, reached) in [("1", "25"), ("100", "700")] {
        let mut panel = Panel::of("", number("0", "0", "5000", step));
        panel.press_every(Duration::from_millis(10), &"up ".repeat(7));
        panel.press("enter");
        assert_eq!(panel.value(), reached);
    }
}

#[test]
fn a_sliders_bar_runs_between_its_limits_and_keeps_half_the_row() {
    let number = Number { value: 20, min: 10, max: 50, step: 1, places: 0 };
    let slider = Slider { number, min_label: "colder".into(), max_label: "warmer".into() };
    assert_eq!(Panel::of("", Kind::Slider(slider)).view(16, 2).rows[1], "cold██      warm");
}

#[test]
fn left_goes_back_through_an_address_and_right_stops_at_its_end() {
    let mut panel = Panel::of("", Kind::Ip([10, 0, 0, 1].into()));
    panel.press("right right right right up left up");
    assert_eq!(panel.view(16, 2), View { rows: vec!["10.0.1.2".into()], cursor: at(0, 5), fonts: vec![] });
    assert_eq!(panel.press("left left"), []);
    assert_eq!(panel.press("left"), [(panel.root, Event::Left)]);
}

#[test]
fn an_address_of_version_6_shows_in_groups_of_four_digits() {
    let mut panel = Panel::of("", Kind::Ip("fe80::1".parse().unwrap()));
    assert_eq!(panel.view(16, 1).rows, ["fe80:0000:0000:0"]);
}

#[test]
fn right_neither_confirms_nor_deletes_text_and_left_at_its_start_gives_it_up() {
    let mut panel = Panel::of("", text("ab", [0, 9], None));
    assert_eq!(panel.press("right down right"), []);
    assert_eq!(panel.view(8, 1).rows, ["ab←"]);
    panel.press("left right");
    assert_eq!(panel.view(8, 1).rows, ["ab↵"]);
    assert_eq!(panel.press("left left left"), [(panel.root, Event::Left)]);
}

#[test]
fn the_wheel_stays_on_delete_until_the_text_is_empty() {
    let mut panel = Panel::of("", text("abc", [0, 3], None));
    let shown = ["down enter", "enter", "enter", "down"].map(|keys| {
        panel.press(keys);
        panel.view(8, 1).rows.remove(0)
    });
    // A row of plain spaces would take no turn.
    assert_eq!(shown, ["ab←", "a←", "↵", "\u{a0}"]);
}

#[test]
fn on_one_row_a_space_in_the_text_stays_under_its_cursor() {
    let mut panel = Panel::of("Name", text("a b", [0, 9], None));
    let row = format!("Name\ta\u{a0}b↵{}", "\u{a0}".repeat(12));
    assert_eq!(panel.view(20, 1), View { rows: vec![row], cursor: at(0, 7), fonts: vec![] });
    assert_eq!(panel.view(19, 1), View { rows: vec!["a b↵".into()], cursor: at(0, 3), fonts: vec![] });
    assert_eq!(Panel::of("", text("a", [0, 9], None)).view(20, 1).cursor, at(0, 1));
}
