//! Scratch files that are renamed onto others, and `chown` and `chmod`.

use super::Rig;
use super::rig::{APPEND, HEART, IN_PLACE, TRUNCATE, is_full, is_invalid, spelt};
use crate::files::{Creation, Error};
use crate::screen::quota::User;
use crate::screen::{AccessChange, Refusal};

fn save(rig: &mut Rig, folder: &str, name: &str, content: impl AsRef<[u8]>) -> Result<(), Error> {
    rig.put(&format!("{folder}.new"), content);
    rig.rename(&format!("{folder}.new"), &format!("{folder}{name}"), rig.user.0)
}

fn owner_and_mode(rig: &mut Rig, path: &str) -> (u32, u16) {
    let access = rig.stat(path).access;
    (access.uid, access.mode)
}

#[test]
fn a_renamed_file_is_one_value_and_one_frame() {
    let mut rig = Rig::new("refresh=0");
    rig.put("screen", "old\nrows\n");
    rig.put("screen.tmp", "ne");
    rig.try_put_as("screen.tmp", APPEND, "w\r\n").unwrap();
    rig.assert_glass(["old", "rows"]);
    assert_eq!(rig.get("screen.tmp"), "new\r\n");
    let frames = rig.report().frames;
    rig.rename("screen.tmp", "screen", 0).unwrap();
    rig.assert_glass(["new", ""]);
    assert_eq!((rig.report().frames - frames, rig.node("screen.tmp")), (1, Err(Error::NotFound)));

    rig.mkdir("pages/a", 0).unwrap();
    let heart = spelt(&HEART);
    for (folder, name, content, read) in [
        ("", "contrast", "70", "70\n"),
        ("", "line0", "", "\n"),
        ("pages/a/", "line1", "page", "page\n"),
        ("cgram/", "3", &heart, ".....\n.#.#.\n"),
        ("glyphs/", "♥", &heart, ".....\n.#.#.\n"),
        ("glyphs/", "~", &heart, ".....\n.#.#.\n"),
    ] {
        save(&mut rig, folder, name, content).unwrap();
        assert!(rig.get(&format!("{folder}{name}")).starts_with(read), "{folder}{name}");
    }
}

#[test]
fn over_8_kib_cannot_be_renamed_onto_at_and_is_not_lost() {
    let mut rig = Rig::new("");
    save(&mut rig, "", "at", "0 0 one\n".repeat(1024)).unwrap();
    rig.put(".more", "0 0 two\n".repeat(1025));
    assert_eq!(rig.rename(".more", "at", 0), Err(Error::TooManyPatches));
    assert_eq!((rig.get("line0").as_str(), rig.get(".more").len()), ("one\n", 8200));
}

#[test]
fn a_file_that_is_renamed_before_it_is_closed_loses_nothing() {
    let heart = spelt(&HEART);
    for (folder, name, content, read) in [
        ("", "line0", "né\n", "né\n"),
        ("", "screen", "one\ntwo", "one             \ntwo             \n"),
        ("", "backlight", "#ff8000\n", "#ff8000\n"),
        ("cgram/", "3", &heart, ".....\n.#.#.\n"),
    ] {
        for opening in [TRUNCATE, APPEND] {
            for early in 0..=content.len() {
                let mut rig = Rig::new("");
                let (scratch, target) = (format!("{folder}.new"), format!("{folder}{name}"));
                let (before, after) = content.as_bytes().split_at(early);
                rig.put(&scratch, "");
                let id = rig.open(&scratch, opening).unwrap();
                rig.write(id, 0, before).unwrap();
                rig.rename(&scratch, &target, 0).unwrap();
                rig.write(id, early, after).unwrap();
                rig.release(id);
                assert!(rig.get(&target).starts_with(read), "{target}, renamed after {early} bytes");
                assert_eq!(rig.status("last_error"), "none");
            }
        }
    }
}

