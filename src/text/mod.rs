//! From bytes to character codes: decoding, layout, the ROMs, the built-in font and the glyph slots.
//!
//! A [`Decoder`] makes a string, [`Text`] cuts it into [`Cell`]s, a [`Charset`] gives each cell its [`CellSource`], and
//! [`Slots`] finds the codes and glyphs that show them. [`Alphabets`] romanises the rows whose letters would not fit
//! the slots. Nothing here does I/O or reads a clock.
//!
//! Each of `cell`, `charset`, `romanise` and `row` builds only on those before it.

mod cell;
mod charset;
mod decode;
mod glyph_reader;
mod romanise;
mod row;
#[cfg(test)]
mod tests;
mod widgets;

pub use cell::clean::is_blank;
pub use cell::escapes::without_styles;
pub use cell::{Cell, Character};
pub use charset::builtin_font::is_block;
pub use charset::rom::Rom;
pub use charset::slots::Slots;
pub use charset::{CellSource, Charset};
pub use decode::{Decoder, NOT_UTF8, decode};
pub use glyph_reader::{GlyphError, GlyphReader, Shape, picture};
pub use row::alphabets::{Alphabets, SlotBudget};
pub use row::{Patch, RowFormat, Text, Wrapped};
pub use widgets::{bar, big, big_within, sparkline};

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
