//! Spells out the characters that a display has no way to show in one cell: `IV` for `Ⅳ`, `seoul` for `서울`.
//!
//! Unicode's compatibility forms come first. Chinese is read from a table of pinyin, and deunicode gives the other
//! sounds. Its readings of symbols and of historical numerals often say something else (`<` for `⊂`), so those are
//! not used.

use std::cell::OnceCell;
use std::collections::HashMap;

use deunicode::deunicode_char;
use pinyin::ToPinyin;
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

use crate::text::cell::script;
use crate::text::charset::Charset;
use crate::text::charset::lookalikes;

/// The most cells that one character may take, which bounds the memory of a row.
const LONGEST: usize = 12;

/// The stroke that negates a mathematical sign.
const NEGATION: char = '\u{338}';

/// The characters on either side of one.
#[derive(Clone, Copy, Debug)]
pub struct Neighbours {
    pub before: Option<char>,
    pub after: Option<char>,
}

/// Spells the graphemes of one row.
pub struct Speller<'a> {
    charset: &'a Charset,
    row: &'a str,
    is_chinese: OnceCell<bool>,
    known: HashMap<&'a str, Option<String>>,
}

impl<'a> Speller<'a> {
    pub fn new(charset: &'a Charset, row: &'a str) -> Self {
        Self { charset, row, is_chinese: OnceCell::new(), known: HashMap::new() }
    }

    /// Appends the characters that show in place of `grapheme`, one to a cell; nothing if it keeps its own cell.
    pub fn spell(&mut self, grapheme: &'a str, neighbours: Neighbours, out: &mut String) {
        let Some(base) = grapheme.chars().next().filter(|&c| script::may_be_spelt(c)) else { return };
        let opening = lookalikes::separator_before(neighbours.before, base);
        let closing = lookalikes::separator_after(base, neighbours.after);
        if (opening.is_some() || closing.is_some()) && !self.charset.has_shape(grapheme) {
            out.extend(opening);
            out.push_str(&self.unknown(grapheme).unwrap_or_else(|| grapheme.nfkc().collect()));
            out.extend(closing);
            return;
        }
        if !self.known.contains_key(grapheme) {
            self.known.insert(grapheme, self.unknown(grapheme));
        }
        if let Some(Some(spelling)) = self.known.get(grapheme) {
            out.push_str(spelling);
            join_to_neighbours(base, neighbours, out);
        }
    }

    /// The spelling of `grapheme` on its own, if it needs one.
    fn unknown(&self, grapheme: &str) -> Option<String> {
        let base = grapheme.chars().next().filter(|&c| script::may_be_spelt(c))?;
        if self.charset.has_users_shape(grapheme) || self.charset.is_in_pixel_font(base) {
            return None;
        }
        if script::is_han(base) {
            let is_chinese = *self.is_chinese.get_or_init(|| script::is_chinese(self.row));
            return if is_chinese { syllable(base) } else { None };
        }
        if self.charset.can_show(base) {
            return voiced_kana(grapheme);
        }
        let spelling = self.compatibility_form(base).or_else(|| negated(base)).or_else(|| sounds(grapheme))?;
        (1..=LONGEST).contains(&spelling.chars().count()).then_some(spelling)
    }

    fn compatibility_form(&self, c: char) -> Option<String> {
        let form: String = c.nfkc().collect();
        // An accent on its own is, by that form, a space with a mark.
        if form.chars().eq([c]) || form.starts_with(' ') {
            return None;
        }
        let spell = |part: &str| self.unknown(part).unwrap_or_else(|| part.chars().take(1).collect());
        Some(form.graphemes(true).map(spell).collect())
    }
}

/// The commonest reading of a Chinese character, with a capital and without its tone.
fn syllable(c: char) -> Option<String> {
    let mut letters = c.to_pinyin()?.plain().chars();
    Some(letters.next()?.to_uppercase().chain(letters).collect())
}

/// The ROMs have the voicing marks as characters of their own.
fn voiced_kana(grapheme: &str) -> Option<String> {
    let mut parts = grapheme.nfd();
    match (parts.next().filter(|&c| script::is_kana(c))?, parts.next()?) {
        (kana, '\u{3099}') => Some(format!("{kana}゛")),
        (kana, '\u{309a}') => Some(format!("{kana}゜")),
        _ => None,
    }
}

fn negated(c: char) -> Option<String> {
    let mut parts = c.nfd();
    let sign = parts.next()?;
    (parts.next()? == NEGATION).then(|| format!("!{sign}"))
}

