//! When a write takes effect, and which of its lines are shown.

use super::Rig;
use super::rig::{APPEND, IN_PLACE, TRUNCATE, trimmed};
use crate::files::WRITE_PIECE;

#[test]
fn a_row_shows_the_last_line_whatever_ends_it() {
    let mut rig = Rig::new("");
    for text in ["one\ntwo\n", "one\r\ntwo\r\n", "one\rtwo", "\u{feff}two", "\x1b[1mtwo\x1b[0m\n"] {
        rig.put("line0", "other\n");
        rig.put("line0", text);
        rig.assert_glass(["two", ""]);
        assert_eq!(rig.get("line0"), "two\n");
    }
}

#[test]
fn truncation_shows_nothing_until_the_release() {
    let mut rig = Rig::new("");
    rig.put("screen", "old\ntext\n");
    let id = rig.open("line0", TRUNCATE).unwrap();
    rig.wait(1000);
    rig.assert_glass(["old", "text"]);
    rig.release(id);
    rig.assert_glass(["", "text"]);
    rig.fs.truncate(rig.node("screen").unwrap(), None, 3, rig.user, rig.now()).unwrap();
    rig.assert_glass(["", "text"]);
    rig.fs.truncate(rig.node("screen").unwrap(), None, 0, rig.user, rig.now()).unwrap();
    rig.assert_glass(["", ""]);
}

#[test]
fn no_blank_shows_between_two_texts() {
    let mut rig = Rig::new("");
    rig.put("screen", "aaaa\naaaa\n");
    rig.glass();
    let film = rig.film(|rig| {
        let id = rig.open("screen", TRUNCATE).unwrap();
        rig.wait(100);
        rig.write(id, 0, "bbbb\n").unwrap();
        rig.wait(100);
        assert_eq!(trimmed(&rig.sim.glass()), ["bbbb", "aaaa"]);
        rig.write(id, 5, "bbbb\n").unwrap();
        rig.release(id);
        rig.assert_glass(["bbbb", "bbbb"]);
    });
    assert!(film.len() >= 8 && film.iter().all(|glass| trimmed(glass).iter().all(|row| row.len() == 4)));
}

#[test]
fn a_progress_line_that_begins_with_a_return_does_not_blank_the_row() {
    let mut rig = Rig::new("");
    rig.put("line0", "49%\n");
    let id = rig.open("line0", TRUNCATE).unwrap();
    rig.write(id, 0, "\r50%").unwrap();
    rig.wait(20);
    assert_eq!(trimmed(&rig.sim.glass()), ["49%", ""]);
    rig.write(id, 4, "\r51%").unwrap();
    rig.wait(20);
    assert_eq!(trimmed(&rig.sim.glass()), ["50%", ""]);
}

#[test]
fn a_whole_screenful_shows_at_once_and_a_sync_does_not_bring_it_back() {
    let mut rig = Rig::new("");
    rig.wait(100);
    let id = rig.open("screen", TRUNCATE).unwrap();
    rig.write(id, 0, "a\nb\nc\nd\ne\n").unwrap();
    rig.wait(1);
    assert_eq!(trimmed(&rig.sim.glass()), ["c", "d"]);
    rig.fsync(id).unwrap();
    rig.assert_glass(["d", "e"]);
    rig.put("line0", "other\n");
    rig.fsync(id).unwrap();
    rig.assert_glass(["other", "e"]);
}

#[test]
fn unfinished_text_shows_after_a_pause_and_is_continued() {
    let mut rig = Rig::new("");
    let id = rig.open("line0", TRUNCATE).unwrap();
    rig.write(id, 0, "load").unwrap();
    rig.wait(45);
    assert_eq!(trimmed(&rig.sim.glass()), ["", ""]);
    rig.wait(10);
    assert_eq!(trimmed(&rig.sim.glass()), ["load", ""]);
    rig.write(id, 4, "ing").unwrap();
    rig.release(id);
    rig.try_put_as("line0", APPEND, "...\n").unwrap();
    rig.assert_glass(["loading...", ""]);
    rig.try_put_as("line0", APPEND, "done\n").unwrap();
    rig.assert_glass(["done", ""]);
}

#[test]
fn a_write_at_offset_zero_starts_afresh() {
    let mut rig = Rig::new("");
    let id = rig.open("line0", IN_PLACE).unwrap();
    for text in ["first", "2nd"] {
        rig.write(id, 0, text).unwrap();
        rig.fsync(id).unwrap();
        rig.assert_glass([text, ""]);
    }
    let id = rig.open("contrast", APPEND).unwrap();
    for level in ["1", "2"] {
        rig.write(id, 3, level).unwrap();
        rig.fsync(id).unwrap();
        assert_eq!(rig.get("contrast").trim(), level);
    }
}

