//! `keys`, `showing`, `lifetime` and each page's cursor.

use super::Rig;
use super::rig::{IN_PLACE, TRUNCATE, is_invalid};
use crate::base::key::Key;
use crate::files::{Error, HandleId, Opening};
use crate::screen::quota::User;

pub fn reader(rig: &mut Rig, path: &str) -> HandleId {
    rig.open(path, Opening { read: true, ..Opening::default() }).unwrap()
}

/// What it can read without waiting.
pub fn presses(rig: &mut Rig, id: HandleId) -> String {
    let lines = std::iter::from_fn(|| rig.fs.read_keys(id, 4096, rig.now()).filter(|line| !line.is_empty()));
    String::from_utf8(lines.flatten().collect()).unwrap().trim_end().replace('\n', " ")
}

fn with_pages() -> Rig {
    let mut rig = Rig::new("keys=soft");
    for name in ["a", "b", "c"] {
        rig.mkdir(&format!("pages/{name}"), 1000).unwrap();
        rig.put(&format!("pages/{name}/line0"), name);
    }
    rig
}

fn showing_after(rig: &mut Rig, file: &str, line: &str) -> String {
    rig.put(file, format!("{line}\n"));
    rig.get("showing").trim_end().into()
}

#[test]
fn only_a_display_with_keys_has_the_file() {
    assert_eq!(Rig::new("").node("keys"), Err(Error::NotFound));
    let mut rig = with_pages();
    let mode_and_size = |path: &str| {
        let attributes = rig.stat(path);
        (attributes.access.mode, attributes.size)
    };
    assert_eq!(["keys", "pages/a/keys"].map(mode_and_size), [(0o660, 0), (0o600, 0)]);
    let mut rig = Rig::new("keys=soft mode=0644");
    assert_eq!(rig.stat("keys").access.mode, 0o600);
}

#[test]
fn each_reader_gets_every_press_since_it_opened_and_keeps_the_newest_64() {
    let mut rig = Rig::new("keys=soft");
    let first = reader(&mut rig, "keys");
    rig.shared.press(Key::Up, rig.now());
    let second = reader(&mut rig, "keys");
    assert_eq!((rig.fs.has_news(first, rig.now()), rig.fs.has_news(second, rig.now())), (Ok(true), Ok(false)));
    rig.put("keys", "\u{feff}Down\r\n\r\n f1 ");
    assert_eq!(rig.fs.read_keys(first, 1, rig.now()).unwrap(), b"u");
    assert_eq!([presses(&mut rig, first), presses(&mut rig, second)], ["p down f1", "down f1"]);
    assert_eq!(rig.fs.read_keys(first, 1, rig.now()), None);

    let names: Vec<String> = (0..1000).map(|n| format!("k{n}")).collect();
    rig.put("keys", names.join("\n"));
    assert_eq!(presses(&mut rig, first), names[936..].join(" "));
}

#[test]
fn a_name_that_comes_in_pieces_presses_once() {
    let mut rig = Rig::new("keys=soft");
    let (keys, writer) = (reader(&mut rig, "keys"), rig.open("keys", IN_PLACE).unwrap());
    rig.write(writer, 0, "do").unwrap();
    rig.wait(100);
    rig.write(writer, 2, "wn").unwrap();
    rig.fsync(writer).unwrap();
    rig.write(writer, 4, "\ndown\n").unwrap();
    rig.release(writer);
    assert_eq!(presses(&mut rig, keys), "down down");
}

