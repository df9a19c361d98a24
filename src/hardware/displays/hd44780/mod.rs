//! The HD44780 and its relatives.

pub mod chip;
mod controllers;
mod driver;
mod inspection;
mod setup;
pub mod wiring;

pub use self::driver::Driver;
pub use self::setup::Setup;
