//! Drops what takes no cell, normalises the rest and cuts it into graphemes.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};

use super::raw_code;
use crate::base::grid::{DotMatrix, Slot};

/// The zero-width space, which keeps apart two cells that would otherwise read as one grapheme.
pub const SEPARATOR: char = '\u{200b}';
const JOINER: char = '\u{200d}';
const ESCAPE: char = '\x1b';

/// Unicode attaches these to the kana before them, but the ROMs give them a cell of their own.
const HALF_WIDTH_VOICING: [char; 2] = ['\u{ff9e}', '\u{ff9f}'];

/// Code points kept of one grapheme, so that drawing a cell takes bounded time. The longest emoji have ten.
const LONGEST_GRAPHEME: usize = 16;

/// Calls `each` with every grapheme of some [`visible`] text that takes room, tabs included, in NFC.
pub fn graphemes(visible: &str, mut each: impl FnMut(&str)) {
    for run in visible.split(SEPARATOR) {
        let mut start = 0;
        let mut previous_stands_alone = false;
        for (end, c) in run.char_indices() {
            let alone = stands_alone(c);
            if alone && previous_stands_alone {
                normalise(&run[start..end], &mut each);
                start = end;
            }
            previous_stands_alone = alone;
        }
        normalise(&run[start..], &mut each);
    }
}

fn normalise(piece: &str, each: &mut impl FnMut(&str)) {
    let is_one_plain_character = piece.strip_prefix(stands_alone) == Some("");
    if is_one_plain_character {
        return each(piece);
    }
    for grapheme in piece.nfc().collect::<String>().graphemes(true) {
        // A mark with nothing to sit on has no width.
        if !grapheme.starts_with(is_combining_mark) {
            let end = grapheme.char_indices().nth(LONGEST_GRAPHEME).map_or(grapheme.len(), |(end, _)| end);
            each(grapheme[..end].trim_end_matches(JOINER));
        }
    }
}

/// Cuts `text` after at most `length` bytes, and not inside a grapheme of ordinary length.
pub fn split_at_grapheme(text: &str, length: usize) -> (&str, &str) {
    if text.len() <= length {
        return (text, "");
    }
    let char_starts = || (0..=length).rev().filter(|&at| text.is_char_boundary(at));
    let is_boundary = |&at: &usize| GraphemeCursor::new(at, text.len(), true).is_boundary(text, 0) == Ok(true);
    let end = char_starts().take(LONGEST_GRAPHEME).find(is_boundary).or_else(|| char_starts().next());
    text.split_at(end.unwrap_or(0))
}

/// Common characters that are in NFC and never join each other, so that text made of them needs no Unicode table.
fn stands_alone(c: char) -> bool {
    matches!(c,
        ..'\u{300}' | 'Έ'..='џ' | 'א'..='ת' | 'ء'..='ي' | 'ก'..='ฮ' | '‐'..='‧' | '℀'..='℥' | '←'..='⌨'
        | '⌫'..='⟿' | 'ぁ'..='ゖ' | '゛'..='ヿ' | '一'..='鿿' | '가'..='힣' | '\u{e000}'..='\u{e0ff}')
}

/// Appends `grapheme` so that [`graphemes`] finds it again, and returns where it starts.
pub fn append(out: &mut String, grapheme: &str) -> usize {
    let start = out.len();
    let joinable = |c| !stands_alone(c);
    let may_merge = out.ends_with(joinable) || grapheme.starts_with(joinable);
    out.push_str(grapheme);
    if may_merge && !grapheme.starts_with(HALF_WIDTH_VOICING) {
        // Looking no further back keeps this linear. Only in a long run of flags does more text matter.
        let near = out[..start].char_indices().nth_back(LONGEST_GRAPHEME - 1).map_or(0, |(near, _)| near);
        let unsure = near > 0 && out[near..start].chars().all(|c| ('🇦'..='🇿').contains(&c));
        let joint = &out[near..];
        let stays_apart = GraphemeCursor::new(start - near, joint.len(), true).is_boundary(joint, 0) == Ok(true);
        if unsure || !stays_apart {
            out.insert(start, SEPARATOR);
            return start + SEPARATOR.len_utf8();
        }
    }
    start
}

/// Whether `text` has only printable ASCII and tabs, so that each byte is a cell.
pub fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\t'))
}

/// Whether nothing of `line` would show.
pub fn is_blank(line: &str) -> bool {
    let starts_with_text = line.starts_with(char::is_alphanumeric);
    !starts_with_text && visible(line, DotMatrix::default()).chars().all(|c| matches!(c, ' ' | '\t' | SEPARATOR))
}

/// `line` without controls, escape sequences and invisible characters. Bytes that name a slot become raw codes.
pub fn visible(line: &str, font: DotMatrix) -> Cow<'_, str> {
    if is_plain(line) {
        return line.into();
    }
    let mut out = String::with_capacity(line.len());
    let mut chars = line.chars();
    while let Some(c) = chars.next() {
        match c {
            '\0'..='\x08' => {
                let slot = Slot::new(c as usize % Slot::COUNT);
                out.extend(slot.map(|slot| raw_code::to_char(font.code(slot))));
            }
            ESCAPE => chars = after_escape(chars.as_str()).chars(),
            '\t' | SEPARATOR => out.push(c),
            JOINER if out.ends_with(is_pictograph) && chars.as_str().starts_with(is_pictograph) => out.push(c),
            _ if HALF_WIDTH_VOICING.contains(&c) => out.extend([SEPARATOR, c]),
            _ if c.is_control() || is_invisible(c) => {}
            _ => out.push(c),
        }
    }
    out.into()
}

/// `text` without the rest of an escape sequence, by the grammar of ECMA-48. A character that cannot be part of the
/// sequence ends it.
fn after_escape(text: &str) -> &str {
    if let Some(string) = text.strip_prefix([']', 'P', 'X', '^', '_']) {
        // A string, such as a window title. It ends at BEL, at ST, or at the ESC of ST's long form.
        let end = string.trim_start_matches(|c| !matches!(c, '\x07' | '\u{9c}' | ESCAPE));
        return end.strip_prefix(['\x07', '\u{9c}']).unwrap_or(end);
    }
    let (body, inner, last) = match text.strip_prefix('[') {
        Some(body) => (body, ' '..='?', '@'..='~'),
        None => (text, ' '..='/', '0'..='~'),
    };
    let end = body.trim_start_matches(|c| inner.contains(&c));
    end.strip_prefix(|c| last.contains(&c)).unwrap_or(end)
}

fn is_pictograph(c: char) -> bool {
    matches!(c, '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}')
}

/// Soft hyphens, joiners, direction marks, line separators, fillers, variation selectors and tags.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{180b}'..='\u{180f}' | '\u{200c}'..='\u{200f}'
        | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
        | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e0fff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_leaves_graphemes_whole() {
        assert_eq!(split_at_grapheme("ae\u{301}b", 3), ("a", "e\u{301}b"));
        assert_eq!(split_at_grapheme("ae\u{301}b", 4), ("ae\u{301}", "b"));
    }

    #[test]
    fn what_stands_alone_is_left_alone_by_the_unicode_tables() {
        for c in ('\0'..=char::MAX).filter(|&c| stands_alone(c) && !c.is_control()) {
            let text = format!("{c}{c}a{c}가{c}");
            assert_eq!(text.nfc().collect::<String>(), text, "{c:?}");
            assert_eq!(text.graphemes(true).count(), 6, "{c:?}");
            assert!(!is_combining_mark(c), "{c:?}");
        }
    }
}
