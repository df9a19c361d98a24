//! The writing systems, as far as lcdfs treats them differently.

use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

pub fn is_cyrillic(c: char) -> bool {
    matches!(c, '\u{400}'..='\u{481}' | '\u{48a}'..='\u{52f}')
}

pub fn is_greek(c: char) -> bool {
    matches!(c, '\u{386}'..='\u{3ff}' | '\u{1f00}'..='\u{1ffc}') && c.is_alphabetic()
}

/// The letters, and the hyphen and apostrophes that stand within words.
pub fn is_hebrew(c: char) -> bool {
    matches!(c, '\u{5be}' | '\u{5d0}'..='\u{5f4}')
}

/// Reverses each run of Hebrew words that have single spaces between them. Doing so twice changes nothing.
pub fn reverse_hebrew_phrases<T>(cells: &mut [T], base: impl Fn(&T) -> char) {
    let mut start = 0;
    while start < cells.len() {
        let is_letter = |index: usize| cells.get(index).is_some_and(|cell| is_hebrew(base(cell)));
        let is_between_words = |index: usize| index > start && is_letter(index + 1) && base(&cells[index]) == ' ';
        let end = (start..cells.len()).find(|&index| !is_letter(index) && !is_between_words(index));
        let end = end.unwrap_or(cells.len());
        cells[start..end].reverse();
        start = end + 1;
    }
}

/// The alphabets of the built-in font, Latin aside. A row has them all drawn, or all romanised.
pub fn is_drawn_alphabet(c: char) -> bool {
    is_cyrillic(c) || is_greek(c) || is_hebrew(c)
}

/// Whether a shape for `c` could change the cells that it takes. The drawn alphabets are romanised by the row instead.
pub fn may_be_spelt(c: char) -> bool {
    c > 'ſ' && !is_drawn_alphabet(c)
}

pub fn is_kana(c: char) -> bool {
    matches!(c, 'ぁ'..='ゖ' | 'ゝ'..='ゞ' | 'ァ'..='ヺ' | 'ヽ'..='ヾ' | 'ｦ'..='ﾝ')
}

pub fn is_han(c: char) -> bool {
    matches!(c, '\u{3400}'..='\u{4dbf}' | '\u{4e00}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}')
}

/// Whether the Han characters in `text` are Chinese. Kana and the two signs listed occur only in Japanese, and the
/// numerals that the Japanese ROM has prove nothing.
pub fn is_chinese(text: &str) -> bool {
    let is_japanese = |c| is_kana(c) || matches!(c, '円' | '々');
    text.contains(|c| is_han(c) && !matches!(c, '千' | '万')) && !text.contains(is_japanese)
}

/// Large scripts of which the built-in font and the look-alikes have nothing, so that searching those can be skipped.
pub fn is_beyond_the_font(c: char) -> bool {
    matches!(c, '\u{600}'..'\u{1d00}' | '\u{3400}'..'\u{a640}' | '\u{a800}'..'\u{ab30}' | '\u{ab70}'..'\u{e000}'
        | '\u{10000}'..'\u{1cc00}' | '\u{20000}'..)
}

/// A picture, as opposed to the likes of `‼` and `™`, which are emoji too but have a reading.
pub fn is_emoji(c: char) -> bool {
    // Graphemes are cut by Unicode's list of pictographs: only those stay together across a joiner.
    let joins = || format!("☺\u{200d}{c}").graphemes(true).count() == 1;
    let is_flag_or_skin = matches!(c, '🇦'..='🇿' | '🏻'..='🏿');
    let is_pictograph = is_flag_or_skin || (matches!(c, '\u{2000}'..'\u{3300}' | '\u{1f000}'..'\u{20000}') && joins());
    is_pictograph && !c.nfkd().any(|part| part.is_ascii())
}
