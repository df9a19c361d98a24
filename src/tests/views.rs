//! What readers and pollers see of the state.

use std::time::Duration;

use super::Rig;
use super::rig::TRUNCATE;
use crate::files::{Error, HandleId, Opening};

fn read_to_end(rig: &mut Rig, path: &str) -> HandleId {
    let id = rig.open(path, Opening::default()).unwrap();
    rig.fs.read(id, 0, usize::MAX, rig.now()).unwrap();
    id
}

fn has_news(rig: &mut Rig, id: HandleId) -> bool {
    rig.fs.has_news(id, rig.now()).unwrap()
}

#[test]
fn a_poller_has_news_of_text_that_the_display_never_showed() {
    for file in ["screen", "screen.png"] {
        let mut rig = Rig::new("");
        rig.put("line0", "A\n");
        rig.glass();
        rig.put("line0", "B\n");
        let id = read_to_end(&mut rig, file);
        assert!(!has_news(&mut rig, id), "{file}");
        rig.put("line0", "A\n");
        assert!(has_news(&mut rig, id), "{file}");
    }
}

#[test]
fn a_poller_of_a_page_sleeps_until_that_page_changes_or_goes() {
    let mut rig = Rig::new("");
    rig.mkdir("pages/a", 0).unwrap();
    let id = read_to_end(&mut rig, "pages/a/screen");
    rig.put("line0", "another page\n");
    assert!(!has_news(&mut rig, id));
    rig.put("pages/a/line1", "news\n");
    assert!(has_news(&mut rig, id));
    let id = read_to_end(&mut rig, "pages/a/screen");
    rig.remove("pages/a", 0).unwrap();
    assert!(has_news(&mut rig, id));
}

#[test]
fn pollers_are_looked_after_when_the_scene_changes_by_itself() {
    let mut rig = Rig::new("");
    rig.put("line0", "a row that is long enough to scroll\n");
    assert_eq!(rig.fs.tick(false, rig.now()), None);
    assert_eq!(rig.fs.tick(true, rig.now()), Some(rig.now() + Duration::from_secs(1)));
}

#[test]
fn cells_that_are_read_changed_and_written_back_are_the_top_levels() {
    let mut rig = Rig::new("");
    rig.put("screen", "top ł\nlevel\n");
    rig.mkdir("pages/a", 0).unwrap();
    rig.put("pages/a/priority", "1\n");
    rig.put("pages/a/line0", "page\n");
    assert!(rig.bytes("cells").starts_with(b"page "));
    let id = rig.open("cells", Opening { read: true, write: true, ..Opening::default() }).unwrap();
    let mut cells = rig.fs.read(id, 0, usize::MAX, rig.now()).unwrap();
    cells[0] = b'T';
    rig.write(id, 0, cells).unwrap();
    assert_eq!([rig.get("line0"), rig.get("line1")], ["Top ł\n", "level\n"]);
}

#[test]
fn a_picture_is_encoded_once_for_each_scene() {
    let mut rig = Rig::new("");
    let node = rig.node("screen.png").unwrap();
    let blank = rig.bytes("screen.png");
    rig.wait(1000);
    assert!(rig.fs.png_job(node, rig.user, rig.now()).is_none());
    rig.put("line0", "x\n");
    assert!(rig.fs.png_job(node, rig.user, rig.now()).is_some());
    assert_ne!(rig.bytes("screen.png"), blank);
}

#[test]
fn a_hidden_page_takes_up_a_shape_of_another_width_when_it_is_looked_at() {
    let mut rig = Rig::new("");
    rig.put("priority", "1\n");
    rig.put("line0", "top\n");
    rig.mkdir("pages/a", 0).unwrap();
    rig.put("pages/a/screen", "℃|\n℃|\n");
    rig.put("glyphs/℃", "1 2 3 4 5 6 7 8\n");
    assert!(rig.get("pages/a/screen").starts_with("℃| "));
    rig.put("pages/a/at", "1 1 x\n");
    rig.put("line0", "");
    let codes = rig.glass().codes;
    assert_eq!((codes[1], codes[17]), (b'|', b'x'));
}

#[test]
fn an_fsync_that_was_queued_behind_a_failed_one_does_not_wait_as_long_again() {
    let mut rig = Rig::new("");
    rig.put("line0", "never drawn\n");
    let id = rig.open("line0", Opening::default()).unwrap();
    let first = rig.fs.sync(id, rig.now()).unwrap();
    assert_eq!(rig.fs.outcome(&first, first.deadline), Some(Err(Error::Unreachable)));
    let queued = rig.fs.sync(id, first.deadline).unwrap();
    assert_eq!(rig.fs.outcome(&queued, first.deadline), Some(Err(Error::Unreachable)));
    let later = first.deadline + Duration::from_secs(1);
    let fresh = rig.fs.sync(id, later).unwrap();
    assert_eq!(rig.fs.outcome(&fresh, later + Duration::from_secs(1)), None);
}

