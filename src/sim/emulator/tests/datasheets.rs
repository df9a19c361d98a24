//! The datasheets' worked examples, address maps and instruction tables.

use super::*;

#[test]
fn amc1602a_sample_code_shows_text() {
    let mut host = Host::new(Chip::Rw1063At210k, panel(16, 2), HostInterface::I2c);
    for message in [[0x00, 0x38], [0x00, 0x0c], [0x00, 0x06], [0x40, b'O'], [0x40, b'K']] {
        host.i2c(&message);
    }
    host.assert_glass(&["OK", ""]);
}

#[test]
fn a_control_byte_with_co_covers_one_byte_and_without_it_the_rest() {
    let mut host = Host::new(Chip::Aip31068, panel(16, 2), HostInterface::I2c);
    host.i2c(&[0x80, 0x38, 0x80, 0x0c, 0xc0, b'a', 0x80, 0xc0, 0x40, b'b', 0x40, b'c']);
    host.assert_glass(&["a", "b@c"]);
}

#[test]
fn spi_takes_rs_from_its_gpio_line() {
    let mut host = Host::new(Chip::Rw1063At540k, panel(16, 2), HostInterface::Spi { rs: 8 });
    for (levels, bytes) in [(0, &[0x38, 0x0c]), (RS, b"hi")] {
        host.hold(levels, 100);
        host.board.spi_write(host.now, CLOCK, 3, bytes);
        host.wait(160);
    }
    host.assert_glass(&["hi", ""]);
}

#[test]
fn hitachi_example_of_8_digits_on_one_line() {
    let mut host = Host::new(Chip::Hd44780, panel(8, 1), gpio(8));
    host.commands(&[0x30, 0x0e, 0x06]);
    host.data(b"HITACHI");
    host.assert_glass(&["HITACHI"]);
    host.commands(&[0x07]);
    host.data(b" MICROKO");
    host.assert_glass(&["MICROKO"]);
    host.commands(&[0x10, 0x10]);
    host.data(b"C");
    host.assert_glass(&["ICROCO"]);
    host.commands(&[0x1c, 0x14]);
    host.assert_glass(&["MICROCO"]);
    assert_eq!(host.board.glass().cursors, [Cursor { row: 0, col: 7, underline: true, blink: false }]);
    host.data(b"M");
    host.assert_glass(&["ICROCOM"]);
    host.commands(&[0x02]);
    host.assert_glass(&["HITACHI"]);
}

#[test]
fn hitachi_example_of_two_lines_shifts_both() {
    let mut host = Host::ready(panel(8, 2));
    host.data(b"HITACHI");
    host.commands(&[0xc0]);
    host.data(b"MICROCO");
    host.commands(&[0x07]);
    host.data(b"M");
    host.assert_glass(&["ITACHI", "ICROCOM"]);
}

#[test]
fn hitachi_4_bit_initialisation_works_from_any_state() {
    for seed in 0..500 {
        let mut host = Host::new(Chip::Hd44780, panel(16, 2), gpio(4));
        host.board.scramble(seed);
        host.initialise_4_bits();
        host.data(b"ok");
        host.assert_glass(&["ok", ""]);
    }
}

#[test]
fn rows_start_where_the_address_maps_say() {
    let maps: [(usize, &[u8]); 4] =
        [(12, &[0, 0x40]), (40, &[0, 0x40]), (16, &[0, 0x40, 0x10, 0x50]), (20, &[0, 0x40, 0x14, 0x54])];
    for (cols, starts) in maps {
        let mut host = Host::ready(panel(cols, starts.len()));
        for (start, digit) in starts.iter().zip(b'0'..) {
            host.commands(&[0x80 | start]);
            host.data(&[digit]);
        }
        host.assert_glass(&["0", "1", "2", "3"][..starts.len()]);
    }
}

#[test]
fn the_right_half_of_a_split_row_is_the_second_line() {
    let mut host = Host::ready(Panel { split: true, ..panel(16, 1) });
    host.data(b"01234567lost");
    host.commands(&[0xc0]);
    host.data(b"89");
    host.assert_glass(&["0123456789"]);
}

