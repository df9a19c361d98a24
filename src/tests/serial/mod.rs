//! Displays on a serial port, from the files to the emulated firmware.

mod commands;
mod keys;
mod wear;

use super::rig::{HEART, SERIAL_DISPLAYS, spelt, trimmed};
use super::tap::{Faults, ReplyFault};
use super::{Rig, options};
use crate::config::Config;
use crate::hardware::displays::serial::crystalfontz::identify;
use crate::sim::bus::Sim;
use crate::sim::emulator::{Board, Cursor, Panel, RomChart, SerialDisplay, SerialModel};

const SIXTEEN: &str = "module=crystalfontz size=16x2";

/// A rig whose display is `model` at `baud`, whatever the options say.
fn with_model(words: &str, model: SerialModel, baud: u32) -> Rig {
    Rig::around(words, |_, clock| {
        let (cols, rows, chart) = match model {
            SerialModel::Cfa533 | SerialModel::Cfa633 => (16, 2, RomChart::A00),
            SerialModel::Cfa631 => (20, 2, RomChart::Crystalfontz),
            _ => (20, 4, RomChart::Crystalfontz),
        };
        let mut display = SerialDisplay::new(model, Panel { cols, rows, split: false, tall: false, chart });
        display.baud = baud;
        Sim::new(Board::on_serial_port(display), None, Vec::new(), 1, clock)
    })
}

impl Rig {
    fn firmware<T>(&self, work: impl FnOnce(&mut SerialDisplay) -> T) -> T {
        work(self.sim.state().board.serial_display().unwrap())
    }

    fn bytes_sent(&mut self, work: impl FnOnce(&mut Self)) -> Vec<u8> {
        self.sent(work).into_iter().map(|(_, byte)| byte).collect()
    }

    /// Fills every cell, the last one too, and returns the rows.
    fn fill(&mut self) -> Vec<String> {
        let size = self.config.module.features.size;
        let row = |number: usize| format!("{number}abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLM")[..size.cols].to_owned();
        let rows: Vec<String> = (0..size.rows).map(row).collect();
        self.put("screen", rows.join("\n"));
        self.sync("screen").unwrap();
        rows
    }
}

#[test]
fn each_display_starts_from_whatever_an_earlier_program_left() {
    let other_sizes = [
        "module=crystalfontz size=20x2",
        "module=matrix-orbital-old baud=14400",
        "module=matrix-orbital size=40x4",
        "module=adafruit-usb",
    ];
    for words in SERIAL_DISPLAYS.into_iter().chain(other_sizes) {
        for seed in 0..40 {
            let mut rig = Rig::cold(&format!("{words} refresh=0"));
            rig.sim.clone().state().board.scramble(seed);
            rig.start().unwrap();
            assert_eq!(trimmed(&rig.glass()).concat(), "", "{words}, seed {seed}");
            let rows = rig.fill();
            let glass = rig.glass();
            assert_eq!(glass.text(), rows, "{words}, seed {seed}");
            assert_eq!((glass.cursors, glass.light, glass.contrast), (vec![], Some([255; 3]), Some(50)));
            assert_eq!((rig.report().bus_errors, rig.violation_messages()), (0, vec![]), "{words}, seed {seed}");
        }
    }
}

#[test]
fn a_crystalfontz_tells_its_size_at_either_speed() {
    use SerialModel::{Cfa533, Cfa631, Cfa633, Cfa635, Cfa735};
    for (model, size) in [(Cfa533, "16x2"), (Cfa631, "20x2"), (Cfa633, "16x2"), (Cfa635, "20x4"), (Cfa735, "20x4")] {
        for baud in [19_200, 115_200] {
            let rig = with_model("module=crystalfontz", model, baud);
            let setup = rig.config.module.hardware.family.serial().unwrap();
            assert_eq!(identify(&mut rig.tap.clone(), setup).unwrap().size.to_string(), size);

            let mut rig = with_model(&format!("module=crystalfontz size={size}"), model, baud);
            rig.start().unwrap();
            assert_eq!((rig.fill(), rig.violation_messages()), (rig.sim.glass().text(), vec![]), "{model:?} at {baud}");
        }
    }
}

#[test]
fn a_display_that_is_silent_or_of_another_size_is_named_as_such() {
    let error = with_model("module=crystalfontz", SerialModel::Cfa635, 9600).start().unwrap_err();
    assert!(error.to_string().starts_with("no display answers on sim") && !error.is_fatal(), "{error}");

    let mut rig = with_model("module=crystalfontz wait=true", SerialModel::Cfa633, 19_200);
    rig.faults().unplugged = true;
    rig.start().unwrap();
    assert_eq!(rig.report().size_mismatch, None);
    rig.faults().unplugged = false;
    rig.wait(1000);
    assert!(rig.report().size_mismatch.unwrap().contains("has 16x2 cells, and the files were made for 20x4"));
}

