//! What reaches the firmware for each file, and what becomes of a display that is slow, swapped or unwilling.

use std::time::Duration;

use super::*;

fn has(sent: &[u8], bytes: &[u8]) -> bool {
    sent.windows(bytes.len()).any(|window| window == bytes)
}

impl Rig {
    fn sent_for(&mut self, file: &str, bytes: impl AsRef<[u8]>) -> Vec<u8> {
        self.bytes_sent(|rig| {
            rig.put(file, bytes);
            rig.sync("line0").unwrap();
        })
    }
}

#[test]
fn the_cursor_takes_each_style_and_goes_with_the_text_at_display_off() {
    for words in SERIAL_DISPLAYS {
        let mut rig = Rig::new(&format!("{words} refresh=0"));
        rig.put("line0", "text\n");
        for (style, underline, blink) in [("blink", false, true), ("underline", true, false), ("blink", false, true)] {
            rig.put("cursor", format!("1 3 {style}"));
            assert_eq!(rig.glass().cursors, [Cursor { row: 1, col: 3, underline, blink }], "{words}");
        }
        rig.put("display", "off");
        let glass = rig.glass();
        assert_eq!((trimmed(&glass).concat().as_str(), glass.cursors), ("", vec![]), "{words}");
    }
}

#[test]
fn contrast_runs_evenly_on_each_side_of_the_usual_one() {
    let mut rig = Rig::new("module=matrix-orbital refresh=0");
    for (percent, level) in [("0", 0), ("25", 64), ("50", 128), ("80", 204), ("100", 255)] {
        assert_eq!(rig.sent_for("contrast", percent), [0xfe, 0x50, level]);
    }
}

#[test]
fn a_gap_is_written_through_only_if_that_is_shorter_than_a_move() {
    let mut rig = Rig::new("module=matrix-orbital refresh=0");
    assert_eq!(rig.sent_for("line0", " a   b\n"), b"\xfe\x47\x02\x01a   b");
    assert_eq!(rig.sent_for("line1", "a     b\n"), b"\xfe\x47\x01\x02a\xfe\x47\x07\x02b");
    assert_eq!(rig.sent_for("line3", "\tab\n"), b"\xfe\x47\x13\x04ab");
    // Code 9 is slot 1 on an HD44780, and a tab here.
    assert!(rig.sent_for("cells", [9]).ends_with(b"\xfe\x47\x01\x01\x01"));
}

#[test]
fn reset_clears_the_display_and_a_replug_does_not() {
    let mut rig = Rig::new("module=matrix-orbital refresh=0");
    rig.put("line0", "kept\n");
    assert!(has(&rig.sent_for("reset", "1"), b"\xfe\x58"));
    rig.faults().port_is_stale = true;
    assert!(!has(&rig.sent_for("line1", "new\n"), b"\xfe\x58"));
    rig.assert_glass(["kept", "new", "", ""]);
}

#[test]
fn repair_brings_back_the_contrast_after_a_power_cut() {
    for words in ["module=crystalfontz", "module=matrix-orbital"] {
        let mut rig = Rig::new(&format!("{words} refresh=1s contrast=100"));
        let now = rig.sim.uptime();
        rig.sim.state().board.power_cycle(now);
        rig.wait(2000);
        assert_eq!(rig.sim.glass().contrast, Some(100), "{words}");
    }
}

#[test]
fn the_backpack_gets_its_saved_settings_at_a_replug_and_not_at_a_repair() {
    let mut rig = Rig::new("module=adafruit-usb refresh=1s");
    let settings = |sent: Vec<u8>| [b"\xfe\x50", b"\xfe\xd0"].map(|command| has(&sent, command));
    assert_eq!(settings(rig.bytes_sent(|rig| rig.wait(3000))), [false; 2]);
    rig.faults().port_is_stale = true;
    assert_eq!(settings(rig.bytes_sent(|rig| rig.wait(3000))), [true; 2]);
}

#[test]
fn the_backpack_holds_back_a_contrast_too_and_says_so_only_then() {
    let mut rig = Rig::new("module=adafruit-usb refresh=0");
    // The first was at the start.
    let is_held_back = |change: &usize| {
        rig.put("contrast", ["10", "90"][change % 2]);
        let has_failed = rig.sync("contrast").is_err();
        assert_eq!(rig.status("last_error").contains("one an hour"), has_failed);
        has_failed
    };
    assert_eq!((2..200).find(is_held_back), Some(101));
}

#[test]
fn a_crystalfontz_has_three_seconds_to_answer_and_a_missing_port_none() {
    let asked = |baud, adjust: fn(&mut Faults)| {
        let rig = with_model("module=crystalfontz", SerialModel::Cfa635, baud);
        adjust(&mut rig.faults());
        let start = rig.now();
        let model = identify(&mut rig.tap.clone(), rig.config.module.hardware.family.serial().unwrap());
        (model.is_ok(), (rig.now() - start).as_secs())
    };
    assert_eq!(asked(115_200, |faults| faults.spoilt_reply = Some((0, ReplyFault::Lost))), (true, 0));
    assert_eq!(asked(9600, |_| ()), (false, 3));
    assert_eq!(asked(115_200, |faults| faults.unplugged = true), (false, 0));
}

#[test]
fn the_speed_that_worked_is_tried_first_the_next_time() {
    let mut rig = with_model("module=crystalfontz refresh=0", SerialModel::Cfa635, 19_200);
    rig.start().unwrap();
    let start = rig.now();
    rig.sent_for("reset", "1");
    assert!(rig.now() - start < Duration::from_millis(350), "{:?}", rig.now() - start);
}

