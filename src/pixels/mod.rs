//! Dots: fonts, the frames of pixel displays and what changes between them, and pictures of any display. Nothing here
//! does I/O.

pub mod changes;
pub mod compose;
pub mod decode;
pub mod fitted;
pub mod font;
pub mod frame;
pub mod render;
