//! The later chips, against what drivers send that others have proved on real hardware.

use super::*;

/// The words of a recording, without the comments that say where it is from.
fn words(recording: &str) -> impl Iterator<Item = &str> {
    recording.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace)
}

/// Plays a recording. `write` gets the level of RS and a byte.
fn play(host: &mut Host, recording: &str, write: fn(&mut Host, u64, u8)) {
    for word in words(recording) {
        let byte = |digits: &str| u8::from_str_radix(digits, 16).unwrap();
        match word.split_at(1) {
            ("+", micros) => host.wait(micros.parse().unwrap()),
            ("c", digits) => write(host, 0, byte(digits)),
            ("d", digits) => write(host, RS, byte(digits)),
            _ => panic!("{word} is no word of a recording"),
        }
    }
}

#[test]
fn pimoronis_st7036_driver_fills_three_rows() {
    let panel = Panel { chart: RomChart::St7032, ..panel(16, 3) };
    let mut host = Host::new(Chip::St7036, panel, HostInterface::Spi { rs: 8 });
    play(&mut host, include_str!("recordings/st7036.txt"), |host, rs, byte| {
        host.hold(rs, 100);
        host.board.spi_write(host.now, Duration::from_micros(1), 0, &[byte]);
        host.wait(8);
    });
    host.assert_glass(&["Sixteen letters!", "and on the next", "   third \u{e006}"]);
    let glass = host.board.glass();
    assert_eq!(glass.dots(2, 9), [0, 10, 31, 31, 14, 4, 0, 0]);
    assert_eq!(glass.contrast, Some(63), "40 of 63 steps");
}

/// luma.oled goes on to draw in graphics mode. This writes text instead.
fn write_text_on_a_ws0010(host: &mut Host) {
    host.nibbles = true;
    host.commands(&[0x17, 0x01]);
    host.wait(10_000);
    host.data(b"ok");
}

#[test]
fn luma_gets_a_ws0010_in_step_from_any_state() {
    for seed in 0..500 {
        let mut host = Host::new(Chip::Ws0010, panel(16, 2), gpio(4));
        host.board.scramble(seed);
        play(&mut host, include_str!("recordings/ws0010.txt"), |host, rs, lines| {
            host.strobe(rs | u64::from(lines));
        });
        assert!(!host.board.glass().on, "it is in graphics mode");
        write_text_on_a_ws0010(&mut host);
        host.assert_glass(&["ok", ""]);
    }
}

#[test]
fn hitachis_strobes_can_send_a_ws0010_its_test_instruction() {
    let mut host = Host::new(Chip::Ws0010, panel(16, 2), gpio(4));
    host.wait(500_000);
    // Four-bit mode, and then half of an instruction.
    host.strobe(0x20);
    host.strobe(0x00);
    host.strobe(0x30);
    host.assert_violation("0x03 is not defined");
}

#[test]
fn a_ws0010_takes_nothing_for_half_a_second() {
    let mut host = Host::new(Chip::Ws0010, panel(16, 2), gpio(8));
    host.wait(459_000);
    host.commands(&[0x38]);
    host.assert_violation("within 500ms of power-on");
}

/// The bytes are those of `init_oled` in NewhavenDisplay/NHD_US2066, read from its source. It is for a 20x4.
#[test]
fn newhavens_us2066_sample_shows_four_rows() {
    const START_UP: &str = "c2a c71 d00 c28 c08 c2a c79 cd5 c70 c78 c09 c06 c72 d00 c2a c79 cda c10 cdc c00 c81 c7f \
                            cd9 cf1 cdb c40 c78 c28 c01 +3000 c80 c0c";
    const ROWS: &str = "d30 ca0 d31 cc0 d32 ce0 d33";
    let mut host = Host::new(Chip::Us2066 { sequential_pins: false }, panel(20, 4), HostInterface::I2c);
    for recording in [START_UP, ROWS] {
        play(&mut host, recording, |host, rs, byte| host.i2c(&[if rs == 0 { 0x00 } else { 0x40 }, byte]));
    }
    host.assert_glass(&["0", "1", "2", "3"]);
    assert_eq!(host.board.glass().light, Some([0x7f; 3]));
}