/// A letter with its vowel marks, a digit or a sign, in ASCII.
fn sounds(grapheme: &str) -> Option<String> {
    let mut chars = grapheme.chars();
    let base = chars.next()?;
    let mut spelling = sound(base)?;
    if base.is_alphabetic() {
        spelling.extend(chars.filter_map(sound));
        if grapheme.trim_end_matches(is_indic_modifier).ends_with(is_indic_consonant) {
            let nasals = grapheme.chars().rev().take_while(|&c| is_indic_modifier(c)).filter_map(sound);
            let vowel_at = spelling.len() - nasals.map(|sound| sound.len()).sum::<usize>();
            spelling.insert(vowel_at, 'a');
        }
    }
    Some(spelling)
}

fn sound(c: char) -> Option<String> {
    if let Some(sound) = listed_sound(c) {
        return Some(sound.into());
    }
    let sound = deunicode_char(c)?.trim();
    if c.is_numeric() {
        let is_circled = matches!(c, '⓫'..='⓿' | '❶'..='➓' | '〇');
        return (is_circled || is_decimal_digit(c, sound)).then(|| sound.into());
    }
    if !c.is_alphabetic() {
        let is_punctuation_currency_or_line = matches!(c, ..'\u{20d0}' | '─'..='╿' | '\u{3000}'..='\u{303f}');
        return is_punctuation_currency_or_line.then(|| sound.into());
    }
    // deunicode tells similar sounds apart with capitals and signs, which only puzzle a reader.
    let sound = sound.replace(['`', '"'], "'").replace('@', "a");
    let sound = if c.is_uppercase() { sound } else { sound.to_lowercase() };
    // It also has a 3 for what merely looks like one.
    if sound.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    Some(if script::is_kana(c) { hepburn(&sound).into() } else { sound })
}

/// Unicode keeps the ten digits of every script together and in order.
fn is_decimal_digit(c: char, sound: &str) -> bool {
    let Ok(value @ ..=9) = sound.parse::<u32>() else { return false };
    let digit = |place: u32| char::from_u32(u32::from(c) - value + place).and_then(deunicode_char);
    digit(0) == Some("0") && digit(9) == Some("9")
}

/// Where deunicode has nothing, or not what a reader expects.
fn listed_sound(c: char) -> Option<&'static str> {
    Some(match c {
        // Arabic and Persian.
        'ا' | 'أ' | 'ى' | 'ٱ' => "a",
        'إ' => "i",
        'غ' => "gh",
        'ک' => "k",
        'ژ' => "zh",
        'ـ' => "-",
        // Thai.
        'อ' => "o",
        'จ' => "ch",
        'ซ' => "s",
        'ื' => "ue",
        // The Arabic mark that doubles a letter, and the Devanagari dot that alters one.
        '\u{651}' | '\u{93c}' => "",
        '♯' => "#",
        '♭' => "b",
        '≦' | '⩽' => "<=",
        '≧' | '⩾' => ">=",
        '≪' => "<<",
        '≫' => ">>",
        '∓' => "-+",
        '₪' => "NIS",
        '‱' => "o/ooo",
        _ => return None,
    })
}

/// deunicode spells kana as Japanese schools do, and signs abroad do not.
fn hepburn(sound: &str) -> &str {
    match sound {
        "si" => "shi",
        "ti" => "chi",
        "tu" => "tsu",
        "hu" => "fu",
        "zi" | "di" => "ji",
        "du" => "zu",
        _ => sound,
    }
}

/// These carry an `a` unless a mark says otherwise. From Devanagari to Malayalam, the blocks share one plan.
fn is_indic_consonant(c: char) -> bool {
    matches!(c, '\u{900}'..'\u{d80}') && (0x15..=0x39).contains(&(u32::from(c) % 0x80))
}

/// The marks that leave that vowel in place: nasals, breath, and the dot below.
fn is_indic_modifier(c: char) -> bool {
    matches!(c, '\u{900}'..'\u{d80}') && matches!(u32::from(c) % 0x80, 0x01..=0x03 | 0x3c)
}

