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

fn every_dot(width: usize, height: usize) -> impl Iterator<Item = (u32, u32, bool)> {
    (0..height).flat_map(move |y| (0..width).map(move |x| (x as u32, y as u32, is_set(x, y))))
}

fn panel(chip: OledChip, width: usize, height: usize, first_column: usize) -> OledPanel {
    OledPanel { chip, width, height, first_column, quarter_turns: 0 }
}

/// Returns the board, and the dots that it was meant to show.
fn draw_with_ssd1306(panel: OledPanel, size: impl DisplaySize) -> (Board, Option<Raster>) {
    use DisplayRotation::{Rotate0, Rotate90, Rotate180, Rotate270};
    let mut board = Board::oled(panel);
    let interface = I2CDisplayInterface::new(Bus(&mut board));
    let rotation = [Rotate0, Rotate90, Rotate180, Rotate270][panel.quarter_turns];
    let mut display = Ssd1306::new(interface, size, rotation).into_buffered_graphics_mode();
    display.init().unwrap();
    let (width, height) = display.dimensions();
    for (x, y, lit) in every_dot(width.into(), height.into()) {
        display.set_pixel(x, y, lit);
    }
    display.flush().unwrap();
    // It sends a change through a window of columns and pages.
    for lit in [!is_set(13, 11), is_set(13, 11)] {
        display.set_pixel(13, 11, lit);
        display.flush().unwrap();
    }
    (board, Some(Raster::new(width.into(), height.into(), Some(0x5f), is_set)))
}

#[test]
fn the_ssd1306_crate_draws_on_every_size_of_glass_at_every_rotation() {
    for quarter_turns in 0..4 {
        let glass =
            |width, height, first| OledPanel { quarter_turns, ..panel(OledChip::Ssd1306, width, height, first) };
        for (mut board, wanted) in [
            draw_with_ssd1306(glass(128, 64, 0), DisplaySize128x64),
            draw_with_ssd1306(glass(128, 32, 0), DisplaySize128x32),
            draw_with_ssd1306(glass(96, 16, 0), DisplaySize96x16),
            draw_with_ssd1306(glass(72, 40, 28), DisplaySize72x40),
            draw_with_ssd1306(glass(64, 48, 32), DisplaySize64x48),
            draw_with_ssd1306(glass(64, 32, 32), ssd1306::size::DisplaySize64x32),
        ] {
            assert_eq!(board.take_violations(), [""; 0]);
            assert!(board.glass().raster == wanted, "{quarter_turns} turns:\n{}", board.glass().plain());
        }
    }
}

#[test]
fn the_sh1106_crate_draws_either_way_up() {
    use sh1106::prelude::{DisplayRotation, GraphicsMode};
    for (rotation, quarter_turns) in [(DisplayRotation::Rotate0, 0), (DisplayRotation::Rotate180, 2)] {
        let mut board = Board::oled(OledPanel { quarter_turns, ..panel(OledChip::Sh1106, 128, 64, 2) });
        let mut display: GraphicsMode<_> =
            sh1106::Builder::new().with_rotation(rotation).connect_i2c(Bus(&mut board)).into();
        display.init().unwrap();
        for (x, y, lit) in every_dot(128, 64) {
            display.set_pixel(x, y, lit.into());
        }
        display.flush().unwrap();
        assert_eq!(board.take_violations(), [""; 0]);
        assert_eq!(board.glass().raster, Some(Raster::new(128, 64, Some(0x80), is_set)));
    }
}

#[test]
fn the_wrong_chip_or_height_is_not_forgiven() {
    let (mut sh1106, wanted) = draw_with_ssd1306(panel(OledChip::Sh1106, 128, 64, 2), DisplaySize128x64);
    assert_ne!(sh1106.glass().raster, wanted);
    assert!(sh1106.take_violations()[0].contains("no command"));

    let (low, _) = draw_with_ssd1306(panel(OledChip::Ssd1306, 128, 32, 0), DisplaySize128x64);
    assert_ne!(low.glass().raster, Some(Raster::new(128, 32, Some(0x5f), is_set)));
}
