//! Modal and private pages, pages that wait for a holder, pauses, and a page's own light.

use super::Rig;
use super::rig::{TRUNCATE, is_invalid, trimmed};
use crate::files::{Error, HandleId, Node, Opening};
use crate::screen::quota::User;
use crate::screen::{AccessChange, Refusal};

const ASKER: u32 = 1000;
const STRANGER: u32 = 1001;
const MOUNTS_OWNER: u32 = 7;

fn rig() -> Rig {
    Rig::new("keys=soft owner=7 refresh=0")
}

fn page(rig: &mut Rig, name: &str) {
    rig.mkdir(&format!("pages/{name}"), ASKER).unwrap();
    rig.put(&format!("pages/{name}/line0"), name);
}

/// Returns its holder.
fn held_page(rig: &mut Rig, name: &str, lifetime: &str) -> HandleId {
    page(rig, name);
    let holder = rig.open(&format!("pages/{name}/lifetime"), TRUNCATE).unwrap();
    rig.write(holder, 0, format!("{lifetime}\n")).unwrap();
    holder
}

fn top_row_after(rig: &mut Rig, millis: u64) -> String {
    rig.wait(millis);
    trimmed(&rig.sim.glass()).remove(0)
}

fn mirrors(rig: &mut Rig, uid: u32) -> [(Vec<u8>, u64); 3] {
    rig.user = User(uid);
    let seen = ["screen", "cells", "screen.png"].map(|path| (rig.bytes(path), rig.stat(path).size));
    rig.user = User::ROOT;
    seen
}

#[test]
fn a_private_page_is_blank_in_every_mirror_for_all_but_its_owner_the_mounts_owner_and_root() {
    let mut rig = rig();
    let blank = mirrors(&mut rig, STRANGER);
    held_page(&mut rig, "sécret", "modal");
    rig.put("pages/sécret/cursor", "0 6 both\n");
    rig.put("pages/sécret/backlight", "off\n");
    assert_eq!(rig.stat("pages/sécret").access.mode, 0o700);
    for uid in [ASKER, MOUNTS_OWNER, 0] {
        let seen = mirrors(&mut rig, uid);
        assert!(seen[0].0.starts_with("sécret".as_bytes()) && seen[1] != blank[1] && seen[2] != blank[2], "{uid}");
        assert_eq!(mirrors(&mut rig, STRANGER), blank, "after {uid}");
    }
    rig.put("alert", "Door\n");
    assert_eq!(mirrors(&mut rig, STRANGER), mirrors(&mut rig, 0));
}

#[test]
fn the_attributes_that_the_kernel_shares_tell_nothing_of_a_private_page() {
    let mut rig = rig();
    held_page(&mut rig, "pin", "modal");
    let mut attributes_with = |text: &str| {
        rig.put("pages/pin/line0", text);
        ["screen", "cells", "screen.png"].map(|path| rig.stat(path)).map(|stat| (stat.size, stat.modified))
    };
    assert_eq!(attributes_with("1\n"), attributes_with("ä8ö\n"));
}

#[test]
fn a_page_is_private_if_it_may_shut_out_a_reader_of_the_mount() {
    for (mount_mode, mode, group, is_private) in [
        ("0660", 0o700, None, true),
        ("0660", 0o750, None, false),
        ("0660", 0o750, Some(99), true),
        ("0660", 0o755, Some(99), false),
        ("0666", 0o750, None, true),
        ("0666", 0o705, None, true),
    ] {
        let mut rig = Rig::new(&format!("mode={mount_mode}"));
        page(&mut rig, "a");
        let change = AccessChange { owner: None, group, mode: Some(mode) };
        rig.fs.change_access(rig.node("pages/a").unwrap(), change, rig.now()).unwrap();
        rig.user = User(STRANGER);
        assert_eq!(rig.get("screen").trim().is_empty(), is_private, "{mount_mode} {mode:o} {group:?}");
    }
}

#[test]
fn a_stranger_learns_nothing_from_polling_status_or_a_descriptor_that_is_older_than_the_privacy() {
    let mut rig = rig();
    page(&mut rig, "a");
    rig.user = User(STRANGER);
    let [row, screen, status] =
        ["pages/a/line0", "screen", "status"].map(|path| rig.open(path, Opening::default()).unwrap());
    rig.user = User(ASKER);
    let holder = rig.open("pages/a/lifetime", TRUNCATE).unwrap();
    rig.write(holder, 0, "modal\n").unwrap();
    for poller in [screen, status] {
        rig.fs.read(poller, 0, 4096, rig.now()).unwrap();
    }
    rig.put("pages/a/line0", "secret\n");
    rig.glass();
    assert!(rig.get("screen").starts_with("secret"));
    assert_eq!([screen, status].map(|id| rig.fs.has_news(id, rig.now())), [Ok(false), Ok(false)]);
    assert!(matches!(rig.fs.read(row, 0, 99, rig.now()), Err(Error::NotPermitted(_))));
    assert!(is_invalid(rig.try_put("pages/a/at", "9 9 secret\n")));
    assert!(rig.status("last_error").starts_with("pages/a/at: ") && !rig.get("status").contains("secret"));
}