#[test]
fn the_635_shows_the_ascii_that_its_rom_has_displaced() {
    let mut rig = Rig::new("module=crystalfontz");
    rig.put("screen", "$@[\\]^_{|}~\nÄÖÑÜäöñü¿¡§ 21°C\n`\n");
    rig.assert_glass(["$@[\\]^_{|}~", "ÄÖÑÜäöñü¿¡§ 21°C", "'", ""]);
    assert_eq!(rig.glass().codes[..11], [0xa2, 0xa0, 0xfa, 0xfb, 0xfc, 0x1d, 0xc4, 0xfd, 0xfe, 0xff, 0xce]);
    assert_eq!(rig.bytes("cells"), rig.glass().codes);

    let mut rig = Rig::new(SIXTEEN);
    rig.put("line0", "$@\n");
    assert_eq!(&rig.glass().codes[..2], b"$@");
}

#[test]
fn a_flood_of_writes_costs_one_short_transfer() {
    let cfa633 = with_model(&format!("{SIXTEEN} refresh=0"), SerialModel::Cfa633, 19_200);
    let rigs = [
        (Rig::cold("module=crystalfontz refresh=0"), 7),
        (cfa633, 20),
        (Rig::cold("module=matrix-orbital refresh=0"), 5),
        (Rig::cold("module=adafruit-usb refresh=0"), 5),
    ];
    for (mut rig, length) in rigs {
        rig.start().unwrap();
        rig.put("line1", "count 000\n");
        rig.wait(100);
        let sent = rig.bytes_sent(|rig| {
            for count in (1..100).rev() {
                rig.put("line1", format!("count {count:03}\n"));
            }
            rig.wait(60_000);
        });
        assert_eq!((sent.len(), trimmed(&rig.sim.glass())[1].as_str()), (length, "count 001"));
    }
}

#[test]
fn a_lost_garbled_or_late_answer_is_one_bus_error_and_is_mended_unseen() {
    for fault in [ReplyFault::Lost, ReplyFault::Garbled, ReplyFault::Late] {
        for packets_before in 0..3 {
            let mut rig = Rig::new("module=crystalfontz refresh=0");
            rig.put("line3", "steady\n");
            rig.wait(100);
            rig.faults().spoilt_reply = Some((packets_before, fault));
            let film = rig.film(|rig| {
                rig.put("at", "0 0 one\n1 0 two\n2 0 three\n");
                rig.sync("at").unwrap();
            });
            rig.assert_glass(["one", "two", "three", "steady"]);
            assert!(!film.is_empty() && film.iter().all(|glass| trimmed(glass)[3] == "steady"));
            let report = rig.report();
            assert_eq!((report.bus_errors, report.repairs, report.online), (1, 1, true), "{fault:?}");
            let cause = if matches!(fault, ReplyFault::Garbled) { "is garbled" } else { "no display answers" };
            assert!(report.last_error.unwrap().contains(cause), "{fault:?}");
        }
    }
}

#[test]
fn a_transfer_that_is_cut_at_any_byte_is_mended() {
    for words in SERIAL_DISPLAYS {
        for cut_after in 0..60 {
            let mut rig = Rig::new(&format!("{words} refresh=0"));
            rig.faults().cut_after = Some(cut_after);
            rig.put("backlight", "40");
            rig.put("cgram/0", spelt(&HEART));
            rig.put("screen", "\u{e000} 9@9@9@9@9@9@9\nthe second row\n");
            rig.wait(4000);
            let glass = rig.sim.glass();
            assert_eq!(trimmed(&glass).concat(), "\u{e000} 9@9@9@9@9@9@9the second row", "{words} at {cut_after}");
            assert_eq!((glass.dots(0, 0), glass.light), (HEART.into(), Some([102; 3])), "{words} at {cut_after}");
            assert_eq!(rig.violation_messages(), [""; 0], "{words} at {cut_after}");
        }
    }
}

#[test]
fn repair_cannot_be_seen_and_mends_damage_within_the_period() {
    for words in SERIAL_DISPLAYS {
        let mut rig = Rig::new(&format!("{words} refresh=2s"));
        rig.fill();
        rig.put("at", "0 1 ♥\n");
        rig.put("cursor", "1 3 both");
        let healthy = rig.glass();
        let cursor = Cursor { row: 1, col: 3, underline: true, blink: true };
        assert_eq!(healthy.cursors, [cursor]);

        let film = rig.film(|rig| rig.wait(5000));
        assert!(rig.report().refreshes >= 2, "{words}");
        for glass in film {
            assert_eq!((&glass.codes, glass.light, glass.contrast), (&healthy.codes, healthy.light, healthy.contrast));
            assert!(glass.cursors.iter().all(|it| (it.row, it.col) == (1, 3)), "{words}: the cursor is seen to move");
        }
        for seed in 0..20 {
            rig.sim.state().board.corrupt(seed);
            rig.wait(2000);
            let glass = rig.sim.glass();
            assert_eq!((glass.plain(), glass.light), (healthy.plain(), healthy.light), "{words}, seed {seed}");
            rig.wait(seed * 37);
        }
    }
}

