//! What the fonts cover, and how their shapes sit in the cell.

use std::collections::BTreeSet;

use super::*;

/// Those that have all their letters here.
fn own_fonts() -> impl Iterator<Item = Font> {
    Font::ALL.into_iter().filter(|font| !font.has_lcd_shapes())
}

fn assert_distinct_and_drawn(font: Font, characters: &str, is_wide: bool) {
    let mut seen = BTreeSet::new();
    for c in characters.chars() {
        let bitmap = shape(font, c, is_wide).unwrap_or_else(|| panic!("{font} lacks {c}"));
        assert_eq!((bitmap.width(), bitmap.rows().len()), (font.width() << usize::from(is_wide), font.height()));
        assert!(bitmap.rows().iter().any(|&row| row != 0), "{c} is blank in {font}");
        assert!(seen.insert(bitmap.rows().to_vec()), "{c} looks like another character in {font}");
    }
}

#[test]
fn every_font_has_kana_ideographs_and_hangul() {
    for font in Font::ALL {
        assert_distinct_and_drawn(font, "夜に駆けるカ广州离线離서울💾", true);
    }
}

#[test]
fn the_larger_fonts_have_the_alphabets_and_the_signs() {
    for font in own_fonts() {
        assert_distinct_and_drawn(font, "0Oag?řệßЖїΩάשא°€🌡🖥⚠✔⏸☀", false);
        assert_distinct_and_drawn(font, "💾📶🔊🔋😀", true);
    }
}

#[test]
fn digits_are_drawn_at_their_size_and_not_enlarged() {
    for font in own_fonts() {
        for digit in "0235689".chars() {
            let bitmap = shape(font, digit, false).unwrap();
            assert!(bitmap.rows().chunks(2).any(|pair| pair[0] != pair[1]), "{digit} in {font} has double rows");
        }
    }
}

#[test]
fn blocks_and_box_lines_reach_the_edges_of_the_cell() {
    for font in own_fonts() {
        let full_row = (1 << font.width()) - 1;
        let rows = |c| shape(font, c, false).unwrap().rows().to_vec();
        assert!(rows('█').iter().all(|&row| row == full_row), "{font}");
        for cross in "┼╋╬╪╫".chars() {
            let rows = rows(cross);
            assert!(rows[0] != 0 && rows[font.height() - 1] != 0, "{cross} in {font}");
            assert!(rows.iter().any(|row| row & 1 != 0 && row >> (font.width() - 1) != 0), "{cross} in {font}");
        }
        let bar: Vec<u32> = "▏▎▍▌▋▊▉█".chars().map(|c| rows(c)[0].count_ones()).collect();
        assert!(bar.is_sorted_by(|a, b| a < b), "{font}: {bar:?}");
        assert!(('─'..='▟').all(|c| shape(font, c, false).is_some()), "{font}");
    }
}

#[test]
fn what_cannot_be_drawn_cell_by_cell_has_no_shape() {
    for c in ['م', 'क', 'ก', '\u{e041}', '\u{7}', '\u{2fffd}', char::MAX] {
        assert_eq!(shape("8x16".parse().unwrap(), c, false), None, "{c:?}");
    }
}

#[test]
fn half_as_large_again_makes_even_lines_and_keeps_the_gaps() {
    let stripes = Bitmap::from_fn(8, 1, |x, _| [0, 2, 5].contains(&x));
    assert_eq!(stripes.stretched(12, 1).rows(), [0b0001_1001_1011]);
}