#[test]
fn each_half_of_a_40x4_has_its_own_controller() {
    let mut host = Host::ready(panel(40, 4));
    host.data(b"top");
    host.enable = E2;
    host.commands(&[0x38, 0xc0]);
    host.data(b"bottom");
    host.assert_glass(&["top", "", "", ""]);
    host.commands(&[0x0c]);
    host.assert_glass(&["top", "", "", "bottom"]);
}

#[test]
fn the_address_counter_wraps_at_the_ends_of_lines() {
    for (rows, last, next) in [(2, 0x27, 0x40), (2, 0x67, 0x00), (1, 0x4f, 0x00)] {
        let mut host = Host::ready(panel(16, rows));
        host.commands(&[0x80 | last, 0x14]);
        assert_eq!(host.status(), next);
        host.commands(&[0x10]);
        assert_eq!(host.status(), last);
    }
}

#[test]
fn clear_restores_increment_and_cancels_the_shift() {
    let mut host = Host::ready(panel(8, 2));
    host.commands(&[0x04, 0x82]);
    host.data(b"abc");
    host.commands(&[0x1c]);
    host.assert_glass(&[" cba", ""]);
    host.commands(&[0x01]);
    host.data(b"de");
    host.assert_glass(&["de", ""]);
}

#[test]
fn the_busy_flag_and_both_rams_read_back_in_nibbles() {
    let mut host = Host::new(Chip::Mc21206, panel(12, 2), gpio(4));
    host.initialise_4_bits();
    host.commands(&[0xc4]);
    host.transfer(RS, b'Z');
    assert_eq!(host.status(), 0x80 | 0x45);
    host.wait(70);
    assert_eq!(host.status(), 0x45);
    host.commands(&[0xc4]);
    assert_eq!([host.read(), host.read()], *b"Z ");
    host.commands(&[0x48]);
    host.data(&[0x15]);
    host.commands(&[0x48]);
    assert_eq!(host.read(), 0x15);
    host.assert_glass(&["", "    Z"]);
}

#[test]
fn half_a_read_leaves_the_interface_out_of_step() {
    let mut host = Host::new(Chip::Hd44780, panel(16, 2), gpio(4));
    host.initialise_4_bits();
    host.strobe(RW);
    host.data(b"A");
    assert_ne!(host.board.glass().codes[0], b'A');
}

#[test]
fn cgram_slots_are_mirrored_and_twice_as_long_in_the_tall_font() {
    for (tall, codes, height) in [(false, [2, 10], 8), (true, [2, 3], 11)] {
        let mut host = Host::ready(Panel { tall, ..panel(8, 1) });
        host.commands(&[0x50]);
        host.data(&(0xe1..=0xeb).collect::<Vec<_>>());
        host.commands(&[0x80]);
        host.data(&codes);
        for col in 0..2 {
            assert_eq!(host.board.glass().dots(0, col), (1..=height).collect::<Vec<u8>>());
        }
    }
}

#[test]
fn the_wrong_line_mode_or_font_shows_nothing() {
    for (rows, function, on) in [(2, 0x30, false), (2, 0x3c, true), (1, 0x38, false), (1, 0x34, false)] {
        let mut host = Host::ready(panel(16, rows));
        host.commands(&[function]);
        assert_eq!(host.board.glass().on, on, "{rows} rows, {function:#x}");
    }
}

#[test]
fn the_st7032_needs_its_follower_and_keeps_contrast_in_table_1() {
    let mut host = Host::new(Chip::St7032, Panel { chart: RomChart::St7032, ..panel(16, 2) }, HostInterface::I2c);
    host.i2c(&[0x00, 0x38, 0x0c]);
    assert!(!host.board.glass().on);
    let cgram = host.board.glass().cgram;
    host.i2c(&[0x00, 0x39, 0x14, 0x7f, 0x57, 0x6c, 0x40]);
    host.i2c(&[0x40, 0x1f]);
    host.i2c(&[0x00, 0x38, 0x70, 0x80]);
    host.i2c(&[0x40, 0x82, 0x08]);
    host.assert_glass(&["é←", ""]);
    assert_eq!((host.board.glass().contrast, host.board.glass().cgram), (Some(100), cgram));
}
