//! What a writer cannot make the daemon hold.

use super::Rig;
use super::rig::{TRUNCATE, is_full};
use crate::files::Opening;
use crate::screen::Refusal;
use crate::screen::quota::User;

#[test]
fn a_line_over_64_kib_is_refused_also_when_retried() {
    let mut rig = Rig::new("");
    rig.put("line0", "x".repeat(65_536) + "\n");
    assert_eq!(rig.get("line0").len(), 65_537);
    for file in ["line1", "screen", "alert", "contrast", "cgram/0"] {
        let (id, spaces) = (rig.open(file, TRUNCATE).unwrap(), vec![b' '; 65_537]);
        assert_eq!(rig.write(id, 0, &spaces), Err(Refusal::TooLong.into()), "{file}");
        assert_eq!(rig.write(id, 65_536, " "), Err(Refusal::TooLong.into()), "{file}");
    }
}

#[test]
fn counts_and_text_are_limited() {
    let mut rig = Rig::new("");
    (0..64).for_each(|n| rig.mkdir(&format!("pages/{n}"), 0).unwrap());
    assert!(is_full(rig.mkdir("pages/more", 0)));
    let mut names = ('一'..).map(|c| format!("glyphs/{c}"));
    names.by_ref().take(1024).for_each(|name| rig.put(&name, ""));
    assert!(is_full(rig.try_put(&names.next().unwrap(), "")));
    let long = "x".repeat(65_536);
    (0..16).for_each(|n| rig.put(&format!("pages/{n}/line0"), &long));
    assert_eq!(rig.fs.space(rig.user).map(|space| (space.limit, space.free)), [(1 << 20, 0), (1088, 0)]);
    for text in ["y", "y\n"] {
        assert!(is_full(rig.try_put("line0", text)));
    }
    rig.put("pages/0/line0", long[1000..].to_owned() + "\n");
    for file in ["line0", "alert"] {
        assert!(is_full(rig.try_put(file, long[..2000].to_owned() + "\n")), "{file}");
    }
    rig.put("line0", "y");
}

#[test]
fn hoarders_are_refused_and_stop_no_ordinary_writer() {
    let filled = |file: &str, text: &str| {
        let mut rig = Rig::new("");
        let mut hoard = || rig.open(file, TRUNCATE).and_then(|id| rig.write(id, 0, text));
        (0..17).for_each(|_| hoard().unwrap());
        assert!(is_full(hoard()), "{file}");
        rig
    };
    let mut rig = filled("contrast", &" ".repeat(60_000));
    rig.put("line0", "still here");
    rig.assert_glass(["still here", ""]);
    let opened = std::iter::from_fn(|| rig.open("size", Opening::default()).ok()).count();
    assert_eq!(opened + 18, 4096);
    filled("cgram/0", &" ".repeat(60_000));
    for file in ["screen", "alert"] {
        filled(file, &("x".repeat(60_000) + "\n"));
    }
}

/// Takes all that `rig.user` can get. Returns how many pages, glyphs and descriptors that is.
fn take_everything(rig: &mut Rig) -> [usize; 3] {
    let user = rig.user.0;
    let pages = (0..100).take_while(|n| rig.mkdir(&format!("pages/{user}-{n}"), user).is_ok()).count();
    let names = ('一'..).skip(user as usize * 1100).map(|c| format!("glyphs/{c}"));
    let glyphs = names.take_while(|name| rig.try_put(name, "").is_ok()).count();
    let long = "x".repeat(65_536);
    assert!((0..pages).any(|n| is_full(rig.try_put(&format!("pages/{user}-{n}/line0"), &long))));
    let mut hoard = || rig.open("contrast", TRUNCATE).and_then(|id| rig.write(id, 0, " ".repeat(60_000)));
    let hoarded = 1 + std::iter::from_fn(|| hoard().ok()).count();
    [pages, glyphs, hoarded + std::iter::from_fn(|| rig.open("size", Opening::default()).ok()).count()]
}

#[test]
fn no_user_can_use_up_anothers_room() {
    let mut rig = Rig::new("");
    for (user, share) in [(1, [64, 1024, 4096]), (2, [8, 64, 256]), (3, [8, 64, 256])] {
        rig.user = User(user);
        assert_eq!(take_everything(&mut rig), share, "user {user}");
    }
    rig.user = User::ROOT;
    rig.put("line0", "y".repeat(65_536) + "\n");
    rig.put("alert", "Disk full\n");
    rig.assert_glass(["Disk full", ""]);

    let saved = rig.shared.lock().screen.save().unwrap();
    let restored = Rig::cold("").shared.lock().screen.restored(&saved, rig.now()).unwrap();
    assert_eq!((restored.screen.save().unwrap(), restored.left_out), (saved, Vec::new()));
}

#[test]
fn a_long_alert_shows_whole_although_its_lines_come_one_by_one() {
    let mut rig = Rig::new("");
    let text = "a line\n".repeat(2000);
    rig.put("alert", &text);
    assert_eq!(rig.get("alert"), text);
}

#[test]
fn an_alert_of_many_lines_counts_as_one_value() {
    let mut rig = Rig::new("");
    let lines = format!("{}\n", "x".repeat(1023)).repeat(64);
    rig.put("alert", format!("x{lines}"));
    assert_eq!(rig.try_put("alert", format!("xx{lines}")), Err(Refusal::TooLong.into()));
}

#[test]
fn a_log_can_be_followed_on_screen_for_ever() {
    let mut rig = Rig::new("");
    let (id, line) = (rig.open("screen", TRUNCATE).unwrap(), format!("{}\n", "x".repeat(4000)));
    for count in 0..300 {
        rig.write(id, count * line.len(), &line).unwrap();
    }
    assert_eq!(rig.get("line1"), line);
}

#[test]
fn readers_that_stop_halfway_are_refused_until_one_finishes() {
    let mut rig = Rig::new("");
    rig.put("line0", "x".repeat(65_535));
    let ids = [(); 17].map(|()| rig.open("line0", Opening::default()).unwrap());
    for &id in &ids[..16] {
        rig.fs.read(id, 0, 1, rig.now()).unwrap();
    }
    assert!(is_full(rig.fs.read(ids[16], 0, 1, rig.now())));
    // There is no room at all, but a short unfinished text needs none.
    rig.put("line1", "y".repeat(256));
    assert!(is_full(rig.try_put("line1", "y".repeat(257))));
    rig.fs.read(ids[0], 1, 65_535, rig.now()).unwrap();
    assert_eq!(rig.fs.read(ids[16], 0, 1, rig.now()).unwrap(), b"x");
}
