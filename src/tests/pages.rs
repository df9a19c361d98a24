//! What time does: scrolling, turns, expiry, alerts and the backlight's time-out.

use super::Rig;
use super::rig::{TRUNCATE, trimmed};
use crate::files::Error;
use crate::screen::{Refusal, TestPattern};

const LONG: &str = "0123456789abcdefghij\n";

/// The top row after each of these waits.
fn watch<const N: usize>(rig: &mut Rig, waits: [u64; N]) -> [String; N] {
    waits.map(|millis| {
        rig.wait(millis);
        trimmed(&rig.sim.glass()).remove(0)
    })
}

fn with_pages(names: &[&str]) -> Rig {
    let mut rig = Rig::new("refresh=0");
    for name in names {
        rig.mkdir(&format!("pages/{name}"), 1000).unwrap();
        rig.put(&format!("pages/{name}/line0"), name);
    }
    rig
}

#[test]
fn a_long_row_rests_then_loops_and_an_update_keeps_its_place() {
    let mut rig = Rig::new("");
    rig.put("line0", LONG);
    assert_eq!(watch(&mut rig, [950, 100, 400]), ["0123456789abcdef", "123456789abcdefg", "23456789abcdefgh"]);
    rig.put("line0", LONG.replace("bc", "BC"));
    assert_eq!(watch(&mut rig, [50, 6 * 400]), ["23456789aBCdefgh", "89aBCdefghij   0"]);
    rig.put("line0", "0123456789abcdefg\n");
    assert_eq!(watch(&mut rig, [900]), ["0123456789abcdef"]);
    rig.put("scroll_step_ms", "0\n");
    assert_eq!(watch(&mut rig, [5000]), ["0123456789abcdef"]);
}

#[test]
fn pages_of_the_highest_priority_take_turns() {
    let mut rig = with_pages(&["a", "b"]);
    rig.put("line0", "top\n");
    rig.put("pages/b/duration_ms", "1000\n");
    assert_eq!(watch(&mut rig, [3900, 200, 800, 200, 4000]), ["a", "b", "b", "top", "a"]);
    rig.put("pages/b/priority", "1\n");
    assert_eq!(watch(&mut rig, [50, 20_000]), ["b", "b"]);
    assert_eq!(rig.status("showing"), "pages/b");
    rig.put("pages/b/screen", "");
    assert_eq!(watch(&mut rig, [50]), ["top"]);
}

#[test]
fn a_turn_or_an_alert_lasts_until_its_text_has_been_shown() {
    let mut rig = with_pages(&["a", "b"]);
    rig.put("pages/a/duration_ms", "100\n");
    rig.put("pages/a/line0", LONG);
    assert_eq!(watch(&mut rig, [2500, 200]), ["456789abcdefghij", "b"]);
    rig.put("alert_ms", "100\n");
    rig.put("alert", LONG.trim().repeat(2));
    rig.wait(1000);
    assert_eq!(rig.status("showing"), "alert");
    rig.wait(10_000);
    assert_ne!(rig.status("showing"), "alert");
}

#[test]
fn a_page_that_is_not_written_goes_blank_and_can_come_back() {
    let mut rig = with_pages(&["a"]);
    rig.put("pages/a/ttl_ms", "1000\n");
    assert_eq!(watch(&mut rig, [900]), ["a"]);
    rig.put("pages/a/line0", "a\n");
    assert_eq!(watch(&mut rig, [900, 200]), ["a", ""]);
    assert_eq!(rig.get("pages/a/line0"), "\n");
    rig.put("pages/a/at", "0 1 back\n");
    assert_eq!(watch(&mut rig, [50]), [" back"]);
}

#[test]
fn an_alert_is_wrapped_over_everything_and_ends() {
    let mut rig = with_pages(&["a"]);
    rig.put("alert", "The disk is nearly full\n");
    rig.assert_glass(["The disk is", "nearly full"]);
    assert_eq!(watch(&mut rig, [4900, 200]), ["The disk is", "a"]);
    assert_eq!(rig.get("alert"), "\n");
    rig.put("alert_ms", "0\n");
    rig.put("alert", "one\ntwo\n");
    rig.wait(100_000);
    rig.assert_glass(["one", "two"]);
    rig.put("alert", "");
    rig.assert_glass(["a", ""]);
}

