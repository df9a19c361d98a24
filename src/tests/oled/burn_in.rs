//! What spares an OLED when no option is given.

use crate::config::Config;
use crate::tests::Rig;
use crate::tests::keys::{presses, reader};
use crate::tests::rig::options;

const TEN_MINUTES_MS: u64 = 600_000;

/// From 0 to 255, for either kind of OLED.
fn level(rig: &mut Rig) -> u8 {
    let glass = rig.glass();
    glass.raster.map_or_else(|| glass.light.unwrap()[0], |raster| raster.brightness.unwrap())
}

#[test]
fn an_oled_dims_after_ten_minutes_whatever_is_written_and_an_alert_wakes_it() {
    for module in ["ssd1306", "sh1106", "us2066"] {
        let mut rig = Rig::new(&format!("module={module} refresh=0"));
        rig.wait(TEN_MINUTES_MS - 5000);
        rig.put("line0", "news\n");
        assert_eq!(level(&mut rig), 255, "{module}");
        rig.wait(5000);
        assert_eq!(level(&mut rig), 26, "{module}");
        rig.put("alert", "Door\n");
        assert_eq!(level(&mut rig), 255, "{module}");
    }
}

#[test]
fn options_override_the_dimming_and_other_displays_have_none() {
    for (words, wanted) in [
        ("module=ssd1306 backlight-timeout-ms=0", ["0\n", "10\n"]),
        ("module=ssd1306 idle-brightness=0", ["600000\n", "0\n"]),
        ("module=ws0010", ["0\n", "0\n"]),
        ("module=pcf8574", ["0\n", "0\n"]),
    ] {
        let mut rig = Rig::cold(words);
        assert_eq!(["backlight_timeout_ms", "idle_brightness"].map(|file| rig.get(file)), wanted, "{words}");
    }
}

#[test]
fn a_press_that_wakes_dimmed_glass_is_delivered_and_one_that_wakes_dark_glass_is_not() {
    for (idle_brightness, delivered) in [(10, "up down"), (0, "down")] {
        let mut rig = Rig::new(&format!("module=ssd1306 refresh=0 keys=soft idle-brightness={idle_brightness}"));
        let keys = reader(&mut rig, "keys");
        rig.wait(TEN_MINUTES_MS);
        rig.put("keys", "up\n");
        assert_eq!(level(&mut rig), 255);
        rig.put("keys", "down\n");
        assert_eq!(presses(&mut rig, keys), delivered);
    }
}

#[test]
fn an_oled_goes_dark_at_exit_unless_told_what_to_leave() {
    let goes_dark = |words: &str| Config::resolve(&options(words)).unwrap().exit.is_some_and(|exit| exit.dark);
    for module in ["ssd1306", "us2066", "ws0010"] {
        assert!(goes_dark(&format!("module={module}")), "{module}");
        for option in ["on-exit=keep", "on-exit=clear", "exit-text=Bye"] {
            assert!(!goes_dark(&format!("module={module} {option}")), "{module} {option}");
        }
    }
    assert!(!goes_dark("module=pcf8574"));
}
