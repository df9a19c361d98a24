//! The emulated OLEDs, checked with two drivers that others have proved on real ones.

use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use ssd1306::prelude::*;
use ssd1306::{I2CDisplayInterface, Ssd1306};

use crate::sim::emulator::{Board, OledChip, OledPanel, Raster};

struct Bus<'a>(&'a mut Board);

impl ErrorType for Bus<'_> {
    type Error = Infallible;
}

impl I2c for Bus<'_> {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), Infallible> {
        let [Operation::Write(bytes)] = operations else { panic!("not one write: {operations:?}") };
        embedded_hal_02::blocking::i2c::Write::write(self, address, bytes)
    }
}

impl embedded_hal_02::blocking::i2c::Write for Bus<'_> {
    type Error = Infallible;

    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), Infallible> {
        assert_eq!(address, 0x3c);
        self.0.i2c_write(Duration::ZERO, Duration::from_micros(10), bytes);
        Ok(())
    }
}

/// A picture that no mirroring or shift leaves the same.
fn is_set(x: usize, y: usize) -> bool {
    (x * x + 3 * y * y + x * y + y) % 7 < 3
}

fn every_dot(height: usize) -> impl Iterator<Item = (u32, u32, bool)> {
    (0..height).flat_map(|y| (0..128).map(move |x| (x as u32, y as u32, is_set(x, y))))
}

#[track_caller]
fn assert_shows(board: &mut Board, height: usize, brightness: u8) {
    assert_eq!(board.take_violations(), [""; 0]);
    assert_eq!(board.glass().raster, Some(Raster::new(height, Some(brightness), is_set)));
}

fn draw_with_ssd1306(board: &mut Board, size: impl DisplaySize, height: usize, rotation: DisplayRotation) {
    let interface = I2CDisplayInterface::new(Bus(board));
    let mut display = Ssd1306::new(interface, size, rotation).into_buffered_graphics_mode();
    display.init().unwrap();
    for (x, y, lit) in every_dot(height) {
        display.set_pixel(x, y, lit);
    }
    display.flush().unwrap();
    // It sends a change through a window of columns and pages.
    for lit in [!is_set(70, 21), is_set(70, 21)] {
        display.set_pixel(70, 21, lit);
        display.flush().unwrap();
    }
}

#[test]
fn the_ssd1306_crate_draws_on_both_heights_either_way_up() {
    for (rotation, upside_down) in [(DisplayRotation::Rotate0, false), (DisplayRotation::Rotate180, true)] {
        let board = |height| Board::oled(OledPanel { chip: OledChip::Ssd1306, height, first_column: 0, upside_down });
        let (mut tall, mut low) = (board(64), board(32));
        draw_with_ssd1306(&mut tall, DisplaySize128x64, 64, rotation);
        assert_shows(&mut tall, 64, 0x5f);
        draw_with_ssd1306(&mut low, DisplaySize128x32, 32, rotation);
        assert_shows(&mut low, 32, 0x5f);
    }
}

#[test]
fn the_sh1106_crate_draws_either_way_up() {
    use sh1106::prelude::{DisplayRotation, GraphicsMode};
    for (rotation, upside_down) in [(DisplayRotation::Rotate0, false), (DisplayRotation::Rotate180, true)] {
        let mut board = Board::oled(OledPanel { chip: OledChip::Sh1106, height: 64, first_column: 2, upside_down });
        let mut display: GraphicsMode<_> =
            sh1106::Builder::new().with_rotation(rotation).connect_i2c(Bus(&mut board)).into();
        display.init().unwrap();
        for (x, y, lit) in every_dot(64) {
            display.set_pixel(x, y, lit.into());
        }
        display.flush().unwrap();
        assert_shows(&mut board, 64, 0x80);
    }
}

#[test]
fn the_wrong_chip_or_height_is_not_forgiven() {
    let wanted = |height| Some(Raster::new(height, Some(0x5f), is_set));
    let board = |chip, height, first_column| Board::oled(OledPanel { chip, height, first_column, upside_down: false });
    let mut sh1106 = board(OledChip::Sh1106, 64, 2);
    draw_with_ssd1306(&mut sh1106, DisplaySize128x64, 64, DisplayRotation::Rotate0);
    assert_ne!(sh1106.glass().raster, wanted(64));
    assert!(sh1106.take_violations()[0].contains("no command"));

    let mut low = board(OledChip::Ssd1306, 32, 0);
    draw_with_ssd1306(&mut low, DisplaySize128x64, 64, DisplayRotation::Rotate0);
    assert_ne!(low.glass().raster, wanted(32));
}
