//! Everything between the files and the emulated glass, without a mount and in time that passes at no cost.

mod adapters;
mod boards;
mod chips;
mod clock;
mod colour;
mod conformance;
mod console;
mod controls;
mod costs;
mod dialogs;
mod faults;
mod files;
mod glyphs;
mod input;
mod keys;
mod layers;
mod limits;
mod model;
mod oled;
mod order;
mod pages;
mod planner;
mod restoring;
mod rig;
mod saving;
mod scrolling;
mod serial;
mod settings;
mod splitting;
mod switches;
mod tap;
mod text;
mod views;
mod waking;
mod writes;

pub use self::rig::{Rig, logged, options};
