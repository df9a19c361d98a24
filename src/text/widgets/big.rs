//! Seven-segment figures two or four rows high, as ordinary text made of block elements.

const TOP: u8 = 1;
const UPPER_RIGHT: u8 = 2;
const LOWER_RIGHT: u8 = 4;
const BOTTOM: u8 = 8;
const LOWER_LEFT: u8 = 16;
const UPPER_LEFT: u8 = 32;
const MIDDLE: u8 = 64;

const DIGITS: [u8; 10] = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f];

/// The columns that the text is taken to have, unless it is told.
const USUAL_WIDTH: usize = 16;

const DEGREE: u8 = TOP | UPPER_LEFT | UPPER_RIGHT | MIDDLE;

#[derive(Clone, Copy)]
enum Sign {
    Figure(u8),
    /// One column wide, in the place of the gap between two figures. These come from the ROM, since four-row figures
    /// take all eight slots.
    Narrow(char),
}

#[derive(Clone, Copy)]
struct Style {
    /// Four-row figures lose their middle cell, and two-row figures the gaps between them.
    condensed: bool,
    small_degree: bool,
}

const WIDE: Style = Style { condensed: false, small_degree: false };
const SMALL_DEGREE: Style = Style { condensed: false, small_degree: true };
const CONDENSED: Style = Style { condensed: true, small_degree: false };
const NARROWEST: Style = Style { condensed: true, small_degree: true };

/// `text` as four rows if `rows` is at least 4, and else as two. Fails with the first character that has no big form.
pub fn big(text: &str, rows: usize) -> Result<Vec<String>, char> {
    let styles: &[Style] = if rows < 4 { &[WIDE] } else { &[WIDE, CONDENSED] };
    Ok(first_that_fits(&signs(text)?, rows, styles, USUAL_WIDTH))
}

/// The same in the widest style that fits `width` columns, or else in the narrowest.
pub fn big_within(text: &str, rows: usize, width: usize) -> Result<Vec<String>, char> {
    Ok(first_that_fits(&signs(text)?, rows, &[WIDE, SMALL_DEGREE, CONDENSED, NARROWEST], width))
}

fn signs(text: &str) -> Result<Vec<Sign>, char> {
    let mut signs = Vec::new();
    for c in text.chars() {
        signs.push(match c {
            '0'..='9' => Sign::Figure(DIGITS[c as usize - '0' as usize]),
            '-' => Sign::Figure(MIDDLE),
            '°' => Sign::Figure(DEGREE),
            'C' => Sign::Figure(TOP | UPPER_LEFT | LOWER_LEFT | BOTTOM),
            'F' => Sign::Figure(TOP | UPPER_LEFT | LOWER_LEFT | MIDDLE),
            // After a figure a space is a blinking colon's dark phase. Anywhere else it pads a number.
            ' ' if !matches!(signs.last(), Some(Sign::Figure(1..))) => Sign::Figure(0),
            ' ' | ':' | '.' | '%' => Sign::Narrow(c),
            _ => return Err(c),
        });
    }
    Ok(signs)
}

fn first_that_fits(signs: &[Sign], rows: usize, styles: &[Style], width: usize) -> Vec<String> {
    let rows = if rows < 4 { 2 } else { 4 };
    let mut lines: Vec<String> = Vec::new();
    for &style in styles {
        lines = (0..rows).map(|row| line(signs, row, rows, style)).collect();
        if lines[0].chars().count() <= width {
            return lines;
        }
    }
    // They will scroll, and only rows of one length do so in step. A trailing space would not count.
    for line in lines.iter_mut().filter(|line| line.ends_with(' ')) {
        line.pop();
        line.push('\u{a0}');
    }
    lines
}

fn line(signs: &[Sign], row: usize, rows: usize, style: Style) -> String {
    let mut line = String::new();
    let mut after_figure = false;
    for &sign in signs {
        let sign = if style.small_degree && matches!(sign, Sign::Figure(DEGREE)) { Sign::Narrow('°') } else { sign };
        match sign {
            Sign::Figure(segments) if rows == 2 && style.condensed => line.extend(slim(segments, row)),
            Sign::Figure(segments) => {
                let [left, middle, right] = if rows == 2 { short(segments, row) } else { tall(segments, row) };
                line.extend(after_figure.then_some(' '));
                line.push(left);
                line.extend((!style.condensed).then_some(middle));
                line.push(right);
            }
            Sign::Narrow(':') if (rows / 2 - 1..=rows / 2).contains(&row) => line.push('·'),
            Sign::Narrow('°') if row == 0 => line.push('°'),
            Sign::Narrow(c @ ('.' | '%')) if row + 1 == rows => line.push(c),
            Sign::Narrow(_) => line.push(' '),
        }
        after_figure = matches!(sign, Sign::Figure(_));
    }
    line
}

/// One row of a two-row figure whose uprights are half blocks, so that it needs no gap beside it.
fn slim(segments: u8, row: usize) -> [char; 3] {
    let [left, bars, right] = short(segments, row);
    [if left == '█' { '▐' } else { ' ' }, bars, if right == '█' { '▌' } else { ' ' }]
}

