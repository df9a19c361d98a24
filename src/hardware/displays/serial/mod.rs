//! Displays on a serial port. They have a processor of their own, so the driver shares out the glyph slots and finds
//! what has changed, and a protocol says that in the maker's commands.

pub mod crystalfontz;
mod driver;
mod letters;
mod line;
mod matrix_orbital;
mod protocol;
mod setup;
mod shadow;

pub use self::driver::Driver;
pub use self::setup::{Dimming, FONT, Maker, Setup};
