//! Which characters can take each other's place: lookalikes, which look the same in five dots by eight, and stand-ins,
//! which only read the same.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::text::cell::script;

/// Groups of lookalikes, the plainest first, each ending in a semicolon.
const LOOKALIKES: &str = concat!(
    // Typographic variants.
    " \u{a0}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\u{2008}\u{2009}\u{200a}\u{202f}\u{205f}\u{2800}\u{3000};",
    "'‘’‚‛′ʹʻʼ´΄\u{5f3};\"“”„‟″ʺ\u{5f4};-\u{5be}‐‑‒–—―−─━➖;|│┃∣;/⁄∕;\\∖;*∗⁎;:∶;",
    "<‹⟨〈;>›⟩〉;^ˆ;~∼˜〜;+➕;÷➗;!❗❕;?❓❔;°º˚;·･・•∙⋅‧;¯‾;¥￥;£￡₤;¢￠;…⋯;",
    // Letters that Latin, Greek and Cyrillic share.
    "AΑА;BΒВ;CСϹ;EΕЕ;HΗН;IΙІӀ;JЈ;KΚК;MΜМ;NΝ;OΟО;PΡР;SЅ;TΤТ;",
    "XΧХ;YΥҮ;ZΖ;aа;cсϲ;eе;hһ;iі;jј;lℓ;oοо;pр;sѕ;xх;yу;ËЁ;ÈЀ;",
    "ÏΪЇ;ŸΫ;ÐĐ;ëё;èѐ;ïї;óό;ħћ;ΓГ;ΠП∏;ΦФ;Σ∑;Δ∆;μµ;κкĸ;Ø∅⌀;",
    // Icons, and the emoji for them.
    "♥❤❣💓💕💖💗💙💚💛💜🖤🧡;♡🤍;♪🎵;♬♫🎶;🔔🕭🛎;✓✔✅☑🗸;✗✘✕✖❌❎☒;🔒🔐🔏;▶►▸⏵;◀◄◂⏴;",
    "▲▴⏶🔺🔼;▼▾⏷🔻🔽;⏸‖;■⏹◼◾▪⬛;□☐◻◽▫⬜;●⏺⚫⬤🔴🟢🔵🟡🟠;○◯⚪⭕;◆♦🔶🔷;★⭐🌟;⌂🏠🏡;",
    "☺🙂😀😃😊;☹🙁😞;☀🌞☼;☾🌙;☂☔🌧;💧🌢;⏰⌚⏱⏲🕐🕒;⌛⏳;✉📧📩;🔊🔉🔈;⚡🗲;☎📞;→➡➔➜⟶⭢;",
    "←⬅⟵⭠;↑⬆⭡;↓⬇⭣;↵↲⏎↩;↻⟳🔄🔁🔃;",
);

/// The full-width forms of U+FF61 to U+FF9F, which are the ones that the ROMs have.
const FULL_WIDTH_KANA: &str = "。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソタチツテトナニヌネノ\
                               ハヒフヘホマミムメモヤユヨラリルレロワン゛゜";

/// Characters, each above its stand-in. Accented letters and compatibility forms need no entry.
#[rustfmt::skip]
const STAND_INS: &[(&str, &str)] = &[
    ("ÆæÐðØøÞþßđĦħıŁłŊŋŒœŦŧƒẞƏəȷŉĲĳĿŀ",
     "AaDdOoPpβdHhiLlNnOoTtfSEejnIiLl"),
    ("ΓΔΘΛΞΠΣΦΨΩαβγδεζηθικλμνξπρςστυφχψω",
     "GDOLXPSFYOabgdezhoikluvxprsstufxyw"),
    ("БДЖЗИЛУЦЧШЩЪЫЬЭЮЯЂЄЉЊЋЏҐ",
     "BDZZILUCCSS'Y'EUADELNCDG"),
    ("бвгджзилмнптфцчшщъыьэюяђєљњџґ",
     "bvgdzzilmnptfccss'y'euadelndg"),
    ("¡¿¢£¥€₽₹₴₩₺₿¤¦§©®«»¬¯°¶·¸¨×÷†‡≈|{}",
     "!?cLYEPRSWLB*|SCR<>--oP.,\"x/++=!()"),
    ("ヰヱヮヵヶ",
     "イエワカケ"),
    ("→←↑↓▶◀▲▼⇒⇐★●○✗┌┐└┘├┤┬┴┼｡､｢｣ｰ",
     "><^v><^v><**ox+++++++++.,[]-"),
];

/// `c` itself or its plain-width form, then all that look like it.
pub fn of(c: char) -> impl Iterator<Item = char> {
    let c = plain_width(c).unwrap_or(c);
    std::iter::once(c).chain(group_of(c).unwrap_or_default().chars())
}

fn group_of(c: char) -> Option<&'static str> {
    /// Each lookalike with its group, in order. One character that the display lacks is looked up several times.
    static GROUPS: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| {
        LOOKALIKES.split(';').flat_map(|group| group.chars().map(move |lookalike| (lookalike, group))).collect()
    });
    GROUPS.get(&c).copied()
}

