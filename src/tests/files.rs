//! Which files there are, and what each reads and accepts.

use super::Rig;
use super::rig::{IN_PLACE, TRUNCATE, is_full, is_invalid, logged, spelt};
use crate::files::{Error, Node, Opening};
use crate::screen::Refusal;

fn files(rig: &Rig, folder: &str) -> Vec<String> {
    let inside = |(node, name): (Node, String)| match format!("{folder}{name}") {
        path if node.is_folder() => files(rig, &format!("{path}/")),
        path => vec![path],
    };
    rig.fs.list(rig.node(folder).unwrap()).into_iter().flat_map(inside).collect()
}

#[test]
fn all_views_of_a_row_agree() {
    let mut rig = Rig::new("");
    rig.put("line1", "Temp: --\n");
    rig.put("at", "1 6 21°C\n0 14 clipped\n");
    let id = rig.open("cells", TRUNCATE).unwrap();
    rig.write(id, 15, b"<\x7e").unwrap();
    rig.release(id);
    assert_eq!(rig.get("screen"), "              c<\n→emp: 21°C      \n");
    assert_eq!(rig.get("line1"), "→emp: 21°C\n");
    assert_eq!(rig.bytes("cells"), b"              c<\x7eemp: 21\xdfC      ");
    assert_eq!(rig.glass().codes, rig.bytes("cells"));
    assert!(is_full(rig.try_put("cells", [b'x'; 33])));
    for line in ["2 0 x\n", "0 16 x\n", "x", "0 x", "-1 0 x\n"] {
        assert!(is_invalid(rig.try_put("at", line)), "{line}");
    }
}

#[test]
fn every_file_has_its_true_size_and_accepts_what_it_prints() {
    for words in ["size=20x4", "size=16x1-linear font=5x10", "module=st7032 bus=/dev/i2c-1 slots=6"] {
        let mut rig = Rig::new(words);
        rig.mkdir("pages/a", 0).unwrap();
        rig.put("line0", "21°C ł\x01\n");
        let height = if words.contains("5x10") { 11 } else { 8 };
        rig.put("glyphs/x", spelt(&[9; 11][..height]));
        let before = rig.glass();
        for path in files(&rig, "") {
            let bytes = rig.bytes(&path);
            assert_eq!(rig.stat(&path).size, bytes.len() as u64);
            assert!(bytes.last().is_none_or(|&last| last == b'\n') || path == "cells" || path == "screen.png");
            let read_only = ["size", "status", "screen.png"].contains(&path.as_str());
            let expected = if read_only { Err(Error::ReadOnly) } else { Ok(()) };
            // Raw codes name no automatic glyph, so `cells` is written last of all, below.
            if path != "cells" {
                assert_eq!(rig.try_put(&path, bytes), expected, "{path}");
            }
        }
        assert_eq!(rig.glass(), before, "{words}");
        let cells = rig.bytes("cells");
        rig.put("cells", cells);
        assert_eq!(rig.glass().codes, before.codes, "{words}");
    }
}

#[test]
fn only_pages_and_glyphs_come_and_go() {
    let mut rig = Rig::new("");
    let results = [
        rig.try_put("lin0", ""),
        rig.try_put("cgram/8", ""),
        rig.mkdir("glyphs/a", 0),
        rig.remove("line0", 0),
        rig.remove("pages", 0),
        rig.rename("line0", "line1", 0),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::NotPermitted(_)))), "{results:?}");
    assert!(matches!(rig.try_put("line2", ""), Err(Error::NoSuchRow(_))));
    assert_eq!(
        rig.status("last_error"),
        "line2: a 16x2 display has line0 and line1; if yours has more rows, give its --size"
    );
    assert_eq!(rig.try_put("size", ""), Err(Error::ReadOnly));
    assert_eq!(rig.status("last_error"), "size: it can only be read");
    rig.mkdir(&format!("pages/{}", "x".repeat(255)), 0).unwrap();
    for name in ["x".repeat(256), " ".into()] {
        assert!(is_invalid(rig.mkdir(&format!("pages/{name}"), 0)), "{name:?}");
    }
}

#[test]
fn what_users_wrote_stays_text_in_status() {
    let mut rig = Rig::new("");
    assert!(is_invalid(rig.mkdir("pages/a\x1b[2J\nstate: offline", 0)));
    assert!(is_invalid(rig.try_put("display", "\u{202e}\x07")));
    let status = rig.get("status");
    assert!(!status.contains(['\x1b', '\x07', '\u{202e}']) && !status.contains("\nstate:"), "{status}");
}

#[test]
fn reset_initialises_again_and_loses_nothing() {
    let mut rig = Rig::new("module=pcf8574 refresh=0");
    rig.put("line0", "kept ł\n");
    rig.put("cursor", "1 1 blink\n");
    let before = rig.glass();
    rig.sim.state().board.corrupt(1);
    rig.put("reset", "1");
    assert_eq!(rig.glass().plain(), before.plain());
}

