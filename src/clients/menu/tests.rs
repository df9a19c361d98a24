mod editors;
mod navigation;
mod pixels;

use std::time::Duration;

use proptest::prelude::*;

use super::*;
use crate::base::grid::{DotMatrix, Position, Size};
use crate::clients::common::A00Ruler;
use crate::text::{Charset, Rom, Text};

const TAP: Duration = Duration::from_millis(300);

struct Panel {
    menu: Menu,
    root: ItemId,
    now: Instant,
}

impl Panel {
    fn of(title: &str, kind: Kind) -> Self {
        let mut menu = Menu::default();
        let root = menu.add(None, Item::new(title, kind));
        menu.open(root);
        menu.take_events();
        Self { menu, root, now: Instant::now() }
    }

    fn list(title: &str, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut panel = Self::of(title, Kind::List);
        for label in labels {
            panel.add(Item::new(label, Kind::Action));
        }
        panel
    }

    fn add(&mut self, item: Item) -> ItemId {
        self.menu.add(Some(self.root), item)
    }

    fn press_every(&mut self, gap: Duration, names: &str) -> Vec<(ItemId, Event)> {
        for name in names.split_whitespace() {
            self.now += gap;
            self.menu.press(&name.parse().unwrap(), self.now);
        }
        self.menu.take_events()
    }

    fn press(&mut self, names: &str) -> Vec<(ItemId, Event)> {
        self.press_every(TAP, names)
    }

    fn view(&mut self, cols: usize, rows: usize) -> View {
        self.menu.view(Surface::Characters(Size { cols, rows }), &mut A00Ruler).unwrap()
    }

    fn value(&self) -> String {
        self.menu.item(self.root).unwrap().kind.summary()
    }
}

fn number(value: &str, min: &str, max: &str, step: &str) -> Kind {
    Kind::Number(Number::from_decimals(value.parse().ok(), min.parse().ok(), max.parse().ok(), step.parse().unwrap()))
}

fn text(value: &str, lengths: [usize; 2], mask: Option<char>) -> Kind {
    let [min_length, max_length] = lengths;
    Kind::Text(TextField { value: value.into(), alphabet: "abc ".into(), min_length, max_length, mask })
}

fn slider() -> Kind {
    let number = Number { value: 25, min: 0, max: 100, step: 25, places: 0 };
    Kind::Slider(Slider { number, min_label: "lo".into(), max_label: "hi".into() })
}

#[test]
fn a_list_scrolls_under_its_title_and_goes_round() {
    let mut panel = Panel::list("Wi-Fi", ["a", "b", "c", "d"]);
    assert_eq!(panel.view(20, 4).rows, ["Wi-Fi", ">a", " b", " c\t↓"]);
    panel.press("up");
    assert_eq!(panel.view(20, 4).rows, ["Wi-Fi", " b\t↑", " c", ">d"]);
    panel.press("up");
    assert_eq!(panel.view(20, 4).rows, ["Wi-Fi", " b\t↑", ">c", " d"]);
    assert_eq!(panel.press("down down enter"), [(ItemId(1), Event::Selected)]);
}

#[test]
fn a_tab_sends_the_rest_of_an_item_to_the_right_where_values_stay_in_line() {
    let mut panel = Panel::list("", ["Fan\ton", "Light\toff\tnow", "Pump"]);
    assert_eq!(panel.view(16, 4).rows, [">Fan\ton", " Light\toff now", " Pump"]);
    assert_eq!(panel.view(16, 2).rows, [">Fan\ton ", " Light\toff now↓"]);
}

#[test]
fn a_number_has_its_unit_and_a_bar_where_there_is_room() {
    let mut panel = Panel::of("Volume", number("50", "0", "100", "1"));
    panel.menu.item_mut(panel.root).unwrap().number_style = NumberStyle { unit: "%".into(), has_bar: true };
    assert_eq!(panel.view(8, 4).rows, ["Volume", "", ">50%", "████····"]);
    assert_eq!(panel.view(16, 2).rows, ["Volume", ">50%\t█████·····"]);
    assert_eq!(panel.view(8, 2).rows, ["Volume", ">50%"]);
    assert_eq!(panel.view(16, 1).rows, ["Volume\t>50%"]);
}

#[test]
fn down_and_enter_reach_every_item_and_both_answers() {
    let mut panel = Panel::list("", ["a", "b"]);
    assert_eq!(panel.press("down down enter"), [(ItemId(1), Event::Selected)]);
    for starts_on_yes in [false, true] {
        let mut panel = Panel::of("", Kind::YesNo(starts_on_yes));
        panel.press("down enter");
        assert_eq!(panel.value(), if starts_on_yes { "[ ]" } else { "[x]" });
    }
}

