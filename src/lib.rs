//! A small display as files, through FUSE. This library is only the inside of the `lcdfs` command: other programs
//! use the files.

mod base;
mod cli;
mod clients;
mod config;
mod daemon;
mod decoder;
mod files;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod hardware;
mod pixels;
mod screen;
mod sim;
#[cfg(test)]
mod tests;
mod text;

pub use cli::main;

/// For this project's own test programs and benchmark. It may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::pixels::{changes, frame};
    pub use crate::sim::emulator;
}

/// Where the daemon mounts and the clients look, unless they are told otherwise.
const DEFAULT_MOUNTPOINT: &str = "/mnt/lcd";
