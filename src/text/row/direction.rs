//! Puts the cells of a row with Hebrew in it into the order in which they stand on the glass.

use std::ops::Range;

use unicode_bidi::ParagraphBidiInfo;

use super::cell_string::CellString;
use crate::text::cell::script::{is_hebrew, reverse_hebrew_phrases};

/// Brackets, each beside its mirror image.
const MIRRORED: [[char; 2]; 5] = [['(', ')'], ['[', ']'], ['{', '}'], ['<', '>'], ['«', '»']];

pub fn has_hebrew(text: &str) -> bool {
    // In UTF-8 all its letters begin with this byte, which is far quicker to search for.
    text.as_bytes().contains(&0xd7) && text.contains(is_hebrew)
}

/// Each part between tabs is a paragraph of Unicode's bidirectional algorithm. Spaces at its ends stay where they are.
pub fn reordered(row: &CellString) -> CellString {
    let mut out = CellString::default();
    let mut directions = Vec::new();
    for part in row.parts() {
        let indent = part.trimmed.clone().take_while(|&index| row.is_space(index)).count();
        let paragraph = part.trimmed.start + indent..part.trimmed.end;
        copy(row, out.len()..paragraph.start, &mut out);
        directions.push(push_paragraph(row, paragraph, &mut out));
    }
    copy(row, out.len()..row.len(), &mut out);
    out.finish().with_directions(&directions)
}

/// The order for a row that was written by position, where every phrase must keep its columns.
pub fn with_phrases_reversed(row: &CellString) -> CellString {
    let mut order: Vec<usize> = (0..row.len()).collect();
    reverse_hebrew_phrases(&mut order, |&index| row.base(index));
    let mut out = CellString::default();
    for index in order {
        out.push_whole(row, index);
    }
    out.finish()
}

fn copy(row: &CellString, cells: Range<usize>, out: &mut CellString) {
    for index in cells {
        out.push_whole(row, index);
    }
}

/// Returns whether the paragraph reads from right to left.
fn push_paragraph(row: &CellString, cells: Range<usize>, out: &mut CellString) -> bool {
    if cells.is_empty() {
        return false;
    }
    let characters: Vec<usize> = cells.filter(|&index| !row.is_right_half(index)).collect();
    let text: String = characters.iter().map(|&index| row.base(index)).collect();
    let paragraph = ParagraphBidiInfo::new(&text, None);
    let levels = paragraph.reordered_levels_per_char(0..text.len());
    for offset in ParagraphBidiInfo::reorder_visual(&levels) {
        let index = characters[offset];
        match mirror_image(row.base(index)).filter(|_| levels[offset].is_rtl()) {
            Some(image) => out.push_in_style(image, row.style(index)),
            None => out.push_whole(row, index),
        }
    }
    paragraph.paragraph_level.is_rtl()
}

fn mirror_image(c: char) -> Option<char> {
    let [left, right] = MIRRORED.into_iter().find(|pair| pair.contains(&c))?;
    Some(if c == left { right } else { left })
}
