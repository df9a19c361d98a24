//! Writes take effect in the order in which they were made, however late the kernel releases their files.

use std::time::Duration;

use super::Rig;
use super::rig::{APPEND, HEART, IN_PLACE, TRUNCATE, spelt};
use crate::files::{Error, HandleId, Opening};
use crate::screen::AccessChange;

/// Written and closed, but not released.
fn closed(rig: &mut Rig, path: &str, text: &str) -> HandleId {
    let id = rig.open(path, TRUNCATE).unwrap();
    rig.write(id, 0, text).unwrap();
    rig.fs.close(id);
    id
}

/// Runs `work` as the kernel passes it on while it is behind with releases.
fn behind_releases<T>(rig: &mut Rig, work: impl FnOnce(&mut Rig) -> T) -> T {
    let others: Vec<HandleId> = (0..40).map(|_| rig.open("size", Opening::default()).unwrap()).collect();
    for id in others {
        rig.release(id);
    }
    work(rig)
}

#[test]
fn no_late_release_or_pause_undoes_a_newer_write() {
    let heart = spelt(&HEART);
    for (file, older, newer) in [
        ("line0", "", "new\n"),
        ("line0", "old", "new\n"),
        ("screen", "", "new\nrows\n"),
        ("screen", "old", "new\nrows\n"),
        ("alert", "", "new\n"),
        ("alert", "old", "new\n"),
        ("contrast", "10", "20\n"),
        ("cgram/0", "", &heart),
        ("glyphs/x", "1 2 3 4 5 6 7\n", &heart),
    ] {
        for pause in [0, 100] {
            let mut rig = Rig::new("");
            let late = closed(&mut rig, file, older);
            rig.put(file, newer);
            let wanted = rig.bytes(file);
            rig.wait(pause);
            rig.release(late);
            assert_eq!(rig.bytes(file), wanted, "{older:?} > {file}");
            let mut alone = Rig::new("");
            alone.put(file, newer);
            assert_eq!(alone.bytes(file), wanted, "{newer:?} > {file}");
        }
    }
}

#[test]
fn a_late_release_blanks_just_the_rows_that_nobody_has_written_since() {
    for (file, newer, row) in [("line1", "new\n", "new"), ("at", "1 0 n\n", "nld"), ("console", "\x1b[Ly1;n", "nld")] {
        let mut rig = Rig::new("size=20x4");
        rig.put("screen", "old\nold\nold\nold\n");
        let late = closed(&mut rig, "screen", "first\n");
        rig.put(file, newer);
        rig.release(late);
        rig.assert_glass(["first", row, "", ""]);
    }
}

#[test]
fn of_two_unfinished_writes_the_newer_wins_whichever_is_released_first() {
    let mut rig = Rig::new("");
    let [older, newer] = ["older", "newer"].map(|text| closed(&mut rig, "line0", text));
    rig.release(newer);
    rig.release(older);
    rig.try_put_as("line0", APPEND, "!\n").unwrap();
    rig.assert_glass(["newer!", ""]);
}

#[test]
fn a_patch_goes_over_text_that_was_written_before_it_and_is_still_pending() {
    let mut rig = Rig::new("");
    let id = rig.open("line0", IN_PLACE).unwrap();
    rig.write(id, 0, "Temp: --").unwrap();
    rig.put("at", "0 6 21\n");
    rig.wait(100);
    rig.assert_glass(["Temp: 21", ""]);
}

#[test]
fn truncating_by_name_wins_over_what_is_pending() {
    let mut rig = Rig::new("");
    let late = closed(&mut rig, "line0", "old");
    rig.fs.truncate(rig.node("line0").unwrap(), None, 0, rig.user, rig.now()).unwrap();
    rig.release(late);
    rig.assert_glass(["", ""]);
}

#[test]
fn while_the_kernel_is_behind_a_closed_file_counts_as_released() {
    let mut rig = Rig::new("");
    rig.put("screen", "old text\nold\n");
    closed(&mut rig, "line1", "");
    assert_eq!(rig.get("line1"), "old\n", "it may be a slow command's");
    assert_eq!(behind_releases(&mut rig, |rig| rig.get("line1")), "\n");

    closed(&mut rig, "line0", "");
    behind_releases(&mut rig, |rig| rig.put("at", "0 4 x\n"));
    closed(&mut rig, "line1", "Loading");
    behind_releases(&mut rig, |rig| rig.try_put_as("line1", APPEND, "...\n")).unwrap();
    rig.assert_glass(["    x", "Loading..."]);
}

#[test]
fn at_the_end_what_is_pending_takes_effect_and_no_later_write_is_accepted() {
    let mut rig = Rig::new("");
    let id = closed(&mut rig, "line0", "last");
    rig.fs.end(rig.now());
    assert_eq!(rig.write(id, 0, "lost\n"), Err(Error::Ended));
    rig.assert_glass(["last", ""]);
}