#[test]
fn an_open_file_that_is_renamed_while_empty_blanks_the_row_only_when_it_is_closed() {
    let mut rig = Rig::new("");
    rig.put("line0", "old\n");
    rig.put(".new", "");
    let id = rig.open(".new", TRUNCATE).unwrap();
    rig.rename(".new", "line0", 0).unwrap();
    rig.assert_glass(["old", ""]);
    rig.release(id);
    rig.assert_glass(["", ""]);
}

#[test]
fn a_rename_that_is_refused_changes_nothing_and_loses_nothing() {
    let mut rig = Rig::new("keys=soft");
    rig.mkdir("pages/a", 0).unwrap();
    rig.put("line0", "old\n");
    let before = rig.shared.lock().screen.save().unwrap();
    assert!(is_invalid(save(&mut rig, "", "contrast", "50\n150\n")));
    assert!(is_invalid(save(&mut rig, "glyphs/", "x", "1 2 3")));
    for (folder, name) in [("", "keys"), ("", "status"), ("", "lin0"), ("pages/a/", "lifetime")] {
        assert!(matches!(save(&mut rig, folder, name, "open\n"), Err(Error::NotPermitted(_))), "{name}");
    }
    assert!(matches!(rig.rename(".new", "pages/a/line0", 0), Err(Error::NotPermitted(_))));
    assert_eq!(rig.shared.lock().screen.save().unwrap(), before);
    assert_eq!([rig.get(".new"), rig.get("glyphs/.new")], ["open\n", "1 2 3"]);
}

#[test]
fn a_scratch_file_is_told_by_its_name_or_by_how_it_is_made() {
    let mut rig = Rig::new("");
    let mut make = |folder: &str, name: &str, exclusive: bool, mode: u16| {
        let place = (rig.node(folder).unwrap(), name.as_ref());
        rig.fs.create(place, Creation { exclusive, no_follow: false, mode }, User(7), rig.now()).is_ok()
    };
    assert!(make("", "sedAb12", true, 0o600) && make("", "line0~", false, 0o644) && make("glyphs", "é", true, 0o600));
    assert!(!make("", "lin0", true, 0o644) && !make("", "lin0", false, 0o600) && !make("pages", ".a", true, 0o600));
    assert_eq!([owner_and_mode(&mut rig, "sedAb12"), owner_and_mode(&mut rig, "line0~")], [(7, 0o600), (7, 0o644)]);
    assert_eq!(rig.get("glyphs/é"), "\n");
    assert!(matches!(rig.remove("line0~", 4321), Err(Error::NotPermitted(_))));
    rig.rename("sedAb12", "line0~", 7).and_then(|()| rig.remove("line0~", 7)).unwrap();
    assert_eq!(rig.fs.space(User(7))[0].free, 1 << 20);
}

#[test]
fn scratch_files_are_bounded_by_their_makers_room_and_go_with_their_page() {
    let mut rig = Rig::new("");
    rig.mkdir("pages/a", 0).unwrap();
    assert_eq!(rig.try_put("pages/a/.big", vec![0; 65_537]), Err(Refusal::TooLong.into()));
    let made = (0..2000).take_while(|n| rig.try_put(&format!("pages/a/.{n}"), "").is_ok()).count();
    assert_eq!(made, 959);
    assert!(is_full(rig.try_put("pages/a/.0", "x")));
    rig.user = User(7);
    save(&mut rig, "", "line0", "room").unwrap();
    rig.remove("pages/a", 0).unwrap();
    assert_eq!(rig.fs.space(User::ROOT)[0].free, 1 << 20);
}