#[test]
fn a_refused_packet_is_an_error_that_names_its_command() {
    let mut rig = Rig::around("module=crystalfontz refresh=0", |_, clock| {
        let two_rows = Panel { cols: 20, rows: 2, split: false, tall: false, chart: RomChart::Crystalfontz };
        Sim::new(Board::on_serial_port(SerialDisplay::new(SerialModel::Cfa635, two_rows)), None, Vec::new(), 1, clock)
    });
    rig.start().unwrap();
    rig.put("line3", "x\n");
    assert!(rig.sync("line3").is_err());
    assert!(
        rig.status("last_error").contains("the display on sim refuses command 0x1f"),
        "{}",
        rig.status("last_error")
    );
}

#[test]
fn only_a_glyph_that_spells_a_dangerous_packet_has_a_dot_changed() {
    for (rows, packet, changed_dots) in [
        ([0, 0x1c, 2, 3, 3, 0, 5, 0], &[0x1c, 2, 3, 3, 0, 5][..], 1),
        ([5, 2, 2, 1, 8, 5, 0, 0], &[5, 2, 2, 1, 8, 5], 1),
        // "Store the boot state", which ends with the CRC of the glyph's own packet.
        ([14, 0, 0, 5, 11, 29, 4, 0], &[4, 0, 0x27, 0x68], 1),
        // No packet, since its CRC is wrong.
        ([0, 0x1c, 2, 3, 3, 0, 6, 0], &[0x1c, 2, 3, 3, 0, 5], 0),
    ] {
        let mut rig = Rig::new("module=crystalfontz refresh=0");
        rig.put("line0", "\0\n");
        assert!(!has(&rig.sent_for("cgram/0", spelt(&rows)), packet), "{rows:?}");
        let differences = rig.glass().dots(0, 0).into_iter().zip(rows).map(|(shown, row)| (shown ^ row).count_ones());
        assert_eq!(differences.sum::<u32>(), changed_dots, "{rows:?}");
    }
}

#[test]
fn a_crystalfontz_is_asked_for_its_keys_and_gets_a_row_in_one_packet() {
    let mut rig = Rig::cold("module=crystalfontz refresh=0");
    assert!(has(&rig.bytes_sent(|rig| rig.start().unwrap()), &[0x17, 2, 0x3f, 0x3f]));
    assert!(has(&rig.sent_for("line1", "one row\n"), b"\x1f\x09\x00\x01one row"));
}

#[test]
fn an_answer_is_awaited_for_the_250_ms_of_the_datasheet() {
    let mut rig = Rig::new("module=crystalfontz refresh=0");
    rig.faults().spoilt_reply = Some((0, ReplyFault::Lost));
    let start = rig.now();
    rig.sent_for("line0", "x\n");
    assert!(rig.now() - start > Duration::from_millis(250), "{:?}", rig.now() - start);
}

/// Or else it comes back under another name.
#[test]
fn the_port_of_a_display_that_is_unplugged_is_closed() {
    let mut rig = Rig::new("module=matrix-orbital refresh=0");
    rig.faults().unplugged = true;
    rig.put("line0", "x\n");
    assert!(rig.sync("line0").is_err());
    assert!(rig.keypad().unwrap().line.port().is_none());
}

#[test]
fn a_vfd_dims_in_quarters_and_an_old_lcd_is_only_switched() {
    for (module, levels) in
        [("matrix-orbital-vfd", [255, 191, 128, 64, 0]), ("matrix-orbital-old", [255, 255, 255, 255, 0])]
    {
        let mut rig = Rig::new(&format!("module={module} refresh=1s"));
        let rows = rig.fill();
        for (percent, level) in ["100", "70", "50", "1", "off"].into_iter().zip(levels) {
            rig.put("backlight", percent);
            let film = rig.film(|rig| rig.wait(2000));
            assert!(film.iter().all(|glass| glass.text() == rows), "{module} prints a parameter");
            assert_eq!(rig.glass().light, Some([level; 3]), "{module} at {percent}");
        }
    }
}

#[test]
fn with_keys_none_a_matrix_orbital_gets_no_command_for_a_keypad() {
    for (keys, expected) in [("", true), ("keys=none", false)] {
        let mut rig = Rig::cold(&format!("module=matrix-orbital {keys}"));
        let sent = rig.bytes_sent(|rig| rig.start().unwrap());
        assert_eq!([b"\xfe\x41", b"\xfe\x7e"].map(|command| has(&sent, command)), [expected; 2], "{keys}");
    }
}

#[test]
fn a_new_backpack_shows_four_rows_once_it_has_been_replugged() {
    let mut rig = with_model("module=adafruit-usb size=20x4", SerialModel::Adafruit, 9600);
    rig.start().unwrap();
    let rows = rig.fill();
    assert_eq!(trimmed(&rig.sim.glass())[2..], ["", ""]);

    let now = rig.sim.uptime();
    rig.sim.state().board.power_cycle(now);
    rig.faults().port_is_stale = true;
    rig.wait(15_000);
    assert_eq!(rig.sim.glass().text(), rows);
}

#[test]
fn a_port_with_crystalfontzs_own_usb_id_is_likely_one() {
    let guess = crate::config::guess_port(crate::hardware::bus::UsbId { vendor: 0x223b, product: 0x0004 });
    assert_eq!((guess.likelihood, guess.modules), (crate::config::Likelihood::Likely, vec!["crystalfontz".into()]));
}
