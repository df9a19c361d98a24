//! Dots: what a display looks like, as a picture. Nothing here does I/O.

pub mod font;
pub mod render;
