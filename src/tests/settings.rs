//! The files that hold one small value.

use super::Rig;
use super::rig::{TRUNCATE, is_invalid, trimmed};
use crate::files::Error;
use crate::screen::Refusal;

#[test]
fn settings_are_read_as_people_write_them() {
    let mut rig = Rig::new("");
    for (file, written, read) in [
        ("cursor", "1 15\n", "1 15 off"),
        ("cursor", " BLINK ", "1 15 blink"),
        ("cursor", "0\t3  both\r\n", "0 3 both"),
        ("contrast", "70 %\n", "70"),
        ("contrast", "none\n", "70"),
        ("contrast", "", "70"),
        ("contrast", " \n", "70"),
        ("backlight", "Off", "0"),
        ("backlight", "#FF8000\n", "#ff8000"),
        ("backlight", "on\n", "100"),
        ("backlight", "False", "0"),
        ("backlight", "50.0\n", "50"),
        ("backlight", "0.2", "1"),
        ("backlight", "50.2", "50"),
        ("backlight", "255, 0,16\n", "#ff0010"),
        ("backlight", "Green", "#00ff00"),
        ("display", "\u{feff}OFF\r\n", "off"),
        ("scroll_step_ms", "0\n", "0"),
        ("priority", "-3\n", "-3"),
    ] {
        rig.put(file, written);
        assert_eq!(rig.get(file), format!("{read}\n"), "{written:?} > {file}");
    }
}

#[test]
fn a_write_fails_as_soon_as_it_cannot_begin_a_value_and_changes_nothing() {
    let mut rig = Rig::new("");
    for (file, written) in [
        ("cursor", "2"),
        ("cursor", "0 16"),
        ("cursor", "0\n"),
        ("cursor", "x"),
        ("cursor", "0 0 off x"),
        ("contrast", "101"),
        ("contrast", "-"),
        ("backlight", "101\n"),
        ("backlight", "255\n"),
        ("backlight", "256"),
        ("backlight", "#12345g"),
        ("backlight", "#123\n"),
        ("backlight", "100.1\n"),
        ("backlight", "256,"),
        ("backlight", "1,2,3,"),
        ("backlight", "nan\n"),
        ("backlight", "1e1\n"),
        ("backlight", "-5\n"),
        ("backlight", "#+12345\n"),
        ("display", "1"),
        ("display", "none\n"),
        ("duration_ms", "0\n"),
        ("ttl_ms", "4294967296"),
        ("alert_ms", "1.5"),
    ] {
        let before = rig.get(file);
        assert!(is_invalid(rig.try_put(file, written)), "{written:?} > {file}");
        assert_eq!(rig.get(file), before);
        assert!(rig.status("last_error").starts_with(file));
    }
}

#[test]
fn brightness_and_the_time_out_dim_the_light_and_keep_its_colour() {
    let mut rig = Rig::new("module=grove-rgb-v4");
    let mut light_after = |file: &str, value: &str| {
        rig.put(file, value);
        rig.wait(600);
        rig.glass().light.unwrap()
    };
    assert_eq!(light_after("backlight", "#00ff0a"), [0, 255, 10]);
    assert_eq!(light_after("brightness", "20"), [0, 51, 2]);
    assert_eq!(light_after("backlight_timeout_ms", "500"), [0; 3]);
    assert_eq!(light_after("idle_brightness", "2"), [0, 6, 1]);
    assert_eq!(light_after("idle_brightness", "90"), [0, 51, 2], "the time-out never brightens");
}

#[test]
fn a_control_that_is_not_there_says_so() {
    let mut rig = Rig::new("module=mc21605c6w bus=/dev/i2c-1");
    for (file, value) in
        [("contrast", "0\n"), ("backlight", "on\n"), ("backlight_timeout_ms", "5\n"), ("brightness", "5\n")]
    {
        assert!(matches!(rig.try_put(file, value), Err(Error::Refused(Refusal::Unsupported(..)))), "{file}");
    }
    assert_eq!([rig.get("contrast"), rig.get("backlight")], ["none\n"; 2]);
    assert!(rig.status("last_error").contains("--backlight-control"));
}

#[test]
fn what_goes_out_of_sight_goes_first_and_what_comes_into_sight_comes_last() {
    let mut rig = Rig::new("");
    let mut change = |file: &str, value: &str, text: &str| {
        let film = rig.film(|rig| {
            rig.put(file, value);
            rig.put("line0", text);
            rig.glass();
        });
        assert!(film.len() > text.len(), "{file}: the film has the setting and each letter");
        film
    };
    assert!(change("display", "off", "hidden").iter().all(|glass| !glass.on));
    let lit: Vec<_> = change("display", "on", "shown").into_iter().filter(|glass| glass.on).collect();
    assert!(!lit.is_empty() && lit.iter().all(|glass| trimmed(glass)[0] == "shown"));
    assert_eq!(change("cursor", "1 1 blink", "one").iter().filter(|glass| !glass.cursors.is_empty()).count(), 1);
    assert!(change("cursor", "off", "two").iter().all(|glass| glass.on && glass.cursors.is_empty()));
}

#[test]
fn a_value_may_come_byte_by_byte() {
    let mut rig = Rig::new("");
    for (file, value) in [
        ("backlight", "#00ff7f"),
        ("display", "off"),
        ("overflow", "clip"),
        ("cursor", "1 12 underline"),
        ("priority", "-10"),
        ("duration_ms", "10"),
    ] {
        let id = rig.open(file, TRUNCATE).unwrap();
        for (offset, byte) in value.bytes().enumerate() {
            assert_eq!(rig.write(id, offset, [byte]), Ok(()), "{value} at {offset}");
        }
        rig.release(id);
        assert_eq!(rig.get(file).trim_end(), value);
    }
}

#[test]
fn a_write_to_backlight_or_a_flash_brings_back_a_light_that_has_timed_out_in_its_own_colour() {
    for (file, value) in [("backlight", "red\n"), ("console", "\x1b[L*")] {
        let mut rig = Rig::new("module=grove-rgb-v4");
        rig.put("backlight", "red\n");
        rig.put("backlight_timeout_ms", "500\n");
        rig.wait(600);
        assert_eq!(rig.glass().light, Some([0; 3]));
        rig.put(file, value);
        assert_eq!(rig.glass().light, Some([255, 0, 0]), "{file}");
    }
}