/// A simpler character that reads as `c`. Asking again leads on towards ASCII, and always ends.
pub fn stand_in(c: char) -> Option<char> {
    static LISTED: LazyLock<BTreeMap<char, char>> =
        LazyLock::new(|| STAND_INS.iter().flat_map(|(from, to)| from.chars().zip(to.chars())).collect());
    match c {
        'ぁ'..='ゖ' => char::from_u32(u32::from(c) + (u32::from('ァ') - u32::from('ぁ'))),
        _ => of(c).find_map(|lookalike| LISTED.get(&lookalike).copied()).or_else(|| undecorated(c)),
    }
}

/// The letter under an accent, or inside a circled, raised or mathematical form.
fn undecorated(c: char) -> Option<char> {
    let mut parts = c.nfkd();
    let first = parts.next().filter(|&first| first != c && first != ' ')?;
    // A letter can do without its marks, but on a sign they are the stroke that negates it.
    let loses_nothing = parts.all(|part| is_combining_mark(part) && first.is_alphabetic());
    (loses_nothing && long_stand_in(c).is_none()).then_some(first)
}

/// Whether romanising a row replaces `c`.
pub fn is_romanised(c: char) -> bool {
    !c.is_ascii() && (script::is_drawn_alphabet(c) || long_stand_in(c).is_some())
}

/// What a romanised row shows for the signs of the built-in font that no one character can stand in for.
#[rustfmt::skip]
pub fn long_stand_in(c: char) -> Option<&'static str> {
    Some(match c {
        'Æ' => "AE", 'æ' => "ae", 'Œ' => "OE", 'œ' => "oe", 'Ĳ' => "IJ", 'ĳ' => "ij", 'Þ' => "Th", 'þ' => "th",
        'ẞ' => "SS", 'ß' => "ss", '¼' => "1/4", '½' => "1/2", '¾' => "3/4", '™' => "TM", '№' => "No", '‰' => "o/oo",
        '±' => "+-", '≤' => "<=", '≥' => ">=", '≠' => "!=", '…' | '⋯' => "...", '√' => "sqrt", '∞' => "inf",
        // These take a second cell only after a digit.
        '⁰' => "0", '¹' => "1", '²' => "2", '³' => "3", '⁴' => "4", '⁵' => "5", '⁶' => "6", '⁷' => "7", '⁸' => "8",
        '⁹' => "9", '⁺' => "+", '⁻' => "-",
        _ => return None,
    })
}

/// Fractions, numbers in circles or with a full stop, and the hours, days and months of East Asia.
fn is_number_by_itself(c: char) -> bool {
    matches!(c,
        '¼'..='¾' | '⅐'..='⅟' | '↉' | '①'..='⒛' | '⓪'..='⓿' | '❶'..='➓' | '㉑'..='㉟' | '㊱'..='㋋' | '㍘'..='㍰'
        | '㏠'..='㏾' | '🄀'..='🄊')
}

/// What must come before the stand-in of `c` to keep it out of the number before it: `10^4`, `1 1/2`.
pub fn separator_before(before: Option<char>, c: char) -> Option<char> {
    before.filter(|&before| before.is_ascii_digit() || is_number_by_itself(before))?;
    match c {
        '¹' | '²' | '³' | '⁰'..='ⁿ' | 'ˣ' => Some('^'),
        '₀'..='₉' => Some('_'),
        _ => is_number_by_itself(c).then_some(' '),
    }
}

/// What must come after the stand-in of `c` to keep it out of the number after it: `21 3` for `㉑3`.
pub fn separator_after(c: char, after: Option<char>) -> Option<char> {
    after.filter(|after| matches!(after, '0'..='9' | '０'..='９'))?;
    let is_raised_or_lowered = matches!(c, '¹' | '²' | '³' | '⁰' | '⁴'..='⁹' | '₀'..='₉');
    (is_raised_or_lowered || is_number_by_itself(c)).then_some(' ')
}

fn plain_width(c: char) -> Option<char> {
    match c {
        '！'..='～' => char::from_u32(u32::from(c) - (u32::from('！') - u32::from('!'))),
        '、'..='ー' => FULL_WIDTH_KANA.chars().zip('｡'..).find_map(|(full, half)| (full == c).then_some(half)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_is_in_one_group_and_survives_normalising() {
        let all = LOOKALIKES.replace(';', "");
        for c in all.chars() {
            assert_eq!(all.matches(c).count(), 1, "{c}");
            assert_eq!(c.nfc().collect::<Vec<_>>(), [c]);
        }
    }

    #[test]
    fn the_tables_line_up() {
        for (from, to) in STAND_INS {
            assert_eq!(from.chars().count(), to.chars().count(), "{from}");
        }
        let listed: String = STAND_INS.iter().map(|(from, _)| *from).collect();
        assert_eq!(listed.chars().find(|&c| listed.matches(c).count() > 1), None);
        assert_eq!(plain_width('゜'), Some('ﾟ'));
    }

    #[test]
    fn stand_ins_never_go_in_a_circle() {
        for c in ('\0'..'\u{3400}').chain('\u{f900}'..='\u{ffff}') {
            assert_eq!(std::iter::successors(Some(c), |&c| stand_in(c)).nth(5), None, "{c}");
        }
    }
}