/// One row of a two-row figure: full blocks for the uprights, quarter blocks for the bars.
fn short(segments: u8, row: usize) -> [char; 3] {
    let lit = |segment| segments & segment != 0;
    let (above, below, left, right) =
        if row == 0 { (TOP, MIDDLE, UPPER_LEFT, UPPER_RIGHT) } else { (0, BOTTOM, LOWER_LEFT, LOWER_RIGHT) };
    let bars = match (lit(above), lit(below)) {
        (true, true) => '⚌',
        (true, false) => '🮂',
        (false, true) => '▂',
        (false, false) => ' ',
    };
    [if lit(left) { '█' } else { bars }, bars, if lit(right) { '█' } else { bars }]
}

/// One row of a four-row figure, in half blocks.
fn tall(segments: u8, row: usize) -> [char; 3] {
    let lit = |segment| segments & segment != 0;
    let (left, right) = if row < 2 { (UPPER_LEFT, UPPER_RIGHT) } else { (LOWER_LEFT, LOWER_RIGHT) };
    let [with_left, bar, with_right] = match row {
        0 if lit(TOP) => ['▛', '▀', '▜'],
        1 if lit(MIDDLE) => ['▙', '▄', '▟'],
        3 if lit(BOTTOM) => ['▙', '▄', '▟'],
        _ => ['▌', ' ', '▐'],
    };
    [if lit(left) { with_left } else { bar }, bar, if lit(right) { with_right } else { bar }]
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::base::grid::DotMatrix;
    use crate::text::{CellSource, Charset, Rom, Text};

    #[test]
    fn a_clock_fits_sixteen_columns() {
        assert_eq!(big("12:34", 2).unwrap(), ["  █ ⚌⚌█·⚌⚌█ █▂█", "  █ █▂▂·▂▂█   █"]);
        assert_eq!(
            big("12:34", 4).unwrap(),
            ["  ▐ ▀▀▜ ▀▀▜ ▌ ▐", "  ▐ ▄▄▟·▄▄▟ ▙▄▟", "  ▐ ▌  ·  ▐   ▐", "  ▐ ▙▄▄ ▄▄▟   ▐"]
        );
    }

    #[test]
    fn seconds_fit_twenty_columns_on_four_rows() {
        assert_eq!(big("12:34:56", 4).unwrap()[1], " ▐ ▄▟·▄▟ ▙▟·▙▄ ▙▄");
    }

    #[test]
    fn blinking_and_padding_move_no_figure() {
        assert_eq!(["12:34", "12 34", " 2:34"].map(|text| big(text, 2).unwrap()[0].chars().count()), [15; 3]);
    }

    #[test]
    fn the_style_narrows_until_the_text_fits() {
        assert_eq!(big_within("21.5°C", 2, 16).unwrap(), ["⚌⚌█   █ █⚌⚌°█🮂🮂", "█▂▂   █.▂▂█ █▂▂"]);
        assert_eq!(big_within("23:59:59", 2, 20).unwrap(), [" ⚌▌ ⚌▌·▐⚌ ▐⚌▌·▐⚌ ▐⚌▌", "▐▂  ▂▌· ▂▌ ▂▌· ▂▌ ▂▌"]);
        assert_eq!(big_within("12:34", 2, 15), big("12:34", 2));
        assert_eq!(big_within("7°F", 2, 9).unwrap(), ["🮂🮂█°█⚌⚌", "  █ █  "]);
        assert_eq!(big_within("21.5°C", 4, 20).unwrap()[0].chars().count(), 19);
    }

    #[test]
    fn rows_that_are_too_long_have_one_length() {
        let charset = Charset::new(Rom::A00, DotMatrix::Dots5x8);
        for (rows, text) in [(2, "121.5°"), (2, "1234-"), (4, "1234567°")] {
            let widths: BTreeSet<usize> =
                big(text, rows).unwrap().iter().map(|row| Text::parse(row, &charset).width()).collect();
            assert_eq!(widths.len(), 1, "{text}");
        }
    }

    #[test]
    fn an_unsupported_character_is_named() {
        assert_eq!(big("12h34", 2), Err('h'));
    }

    #[test]
    fn every_rom_has_slots_enough_for_any_text() {
        for rom in Rom::ALL {
            for (rows, most) in [(2, 4), (4, 8)] {
                let charset = Charset::new(rom, DotMatrix::Dots5x8);
                let text = Text::parse(&big("0123456789:.- °%CF", rows).unwrap().concat(), &charset);
                let mut shapes = BTreeSet::new();
                for cell in text.window(text.width(), 0) {
                    match charset.source(&cell) {
                        CellSource::Drawn { glyph, .. } => _ = shapes.insert(glyph),
                        CellSource::Code(code) => assert_ne!(code, b'?'),
                    }
                }
                assert!(shapes.len() <= most, "{rom:?} needs {} slots for {rows} rows", shapes.len());
            }
        }
    }
}
