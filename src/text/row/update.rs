//! Tells a text that brings the last one up to date from one that is news.

use super::cell_string::CellString;
use crate::text::charset::builtin_font::is_block;

/// Whether the two are equal but for their digits, or of the same length and mostly the same.
pub fn is_update(new: &CellString, old: &CellString) -> bool {
    without_figures(new.as_str()).eq(without_figures(old.as_str())) || mostly_same(new, old)
}

/// The text around the numbers. Spaces go too, since a number that grows takes them from its padding, and so does what
/// bars and big figures are made of, so that the rows of those stay in step.
fn without_figures(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&c| !matches!(c, '0'..='9' | '.' | ' ' | '\u{a0}' | '·') && !is_block(c))
}

/// Whether the strings are of one width, and agree in more than half of the cells where either has text.
fn mostly_same(new: &CellString, old: &CellString) -> bool {
    if new.width() != old.width() {
        return false;
    }
    let pairs = (0..new.width()).map(|index| (new.base(index), old.base(index)));
    let (mut same, mut different) = (0, 0);
    for (new, old) in pairs {
        if new != old {
            different += 1;
        } else if !new.is_whitespace() {
            same += 1;
        }
    }
    same > different
}