#[test]
fn writes_are_kept_while_a_display_is_unplugged() {
    for words in SERIAL_DISPLAYS {
        let mut rig = Rig::new(words);
        rig.faults().unplugged = true;
        rig.put("line0", "while away\n");
        assert!(rig.sync("line0").is_err() && rig.status("state") == "offline", "{words}");
        let now = rig.sim.uptime();
        rig.sim.state().board.power_cycle(now);
        rig.faults().unplugged = false;
        rig.wait(3000);
        assert_eq!(trimmed(&rig.sim.glass()).concat(), "while away", "{words}");
        assert_eq!((rig.fill(), rig.violation_messages()), (rig.sim.glass().text(), vec![]), "{words}");
    }
}

#[test]
fn a_matrix_orbital_whose_power_cut_goes_unnoticed_lacks_one_cell_for_an_hour() {
    let mut rig = Rig::new("module=matrix-orbital");
    let rows = rig.fill();
    let now = rig.sim.uptime();
    rig.sim.state().board.power_cycle(now);
    rig.wait(10_000);
    assert_eq!(trimmed(&rig.sim.glass()).concat(), rows.concat()[..79]);
    rig.wait(3_600_000);
    assert_eq!(rig.sim.glass().text(), rows);
}

#[test]
fn no_code_in_a_cell_is_taken_for_a_command() {
    for words in SERIAL_DISPLAYS {
        let mut rig = Rig::new(&format!("{words} refresh=0"));
        for code in 0..=u8::MAX {
            rig.put("cells", [code, b'9', code, b'X']);
            assert_eq!(rig.glass().codes[1..5].iter().step_by(2).collect::<Vec<_>>(), [&b'9', &b'X'], "{code:#x}");
        }
        assert_eq!(rig.violation_messages(), [""; 0], "{words}");
    }
}

#[test]
fn text_that_spells_a_dangerous_packet_is_harmless_even_if_its_own_packet_is_lost() {
    let crc = crc::Crc::<u16>::new(&crc::CRC_16_IBM_SDLC);
    let reset_host = [0x05, 0x03, 12, 28, 97];
    let text = [&b"ab"[..], &reset_host, &crc.checksum(&reset_host).to_le_bytes(), b"cd"].concat();
    for model in [SerialModel::Cfa533, SerialModel::Cfa633] {
        let mut rig = with_model(&format!("{SIXTEEN} refresh=0"), model, 19_200);
        rig.start().unwrap();
        let sent = rig.bytes_sent(|rig| {
            rig.put("cells", &text);
            assert_eq!(rig.glass().codes[..text.len()], text);
        });
        for lost in 0..sent.len() {
            let bytes = [&sent[..lost], &sent[lost + 1..], &[0xff; 26]].concat();
            rig.firmware(|firmware| {
                for byte in bytes {
                    firmware.receive(std::time::Duration::ZERO, 19_200, byte);
                }
                assert_eq!(firmware.take_violations(), [""; 0], "{model:?} without byte {lost}");
            });
        }
    }
}

#[test]
fn the_picture_is_that_of_the_glass() {
    for words in SERIAL_DISPLAYS {
        let mut rig = Rig::new(words);
        rig.put("screen", "5 $ Łódź\n▁▃▅█\n");
        rig.put("contrast", "100");
        let of_glass = rig.glass().picture(rig.config.module.tint).png().unwrap();
        assert!(rig.bytes("screen.png") == of_glass, "{words}");
    }
}

#[test]
fn a_control_that_is_none_sends_no_command() {
    let mut rig = Rig::cold("module=matrix-orbital contrast-control=none backlight-control=none");
    let sent = rig.bytes_sent(|rig| {
        rig.start().unwrap();
        rig.wait(20_000);
    });
    assert!(!sent.is_empty() && !sent.windows(2).any(|pair| matches!(pair, [0xfe, 0x50 | 0x99 | 0x42 | 0x46])));
    assert_eq!([rig.get("contrast"), rig.get("backlight")], ["none\n"; 2]);
}

#[test]
fn options_that_cannot_work_are_refused_with_the_cure() {
    for (words, cure) in [
        ("module=crystalfontz size=40x2", "16x2, 20x2 or 20x4"),
        ("module=crystalfontz baud=9600", "are 115200, 19200"),
        ("module=matrix-orbital baud=0", "are 1200, 2400"),
        ("module=adafruit-usb size=40x2", "8 to 20 columns"),
        ("module=matrix-orbital keymap=up", "like up=B"),
        ("module=matrix-orbital keymap=up=1", "like up=B"),
        ("module=matrix-orbital keymap=up=B,down=b", "B is given twice"),
        ("module=crystalfontz bus=/dev/i2c-1", "that is I2C, but this module is on serial"),
        ("module=pcf8574 bus=/dev/ttyUSB0", "that is serial, but this module is on I2C"),
    ] {
        let error = Config::resolve(&options(words)).unwrap_err().to_string();
        assert!(error.contains(cure), "{words}: {error}");
    }
    for words in ["module=pcf8574 baud=9600", "module=crystalfontz keymap=up=B", "module=adafruit-usb bus-hz=9600"] {
        assert_eq!(Config::resolve(&options(words)).unwrap().module.warnings.len(), 1, "{words}");
    }
}