#[test]
fn both_kinds_of_16x1_have_one_row_of_sixteen() {
    for size in ["16x1", "16x1-linear"] {
        let mut rig = Rig::new(&format!("size={size}"));
        rig.put("line0", "0123456789abcdef");
        rig.assert_glass(["0123456789abcdef"]);
        assert_eq!((rig.get("size"), rig.node("line1")), ("16x1\n".into(), Err(Error::NotFound)));
    }
}

#[test]
fn there_is_a_file_for_each_slot_that_the_display_has() {
    for (words, slots) in [("", 8), ("size=8x1 font=5x10", 4), ("module=st7032 slots=6", 6)] {
        assert_eq!(files(&Rig::cold(words), "cgram/").len(), slots, "{words}");
    }
}

#[test]
fn every_node_is_listed_in_order_under_an_inode_that_leads_back_to_it() {
    let mut rig = Rig::new("keys=soft");
    rig.put(".scratch", "");
    rig.mkdir("pages/a", 0).unwrap();
    rig.put("glyphs/.scratch", "");
    rig.put("glyphs/x", "");
    for path in ["", "pages", "pages/a", "glyphs", "cgram"] {
        let folder = rig.node(path).unwrap();
        let listing = rig.fs.list(folder);
        assert!(folder.is_folder() && listing.is_sorted_by_key(|(node, _)| node.inode()), "{path}");
        for (node, name) in listing {
            assert_eq!(Node::from_inode(node.inode()), Some(node), "{path}/{name}");
            let comes_and_goes = path.starts_with("pages") || path == "glyphs" || name == ".scratch";
            assert_eq!((node.is_permanent(), node.is_stream()), (!comes_and_goes, name == "keys"), "{path}/{name}");
        }
    }
    assert_eq!(files(&rig, "glyphs/"), ["glyphs/x", "glyphs/.scratch"]);
    assert_eq!([0, 1, 255].map(Node::from_inode), [None, Some(Node::ROOT), None]);
}

#[test]
fn the_mode_of_the_mount_decides_who_reads_writes_and_makes() {
    for (mode, expected) in [("0660", [0o660, 0o440, 0o775, 0o775]), ("0444", [0o444, 0o444, 0o755, 0o555])] {
        let mut rig = Rig::cold(&format!("mode={mode}"));
        let mode_of = |path: &str| rig.stat(path).access.mode;
        assert_eq!(["line0", "status", "pages", "cgram"].map(mode_of), expected, "{mode}");
    }
}

#[test]
fn a_file_that_is_only_read_is_neither_written_nor_emptied() {
    let mut rig = Rig::cold("");
    for opening in [IN_PLACE, Opening { read: true, truncate: true, ..Opening::default() }] {
        assert_eq!(rig.open("size", opening), Err(Error::ReadOnly));
    }
    assert_eq!(rig.fs.truncate(rig.node("size").unwrap(), None, 0, rig.user, rig.now()), Err(Error::ReadOnly));
}

#[test]
fn what_has_been_removed_cannot_be_opened_read_or_emptied() {
    let mut rig = Rig::cold("");
    let id = rig.open("glyphs/x", TRUNCATE).unwrap();
    let node = rig.node("glyphs/x").unwrap();
    rig.remove("glyphs/x", 0).unwrap();
    assert_eq!(rig.fs.open(node, IN_PLACE, rig.user, rig.now()), Err(Error::NotFound));
    assert_eq!(rig.fs.attributes(node, rig.user, rig.now()).err(), Some(Error::NotFound));
    assert_eq!(rig.fs.read(id, 0, 99, rig.now()), Err(Refusal::Gone.into()));
    assert_eq!(rig.fs.truncate(node, None, 0, rig.user, rig.now()), Err(Refusal::Gone.into()));
}

#[test]
fn a_refusal_names_the_whole_path_and_is_logged_once() {
    let mut rig = Rig::cold("");
    rig.mkdir("pages/a", 0).unwrap();
    let lines = logged(|| {
        for path in ["pages/a/priority", "pages/a/priority", "keys"] {
            rig.try_put(path, "x").unwrap_err();
        }
    });
    let expected = [
        "pages/a/priority: \"x\" is not valid; give a whole number from -2147483648 to 2147483647",
        "keys: this display has no keys; start lcdfs with --keys",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn status_gives_the_configuration_and_the_controls_that_fail() {
    let mut rig = Rig::new("module=pcf8574 size=20x4");
    rig.shared.lock().report.backlight_error = Some("no answer".into());
    let values = ["verified_by", "module", "size", "backlight_error"].map(|key| rig.status(key));
    assert_eq!(values, ["readback", "pcf8574", "20x4", "no answer"]);
}

#[test]
fn status_counts_each_write_and_each_rename_onto_a_file() {
    let mut rig = Rig::new("");
    rig.put("line0.tmp", "a\n");
    rig.rename("line0.tmp", "line0", 0).unwrap();
    assert_eq!(rig.status("writes"), "2");
}
