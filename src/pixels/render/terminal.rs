//! A picture as lines of coloured text for a terminal.

use std::fmt::Write;

use super::palette::Colour;
use super::shaded::{MARGIN, Shade, ShadedPicture};

/// The bit of a braille pattern for each of its four rows and two columns.
const BRAILLE: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const SGR_FOREGROUND: u8 = 38;
const SGR_BACKGROUND: u8 = 48;

impl ShadedPicture {
    /// Half blocks if they fit in so many columns and lines, else braille. That is cut off on the right and at the
    /// bottom if it does not fit either.
    pub(super) fn terminal(&self, columns: usize, lines: usize) -> Vec<String> {
        let spare_columns = columns.checked_sub(self.width - 2 * MARGIN);
        let half_blocks = spare_columns.map(|spare| self.half_blocks((spare / 2).min(2)));
        let mut text = half_blocks.filter(|text| text.len() <= lines).unwrap_or_else(|| self.braille(columns));
        text.truncate(lines);
        text
    }

    /// One column and half a line for each dot, with `margin` dots of ground on either side.
    fn half_blocks(&self, margin: usize) -> Vec<String> {
        let rows: Vec<_> = self.rows().collect();
        let pairs = rows[MARGIN - 2..rows.len() - MARGIN + 2].chunks_exact(2);
        pairs
            .map(|pair| {
                let columns = MARGIN - margin..self.width - MARGIN + margin;
                coloured_line(columns.map(|x| ('▀', self.colour(pair[0][x]), self.colour(pair[1][x]))))
            })
            .collect()
    }

    /// Each row of cells starts a new line, so that a glyph looks the same on every row.
    fn braille(&self, columns: usize) -> Vec<String> {
        let rows: Vec<_> = self.rows().collect();
        let bands = rows.split(|row| matches!(row[MARGIN], Shade::Ground | Shade::Bezel));
        let needed_columns = (self.width - 2 * MARGIN).div_ceil(2);
        let margin = if columns >= needed_columns + 2 { 2 } else { 0 };
        let ink = self.colour(Shade::Ink);
        let ground = self.colour(Shade::Ground);
        bands
            .flat_map(|band| band.chunks(4))
            .map(|rows| {
                let lefts = (MARGIN - margin..self.width - MARGIN + margin).step_by(2).take(columns);
                coloured_line(lefts.map(|left| (pattern(rows, left), ink, ground)))
            })
            .collect()
    }
}

fn pattern(rows: &[&[Shade]], left: usize) -> char {
    let dots = rows.iter().zip(BRAILLE).flat_map(|(row, bits)| row[left..].iter().zip(bits));
    let bits: u32 = dots.filter(|(shade, _)| **shade == Shade::Ink).map(|(_, bit)| bit).sum();
    char::from_u32(0x2800 + bits).unwrap_or(' ')
}

/// A line from characters with their foreground and background colours, which are sent only when they change.
pub(super) fn coloured_line(cells: impl Iterator<Item = (char, Colour, Colour)>) -> String {
    let mut line = String::new();
    let mut foreground_sent = None;
    let mut background_sent = None;
    for (character, foreground, background) in cells {
        set_colour(&mut line, SGR_FOREGROUND, &mut foreground_sent, foreground);
        set_colour(&mut line, SGR_BACKGROUND, &mut background_sent, background);
        line.push(character);
    }
    line + "\x1b[0m"
}

fn set_colour(line: &mut String, layer: u8, sent: &mut Option<Colour>, colour: Colour) {
    if *sent != Some(colour) {
        let [red, green, blue] = colour;
        _ = write!(line, "\x1b[{layer};2;{red};{green};{blue}m");
        *sent = Some(colour);
    }
}