#[test]
fn an_alert_that_is_repeated_scrolls_on_and_another_starts_afresh() {
    let mut rig = Rig::new("size=8x1");
    rig.put("alert", "abcdefghijkl\n");
    let [before] = watch(&mut rig, [2000]);
    rig.put("alert", "abcdefghijkl\n");
    assert!(watch(&mut rig, [50]) == [before.clone()] && !before.starts_with('a'), "{before}");
    rig.put("alert", "abcdefghijklm\n");
    assert!(watch(&mut rig, [50])[0].starts_with("abcdefgh"));
}

#[test]
fn each_line_of_a_slow_stream_is_an_alert_of_its_own() {
    let mut rig = Rig::new("");
    let id = rig.open("alert", TRUNCATE).unwrap();
    rig.write(id, 0, "one\n").unwrap();
    rig.wait(100);
    rig.write(id, 4, "two\n").unwrap();
    rig.assert_glass(["two", ""]);
    rig.fsync(id).unwrap();
    rig.write(id, 8, "a\nb").unwrap();
    // A pause inside a line ends nothing.
    rig.wait(100);
    rig.write(id, 11, "c\n").unwrap();
    rig.assert_glass(["a", "bc"]);
}

#[test]
fn the_light_goes_out_after_its_time_and_an_alert_brings_it_back() {
    let mut rig = Rig::new("module=pcf8574");
    let lit_after = |rig: &mut Rig, millis: u64| {
        rig.wait(millis);
        rig.sim.glass().light == Some([255; 3])
    };
    rig.put("backlight_timeout_ms", "1000\n");
    rig.put("backlight", "on\n");
    assert!(lit_after(&mut rig, 900));
    rig.put("line0", "text does not count\n");
    assert!(!lit_after(&mut rig, 200));
    rig.put("alert", "!\n");
    assert!(lit_after(&mut rig, 900) && !lit_after(&mut rig, 200));
}

#[test]
fn a_hidden_page_costs_no_bus_time_and_no_slot() {
    let mut rig = with_pages(&["hidden"]);
    rig.put("priority", "1\n");
    rig.put("line0", "ĄĆĘŁŃŚŹŻ\n");
    let before = rig.glass();
    let traffic = rig.traffic(|rig| {
        rig.put("pages/hidden/screen", ["БГДЖЗИЛП\n", LONG].concat());
        rig.wait(20_000);
    });
    assert_eq!((traffic, rig.glass()), ((0, 0), before));
}

#[test]
fn a_page_is_its_makers() {
    let mut rig = with_pages(&["a", "b"]);
    let access = rig.stat("pages/a/line0").access;
    assert_eq!((access.uid, access.mode), (1000, 0o640));
    for refused in [rig.remove("pages/a", 1001), rig.remove("pages/a/at", 1001), rig.rename("pages/a", "pages/c", 1001)]
    {
        assert!(matches!(refused, Err(Error::NotPermitted(_))));
    }
    assert_eq!(rig.rename("pages/a", "pages/b", 1000), Err(Refusal::Exists.into()));
    rig.remove("pages/a/line0", 1000).unwrap();
    assert_eq!(rig.get("pages/a/line0"), "a\n");
    rig.remove("pages/a", 1000).unwrap();
    rig.assert_glass(["b", ""]);
    rig.remove("pages/b", 0).unwrap();
    rig.assert_glass(["", ""]);
}

#[test]
fn a_descriptor_whose_page_has_gone_fails_even_if_the_name_is_back() {
    let mut rig = with_pages(&["a"]);
    let id = rig.open("pages/a/line0", TRUNCATE).unwrap();
    rig.write(id, 0, "pending").unwrap();
    rig.remove("pages/a", 0).unwrap();
    rig.mkdir("pages/a", 0).unwrap();
    assert_eq!(rig.write(id, 7, "\n"), Err(Refusal::Gone.into()));
    rig.release(id);
    rig.assert_glass(["", ""]);
}

