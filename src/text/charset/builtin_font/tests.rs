use std::collections::BTreeMap;

use super::*;
use crate::text::{CellSource, Charset, Rom, Text};

/// Latin-1 and Latin Extended-A, modern Greek, and the Cyrillic of the Slavic languages.
fn promised() -> impl Iterator<Item = char> {
    let latin = ('!'..='~').chain('¡'..='ſ').filter(|&c| c != '\u{ad}');
    let greek = ('Ά'..='ώ').filter(|c| c.is_alphabetic());
    latin.chain(greek).chain('Ѐ'..='џ').chain("ҐґȘșȚț€₽₹←↑→↓♥♪🔔✓✗🔒🔋▶⏸⏹".chars()).chain('▀'..='▟')
}

fn source(c: char, rom: Rom) -> CellSource {
    let charset = Charset::new(rom, DotMatrix::Dots5x8);
    charset.source(&Text::parse(&c.to_string(), &charset).window(1, 0)[0])
}

fn dots(c: char, font: DotMatrix, low: bool) -> Vec<u8> {
    glyph(c, font, low).unwrap().rows(font).to_vec()
}

#[test]
fn every_strip_has_a_picture_for_each_name() {
    for strip in letters::STRIPS.iter().chain(symbols::STRIPS).chain(hebrew::STRIPS) {
        assert!(strip[0].split_whitespace().all(|name| name.chars().count() == 1), "{}", strip[0]);
        for line in &strip[1..] {
            assert_eq!(line.len() + 1, strip[0].split_whitespace().count() * PITCH, "{}", strip[0]);
        }
    }
}

#[test]
fn no_character_has_two_pictures() {
    let all = || [letters::STRIPS, symbols::STRIPS, hebrew::STRIPS].into_iter().flat_map(shapes);
    assert_eq!(all().collect::<BTreeMap<char, Dots>>().len(), all().count());
}

#[test]
fn no_promised_character_needs_its_stand_in() {
    for rom in Rom::ALL {
        let has = |c| rom.code(c).is_some() || glyph(c, DotMatrix::Dots5x8, false).is_some();
        assert_eq!(promised().filter(|&c| !lookalikes::of(c).any(has)).collect::<String>(), "", "{rom:?}");
    }
}

#[test]
fn every_letter_has_a_stand_in() {
    for rom in Rom::ALL {
        let lacks = |&c: &char| matches!(source(c, rom), CellSource::Drawn { stand_in: None, .. });
        assert_eq!(promised().filter(|c| c.is_alphabetic()).filter(lacks).collect::<String>(), "", "{rom:?}");
    }
}

#[test]
fn distinct_letters_have_distinct_shapes() {
    for low in [false, true] {
        let mut owners = BTreeMap::new();
        let mut clashes = Vec::new();
        for c in promised().filter(|c| c.is_alphabetic()) {
            let Some(shape) = glyph(c, DotMatrix::Dots5x8, low) else { continue };
            let owner = *owners.entry(shape).or_insert(c);
            let skeleton = |c: char| c.nfd().map(|part| lookalikes::of(part).min()).collect::<Vec<_>>();
            if skeleton(owner) != skeleton(c) {
                clashes.push((owner, c));
            }
        }
        assert_eq!(clashes, []);
    }
}

#[test]
fn marks_sit_above_and_below_their_letters() {
    assert_eq!(dots('ó', DotMatrix::Dots5x8, false), [2, 4, 14, 17, 17, 17, 14, 0]);
    assert_eq!(dots('Ó', DotMatrix::Dots5x8, false), [2, 4, 14, 17, 17, 17, 17, 14]);
    assert_eq!(dots('Ď', DotMatrix::Dots5x8, false), [10, 4, 28, 18, 17, 17, 18, 28]);
    assert_eq!(dots('ę', DotMatrix::Dots5x8, false), [0, 0, 14, 17, 31, 16, 14, 3]);
}

#[test]
fn letters_move_down_for_a02_where_they_fit() {
    assert_eq!(dots('ś', DotMatrix::Dots5x8, true), [2, 4, 0, 14, 16, 14, 1, 30]);
    assert_eq!(dots('ж', DotMatrix::Dots5x8, true), [0, 0, 0, 21, 21, 14, 21, 21]);
    assert_eq!(dots('ę', DotMatrix::Dots5x8, true), dots('ę', DotMatrix::Dots5x8, false));
}

#[test]
fn blocks_are_exact_to_the_nearest_dot() {
    let heights =
        |font| "▁▂▃▄▅▆▇█".chars().map(move |c| dots(c, font, true).iter().rev().take_while(|&&row| row == 31).count());
    assert_eq!(heights(DotMatrix::Dots5x8).collect::<Vec<_>>(), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(heights(DotMatrix::Dots5x10).collect::<Vec<_>>(), [1, 3, 4, 6, 7, 8, 10, 11]);
    assert_eq!(dots('▀', DotMatrix::Dots5x8, false), [31, 31, 31, 31, 0, 0, 0, 0]);
    assert_eq!(dots('▙', DotMatrix::Dots5x8, false), [28, 28, 28, 28, 31, 31, 31, 31]);
    for (c, row) in "▏▎▍▌▋▊▉▐▕".chars().zip([16, 16, 24, 28, 28, 30, 30, 7, 1]) {
        assert_eq!(dots(c, DotMatrix::Dots5x10, false), [row; 11], "{c}");
    }
}
