//! The history, the injected faults, and input that makes no sense.

use super::super::noise::Noise;
use super::*;

#[test]
fn the_history_has_the_glass_after_each_instruction() {
    let mut host = Host::ready(panel(2, 1));
    host.board.record();
    host.data(b"a");
    host.commands(&[0x01]);
    let history: Vec<_> = host
        .board
        .take_history()
        .into_iter()
        .map(|step| (step.controller, step.rs, step.byte, step.glass.codes))
        .collect();
    assert_eq!(history, [(0, true, b'a', b"a ".to_vec()), (0, false, 0x01, b"  ".to_vec())]);
    host.data(b"b");
    assert_eq!(host.board.take_history().len(), 1);
}

#[test]
fn a_power_cycle_resets_the_controller_and_the_expander() {
    let mut host = Host::ready(panel(16, 2));
    host.board.power_cycle(host.now);
    assert!(!host.board.glass().on);
    host.commands(&[0x38]);
    host.assert_violation("power-on");

    let mut board = Board::new(Chip::Hd44780, panel(16, 2), HostInterface::Mcp23017(backpack(8)));
    board.scramble(1);
    board.power_cycle(host.now);
    assert_eq!(board.expander(), Some((0xffff, 0, 0)));
}

#[test]
fn a_stray_strobe_pairs_with_the_next_nibble() {
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), gpio(4));
    host.initialise_4_bits();
    host.board.stray_strobe(host.now, true, 0x40);
    host.strobe(RS | 0x20);
    host.board.stray_strobe(host.now, true, 0x40);
    host.assert_glass(&["B", ""]);
}

#[test]
fn corruption_mostly_shows_and_keeps_the_interface_in_step() {
    let mut visible = 0;
    for seed in 0..100 {
        let mut host = Host::new(Chip::Hd44780, panel(16, 2), gpio(4));
        host.initialise_4_bits();
        let before = host.board.glass();
        host.board.corrupt(seed);
        visible += usize::from(host.board.glass() != before);
        host.commands(&[0x28, 0x01, 0x06, 0x0c]);
        host.data(b"ok");
        host.assert_glass(&["ok", ""]);
    }
    assert!(visible > 80, "{visible}");
}

#[test]
fn ending_an_earlier_programs_pulse_is_no_violation() {
    for seed in 0..200 {
        let mut host = Host::new(Chip::Hd44780, panel(16, 2), HostInterface::Pcf8574(backpack(0)));
        host.board.scramble(seed);
        host.i2c(&[0x00]);
        assert_eq!(host.board.take_violations(), [""; 0]);
    }
}

#[test]
fn nonsense_never_panics() {
    for seed in 0..120 {
        let mut noise = Noise(seed);
        let harness = Harness { e2: Some(noise.byte() % 80), ..backpack(noise.byte() % 9) };
        let interfaces =
            [HostInterface::Gpio, HostInterface::Pcf8574, HostInterface::Mcp23008, HostInterface::Mcp23017, |_| {
                HostInterface::I2c
            }];
        let interface =
            interfaces.get(seed as usize % 6).map_or(HostInterface::Spi { rs: 200 }, |interface| interface(harness));
        let size = panel(usize::from(noise.byte() % 90), usize::from(noise.byte() % 6));
        let mut board = Board::new(Chip::St7032, Panel { split: noise.coin(), tall: noise.coin(), ..size }, interface);
        for step in 0..200 {
            let at = if step < 190 { Duration::from_millis(step + u64::from(noise.byte() % 4)) } else { Duration::MAX };
            let bytes = [(); 8].map(|()| noise.byte());
            board.i2c_write(at, CLOCK, &bytes);
            board.i2c_read(at);
            board.spi_write(at, CLOCK, 3, &bytes);
            board.set_lines(at, u64::from_le_bytes(bytes), u64::from_be_bytes(bytes));
            board.get_lines(at);
        }
        let glass = Glass { codes: vec![7], cgram: Vec::new(), contrast: Some(noise.byte()), ..board.glass() };
        glass.dots(usize::MAX, usize::MAX);
        glass.plain();
    }
}
