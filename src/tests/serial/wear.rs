//! Nothing that goes on by itself, or that a script repeats, wears out an EEPROM.

use super::{Rig, SERIAL_DISPLAYS};

fn eeprom_writes(rig: &Rig) -> u64 {
    rig.firmware(|firmware| firmware.eeprom_writes)
}

#[test]
fn repair_blinking_the_time_out_and_a_loose_cable_write_nothing() {
    for words in SERIAL_DISPLAYS {
        let mut rig = Rig::cold(&format!("{words} refresh=1s backlight=60"));
        rig.firmware(|firmware| firmware.remembers = true);
        rig.start().unwrap();
        let at_start = eeprom_writes(&rig);
        assert!(at_start <= 3, "{words}: {at_start}");

        rig.put("cursor", "0 0 blink");
        rig.put("idle_brightness", "20");
        rig.put("backlight_timeout_ms", "1000");
        for round in 0..50 {
            rig.put("backlight", "off");
            assert_eq!(rig.glass().light, Some([0; 3]), "{words}");
            rig.put("console", "\x1b[L*");
            rig.wait(4500);
            rig.put("backlight", "60");
            assert_eq!(rig.glass().light, Some([153; 3]), "{words}");
            rig.put("alert", format!("round {round}\n"));
            rig.wait(3000);
            rig.put("reset", "1");
            rig.faults().port_is_stale = true;
            rig.wait(3000);
        }
        assert_eq!((eeprom_writes(&rig), rig.violation_messages()), (at_start, vec![]), "{words}");
    }
}

#[test]
fn the_backpack_takes_a_hundred_colours_and_then_one_an_hour_and_says_so() {
    let mut rig = Rig::new("module=adafruit-usb refresh=0");
    let at_start = eeprom_writes(&rig);
    for _ in 0..500 {
        for colour in ["red", "blue"] {
            rig.put("backlight", colour);
            rig.wait(100);
        }
    }
    assert_eq!(eeprom_writes(&rig) - at_start, 99);
    assert!(rig.status("last_error").contains("one an hour"));

    rig.put("backlight", "off");
    assert_eq!(rig.glass().light, Some([0; 3]));
    rig.sync("backlight").unwrap();
    rig.put("backlight", "green");
    assert!(rig.sync("backlight").is_err() && rig.sync("line0").is_ok());
    assert_eq!(rig.glass().light, Some([255, 0, 0]));
    rig.wait(3_600_000);
    assert_eq!((rig.sim.glass().light, eeprom_writes(&rig) - at_start), (Some([0, 255, 0]), 100));
    rig.sync("backlight").unwrap();
}

#[test]
fn a_start_that_gets_no_further_than_the_mount_writes_nothing() {
    for words in SERIAL_DISPLAYS {
        let mut rig = Rig::cold(&format!("{words} backlight=60 contrast=70"));
        rig.firmware(|firmware| firmware.remembers = true);
        rig.worker.start_without_wear(false).unwrap();
        assert_eq!((eeprom_writes(&rig), rig.status("state").as_str()), (0, "online"), "{words}");
        assert_eq!(rig.glass().light, Some([153; 3]), "{words}");
    }
}

#[test]
fn restarting_does_not_renew_the_budget() {
    for words in ["module=adafruit-usb", "module=matrix-orbital"] {
        let mut saved = Rig::cold(words).shared.lock().screen.save().unwrap();
        let mut writes = 0;
        for _ in 0..150 {
            let mut rig = Rig::restored(words, &saved);
            rig.start().unwrap();
            writes += eeprom_writes(&rig);
            saved = rig.shared.lock().screen.save().unwrap();
        }
        assert_eq!(writes, 100, "{words}");
    }
}
