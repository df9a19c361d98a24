//! The words of a command, and the numbers and text in them.

use std::mem;

use super::encoding::Encoding;
use super::limits;
use super::reply::{Limit, Refusal};

/// Far off any display, and small enough for sums and products of such numbers.
const LARGEST: i64 = 1_000_000_000;

/// Splits at blanks. `"…"` and `{…}` quote, and their end is the end of the word.
pub fn split(line: &[u8], encoding: &Encoding) -> Result<Vec<String>, Refusal> {
    let mut words = Vec::new();
    let mut word = Vec::new();
    let mut closing_quote = None;
    let mut bytes = line.iter().copied();
    while let Some(byte) = bytes.next() {
        match (closing_quote, byte) {
            (_, b'\\') => word.push(unescape(bytes.next().ok_or(Refusal::Unparsable)?)),
            (Some(quote), _) if byte == quote => {
                closing_quote = None;
                words.push(encoding.decode(&mem::take(&mut word)));
            }
            (None, b'"') => closing_quote = Some(b'"'),
            (None, b'{') => closing_quote = Some(b'}'),
            (None, b' ' | b'\t') if word.is_empty() => {}
            (None, b' ' | b'\t') => words.push(encoding.decode(&mem::take(&mut word))),
            _ => word.push(byte),
        }
    }
    if !word.is_empty() {
        words.push(encoding.decode(&word));
    }
    if closing_quote.is_some() || words.len() > limits::WORDS {
        return Err(Refusal::Unparsable);
    }
    Ok(words)
}

fn unescape(byte: u8) -> u8 {
    match byte {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        _ => byte,
    }
}

/// A name that is to be kept.
pub fn id(word: &str) -> Result<String, Refusal> {
    if word.len() > limits::ID { Err(Limit::Id.into()) } else { Ok(word.to_owned()) }
}

/// The number that `word` starts with, or else 0. Clients send `1.9` and `50%`.
pub fn leading_number(word: &str) -> i64 {
    let word = word.trim_start();
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word).chars().map_while(|c| c.to_digit(10));
    let size = digits.fold(0, |size, digit| (size * 10 + i64::from(digit)).min(LARGEST));
    if word.starts_with('-') { -size } else { size }
}

/// The same, but only if `word` starts with a digit.
pub fn unsigned(word: &str) -> Option<i64> {
    word.starts_with(|c: char| c.is_ascii_digit()).then(|| leading_number(word))
}

/// A word that is a number and nothing else, in decimal or after `0x`.
pub fn whole_number(word: &str) -> Option<i64> {
    match word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    }
}

/// An option whose dash may be left out.
pub fn undashed(word: &str) -> &str {
    word.strip_prefix('-').unwrap_or(word)
}