#[test]
fn a_press_goes_to_the_first_that_has_a_use_for_it() {
    let mut rig = with_pages();
    let [top, a, b] = ["keys", "pages/a/keys", "pages/b/keys"].map(|path| reader(&mut rig, path));
    rig.put("alert_ms", "0\n");
    rig.put("alert", "Door\n");
    rig.put("backlight_timeout_ms", "500\n");
    rig.wait(600);
    assert_eq!(showing_after(&mut rig, "keys", "wake"), "alert");
    assert_eq!(rig.glass().light, Some([255; 3]));
    assert_eq!(showing_after(&mut rig, "keys", "dismiss"), "pages/a");
    rig.wait(400);
    rig.put("keys", "down\n");
    rig.wait(400);
    rig.release(a);
    assert_eq!(showing_after(&mut rig, "keys", "up"), "pages/a");
    assert_eq!([presses(&mut rig, top), presses(&mut rig, b)], ["up", ""]);
}

#[test]
fn presses_that_nobody_reads_turn_and_hold_the_pages() {
    let mut rig = with_pages();
    let shown = ["down", "right", "down", "up", "left", "back"].map(|key| showing_after(&mut rig, "keys", key));
    assert_eq!(shown, ["pages/b", "pages/c", "pages/a", "pages/c", "pages/b", "pages/b"]);
    rig.put("keys", "enter\n");
    rig.wait(9000);
    assert_eq!(showing_after(&mut rig, "keys", "enter"), "pages/b");
    rig.wait(4100);
    rig.assert_glass(["c", ""]);
}

#[test]
fn only_root_and_the_owner_press_and_only_at_the_top() {
    let mut rig = Rig::new("keys=soft owner=7");
    rig.mkdir("pages/a", 7).unwrap();
    for (user, path, may) in [(0, "keys", true), (7, "keys", true), (8, "keys", false), (0, "pages/a/keys", false)] {
        rig.user = User(user);
        rig.put(path, "");
        assert_eq!(matches!(rig.try_put(path, "enter\n"), Err(Error::NotPermitted(_))), !may, "{user} {path}");
    }
    rig.user = User::ROOT;
    for name in ["two words\n", "é", "\x1b[A", &"x".repeat(33)] {
        assert!(is_invalid(rig.try_put("keys", name)), "{name:?}");
    }
}

#[test]
fn a_reader_comes_to_the_end_with_its_page_or_the_daemon_and_a_copy_at_once() {
    let mut rig = with_pages();
    let copy = rig.open("keys", Opening { read: true, no_follow: true, ..Opening::default() }).unwrap();
    assert_eq!(showing_after(&mut rig, "keys", "down"), "pages/b");
    let [top, page] = ["keys", "pages/a/keys"].map(|path| reader(&mut rig, path));
    let ended = |rig: &mut Rig| [copy, page, top].map(|id| rig.fs.read_keys(id, 9, rig.now()) == Some(Vec::new()));
    assert_eq!(ended(&mut rig), [true, false, false]);
    rig.remove("pages/a", 0).unwrap();
    assert_eq!(ended(&mut rig), [true, true, false]);
    rig.fs.end(rig.now());
    assert_eq!(ended(&mut rig), [true; 3]);
}

#[test]
fn showing_starts_the_turn_of_a_page_that_may_have_one() {
    let mut rig = with_pages();
    rig.put("pages/c/priority", "-1\n");
    let lines = ["pages/b ", "pages/c", "pages/gone", "top", "alert", "start text", "NEXT", "previous"];
    let shown = lines.map(|line| showing_after(&mut rig, "showing", line));
    assert_eq!(shown.map(|name| name.replace("pages/", "")), ["b", "b", "b", "b", "b", "b", "a", "b"]);
    assert!(is_invalid(rig.try_put("showing", "b")));

    let poller = rig.open("showing", Opening::default()).unwrap();
    rig.fs.read(poller, 0, 99, rig.now()).unwrap();
    rig.wait(3900);
    assert_eq!(rig.fs.has_news(poller, rig.now()), Ok(false));
    rig.wait(200);
    assert_eq!(rig.fs.has_news(poller, rig.now()), Ok(true));
}

