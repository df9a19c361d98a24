//! An LCD or OLED module, down to its pins: the display of `--bus sim`, and the judge that the tests assert against.
//! It is written from the datasheets and shares nothing with the driver, so that one mistake cannot hide another.
//!
//! It does no I/O and reads no clock: every time is a `Duration` since power-on, given by the caller.

mod board;
mod colour;
mod controller;
mod expander;
mod framebuffer;
mod glass;
mod noise;
mod oled;
mod parts;
mod pins;
mod pixel_chip;
mod raster;
mod rom;
mod serial;
#[cfg(test)]
mod tests;
mod violations;

pub use board::Board;
pub use colour::{ColourChip, ColourPanel};
pub use framebuffer::{VideoMemory, VideoMode};
#[cfg(test)]
pub use glass::Cursor;
pub use glass::Glass;
pub use oled::{OledChip, OledPanel};
pub use parts::{Chip, Harness, HostInterface, Panel, RomChart};
pub use pixel_chip::SpiPins;
pub use raster::Raster;
pub use serial::{SerialDisplay, SerialModel};
