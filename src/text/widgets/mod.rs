//! Big figures, bars and sparklines, as ordinary text made of block elements.

mod big;
mod meter;

pub use big::{big, big_within};
pub use meter::{bar, sparkline};