#[test]
fn the_start_text_stays_until_there_is_something_else_and_the_exit_text_covers_all() {
    let mut rig = Rig::cold("module=pcf8574");
    rig.shared.lock().screen.set_start_text("Starting\nup", rig.now());
    rig.start().unwrap();
    rig.put("cursor", "0 0\n");
    rig.assert_glass(["Starting", "up"]);
    rig.put("line1", "x\n");
    rig.put("line1", "");
    rig.assert_glass(["", ""]);
    rig.put("alert", "x\n");
    rig.shared.edit(rig.now(), |state| state.screen.set_exit_text("Bye", true, rig.now()));
    rig.assert_glass(["Bye", ""]);
    assert_eq!(rig.glass().light, Some([0; 3]));
}

#[test]
fn an_alert_loses_no_line_beyond_the_rows_and_reads_back_as_plain_text() {
    let mut rig = Rig::new("");
    rig.put("alert", "one\n\x1b[1mtwo\nthree\n \t\nfour\n");
    rig.assert_glass(["one", "two three four"]);
    assert!(rig.get("alert").starts_with("one\ntwo\nthree\n"));
}

#[test]
fn a_page_gets_a_whole_turn_after_an_alert_but_emptying_no_alert_does_not_prolong_it() {
    let mut rig = with_pages(&["a", "b"]);
    rig.put("alert", "!\n");
    assert_eq!(watch(&mut rig, [4900, 3900]), ["!", "a"]);
    rig.put("alert", "");
    assert_eq!(watch(&mut rig, [300]), ["b"]);
}

#[test]
fn a_page_that_is_renamed_keeps_its_text_and_its_turn() {
    let mut rig = with_pages(&["a"]);
    rig.rename("pages/a", "pages/c", 1000).unwrap();
    assert_eq!([rig.get("pages/c/line0"), rig.get("showing")], ["a\n", "pages/c\n"]);
    assert_eq!(rig.node("pages/a"), Err(Error::NotFound));
}

#[test]
fn the_test_pattern_is_what_its_explanation_says_should_show() {
    let mut rig = Rig::new("");
    let pattern = rig.shared.edit(rig.now(), |state| TestPattern::draw(&mut state.screen, rig.now()));
    let glass = rig.glass();
    assert_eq!(&glass.codes, b"0bcdefghijklmno>1\xe4\xb1\xf3\0\x01ghijklmno>");
    assert_eq!([glass.dots(1, 4), glass.dots(1, 5)], [vec![0x1f; 8], [0x15, 0x0a].repeat(4)]);
    let explanation = pattern.to_string();
    assert!(explanation.contains("    0bcdefghijklmno>\n") && explanation.contains("█▒ghijklmno>\n"), "{explanation}");
    assert!(explanation.contains("--rom a00 (in use)\n"), "{explanation}");
}

#[test]
fn a_page_that_is_alone_or_has_expired_leaves_nothing_due() {
    let mut rig = with_pages(&["a", "b"]);
    rig.put("pages/b/ttl_ms", "100\n");
    rig.wait(150);
    assert_eq!(rig.shared.at(rig.now()).screen.next_change(rig.now()), None);
}

#[test]
fn a_time_to_live_counts_from_when_it_is_set() {
    let mut rig = with_pages(&["a"]);
    rig.wait(2000);
    rig.put("pages/a/ttl_ms", "1000\n");
    assert_eq!(watch(&mut rig, [900, 200]), ["a", ""]);
}

#[test]
fn an_alert_ends_the_start_text_for_good() {
    let mut rig = Rig::new("");
    rig.shared.lock().screen.set_start_text("Starting", rig.now());
    rig.put("alert", "!\n");
    assert_eq!(watch(&mut rig, [50, 5000]), ["!", ""]);
}

#[test]
fn at_exit_the_light_goes_out_only_if_asked_and_the_display_only_if_there_is_no_text_either() {
    for (text, dark, on, light) in [("", false, true, 255), ("Bye", true, true, 0), ("", true, false, 0)] {
        let mut rig = Rig::new("module=pcf8574");
        rig.shared.edit(rig.now(), |state| state.screen.set_exit_text(text, dark, rig.now()));
        let glass = rig.glass();
        assert_eq!((glass.on, glass.light), (on, Some([light; 3])), "{text:?} {dark}");
    }
}
