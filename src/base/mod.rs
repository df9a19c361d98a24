//! The words and the plumbing that all layers share.

pub mod colour;
pub mod disk;
pub mod events;
pub mod grid;
pub mod key;
pub mod log;
pub mod units;
pub mod verification;
pub mod wait;
pub mod wear;
