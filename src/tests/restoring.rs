//! What saved state holds, and what is made of state that does not fit.

use super::Rig;
use super::rig::{HEART, spelt};
use crate::screen::RestoreError;

fn saved(rig: &Rig) -> String {
    rig.shared.lock().screen.save().unwrap()
}

/// A display that has started from `text`, and what was left out.
fn restored(words: &str, text: &str) -> Result<(Rig, Vec<String>), RestoreError> {
    let rig = Rig::cold(words);
    let restored = rig.shared.lock().screen.restored(text, rig.now())?;
    rig.shared.lock().screen = restored.screen;
    Ok((rig, restored.left_out))
}

#[test]
fn an_alert_is_saved_only_if_it_stays_until_it_is_dismissed() {
    for (time, read) in [("5000", "\n"), ("0", "Door\n")] {
        let mut rig = Rig::cold("");
        rig.put("alert_ms", time);
        rig.put("alert", "Door\n");
        assert_eq!(restored("", &saved(&rig)).unwrap().0.get("alert"), read);
    }
}

#[test]
fn the_start_text_covers_saved_text_until_the_first_write_or_for_ten_seconds() {
    let mut before = Rig::cold("");
    before.put("line0", "saved\n");
    let ends: [fn(&mut Rig); 2] = [|rig| rig.wait(1500), |rig| rig.put("line0", "saved\n")];
    for end in ends {
        let (mut rig, _) = restored("", &saved(&before)).unwrap();
        rig.shared.lock().screen.set_start_text("Starting", rig.now());
        rig.start().unwrap();
        rig.wait(9000);
        rig.assert_glass(["Starting", ""]);
        assert_eq!(rig.get("line0"), "saved\n");
        end(&mut rig);
        rig.assert_glass(["saved", ""]);
    }
}

#[test]
fn a_smaller_display_leaves_out_just_the_text_and_the_slots_that_it_has_no_room_for() {
    let mut rig = Rig::cold("size=20x4");
    rig.mkdir("pages/a", 0).unwrap();
    let heart = spelt(&HEART);
    let kept = [("pages/a/line1", "kept"), ("cgram/5", &heart), ("glyphs/x", &heart), ("glyphs/y", "")];
    for (file, text) in kept.into_iter().chain([("line2", "lost"), ("cgram/6", &heart)]) {
        rig.put(file, text);
    }
    let (mut later, left_out) = restored("module=st7032 slots=6", &saved(&rig)).unwrap();
    assert_eq!(left_out, ["cgram/6", "line2"]);
    for (file, _) in kept {
        assert_eq!(later.get(file), rig.get(file), "{file}");
    }
}

#[test]
fn a_page_whose_name_could_not_have_been_made_is_refused() {
    let mut rig = Rig::cold("");
    rig.mkdir("pages/first", 0).unwrap();
    rig.mkdir("pages/second", 0).unwrap();
    for name in ["first", "a/b", "..", ""] {
        let outcome = restored("", &saved(&rig).replace("second", name));
        assert!(matches!(outcome, Err(RestoreError::Refused(_))), "{name:?}");
    }
}

#[test]
fn state_that_holds_more_than_users_can_write_is_refused() {
    let blank = saved(&Rig::cold(""));
    let with_pages = |count: usize, row: &str| {
        let page = |n| format!("[[pages]]\nname = '{n}'\nowner = 0\nrows = ['{row}']\nsettings = {{}}\n");
        blank.replace("pages = []", "") + &(0..count).map(page).collect::<String>()
    };
    assert!(restored("", &with_pages(328, "")).is_ok());
    let glyphs: String =
        ('一'..).take(3137).flat_map(|name| ["'".into(), name.to_string(), "' = []\n".into()]).collect();
    for text in [with_pages(329, ""), blank.replace("[glyphs]\n", &format!("[glyphs]\n{glyphs}"))] {
        assert!(matches!(restored("", &text), Err(RestoreError::TooMuch)));
    }
}

#[test]
fn settings_that_were_written_come_back() {
    let mut rig = Rig::cold("");
    rig.mkdir("pages/a", 0).unwrap();
    let written = [("scroll_step_ms", "250\n"), ("priority", "-1\n"), ("pages/a/overflow", "wrap\n")];
    for (file, value) in written {
        rig.put(file, value);
    }
    let (mut later, _) = restored("", &saved(&rig)).unwrap();
    assert_eq!(written.map(|(file, _)| (file, later.get(file))), written.map(|(file, value)| (file, value.into())));
}
