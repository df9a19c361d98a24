//! A row without the letters and signs that need slots: Cyrillic, Greek and Hebrew in Latin letters, `1/2` for `½`.

pub(super) mod spelling;

use std::ops::Range;

use deunicode::deunicode_char;
use unicode_normalization::UnicodeNormalization;

use crate::text::cell::script;
use crate::text::charset::lookalikes;

/// One cell of a romanised row.
pub enum Romanised {
    /// The cell of the original row at this index.
    Kept(usize),
    Letter(char),
}

/// Words that grow take the room from the padding after them, so that columns stay in line. In a row that was written
/// by position, whose glass has `fixed_cols`, nothing may move: a word that lacks the room keeps a cell for a letter.
pub fn romanise(chars: &[char], fixed_cols: Option<usize>) -> Vec<Romanised> {
    let is_ukrainian =
        chars.iter().any(|c| matches!(c, 'і' | 'ї' | 'є' | 'ґ' | 'І' | 'Ї' | 'Є' | 'Ґ')) && !chars.contains(&'ы');
    let mut out = Vec::new();
    let mut excess = 0;
    let mut index = 0;
    while index < chars.len() {
        let word = index..index + chars[index..].iter().take_while(|&&c| lookalikes::is_romanised(c)).count();
        if word.is_empty() {
            let is_padding = chars[index] == ' ' && index > 0 && chars[index - 1] == ' ';
            if is_padding && excess > 0 {
                excess -= 1;
            } else {
                out.push(Romanised::Kept(index));
            }
            if chars[index] == '\t' {
                excess = 0;
            }
            index += 1;
            continue;
        }

        let spellings: Vec<String> = word.clone().map(|index| spell(chars, index, is_ukrainian)).collect();
        let growth: usize = spellings.iter().map(|spelling| spelling.len() - 1).sum();
        if fixed_cols.is_none_or(|cols| growth <= spare_after(chars, &word, cols)) {
            excess += growth;
            out.extend(spellings.concat().chars().map(Romanised::Letter));
        } else {
            let letters = word.clone().zip(&spellings).map(|(index, spelling)| in_one_cell(chars[index], spelling));
            out.extend(letters.map(Romanised::Letter));
        }
        index = word.end;
    }
    out
}

/// The blank cells that `word` may grow into.
fn spare_after(chars: &[char], word: &Range<usize>, cols: usize) -> usize {
    match chars[word.end..].iter().position(|&c| c != ' ') {
        Some(spaces) => spaces.saturating_sub(1),
        None => cols.saturating_sub(word.end),
    }
}

/// A letter reads as part of its spelling, but a sign would mislead, and so stays as it is.
fn in_one_cell(c: char, spelling: &str) -> char {
    let letters = spelling.strip_prefix(['y', 'Y']).filter(|rest| !rest.is_empty()).unwrap_or(spelling);
    let first = letters.chars().next().unwrap_or(c);
    match c {
        _ if c.is_uppercase() => first.to_ascii_uppercase(),
        _ if c.is_alphabetic() || spelling.len() == 1 => first,
        _ => c,
    }
}

/// At least one character of ASCII for the one at `index`.
fn spell(chars: &[char], index: usize, is_ukrainian: bool) -> String {
    let c = chars[index];
    let before = index.checked_sub(1).map(|index| chars[index]);
    let after = chars.get(index + 1).copied();
    if let Some(sign) = lookalikes::long_stand_in(c) {
        let (opening, closing) = (lookalikes::separator_before(before, c), lookalikes::separator_after(c, after));
        return opening.into_iter().chain(sign.chars()).chain(closing).collect();
    }
    let is_in_word = |neighbour: Option<char>| neighbour.is_some_and(|c| script::is_greek(c) && !"μΩ".contains(c));
    match c {
        'μ' if !is_in_word(before) && !is_in_word(after) => return "u".into(),
        'Ω' if index > 0 && !is_in_word(before) && !is_in_word(after) => return "Ohm".into(),
        _ => {}
    }

    let small = |c: char| c.to_lowercase().next().unwrap_or(c);
    let (small_before, small_after) = (before.map_or(' ', small), after.map_or(' ', small));
    let listed = match small(c) {
        c if script::is_greek(c) => greek(small_before, c, small_after),
        c if script::is_hebrew(c) => hebrew(small_before, c),
        c => cyrillic(c, small_after, is_ukrainian),
    };
    let sound = listed.map_or_else(|| unlisted(small(c)), String::from);
    let is_in_capitals = after.filter(|c| c.is_alphabetic()).or(before).is_some_and(char::is_uppercase);
    match (c.is_uppercase(), is_in_capitals) {
        (false, _) => sound,
        (true, true) => sound.to_uppercase(),
        (true, false) => sound[..1].to_uppercase() + &sound[1..],
    }
}

fn unlisted(c: char) -> String {
    let sound = deunicode_char(c).unwrap_or("?").replace('@', "a").to_lowercase();
    // deunicode marks the letters of Kazakh and its neighbours with an apostrophe.
    let letters = sound.trim_matches(['\'', '`', ' ']);
    if letters.is_empty() { "'".into() } else { letters.into() }
}

/// Where the spelling of maps and newspapers differs from deunicode's.
fn cyrillic(c: char, after: char, is_ukrainian: bool) -> Option<&'static str> {
    Some(match c {
        'г' if is_ukrainian => "h",
        'и' if is_ukrainian => "y",
        // In Russian it stands only before these, and in Bulgarian it is a vowel.
        'ъ' if !"еёюя".contains(after) => "a",
        'й' => "y",
        'ё' => "yo",
        'ю' => "yu",
        'я' => "ya",
        'є' => "ye",
        'ћ' => "c",
        'џ' => "dz",
        _ => return None,
    })
}

/// Modern Greek, as on road signs. deunicode's is the ancient.
fn greek(before: char, c: char, after: char) -> Option<&'static str> {
    let plain = |c: char| c.nfkd().next().unwrap_or(c);
    let is_voiceless = "θκξπστφχψ".contains(after) || !script::is_greek(after);
    let joins_the_vowel_before = matches!(c, 'υ' | 'ύ');
    Some(match (before, plain(c)) {
        ('ο', 'υ') if joins_the_vowel_before => "u",
        ('α' | 'ε' | 'η', 'υ') if joins_the_vowel_before && is_voiceless => "f",
        ('α' | 'ε' | 'η', 'υ') if joins_the_vowel_before => "v",
        (_, 'γ') if "γξχ".contains(after) => "n",
        (_, 'β') => "v",
        (_, 'η') => "i",
        (_, 'υ') => "y",
        (_, 'φ') => "f",
        (_, 'χ') => "ch",
        _ => return None,
    })
}

/// Hebrew writes few vowels. The letters that usually stand for one are read so.
fn hebrew(before: char, c: char) -> Option<&'static str> {
    let is_first = !script::is_hebrew(before);
    Some(match c {
        'א' | 'ע' => "a",
        'ו' if !is_first => "o",
        'י' if !is_first => "i",
        'ק' => "k",
        'ך' => "kh",
        'ף' => "f",
        _ => return None,
    })
}