#[test]
fn a_pages_folder_takes_chown_and_chmod_for_the_whole_page_and_they_are_saved() {
    let mut rig = Rig::new("keys=soft owner=5");
    rig.mkdir("pages/a", 0).unwrap();
    let paths = ["pages/a", "pages/a/line0", "pages/a/keys", "line0", ""];
    for (mode, expected) in
        [(0o755, [0o755, 0o640]), (0o664, [0o775, 0o660]), (0o700, [0o700, 0o600]), (0o777, [0o777, 0o666])]
    {
        for path in paths {
            let change = AccessChange { owner: Some(User(7)), group: Some(8), mode: Some(mode) };
            rig.fs.change_access(rig.node(path).unwrap(), change, rig.now()).unwrap();
        }
        let saved = rig.shared.lock().screen.save().unwrap();
        let mut later = Rig::cold("keys=soft owner=5");
        later
            .shared
            .edit(later.now(), |state| state.screen = state.screen.restored(&saved, later.now()).unwrap().screen);
        for rig in [&mut rig, &mut later] {
            let wanted = [(7, expected[0]), (7, expected[1]), (7, 0o600), (5, 0o660), (5, 0o775)];
            assert_eq!(paths.map(|path| owner_and_mode(rig, path)), wanted, "{mode:o}");
            assert_eq!(rig.stat("pages/a/at").access.gid, 8);
        }
    }
}

#[test]
fn those_who_may_write_a_page_cannot_remove_it_through_its_lifetime() {
    let mut rig = Rig::new("");
    rig.mkdir("pages/a", 7).unwrap();
    let open_to_group = AccessChange { mode: Some(0o775), ..AccessChange::default() };
    rig.fs.change_access(rig.node("pages/a").unwrap(), open_to_group, rig.now()).unwrap();
    assert_eq!(owner_and_mode(&mut rig, "pages/a/priority"), (7, 0o660));
    assert_eq!(owner_and_mode(&mut rig, "pages/a/lifetime"), (7, 0o640));
}

#[test]
fn a_scratch_file_takes_another_scratch_name_but_not_the_place_of_another_users() {
    let mut rig = Rig::new("owner=5");
    rig.user = User(7);
    rig.put(".a", "seven");
    rig.rename(".a", "b.tmp", 7).unwrap();
    rig.user = User(8);
    rig.put(".c", "eight");
    assert!(matches!(rig.rename(".c", "b.tmp", 8), Err(Error::NotPermitted(_))));
    assert_eq!(rig.get("b.tmp"), "seven");
    // The folder's owner may tidy up.
    rig.rename(".c", "b.tmp", 5).unwrap();
    assert_eq!((rig.get("b.tmp"), rig.node(".c")), ("eight".into(), Err(Error::NotFound)));
    rig.remove("b.tmp", 5).unwrap();
    assert_eq!(rig.node("b.tmp"), Err(Error::NotFound));
}

#[test]
fn a_scratch_file_is_overwritten_and_truncated_like_any_file() {
    let mut rig = Rig::new("");
    rig.put(".a", "a long text");
    rig.put(".a", "short");
    rig.try_put_as(".a", IN_PLACE, "S").unwrap();
    assert_eq!(rig.get(".a"), "Short");
    rig.fs.truncate(rig.node(".a").unwrap(), None, 2, rig.user, rig.now()).unwrap();
    assert_eq!(rig.get(".a"), "Sh");
}

#[test]
fn chmod_of_a_pages_file_leaves_the_page_as_it_is() {
    let mut rig = Rig::new("");
    rig.mkdir("pages/a", 7).unwrap();
    let change = AccessChange { mode: Some(0o600), ..AccessChange::default() };
    rig.fs.change_access(rig.node("pages/a/line0").unwrap(), change, rig.now()).unwrap();
    assert_eq!(["pages/a", "pages/a/line0"].map(|path| owner_and_mode(&mut rig, path)), [(7, 0o755), (7, 0o640)]);
}

#[test]
fn removing_a_page_leaves_the_scratch_files_elsewhere() {
    let mut rig = Rig::new("");
    rig.mkdir("pages/a", 0).unwrap();
    rig.put("line0.tmp", "kept");
    rig.remove("pages/a", 0).unwrap();
    assert_eq!(rig.get("line0.tmp"), "kept");
}