#[test]
fn on_few_rows_the_title_makes_way() {
    let mut panel = Panel::list("A long title", ["a", "b"]);
    assert_eq!(panel.view(8, 2).rows, ["A long t", ">a"]);
    assert_eq!(panel.view(8, 1).rows, [">a"]);
    panel.press("down");
    assert_eq!(panel.view(8, 2).rows, [" a", ">b"]);
}

#[test]
fn only_the_chosen_label_is_left_to_scroll_and_labels_stay_text() {
    let mut panel = Panel::list("", ["The first label", "a\rb\n\x1b[2Jsecond label", "7 cells"]);
    assert_eq!(panel.view(8, 4).rows, [">\tThe first label\t", " a b sec", " 7 cells"]);
    panel.press("up");
    assert_eq!(panel.view(8, 4).rows, [" The fir", " a b sec", ">7 cells"]);
}

#[test]
fn a_spin_or_a_long_hold_takes_larger_steps_but_only_in_a_wide_range() {
    let reached = |count: usize, gap_ms: u64, presses: usize| {
        let mut panel = Panel::list("", (0..count).map(|n| n.to_string()));
        panel.press_every(Duration::from_millis(gap_ms), &"down ".repeat(presses));
        panel.view(8, 1).rows.remove(0)
    };
    assert_eq!(reached(10_000, 300, 40), ">40");
    assert_eq!(reached(100, 10, 40), ">40");
    assert_eq!(reached(10_000, 10, 7), ">25");
    assert_eq!(reached(10_000, 100, 27), ">45");
    assert_eq!(reached(10_000, 10, 150), ">9999");
}

#[test]
fn checkboxes_and_rings_change_in_their_list() {
    let mut panel = Panel::list("", [""; 0]);
    let fan = panel.add(Item::new("Fan", Kind::Checkbox { check: Check::Off, allows_gray: true }));
    let mode = panel.add(Item::new("Mode", Kind::Ring { choices: vec!["eco".into(), "max".into()], index: 0 }));
    assert_eq!(panel.press("left down enter"), [(fan, Event::Updated), (mode, Event::Updated)]);
    assert_eq!(panel.view(16, 2).rows, [" Fan\t[-]", ">Mode\tmax"]);
}

#[test]
fn a_slider_reports_each_step_and_leads_back_to_its_list() {
    let mut panel = Panel::list("", [""; 0]);
    let (root, volume) = (panel.root, panel.add(Item::new("Volume", slider())));
    assert_eq!(panel.press("enter up"), [(root, Event::Left), (volume, Event::Entered), (volume, Event::Raised)]);
    assert_eq!(panel.view(8, 2).rows, ["Volume\t50", "lo██  hi"]);
    assert_eq!(panel.press("enter"), [(volume, Event::Left), (root, Event::Entered)]);
}

#[test]
fn the_choice_stays_on_its_item_while_others_come_and_go() {
    let mut panel = Panel::list("", ["a", "b", "c"]);
    panel.press("down");
    panel.menu.set_hidden(ItemId(1), true);
    assert_eq!(panel.view(8, 4).rows, [">b", " c"]);
    panel.menu.set_hidden(ItemId(1), false);
    panel.menu.remove(ItemId(3));
    assert_eq!(panel.view(8, 4).rows, [" a", ">b"]);
}

#[test]
fn removing_what_is_open_opens_the_list_above() {
    let mut panel = Panel::list("", ["a"]);
    let inner = panel.add(Item::new("More", Kind::List));
    let volume = panel.menu.add(Some(inner), Item::new("Volume", slider()));
    panel.menu.open(volume);
    assert_eq!(panel.menu.remove(inner), [inner, volume]);
    assert_eq!(panel.view(8, 2).rows, [">a"]);
}

#[test]
fn a_number_counts_exactly_and_stops_at_its_limits() {
    let mut panel = Panel::of("Offset", number("-0.2", "-1", "0.25", "0.1"));
    panel.press("up");
    assert_eq!(panel.view(16, 2).rows, ["Offset", ">-0.10"]);
    panel.press("up up up up up enter");
    assert_eq!(panel.value(), "0.25");
}

