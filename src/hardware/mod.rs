//! The displays, keys and lights, and the buses that they are on.

pub mod bus;
pub mod displays;
pub mod keys;
pub mod light;
