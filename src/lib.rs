//! A character LCD as files, through FUSE. This library is only the inside of the `lcdfs` command: other programs
//! use the files.

mod assembly;
mod bus;
mod cli;
mod clients;
mod config;
mod daemon;
mod device;
mod disk;
mod display;
mod emulator;
mod events;
mod fs;
mod fuse;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod grid;
mod hd44780;
mod input;
mod key;
mod output;
mod quota;
mod render;
mod screen;
mod service;
mod simulator;
mod state;
#[cfg(test)]
mod tests;
mod text;
mod units;
mod wait;
mod wiring;

pub use cli::main;

/// Where the daemon mounts and the clients look, unless they are told otherwise.
const DEFAULT_MOUNTPOINT: &str = "/mnt/lcd";