#[test]
fn after_the_end_no_other_way_to_change_the_state_is_accepted_either() {
    let mut rig = Rig::new("");
    rig.mkdir("pages/a", 0).unwrap();
    rig.put("line0", "last\n");
    rig.put("line0.tmp", "lost\n");
    rig.fs.end(rig.now());
    let private = AccessChange { mode: Some(0o700), ..AccessChange::default() };
    let results = [
        rig.rename("line0.tmp", "line0", 0),
        rig.try_put("line0", ""),
        rig.fs.truncate(rig.node("line0").unwrap(), None, 0, rig.user, rig.now()),
        rig.mkdir("pages/b", 0),
        rig.fs.change_access(rig.node("pages/a").unwrap(), private, rig.now()),
        rig.remove("pages/a", 0),
    ];
    assert_eq!(results, [const { Err(Error::Ended) }; 6]);
    assert_eq!(rig.get("line0"), "last\n");
}

#[test]
fn what_is_pending_takes_effect_before_a_newer_write_to_the_same_thing_through_another_file() {
    for (older, text, newer, later, view, read) in [
        ("screen", "abc", "line0", "new\n", "line0", "new\n"),
        ("console", "\x0cabc", "line0", "new\n", "line0", "new\n"),
        ("console", "\x0c\x1b[Ld", "display", "on\n", "display", "on\n"),
        ("display", "off", "console", "\x1b[LD", "display", "on\n"),
        ("line0", "abc", "console", "X", "line0", "Xbc\n"),
    ] {
        let mut rig = Rig::new("");
        let id = rig.open(older, IN_PLACE).unwrap();
        rig.write(id, 0, text).unwrap();
        rig.put(newer, later);
        rig.wait(100);
        assert_eq!(rig.get(view), read, "{older} and then {newer}");
    }
}

#[test]
fn a_write_to_something_else_does_not_bring_half_written_text_to_the_glass() {
    let mut rig = Rig::new("");
    rig.mkdir("pages/a", 0).unwrap();
    let id = rig.open("line0", IN_PLACE).unwrap();
    rig.write(id, 0, "half").unwrap();
    for (file, text) in [("line1", "x\n"), ("contrast", "5\n"), ("pages/a/screen", "\n")] {
        rig.put(file, text);
        assert_eq!(rig.get("line0"), "\n", "{file}");
    }
}

#[test]
fn making_a_page_does_not_make_the_order_be_forgotten() {
    let mut rig = Rig::new("");
    let late = closed(&mut rig, "line0", "");
    rig.put("line0", "new\n");
    rig.mkdir("pages/a", 0).unwrap();
    rig.release(late);
    rig.assert_glass(["new", ""]);
}

#[test]
fn while_the_kernel_is_behind_only_closed_files_that_matter_count_as_released() {
    let mut rig = Rig::new("");
    rig.put("screen", "old\nrows\n");
    let at_work = rig.open("line0", TRUNCATE).unwrap();
    rig.write(at_work, 0, "half").unwrap();
    closed(&mut rig, "line1", "");
    assert_eq!(behind_releases(&mut rig, |rig| rig.get("line0")), "old\n");
    // Ordinary requests show that it has caught up.
    for _ in 0..4 {
        rig.get("size");
    }
    assert_eq!(rig.get("line1"), "rows\n");
    assert!(behind_releases(&mut rig, |rig| rig.get("screen")).ends_with(&format!("\n{:16}\n", "")));
}

#[test]
fn while_the_kernel_is_behind_a_rename_and_an_fsync_come_after_the_closed_files_too() {
    let mut rig = Rig::new("");
    rig.put("screen", "old\nrows\n");
    rig.put("at.tmp", "0 1 x\n");
    closed(&mut rig, "line0", "");
    behind_releases(&mut rig, |rig| rig.rename("at.tmp", "at", 0)).unwrap();
    closed(&mut rig, "line1", "");
    behind_releases(&mut rig, |rig| rig.assert_glass([" x", ""]));
}

#[test]
fn a_file_that_has_been_open_for_long_still_writes_over_newer_ones() {
    let mut rig = Rig::new("");
    let id = rig.open("line0", TRUNCATE).unwrap();
    rig.put("line0", "other\n");
    rig.write(id, 0, "newest\n").unwrap();
    rig.assert_glass(["newest", ""]);
}

#[test]
fn each_pending_write_has_a_pause_of_its_own() {
    let mut rig = Rig::new("refresh=0");
    for row in ["line0", "line1"] {
        let id = rig.open(row, IN_PLACE).unwrap();
        rig.write(id, 0, "x").unwrap();
        rig.wait(10);
    }
    assert_eq!(rig.fs.tick(false, rig.now()), Some(rig.now() + Duration::from_millis(30)));
}

#[test]
fn a_late_release_does_not_free_a_slot_that_the_console_has_defined_since() {
    let mut rig = Rig::new("");
    let late = closed(&mut rig, "cgram/0", "");
    rig.put("console", "\x1b[LG01f;");
    rig.release(late);
    assert!(rig.get("cgram/0").starts_with("#####\n"));
}
