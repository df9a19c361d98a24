//! The built-in font, for characters that the ROM lacks. Most accented letters are composed from a letter and a mark,
//! block elements are computed, and the rest is drawn in `letters`, `hebrew` and `symbols`.

mod blocks;
mod hebrew;
mod letters;
mod symbols;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

pub use self::blocks::is_block;
use super::lookalikes;
use crate::base::grid::{DotMatrix, Glyph};

/// A line that names some characters, then their eight rows of dots side by side.
type Strip = [&'static str; 9];

/// Columns from one picture in a strip to the next.
const PITCH: usize = 6;

type Dots = [u8; 8];
type Shapes = LazyLock<BTreeMap<char, Dots>>;

static LETTERS: Shapes = LazyLock::new(|| shapes(letters::STRIPS).collect());
/// Those that stay where they are drawn, whatever the ROM's baseline.
static OTHERS: Shapes = LazyLock::new(|| shapes(hebrew::STRIPS).chain(shapes(symbols::STRIPS)).collect());

/// The shape of `c`. With `low`, letters move down a row where they can, to the baseline of the A02 ROM.
pub fn glyph(c: char, font: DotMatrix, low: bool) -> Option<Glyph> {
    if let Some(block) = blocks::glyph(c, font) {
        return Some(block);
    }
    let letter = || LETTERS.get(&c).map(|&dots| on_baseline(dots, low)).or_else(|| compose(c, low));
    OTHERS.get(&c).copied().or_else(letter).map(|dots| Glyph::new(&dots))
}

/// Each character that `strips` name, with its picture.
fn shapes(strips: &[Strip]) -> impl Iterator<Item = (char, Dots)> {
    strips.iter().flat_map(|strip| {
        let names = strip[0].chars().filter(|&name| name != ' ');
        names.enumerate().map(|(place, name)| (name, picture(strip, place)))
    })
}

fn picture(strip: &Strip, place: usize) -> Dots {
    let row =
        |line: &str| line.bytes().skip(place * PITCH).take(5).fold(0, |row, dot| row << 1 | u8::from(dot == b'#'));
    std::array::from_fn(|index| row(strip[index + 1]))
}

/// Moves a letter down a row if the ROM's letters stand `low` and it has no tail.
fn on_baseline(mut dots: Dots, low: bool) -> Dots {
    if low && dots[7] == 0 {
        dots.rotate_right(1);
    }
    dots
}

fn compose(c: char, low: bool) -> Option<Dots> {
    let mut parts = c.nfd();
    let (base, mark, None) = (parts.next()?, parts.next()?, parts.next()) else { return None };
    let letter = |base| lookalikes::of(base).find_map(|lookalike| LETTERS.get(&lookalike).copied());
    if let Some(tail) = mark_below(mark) {
        let mut dots = letter(base).filter(|dots| dots[7] == 0)?;
        dots[7] = tail;
        return Some(dots);
    }
    let mut dots = letter(match base {
        'i' | 'і' => 'ı',
        'j' => 'ȷ',
        _ => base,
    })?;
    dots = if dots[..2] == [0, 0] { on_baseline(dots, low) } else { shorten(dots)? };
    dots[..2].copy_from_slice(&mark_above(mark)?);
    Some(dots)
}

/// Fits a tall letter into the lower six rows. Five would make `Ó` the same as `ó`.
fn shorten(mut dots: Dots) -> Option<Dots> {
    if dots[7] != 0 {
        return None;
    }
    let repeated = (1..7).find(|&row| dots[row] == dots[row - 1]).unwrap_or(1);
    dots.copy_within(..repeated, 1);
    dots.rotate_right(1);
    Some(dots)
}

fn mark_above(mark: char) -> Option<[u8; 2]> {
    Some(match mark {
        '\u{300}' => [0b01000, 0b00100], // grave
        '\u{301}' => [0b00010, 0b00100], // acute
        '\u{302}' => [0b00100, 0b01010], // circumflex
        '\u{303}' => [0b01101, 0b10010], // tilde
        '\u{304}' => [0b01110, 0b00000], // macron
        '\u{306}' => [0b10001, 0b01110], // breve
        '\u{307}' => [0b00100, 0b00000], // dot
        '\u{308}' => [0b01010, 0b00000], // diaeresis
        '\u{30b}' => [0b01001, 0b10010], // double acute
        '\u{30c}' => [0b01010, 0b00100], // caron
        _ => return None,
    })
}

fn mark_below(mark: char) -> Option<u8> {
    match mark {
        '\u{326}' => Some(0b00100), // comma
        '\u{327}' => Some(0b01100), // cedilla
        '\u{328}' => Some(0b00011), // ogonek
        _ => None,
    }
}

#[cfg(test)]
mod tests;