#[test]
fn a_closed_write_is_read_back_but_not_drawn() {
    let mut rig = Rig::new("");
    let id = rig.open("line0", TRUNCATE).unwrap();
    rig.write(id, 0, "half").unwrap();
    assert_eq!(rig.get("line0"), "\n");
    rig.fs.close(id);
    assert_eq!(rig.get("line0"), "half\n");
    rig.assert_glass(["", ""]);
}

#[test]
fn half_a_character_or_glyph_waits_and_is_named_if_the_rest_never_comes() {
    let mut rig = Rig::new("");
    let id = rig.open("line0", TRUNCATE).unwrap();
    rig.write(id, 0, b"21\xc2").unwrap();
    rig.wait(200);
    rig.write(id, 3, b"\xb0C\xe2\x82").unwrap();
    rig.release(id);
    assert_eq!(rig.get("line0"), "21°C\u{fffd}\n");
    assert!(rig.status("last_error").starts_with("line0: it is not UTF-8"));
    rig.put("cgram/3", "1 2 3\n");
    assert_eq!(rig.get("cgram/3"), "\n");
    assert!(rig.status("last_error").starts_with("cgram/3: "));
}

#[test]
fn screen_shows_the_last_lines_that_fit() {
    let mut rig = Rig::new("size=20x4");
    rig.put("screen", "1\n2\n3\n4\n5\n6");
    rig.assert_glass(["3", "4", "5", "6"]);
    rig.put("screen", "alone");
    rig.assert_glass(["alone", "", "", ""]);
    rig.put("screen", "a\nb\nc\x0cd\n");
    rig.assert_glass(["d", "", "", ""]);
    for line in ["e\n", "f\n", "g\n", "h\n"] {
        rig.try_put_as("screen", APPEND, line).unwrap();
    }
    rig.assert_glass(["e", "f", "g", "h"]);
    assert_eq!(rig.get("screen").len(), 4 * 21);
}

#[test]
fn blank_lines_push_nothing_off_until_text_follows() {
    for (text, rows) in [
        ("1\n2\n3\n\n\n", ["1", "2", "3", ""]),
        ("1\n2\n3\n4\n5\n \r\n\t\n\x1b[0m", ["2", "3", "4", "5"]),
        ("1\n2\n3\n4\n\n\n5\n", ["4", "", "", "5"]),
        ("1\n2\n3\n4\n\n5", ["3", "4", "", "5"]),
        ("1\n2\n3\n4\n\n\n\n\n\n\n\n\n\n5\n6\n", ["", "", "5", "6"]),
        ("1\n2\n3\n4\n\n\n\x0c5\n", ["5", "", "", ""]),
        ("\n1\n\n\n\n\n", ["", "1", "", ""]),
    ] {
        let mut rig = Rig::new("size=20x4");
        rig.put("screen", "a\nb\nc\nd\n");
        rig.put("screen", text);
        assert_eq!(trimmed(&rig.glass()), rows, "{text:?}");
    }
}

#[test]
fn bytes_that_are_not_utf8_show_as_question_marks_and_status_says_so() {
    for (file, start) in [("line0", ""), ("screen", ""), ("at", "0 0 "), ("alert", ""), (".new", "")] {
        let mut rig = Rig::new("");
        rig.put(file, [start.as_bytes(), b"\xca\xe8\xed\xee 21\xdfC caf\xc3"].concat());
        if file == ".new" {
            rig.rename(file, "line0", 0).unwrap();
        }
        rig.assert_glass(["???? 21?C caf?", ""]);
        assert!(rig.status("last_error").contains("it is not UTF-8; convert it"), "{file}");
    }
}

#[test]
fn writers_never_mix_their_bytes() {
    let mut rig = Rig::new("");
    let [a, b, stalled] = [APPEND; 3].map(|opening| rig.open("line0", opening).unwrap());
    rig.write(stalled, 0, b"\xe2").unwrap();
    for (id, piece) in [(a, "aa"), (b, "bb"), (a, "AA\n")] {
        rig.write(id, 1, piece).unwrap();
    }
    rig.assert_glass(["aaAA", ""]);
    rig.write(b, 1, "BB\n").unwrap();
    rig.release(stalled);
    rig.assert_glass(["bbBB", ""]);
}

#[test]
fn an_empty_line_empties_a_row_and_a_form_feed_does_not() {
    let mut rig = Rig::new("");
    rig.put("line0", "one \x0ctwo\n");
    assert!(rig.get("line0").starts_with("one "));
    rig.put("line0", "\n");
    assert_eq!(rig.get("line0"), "\n");
}