#[test]
fn a_page_goes_with_the_file_that_holds_it_and_is_never_saved() {
    let mut rig = with_pages();
    assert_eq!((rig.node("lifetime"), rig.get("pages/a/lifetime")), (Err(Error::NotFound), "kept\n".into()));
    let [a, b] = ["pages/a/lifetime", "pages/b/lifetime"].map(|path| rig.open(path, TRUNCATE).unwrap());
    for holder in [a, b] {
        rig.write(holder, 0, "open\n").unwrap();
    }
    rig.put("pages/a/lifetime", "held\n");
    rig.put("pages/b/lifetime", "kept\n");
    assert_eq!(rig.get("pages/a/lifetime"), "held\n");
    let saved = rig.shared.lock().screen.save().unwrap();
    assert!(!saved.contains("name = \"a\"") && saved.contains("name = \"b\""), "{saved}");
    rig.release(a);
    rig.release(b);
    assert_eq!(rig.node("pages/a"), Err(Error::NotFound));
    rig.assert_glass(["b", ""]);
    assert!(is_invalid(rig.try_put("pages/b/lifetime", "forever")));
}

#[test]
fn a_pages_cursor_shows_while_the_page_does() {
    let mut rig = with_pages();
    rig.put("cursor", "0 1 blink\n");
    rig.put("pages/b/cursor", "1 5 underline\n");
    assert_eq!((rig.glass().cursors.len(), rig.get("pages/a/cursor")), (0, "0 0 off\n".into()));
    rig.put("showing", "next\n");
    let cursors = rig.glass().cursors;
    assert_eq!(cursors.iter().map(|it| (it.row, it.col, it.underline)).collect::<Vec<_>>(), [(1, 5, true)]);
}

#[test]
fn status_names_a_source_while_it_fails() {
    let mut rig = Rig::new("keys=soft");
    rig.shared.report_keys("plate", Some(&"no answer"));
    assert_eq!(rig.status("keys_error"), "plate: no answer");
    rig.shared.report_keys("plate", None);
    assert!(!rig.get("status").contains("keys_error"));
}

#[test]
fn a_command_may_come_in_pieces_and_is_carried_out_once_at_a_pause() {
    let mut rig = with_pages();
    for (file, command, view, read) in [
        ("showing", "next", "showing", "pages/b\n"),
        ("showing", "pages/c", "showing", "pages/c\n"),
        ("pages/a/lifetime", "open", "pages/a/lifetime", "held\n"),
    ] {
        let id = rig.open(file, TRUNCATE).unwrap();
        for (offset, byte) in command.bytes().enumerate() {
            rig.write(id, offset, [byte]).unwrap();
        }
        rig.wait(100);
        assert_eq!(rig.get(view), read);
        rig.write(id, command.len(), "\n").unwrap();
        assert_eq!(rig.get(view), read);
    }
}

#[test]
fn a_line_that_was_read_in_part_is_finished_without_another_press() {
    let mut rig = Rig::new("keys=soft");
    let id = reader(&mut rig, "keys");
    rig.put("keys", "up\n");
    let bytes = [(); 4].map(|()| rig.fs.read_keys(id, 1, rig.now()));
    assert_eq!(bytes, [Some(b"u".into()), Some(b"p".into()), Some(b"\n".into()), None]);
}

#[test]
fn only_a_reader_of_keys_takes_presses() {
    let mut rig = with_pages();
    reader(&mut rig, "line0");
    assert!(!rig.fs.has_key_readers());
    assert_eq!(showing_after(&mut rig, "keys", "down"), "pages/b");
    reader(&mut rig, "keys");
    assert!(rig.fs.has_key_readers());
}

#[test]
fn a_keys_name_may_have_32_letters_digits_hyphens_and_underscores() {
    let mut rig = Rig::new("keys=soft");
    let (id, name) = (reader(&mut rig, "keys"), "a-1_".repeat(8));
    rig.put("keys", &name);
    assert_eq!(presses(&mut rig, id), name);
    assert!("".parse::<Key>().is_err());
}
