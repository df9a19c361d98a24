//! From bytes to character codes: decoding, layout, the ROMs, the built-in font and the glyph slots.
//!
//! A [`Decoder`] makes a string, [`Text`] cuts it into [`Cell`]s, a [`Face`] gives each cell its [`Look`], and
//! [`Slots`] finds the codes and glyphs that show those looks. Nothing here does I/O or reads a clock.

mod big;
mod cell;
mod clean;
mod decode;
mod face;
mod font;
mod glyph_reader;
mod layout;
mod likeness;
mod meter;
mod rom;
mod row;
mod slots;

pub use big::big;
pub use cell::{Cell, Character};
pub use decode::{Decoder, decode};
pub use face::{Face, Look};
pub use glyph_reader::{GlyphError, GlyphReader, Shape, picture};
pub use meter::{bar, sparkline};
pub use rom::Rom;
pub use row::Text;
pub use slots::Slots;

/// The same cases on every run, and no files left behind.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..Config::default() }
}
