//! Each kind of violation fires, and only when it should.

use super::*;

fn host() -> Host {
    Host::ready(panel(16, 2))
}

#[test]
fn a_write_soon_after_power_on() {
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), gpio(8));
    host.now = Duration::from_millis(39);
    assert_eq!(host.status(), 0x80);
    host.commands(&[0x38]);
    host.assert_violation("power-on");
}

#[test]
fn a_write_while_busy_is_lost() {
    // The slow corner of each: 52.6 µs for an instruction, 58.3 µs for data, 2.16 ms for Clear.
    for (control, byte, micros) in [(0, 0x06, 51), (RS, b' ', 57), (0, 0x01, 2158)] {
        let mut host = host();
        host.transfer(control, byte);
        host.wait(micros);
        host.transfer(RS, b'x');
        host.assert_violation("while busy");
        host.assert_glass(&["", ""]);
        host.transfer(RS, b'x');
        assert_eq!(host.board.take_violations(), [""; 0]);
    }
}

#[test]
fn a_first_nibble_while_busy() {
    let mut host = Host::new(Chip::Splc780, panel(16, 2), gpio(4));
    host.initialise_4_bits();
    host.transfer(0, 0x06);
    host.strobe(0x80);
    host.assert_violation("while busy");
}

#[test]
fn streaming_at_400_khz_outruns_the_rw1063() {
    let mut host = Host::new(Chip::Rw1063At540k, panel(16, 2), HostInterface::I2c);
    host.board.i2c_write(host.now, CLOCK / 4, &[0x40, b'a', b'b']);
    host.assert_violation("at 40.0925ms: data write while busy");
}

#[test]
fn a_ram_read_while_busy() {
    let mut host = host();
    host.transfer(0, 0x80);
    host.read();
    host.assert_violation("RAM read while busy");
}

#[test]
fn pins_out_of_order_or_too_quick() {
    let cases: [(&[(u64, u64)], &str); 8] = [
        (&[(RS | E, 500), (RS, 500)], "RS or R/W changed as E rose"),
        (&[(E, 500), (RS | E, 500), (RS, 500)], "RS or R/W changed while E was high"),
        (&[(E, 500), (RS, 500)], "RS or R/W changed as E fell"),
        (&[(RW, 500), (RW | E, 500), (0, 500)], "RS or R/W changed as E fell"),
        (&[(E | 0x80, 500), (0, 500)], "data changed as E fell"),
        (&[(E, 449), (0, 500)], "E high for 449ns"),
        (&[(RW, 500), (RW | E, 450), (RW, 549), (RW | E, 450)], "E cycle of 999ns"),
        (&[(RW, 500), (RW | E | E2, 500)], "both controllers"),
    ];
    for (steps, words) in cases {
        let mut host = Host::ready(panel(40, 4));
        host.hold(0, 500);
        for &(levels, nanos) in steps {
            host.hold(levels, nanos);
        }
        host.assert_violation(words);
    }
}

#[test]
fn the_mc21206_wants_a_longer_cycle() {
    let mut host = Host::new(Chip::Mc21206, panel(12, 2), gpio(8));
    for levels in [RW, RW | E, RW, RW | E] {
        host.hold(levels, 550);
    }
    host.assert_violation("E cycle of 1.1µs");
}

#[test]
fn sampling_too_soon() {
    let mut host = host();
    host.hold(RW, 500);
    host.hold(RW | E, 359);
    host.board.get_lines(host.now);
    host.assert_violation("data sampled");
}

#[test]
fn driving_the_data_lines_in_a_read() {
    let mut host = host();
    host.hold(RW, 500);
    host.board.set_lines(host.now, RW | E | DATA, !0);
    host.assert_violation("both drive");
}

#[test]
fn a_ram_read_after_a_write() {
    let mut host = host();
    host.commands(&[0x80]);
    host.data(b"a");
    host.read();
    host.assert_violation("no address set");
}

#[test]
fn using_an_address_that_does_not_exist() {
    let mut host = host();
    host.commands(&[0xff, 0xa8]);
    host.assert_glass(&["", ""]);
    host.data(b"x");
    host.assert_violation("write to DDRAM address 0x28");
    host.commands(&[0xe8]);
    host.read();
    host.assert_violation("read of DDRAM address 0x68");
}

#[test]
fn four_bit_mode_or_a_read_on_i2c() {
    let mut host = Host::new(Chip::Rw1063At210k, panel(16, 2), HostInterface::I2c);
    host.i2c(&[0x00, 0x28]);
    host.assert_violation("DL=0");
    host.board.i2c_read(host.now);
    host.assert_violation("cannot be read");
}

#[test]
fn the_wrong_spi_mode_clock_or_bus() {
    let mut host = Host::new(Chip::Rw1063At540k, panel(16, 2), HostInterface::Spi { rs: 0 });
    host.board.spi_write(host.now, CLOCK, 0, &[]);
    host.assert_violation("SPI mode 0");
    host.board.spi_write(host.now, Duration::from_nanos(639), 3, &[]);
    host.assert_violation("SPI clock");
    host.i2c(&[0x00, 0x38]);
    host.assert_violation("not on I2C");
}

#[test]
fn the_list_is_bounded() {
    let mut host = Host::new(Chip::Aip31068, panel(16, 2), HostInterface::I2c);
    host.board.i2c_write(host.now, Duration::ZERO, &[0x40; 1002]);
    let found = host.board.take_violations();
    assert_eq!((found.len(), found[64].as_str()), (65, "and 936 more"));
}
