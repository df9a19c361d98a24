//! The port expanders.

use super::*;

/// Port values that strobe each nibble in, with the backlight on.
fn strobes(rs: u8, nibbles: &[u8]) -> Vec<u8> {
    nibbles.iter().flat_map(|nibble| [0x08, 0x0c, 0x08].map(|control| (nibble << 4) | control | rs)).collect()
}

/// From the power-on state to an "A" on the glass.
fn greeting() -> Vec<u8> {
    [strobes(0, &[2, 2, 8, 0, 0xc, 8, 0]), strobes(1, &[4, 1])].concat()
}

fn read_register(host: &mut Host, register: u8) -> u8 {
    host.i2c(&[register]);
    host.board.i2c_read(host.now)
}

#[test]
fn a_pcf8574_writes_and_reads_the_controller() {
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), HostInterface::Pcf8574(backpack(0)));
    assert_eq!((host.board.expander(), host.board.glass().light), (Some((0xff, 0xff, 0xff)), Some([255; 3])));
    host.i2c(&[0xfb]);
    host.i2c(&greeting());
    let nibbles = [(); 2].map(|()| {
        host.i2c(&[0xfa, 0xfe]);
        host.board.i2c_read(host.now) >> 4
    });
    assert_eq!(nibbles, [0, 1]);
    host.i2c(&[0xfa, 0x00]);
    host.assert_glass(&["A", ""]);
    assert_eq!(host.board.glass().light, Some([0; 3]));
}

#[test]
fn a_pcf8574_powers_up_with_e_high_and_its_lows_fight_a_read() {
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), HostInterface::Pcf8574(backpack(0)));
    host.i2c(&[0x00]);
    host.assert_violation("RS or R/W changed as E fell");
    host.i2c(&[0x72, 0x76]);
    host.assert_violation("both drive");
}

#[test]
fn an_mcp23008_streams_only_in_byte_mode() {
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), HostInterface::Mcp23008(backpack(0)));
    assert_eq!(host.board.glass().light, Some([0; 3]));
    // GPIO, OLAT, and round to IODIR.
    host.i2c(&[0x09, 0x01, 0x08, 0x00]);
    assert_eq!(host.board.expander(), Some((0, 0, 0x08)));
    host.i2c(&[0x05, 0xa0]);
    assert_eq!(read_register(&mut host, 0x05), 0x20);
    host.i2c(&[vec![0x09], greeting()].concat());
    host.assert_glass(&["A", ""]);
}

#[test]
fn an_mcp23017_in_byte_mode_alternates_between_its_ports() {
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), HostInterface::Mcp23017(backpack(8)));
    host.i2c(&[0x0a, 0x20]);
    host.i2c(&[0x01, 0x00, 0x1f]);
    host.i2c(&[0x13].into_iter().chain(greeting().into_iter().flat_map(|port| [port, 0x40])).collect::<Vec<_>>());
    host.assert_glass(&["A", ""]);
    assert_eq!(host.board.expander(), Some((0x001f, 0, 0x1940)));
}

#[test]
fn bank_1_moves_every_register() {
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), HostInterface::Mcp23017(backpack(8)));
    host.i2c(&[0x0c, 0x1f]);
    host.i2c(&[0x0b, 0xa0]);
    assert_eq!([0x05, 0x15, 0x06, 0x0c].map(|register| read_register(&mut host, register)), [0xa0, 0xa0, 0x1f, 0]);
    host.i2c(&[0x10, 0x00]);
    host.i2c(&[vec![0x19], greeting()].concat());
    host.assert_glass(&["A", ""]);
}

#[test]
fn ipol_inverts_only_inputs_and_colours_follow_their_pins() {
    let harness = Harness { lights: vec![(5, true), (6, true), (7, true)], ..backpack(8) };
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), HostInterface::Mcp23017(harness));
    host.i2c(&[0x00, 0x9f, 0xff, 0x43]);
    host.i2c(&[0x14, 0x40]);
    assert_eq!(read_register(&mut host, 0x12), 0xdc);
    assert_eq!(host.board.glass().light, Some([255, 0, 0]));
}