/// Adjusts the `spelling` of `c` where scripts read two characters as one, or in the other order.
fn join_to_neighbours(c: char, Neighbours { before, after }: Neighbours, spelling: &mut String) {
    let is_leading_vowel = |c| matches!(c, 'เ'..='ไ');
    let is_thai_consonant = |c| matches!(c, 'ก'..='ฮ');
    let is_glide = |c| "ゃゅょャュョ".contains(c);
    let is_romanised_kana = script::is_kana(c) && spelling.is_ascii();
    let sound_of = |c: Option<char>| c.and_then(sound).unwrap_or_default();

    if script::is_han(c) && after.is_some_and(script::is_han) {
        spelling.push(' ');
    } else if is_leading_vowel(c) && after.is_some_and(is_thai_consonant) {
        *spelling = sound_of(after);
    } else if is_thai_consonant(c) && before.is_some_and(is_leading_vowel) {
        spelling.replace_range(..sound_of(Some(c)).len(), &sound_of(before));
    } else if is_romanised_kana && matches!(c, 'っ' | 'ッ') && after.is_some_and(script::is_kana) {
        *spelling = sound_of(after).chars().take(1).collect();
    } else if is_romanised_kana && after.is_some_and(is_glide) && spelling.len() > 1 && spelling.ends_with('i') {
        spelling.pop();
    } else if is_romanised_kana && is_glide(c) && matches!(&*sound_of(before), "shi" | "chi" | "ji") {
        *spelling = spelling.replace('y', "");
    }
}

#[cfg(test)]
mod tests {
    use unicode_normalization::char::is_combining_mark;

    use super::*;
    use crate::base::grid::{DotMatrix, Glyphs};
    use crate::text::{Alphabets, CellSource, Rom, SlotBudget, Text};

    /// What the glass shows for `line` when it has no slot to give.
    fn shown(line: &str, charset: &Charset) -> String {
        let budget = SlotBudget { slots: 0, pinned: &Glyphs::default() };
        let text = Alphabets::default().choose([&Text::parse(line, charset)], charset, 16, budget).remove(0);
        let character = |cell| match charset.source(&cell) {
            CellSource::Code(code) | CellSource::Drawn { stand_in: Some(code), .. } => {
                charset.rom().character(code).unwrap_or('?')
            }
            CellSource::Drawn { .. } => '?',
        };
        text.window(text.width(), 0).into_iter().map(character).collect()
    }

    #[test]
    fn chinese_takes_its_commonest_readings() {
        let charset = Charset::new(Rom::A00, DotMatrix::Dots5x8);
        assert_eq!(shown("广州 离线 绿色 溫度", &charset), "Guang Zhou Li Xian Lü Se Wen Du");
    }

    #[test]
    fn a_number_that_is_spelt_out_does_not_run_into_the_next() {
        let charset = Charset::new(Rom::A00, DotMatrix::Dots5x8);
        let lines = ["㉑3", "①3", "1⅞3", "½3", "10²3", "H₂3", "C₆H₁₂", "㉑ 3"].map(|line| shown(line, &charset));
        assert_eq!(lines, ["21 3", "1 3", "1 7/8 3", "1/2 3", "10^2 3", "H2 3", "C6H12", "21 3"]);
    }

    #[test]
    fn no_stand_in_in_all_of_unicode_drops_part_of_a_value() {
        let plain = |text: &str| text.nfkd().filter(char::is_ascii_alphanumeric).collect::<String>();
        let mut wrong = Vec::new();
        for rom in [Rom::A00, Rom::Cyrillic] {
            let charset = Charset::new(rom, DotMatrix::Dots5x8);
            let decomposes = |c: &char| !c.nfkd().eq([*c]) && !is_combining_mark(*c);
            for c in ('\u{a0}'..=char::MAX).filter(decomposes) {
                let alone = shown(&c.to_string(), &charset);
                let value = plain(&c.to_string());
                let is_lookalike = lookalikes::of(c).any(|lookalike| alone == lookalike.to_string());
                let is_whole = plain(&alone).contains(&value) || alone == "?" || is_lookalike;
                let keeps_negation = !c.nfd().any(|part| part == NEGATION) || alone.starts_with(['!', '?']);
                // A stand-in that is a number of its own must not run into the one before it.
                let is_figure = matches!(c, '０'..='９' | '𝟎'..='𝟿' | '🯰'..='🯹' | '\u{1ccf0}'..='\u{1ccf9}');
                let after_digit = shown(&format!("7{c}"), &charset);
                let stays_apart = is_figure || !after_digit[1..].starts_with(|c: char| c.is_ascii_digit());
                if !(is_whole && keeps_negation && stays_apart) {
                    wrong.push(format!("{c} {after_digit}"));
                }
            }
        }
        assert_eq!(wrong, [""; 0]);
    }

    #[test]
    fn every_character_takes_a_bounded_number_of_cells_and_reads_back() {
        let charset = Charset::new(Rom::A02, DotMatrix::Dots5x8);
        let assigned = ('\u{a0}'..='\u{3ffff}').filter(|&c| deunicode_char(c).is_some());
        for c in assigned {
            let text = Text::parse(&format!("a{c}"), &charset).with_romanised(true);
            assert!(text.width() <= 2 + LONGEST, "{c}");
            assert_eq!(Text::parse(text.as_str(), &charset), text, "{c}");
        }
    }
}
