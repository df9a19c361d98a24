//! Tells a text that brings the last one up to date from one that is news.

use super::cell_string::{CellString, HEAD};
use crate::text::charset::builtin_font::is_block;

/// Whether the two are equal but for their digits, or of the same length and mostly the same.
pub fn is_update(new: &CellString, old: &CellString) -> bool {
    // Skipping what is equal keeps an append to a long row cheap.
    let shared = old.shared_prefix(new.as_str());
    differ_only_in_figures(&new.as_str()[shared..], &old.as_str()[shared..]) || mostly_same(new, old)
}

/// Of two long texts, only the heads are compared.
fn differ_only_in_figures(new: &str, old: &str) -> bool {
    if new.len().min(old.len()) <= HEAD {
        return without_figures(new.chars()).eq(without_figures(old.chars()));
    }
    let [new, old] = [new, old].map(|text| without_figures(text.chars().take(HEAD)));
    new.zip(old).all(|(new, old)| new == old)
}

/// The text around the numbers. Spaces go too, since a number that grows takes them from its padding, and so does what
/// bars and big figures are made of, so that the rows of those stay in step.
fn without_figures(text: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    text.filter(|&c| !matches!(c, '0'..='9' | '.' | ' ' | '\u{a0}' | '·') && !is_block(c))
}

/// Whether the strings are of one width, and agree in more than half of the cells where either has text.
fn mostly_same(new: &CellString, old: &CellString) -> bool {
    if new.width() != old.width() {
        return false;
    }
    let pairs = (0..new.width().min(HEAD)).map(|index| (new.base(index), old.base(index)));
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
