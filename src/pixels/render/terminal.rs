//! A picture as lines of coloured text for a terminal.

use std::fmt::Write;

use super::palette::Colour;
use super::picture::{MARGIN, Picture, Shade};

/// The bit of a braille pattern for each of its four rows and two columns.
const BRAILLE: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const SGR_FOREGROUND: u8 = 38;
const SGR_BACKGROUND: u8 = 48;

impl Picture {
    /// Lines for a terminal `columns` wide, each ending with its colours reset: half blocks if they fit, else
    /// braille, clipped on the right if even that does not fit.
    pub fn terminal(&self, columns: usize) -> Vec<String> {
        match columns.checked_sub(self.width - 2 * MARGIN) {
            Some(spare) => self.half_blocks((spare / 2).min(2)),
            None => self.braille(columns),
        }
    }

    /// The same, but in braille also where half blocks would not leave a line of `lines` free.
    pub fn terminal_within(&self, columns: usize, lines: usize) -> Vec<String> {
        let best = self.terminal(columns);
        if best.len() < lines { best } else { self.braille(columns) }
    }

    /// One column and half a line for each dot, with `margin` dots of ground on either side.
    fn half_blocks(&self, margin: usize) -> Vec<String> {
        let rows: Vec<_> = self.rows().collect();
        let pairs = rows[MARGIN - 2..rows.len() - MARGIN + 2].chunks_exact(2);
        pairs
            .map(|pair| {
                let columns = MARGIN - margin..self.width - MARGIN + margin;
                paint(columns.map(|x| ('▀', self.colour(pair[0][x]), self.colour(pair[1][x]))))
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
                paint(lefts.map(|left| (pattern(rows, left), ink, ground)))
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
fn paint(cells: impl Iterator<Item = (char, Colour, Colour)>) -> String {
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
