//! From bytes to character codes: decoding, layout, the ROMs, the built-in font and the glyph slots.
//!
//! A [`Decoder`] makes a string, [`Text`] cuts it into [`Cell`]s, a [`Face`] gives each cell its [`Look`], and
//! [`Slots`] finds the codes and glyphs that show those looks. [`Alphabets`] romanises the rows whose letters would not
//! fit the slots. Nothing here does I/O or reads a clock.

mod alphabets;
mod big;
mod builtin_font;
mod cell;
mod cell_string;
mod clean;
mod decode;
mod direction;
mod draft;
mod face;
mod glyph_reader;
mod layout;
mod lookalikes;
mod meter;
mod raw_code;
mod rom;
mod romanise;
mod row;
mod script;
mod slots;
mod spelling;
#[cfg(test)]
mod tests;
mod update;
mod wrap;

pub use alphabets::{Alphabets, SlotBudget};
pub use big::{big, big_within};
pub use builtin_font::is_block;
pub use cell::{Cell, Character};
pub use decode::{Decoder, decode};
pub use draft::Draft;
pub use face::{Face, Look};
pub use glyph_reader::{GlyphError, GlyphReader, Shape, picture};
pub use meter::{bar, sparkline};
pub use rom::Rom;
pub use row::{Patch, Text, Wrapped};
pub use slots::Slots;

/// `text` with control characters spelt out, so that it stays text in a log, in `status` and on a terminal.
pub fn printable(text: &str) -> String {
    // These reorder or break the line that they are in.
    let moves_text = |c: char| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| if c.is_control() || moves_text(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

/// The same cases on every run, and no files left behind.
#[cfg(test)]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..Config::default() }
}
