//! A server for the protocol of LCDproc 0.5.9, whose clients' screens become pages of the mount.
//!
//! The [`model`] is pure: lines, presses and the time go in, and replies and wanted pages come out. Only [`server`],
//! [`client_socket`] and [`pages`] touch a socket or a file.

mod backlight;
mod canvas;
mod changes;
mod claims;
mod client_socket;
mod commands;
mod draw;
mod encoding;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod ids;
mod limits;
mod lines;
mod menu_options;
mod menus;
mod model;
mod options;
mod pages;
mod reply;
mod screen;
mod server;
#[cfg(test)]
mod tests;
mod time;
mod token;
mod widget;
mod words;

pub use self::options::{Override, ServerOptions};
pub use self::server::{Server, ServerError};