#[test]
fn reads_that_continue_see_one_snapshot() {
    let mut rig = Rig::new("");
    rig.put("line0", "first text\n");
    let id = rig.open("line0", Opening::default()).unwrap();
    assert_eq!(rig.fs.read(id, 0, 6, rig.now()).unwrap(), b"first ");
    rig.put("line0", "second one\n");
    assert_eq!(rig.fs.read(id, 6, 99, rig.now()).unwrap(), b"text\n");
    assert_eq!(rig.fs.read(id, 11, 99, rig.now()).unwrap(), b"");
    assert_eq!(rig.fs.read(id, 0, 99, rig.now()).unwrap(), b"second one\n");
}

#[test]
fn poll_waits_for_a_change_of_screen_or_status() {
    for file in ["screen", "status"] {
        let mut rig = Rig::new("");
        let id = rig.open(file, Opening::default()).unwrap();
        assert_eq!(rig.fs.has_news(id, rig.now()), Ok(true));
        rig.fs.read(id, 0, 4096, rig.now()).unwrap();
        rig.wait(1000);
        assert_eq!(rig.fs.has_news(id, rig.now()), Ok(false), "{file}");
        rig.put("line0", "news\n");
        rig.wait(100);
        assert_eq!(rig.fs.has_news(id, rig.now()), Ok(true), "{file}");
    }
}

#[test]
fn cells_that_are_written_back_can_replace_a_drawn_character() {
    let mut rig = Rig::new("");
    rig.put("line0", "ł\n");
    rig.try_put_as("cells", Opening { read: true, write: true, ..Opening::default() }, "L").unwrap();
    assert_eq!(rig.get("line0"), "L\n");
}

#[test]
fn a_read_from_the_start_or_from_before_what_is_kept_takes_a_new_snapshot() {
    let mut rig = Rig::new("");
    let id = rig.open("line0", Opening::default()).unwrap();
    for (text, offset, size, read) in
        [("abc", 0, 1, "a"), ("def", 0, 99, "def\n"), ("longer", 4, 99, ""), ("ghi", 1, 99, "hi\n")]
    {
        rig.put("line0", text);
        assert_eq!(rig.fs.read(id, offset, size, rig.now()).unwrap(), read.as_bytes(), "{text}");
    }
}

#[test]
fn only_a_file_that_can_be_watched_and_has_been_read_to_its_end_lets_a_poller_sleep() {
    let mut rig = Rig::new("");
    let row = read_to_end(&mut rig, "line0");
    let half = rig.open("screen", Opening::default()).unwrap();
    rig.fs.read(half, 0, 4, rig.now()).unwrap();
    let whole = read_to_end(&mut rig, "screen");
    assert_eq!([row, half, whole].map(|id| has_news(&mut rig, id)), [true, true, false]);
    assert_eq!([row, half, whole].map(|id| rig.fs.watches_screen(id)), [false, false, true]);
}

#[test]
fn a_poller_of_status_has_news_that_is_not_on_the_glass() {
    let mut rig = Rig::new("");
    let id = read_to_end(&mut rig, "status");
    rig.try_put("contrast", "x").unwrap_err();
    assert!(has_news(&mut rig, id));
}

#[test]
fn the_views_of_the_glass_show_a_write_that_is_closed_but_not_released() {
    let mut rig = Rig::new("");
    let id = rig.open("alert", TRUNCATE).unwrap();
    rig.write(id, 0, "Door").unwrap();
    rig.fs.close(id);
    assert!(rig.get("screen").starts_with("Door "));
    assert_eq!(rig.get("showing"), "alert\n");
}

#[test]
fn only_the_pictures_time_moves_and_only_with_the_scene() {
    let mut rig = Rig::new("");
    let times = |rig: &mut Rig| {
        rig.bytes("screen.png");
        ["screen.png", "line0"].map(|path| rig.stat(path).modified)
    };
    let before = times(&mut rig);
    assert_eq!(times(&mut rig), before);
    rig.put("line0", "x\n");
    let after = times(&mut rig);
    assert!(after[0] != before[0] && after[1] == before[1]);
}

#[test]
fn an_fsync_that_times_out_says_so_unless_the_worker_knows_better() {
    for (online, has_failed, reason) in
        [(true, false, "line0: the display has not answered"), (true, true, "bus"), (false, false, "bus")]
    {
        let mut rig = Rig::new("");
        rig.put("line0", "never drawn\n");
        let id = rig.open("line0", Opening::default()).unwrap();
        let ticket = rig.fs.sync(id, rig.now()).unwrap();
        rig.shared.edit(rig.now(), |state| {
            state.report.online = online;
            state.report.failed = if has_failed { state.generation } else { 0 };
            state.report.last_error = Some("bus".into());
        });
        assert_eq!(rig.fs.outcome(&ticket, ticket.deadline), Some(Err(Error::Unreachable)));
        assert!(rig.status("last_error").starts_with(reason), "{online} {has_failed}");
    }
}
