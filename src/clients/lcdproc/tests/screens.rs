//! The options of screens, and widgets at the edges of their frames.

use super::{Bench, Duration, Limit, Model, Override, ServerOptions, Size, limits, time};
use crate::base::grid::{CursorStyle, Position};
use crate::clients::lcdproc::commands::Session;

#[test]
fn the_cursor_shows_in_its_style_while_it_is_on_the_glass() {
    let at = |row, col, underline| Some((Position { row, col }, CursorStyle { underline, blink: !underline }));
    for (options, cursor) in [
        ("cursor_x 2", None),
        ("cursor on", at(0, 0, false)),
        ("cursor block cursor_x 3", at(0, 2, false)),
        ("cursor under cursor_x 8 cursor_y 2", at(1, 7, true)),
        ("cursor on wid 9 cursor_x 9", None),
        ("cursor on hgt 3 cursor_y 3", None),
    ] {
        let mut bench = Bench::new(8, 2);
        bench.draw(&format!("screen_set s {options}"));
        assert_eq!(bench.pages.values().next().unwrap().cursor, cursor, "{options}");
    }
}

#[test]
fn a_time_or_size_of_zero_is_passed_over_and_a_size_is_limited() {
    let mut bench = Bench::new(8, 2);
    bench.draw("screen_set s duration 0 timeout 0 wid 0 hgt 0 cursor_x 8 cursor_y 2");
    assert_eq!(bench.pages.values().next().unwrap().turns.duration_ms, 4000);
    assert_eq!(bench.send("screen_set s hgt 4096 hgt 4097"), ["success".into(), format!("huh? {}", Limit::FrameSize)]);
}

#[test]
fn a_tall_screen_spreads_its_rows_over_its_turn() {
    let mut bench = Bench::new(8, 1);
    bench.send("screen_set s hgt 2 duration 6");
    bench.add(&["string 1 1 a", "string 1 2 b"]);
    assert_eq!(bench.film(7), "a|a|a|b|b|b|a");
}

#[test]
fn the_heart_is_hollow_on_two_ticks_of_eight_and_holds_up_no_scroller() {
    let mut bench = Bench::new(2, 1);
    bench.send("screen_set s heartbeat on");
    bench.add(&["scroller 1 1 1 1 m 1 abcd"]);
    assert_eq!(bench.film(9), "a♥|b♥|c♥|d♥|a♥|b♥|c♡|d♡|a♥");

    let options = ServerOptions { heartbeat: Override::Off, ..ServerOptions::default() };
    bench.model = Model::new(Size { cols: 2, rows: 1 }, options);
    bench.client = bench.model.connect();
    bench.draw("hello\nscreen_add s");
    assert_eq!(bench.rows(), ["\u{a0}"]);
}

#[test]
fn a_widget_that_only_just_fits_or_does_not_is_drawn_as_by_lcdd() {
    for (widget, rows) in [
        ("title a", [".......", ""]),
        ("scroller 1 1 4 1 m 1 abcd", ["abcd...", ""]),
        ("scroller 1 1 2 1 v 0 abcd", ["ab.....", ""]),
        ("scroller 2 1 1 1 v 1 abc", [".......", ""]),
        ("vbar 1 2 8", [".......", "█"]),
        ("vbar 1 3 16", [".......", "█"]),
        ("pbar 1 1 4 500 < >", ["<█ >...", ""]),
        ("pbar 1 1 3 1000", ["███....", ""]),
    ] {
        let mut bench = Bench::new(7, 2);
        bench.add(&["string 1 1 .......", widget]);
        bench.wait(time::ticks(1));
        assert_eq!(bench.rows(), rows, "{widget}");
    }
}

#[test]
fn a_frame_ends_where_it_or_the_frame_around_it_does() {
    for (inner, rows) in
        [("1 1 2 1", ["", "   a", "", ""]), ("2 2 9 9", ["", "", "     a", ""]), ("2 1 1 2", ["\u{a0}", "", "", ""])]
    {
        let mut bench = Bench::new(8, 4);
        bench.send("widget_add s outer frame\nwidget_set s outer 3 2 6 3 4 2 h 0\nwidget_add s inner frame -in outer");
        bench.send("widget_add s a string -in inner\nwidget_add s b string -in inner");
        // Past the right edge is the last column.
        bench.send("widget_set s a 99 1 a\nwidget_set s b 1 2 b");
        bench.draw(&format!("widget_set s inner {inner} 2 2 h 0"));
        assert_eq!(bench.rows(), rows[..bench.rows().len()], "{inner}");
    }
}