#[test]
fn a_release_does_not_bring_back_text_that_has_timed_out() {
    for (file, text) in [("line0", "x"), ("screen", "x"), ("at", "0 0 x"), ("alert", "x"), ("alert", "x\n")] {
        let mut rig = Rig::new("");
        rig.put("ttl_ms", "200\n");
        rig.put("alert_ms", "200\n");
        let id = rig.open(file, TRUNCATE).unwrap();
        rig.write(id, 0, text).unwrap();
        rig.wait(100);
        assert_eq!(trimmed(&rig.glass()), ["x", ""], "{text:?} > {file}");
        rig.wait(200);
        rig.release(id);
        assert_eq!(trimmed(&rig.glass()), ["", ""], "{text:?} > {file}");
    }
}

#[test]
fn an_appender_does_not_continue_the_text_of_a_writer_that_is_still_at_work() {
    let mut rig = Rig::new("");
    let id = rig.open("line0", TRUNCATE).unwrap();
    rig.write(id, 0, "first").unwrap();
    rig.wait(100);
    rig.try_put_as("line0", APPEND, "second\n").unwrap();
    rig.assert_glass(["second", ""]);
}

#[test]
fn appending_to_screen_goes_on_below_the_last_row_that_has_text() {
    let mut rig = Rig::new("size=20x4");
    rig.put("line0", "a\n");
    let id = rig.open("line1", TRUNCATE).unwrap();
    rig.write(id, 0, "pending").unwrap();
    rig.try_put_as("screen", APPEND, "b\n").unwrap();
    rig.assert_glass(["a", "pending", "b", ""]);
}

#[test]
fn a_whole_screenful_shows_at_once_on_either_side_of_a_form_feed_and_half_of_one_waits() {
    for (text, rows) in [("a\n\x0cb\nc\n", ["b", "c"]), ("a\nb\n\x0cc\n", ["a", "b"]), ("a\n", ["old", "rows"])] {
        let mut rig = Rig::new("");
        rig.put("screen", "old\nrows\n");
        let id = rig.open("screen", TRUNCATE).unwrap();
        rig.write(id, 0, text).unwrap();
        assert_eq!(trimmed(&rig.glass()), rows, "{text:?}");
    }
}

#[test]
fn at_takes_its_lines_byte_by_byte_and_carries_each_out_as_it_ends() {
    let mut rig = Rig::new("");
    let id = rig.open("at", TRUNCATE).unwrap();
    for (offset, byte) in " \r\n0  1 a\r\n\n1\t10  b".bytes().enumerate() {
        rig.write(id, offset, [byte]).unwrap();
    }
    rig.assert_glass([" a", ""]);
    rig.release(id);
    rig.assert_glass([" a", "           b"]);
}

#[test]
fn a_value_that_is_appended_in_pieces_is_one_value() {
    let mut rig = Rig::new("");
    let id = rig.open("contrast", APPEND).unwrap();
    for piece in ["4", "2\n"] {
        rig.write(id, 0, piece).unwrap();
    }
    assert_eq!(rig.get("contrast"), "42\n");
}

#[test]
fn a_refused_write_drops_what_was_collected_and_the_file_stays_usable() {
    let mut rig = Rig::new("");
    rig.put("priority", "7\n");
    let id = rig.open("priority", TRUNCATE).unwrap();
    rig.write(id, 0, "1").unwrap();
    rig.write(id, 1, "-").unwrap_err();
    rig.wait(100);
    assert_eq!(rig.get("priority"), "7\n");
    rig.write(id, 1, "-").unwrap();
    rig.write(id, 2, "2\n").unwrap();
    assert_eq!(rig.get("priority"), "-2\n");

    rig.write(id, 4, " ".repeat(WRITE_PIECE) + "x").unwrap_err();
    rig.write(id, 4 + WRITE_PIECE, "3\n").unwrap();
    assert_eq!(rig.get("priority"), "3\n");
}

#[test]
fn half_a_value_outlasts_a_pause_and_an_fsync_also_when_it_is_appended() {
    let mut rig = Rig::new("");
    let id = rig.open("backlight", APPEND).unwrap();
    rig.write(id, 0, "#ff80").unwrap();
    rig.wait(100);
    rig.fsync(id).unwrap();
    rig.write(id, 0, "00\n").unwrap();
    assert_eq!([rig.get("backlight"), rig.status("last_error")], ["#ff8000\n", "none"]);
}

#[test]
fn truncating_an_open_file_drops_what_it_had_collected() {
    let mut rig = Rig::new("");
    rig.put("line0", "old\n");
    let id = rig.open("line0", IN_PLACE).unwrap();
    rig.write(id, 0, "dropped").unwrap();
    rig.fs.truncate(rig.node("line0").unwrap(), Some(id), 0, rig.user, rig.now()).unwrap();
    rig.wait(100);
    rig.assert_glass(["old", ""]);
    rig.release(id);
    rig.assert_glass(["", ""]);
}
