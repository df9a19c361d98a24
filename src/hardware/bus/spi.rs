//! SPI devices. Nothing answers on SPI, so what is taken for a display could be a flash, and must not be unlocked.
//!
//! Commands that need no Write Enable can still occur by chance: deep power-down (b9), reset (66, 99) and a volatile
//! status write (50, then 01). A power cycle undoes them. AT45 DataFlash has no Write Enable, and is not protected.

use std::time::Duration;

use super::Result;

/// To a serial flash, a chip-select frame of this byte is Write Enable, without which it neither erases nor programs.
pub const FLASH_WRITE_ENABLE: u8 = 0x06;

/// Data is taken at the clock's rising edge in both. As a number, it is the mode's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpiMode {
    /// The clock rests low.
    Zero = 0,
    /// The clock rests high.
    Three = 3,
}

pub trait Spi: Send {
    /// Sends `bytes`, at most [`max_spi_frame`], as one chip-select frame with at least `gap` of silence after each.
    /// They must not start with [`FLASH_WRITE_ENABLE`].
    fn write(&mut self, bytes: &[u8], gap: Duration) -> Result<()>;

    /// Sends any number of bytes without gaps, in as few frames as the device takes. A picture can start with any
    /// byte, so only a lone [`FLASH_WRITE_ENABLE`] is refused.
    fn write_stream(&mut self, bytes: &[u8]) -> Result<()>;
}

/// The most bytes in one SPI frame. spidev's buffer has 4096 bytes, and a byte with a `gap` after it is a transfer of
/// its own, which takes a multiple of the DMA alignment: 128 on arm64.
pub fn max_spi_frame(gap: Duration) -> usize {
    if gap.is_zero() { 4096 } else { 32 }
}