#[test]
fn the_newest_modal_page_shows_and_takes_no_turns() {
    let mut rig = rig();
    page(&mut rig, "plain");
    let [first, second, third] = ["first", "second", "third"].map(|name| held_page(&mut rig, name, "modal"));
    for request in ["next", "previous", "pages/first", "pages/plain"] {
        rig.put("showing", request);
        assert_eq!(top_row_after(&mut rig, 5000), "third");
    }
    rig.release(third);
    assert_eq!(top_row_after(&mut rig, 20), "second");
    rig.release(first);
    rig.put("pages/plain/priority", "1\n");
    assert_eq!(top_row_after(&mut rig, 20), "plain");
    rig.release(second);
}

#[test]
fn the_glass_waits_a_moment_for_another_dialog_but_the_files_do_not() {
    let mut rig = rig();
    rig.put("line0", "below\n");
    let one = held_page(&mut rig, "one", "modal");
    rig.wait(50);
    rig.release(one);
    assert_eq!((rig.get("showing"), &rig.get("screen")[..5]), ("top\n".into(), "below"));
    assert_eq!(top_row_after(&mut rig, 200), "one");
    let two = held_page(&mut rig, "two", "modal");
    assert_eq!(top_row_after(&mut rig, 20), "two");
    rig.release(two);
    assert_eq!([top_row_after(&mut rig, 240), top_row_after(&mut rig, 20)], ["two", "below"]);
}

#[test]
fn an_alert_or_an_fsync_does_not_wait_for_another_dialog() {
    let mut rig = rig();
    let one = held_page(&mut rig, "one", "modal");
    rig.wait(50);
    rig.release(one);
    rig.assert_glass(["", ""]);
    let two = held_page(&mut rig, "two", "modal");
    rig.release(two);
    rig.put("alert", "Door\n");
    assert_eq!(top_row_after(&mut rig, 50), "Door");
}

#[test]
fn held_pages_leave_the_glass_at_exit() {
    let mut rig = rig();
    rig.put("line0", "below\n");
    held_page(&mut rig, "open", "open");
    held_page(&mut rig, "modal", "modal");
    assert_eq!(top_row_after(&mut rig, 50), "modal");
    rig.fs.end(rig.now());
    assert_eq!(top_row_after(&mut rig, 50), "below");
}

#[test]
fn a_page_that_awaits_a_holder_is_hidden_and_goes_unless_one_comes() {
    let mut rig = rig();
    page(&mut rig, "restored");
    rig.put("pages/restored/lifetime", "held\n");
    let pages = rig.fs.lookup(Node::ROOT, "pages".as_ref()).unwrap();
    for name in ["killed", "alive"] {
        rig.fs.make_folder((pages, name.as_ref()), 0o1000, User(ASKER), rig.now()).unwrap();
    }
    assert_eq!(top_row_after(&mut rig, 900), "");
    let holder = rig.open("pages/alive/lifetime", TRUNCATE).unwrap();
    rig.write(holder, 0, "open\n").unwrap();
    rig.wait(200);
    assert_eq!(rig.fs.list(pages).into_iter().map(|(_, name)| name).collect::<Vec<_>>(), ["alive"]);
}

#[test]
fn a_second_enter_after_a_dialog_pauses_nothing_and_a_real_pause_ends_after_a_minute() {
    let mut rig = rig();
    page(&mut rig, "a");
    page(&mut rig, "b");
    let menu = held_page(&mut rig, "menu", "modal");
    rig.release(menu);
    for (millis, turns) in [(450, "running"), (100, "paused")] {
        rig.wait(millis);
        rig.put("keys", "enter\n");
        assert_eq!(rig.status("turns"), turns);
    }
    assert_eq!([top_row_after(&mut rig, 59_900), top_row_after(&mut rig, 200)], ["a", "b"]);
    assert_eq!(rig.status("turns"), "running");
}

#[test]
fn a_pages_light_counts_only_while_it_shows_and_is_saved_as_the_pages() {
    let mut rig = Rig::new("module=pcf8574");
    let is_lit = |rig: &mut Rig| rig.glass().light == Some([255; 3]);
    page(&mut rig, "a");
    assert_eq!(rig.get("pages/a/backlight"), "inherit\n");
    rig.put("pages/a/backlight", "off\n");
    assert_eq!((is_lit(&mut rig), rig.get("backlight")), (false, "100\n".into()));
    rig.put("alert", "!\n");
    assert!(is_lit(&mut rig));
    rig.put("alert", "");
    let saved = rig.shared.lock().screen.save().unwrap();
    assert_eq!(saved.matches("backlight").count(), 1);
    assert!(saved.contains("[pages.settings]\nbacklight = \"0\""), "{saved}");
    rig.put("pages/a/backlight", "Inherit\n");
    assert!(is_lit(&mut rig) && is_invalid(rig.try_put("backlight", "inherit\n")));
}

#[test]
fn without_a_light_a_page_can_only_inherit() {
    let mut rig = Rig::new("backlight-control=none");
    page(&mut rig, "a");
    rig.put("pages/a/backlight", "inherit\n");
    assert!(matches!(rig.try_put("pages/a/backlight", "off\n"), Err(Error::Refused(Refusal::Unsupported(..)))));
}

#[test]
fn removing_a_page_before_closing_its_files_is_no_error() {
    let mut rig = rig();
    let holder = held_page(&mut rig, "menu", "modal");
    rig.remove("pages/menu", ASKER).unwrap();
    rig.release(holder);
    assert_eq!(rig.status("last_error"), "none");
}