#[test]
fn a_widget_is_added_once_and_only_to_a_frame() {
    let mut bench = Bench::new(8, 2);
    assert_eq!(
        bench.send("widget_add s w string\nwidget_add s w string\nwidget_add s x string -in w"),
        ["success", "success", "huh? Error finding frame"]
    );
    assert_eq!(bench.send("widget_del s w\nwidget_del s w"), ["success", "huh? Invalid widget id"]);
}

#[test]
fn widgets_in_frames_count_towards_the_limits_and_at_a_limit_can_still_be_changed() {
    let mut bench = Bench::new(8, 2);
    let label = "x".repeat(2048);
    let add = |n| format!("widget_add s {n} pbar -in f");
    let set = |n| format!("widget_set s {n} 1 1 8 0 {label} {label}");
    bench.send("widget_add s f frame");
    assert_eq!(bench.count_until(&Limit::Widgets, add), limits::WIDGETS - 1);
    assert_eq!(bench.count_until(&Limit::WidgetText, set), 8);
    assert_eq!(bench.send(&format!("{}\n{}", add(0), set(0))), ["success"; 2]);
}

#[test]
fn a_line_that_is_too_long_is_refused_once_and_spoils_no_other() {
    let replies = Bench::new(8, 2).send(&format!("{}\nnoop", "x".repeat(3 * limits::LINE)));
    assert_eq!(replies, [format!("huh? {}", Limit::Line), "noop complete".into()]);
}

#[test]
fn bye_ends_the_session_without_a_reply() {
    let mut bench = Bench::new(8, 2);
    assert_eq!(bench.model.run_line(bench.client, Ok(b"bye now".into()), bench.now), Session::Closed);
    assert_eq!(bench.heard(), [""; 0]);
}

#[test]
fn a_line_of_ascii_does_not_change_how_a_client_is_answered() {
    let mut bench = Bench::new(8, 2);
    bench.send_bytes(b"screen_add caf\xe9\nnoop");
    bench.wait(Duration::from_millis(1));
    assert_eq!(bench.send_bytes(b""), b"ignore s\nlisten caf\xe9\n");
}

#[test]
fn one_clients_burst_is_neither_cut_by_motion_nor_holds_up_another() {
    let mut bench = Bench::new(8, 1);
    let first = bench.client;
    bench.add(&["scroller 1 1 1 1 m 1 abc"]);
    // The scroller moves at 125 ms, in the middle of the burst.
    bench.wait(Duration::from_micros(123_300));
    bench.client = bench.model.connect();
    bench.send("hello\nscreen_add t\nscreen_set t priority hidden");
    bench.wait(Duration::from_micros(500));
    bench.client = first;
    bench.send("widget_set s 0 1 1 1 1 m 1 xyz");
    assert_eq!((bench.wait(Duration::from_micros(500)), bench.rows()), (1, vec!["a".into()]));
    assert_eq!((bench.wait(Duration::from_micros(500)), bench.rows()), (1, vec!["y".into()]));
}

#[test]
fn a_covered_screen_has_no_say_in_the_light_and_goes_unnoticed() {
    let mut bench = Bench::new(8, 2);
    bench.draw("screen_add cover");
    bench.draw("screen_set s backlight off");
    assert_eq!(bench.showing().is_lit, None);
    assert_eq!(bench.send("screen_del s"), ["success"]);
}

#[test]
fn screens_are_drawn_again_for_a_mount_of_another_size() {
    let mut bench = Bench::new(8, 1);
    bench.add(&["title a"]);
    let size = Size { cols: 10, rows: 1 };
    bench.model.redraw_all(size, crate::clients::menu::Surface::Characters(size));
    bench.wait(Duration::ZERO);
    assert_eq!(bench.rows(), ["██ a █████"]);
}

#[test]
fn too_few_or_too_many_words_are_refused() {
    for (commands, refusal) in [
        ("key_add s", "huh? Usage: key_add"),
        ("widget_add s w string -in f g", "huh? Usage: widget_add"),
        ("widget_add s p pbar\nwidget_set s p 1 1 8 0 a b c", "huh? Wrong number of arguments"),
    ] {
        assert!(Bench::new(8, 2).send(commands).pop().unwrap().starts_with(refusal), "{commands}");
    }
}