#[test]
fn what_is_no_decimal_is_refused() {
    for bad in ["", ".", "-", "1e3", "1,5", "--1", "1.-5", "0.0000001", "1000000000000", "٣"] {
        assert!(bad.parse::<Decimal>().is_err(), "{bad}");
    }
    assert_eq!(number(" +.5\r\n", "", "", "1").summary(), "0.5");
    assert_eq!(number("", "3", "", "1").summary(), "3");
}

#[test]
fn back_keeps_the_old_value() {
    let mut panel = Panel::of("", number("5", "", "", "1"));
    assert_eq!(panel.press("up back"), [(panel.root, Event::Left)]);
    assert_eq!(panel.value(), "5");
}

#[test]
fn three_buttons_enter_and_delete_text() {
    let mut panel = Panel::of("Name", text("xy", [0, 9], None));
    assert_eq!(panel.view(8, 2), View { rows: vec!["Name".into(), "xy↵".into()], cursor: at(1, 2), fonts: vec![] });
    assert_eq!(panel.view(8, 4).rows, ["Name", "", "xy↵", " ←[↵]ab"]);
    panel.press("down enter up up enter up up");
    assert_eq!(panel.view(8, 1), View { rows: vec!["xab".into()], cursor: at(0, 2), fonts: vec![] });
    panel.press("enter left left up up enter enter enter");
    assert_eq!(panel.value(), "xcb");
}

#[test]
fn text_keeps_its_limits_and_its_mask() {
    let mut panel = Panel::of("", text("", [2, 2], Some('*')));
    assert_eq!(panel.press("enter up"), []);
    assert_eq!(panel.view(8, 1).rows, ["*b"]);
    panel.press("enter up up enter");
    assert!(matches!(&panel.menu.item(panel.root).unwrap().kind, Kind::Text(field) if field.value == "ab"));
}

#[test]
fn an_address_is_entered_part_by_part_and_follows_its_cursor() {
    let mut panel = Panel::of("Host", Kind::Ip([192, 168, 0, 255].into()));
    panel.press("enter enter down enter up");
    assert_eq!(panel.view(8, 1), View { rows: vec!["68.255.0".into()], cursor: at(0, 7), fonts: vec![] });
    assert_eq!(panel.view(40, 1).cursor, at(0, 36));
    panel.press("enter");
    assert_eq!(panel.value(), "192.168.255.0");

    let mut panel = Panel::of("", Kind::Ip("::1".parse().unwrap()));
    panel.press(&format!("down {}", "enter ".repeat(32)));
    assert_eq!(panel.value(), "f000::1");
}

#[test]
fn a_question_is_shown_whole_on_any_display() {
    let mut panel = Panel::of("Erase all recordings?", Kind::YesNo(false));
    assert_eq!(panel.view(16, 4).rows, ["Erase all", "recordings?", ">No  Yes"]);
    panel.press("down");
    assert_eq!(panel.view(16, 2).rows, ["Erase all recordings?", " No >Yes"]);
    assert_eq!(panel.view(8, 1).rows, ["Erase all recordings?\t>Yes"]);
}

#[expect(clippy::unnecessary_wraps, reason = "it is compared with an option")]
fn at(row: usize, col: usize) -> Option<Position> {
    Some(Position { row, col })
}

proptest! {
    #![proptest_config(crate::text::seeded(200))]

    #[test]
    fn any_presses_leave_a_view_that_fits_with_one_row_moving_at_most(
        label in "(\\PC|[ \t\n\x1b℃]){0,30}",
        buttons in prop::collection::vec(prop::sample::select(&["up", "down", "left", "right", "enter", "back"][..]), 0..60),
        cols in 8..=40usize,
        rows in 1..=4usize,
    ) {
        let mut panel = Panel::list(&label, [&label]);
        let ring = Kind::Ring { choices: vec![label.clone()], index: 7 };
        for kind in [ring, slider(), number("", "", "99", "9"), text(&label, [1, 40], None), Kind::Ip([0; 16].into())] {
            panel.add(Item::new(&label, kind));
        }
        let charset = Charset::new(Rom::A00, DotMatrix::default());
        for button in buttons {
            panel.press(button);
            if !panel.menu.is_open() {
                panel.menu.open(panel.root);
            }
            let view = panel.view(cols, rows);
            let moving = view.rows.iter().filter(|row| Text::parse(row, &charset).overflow(cols) > 0).count();
            prop_assert!(view.rows.len() <= rows, "{view:?}");
            prop_assert!(moving <= 1 || panel.menu.editor.is_some(), "{view:?}");
            prop_assert!(view.cursor.is_none_or(|at| at.row < rows && at.col < cols), "{view:?}");
        }
    }
}
