//! Block elements, computed to fill the cell in either font.

use crate::base::grid::{DotMatrix, Glyph};

/// Blocks against each edge, from one eighth of the cell up.
const LOWER: &str = "▁▂▃▄▅▆▇█";
const UPPER: &str = "▔🮂🮃▀🮄🮅🮆";
const LEFT: &str = "▏▎▍▌▋▊▉";
const RIGHT: &str = "▕🮇🮈▐🮉🮊🮋";

const FULL: u8 = 0b11111;
const LEFT_HALF: u8 = 0b11100;
const RIGHT_HALF: u8 = 0b00111;

pub fn is_block(c: char) -> bool {
    matches!(c, '▀'..='▟' | '🮂'..='🮋' | '⚌')
}

pub fn glyph(c: char, font: DotMatrix) -> Option<Glyph> {
    if !is_block(c) {
        return None;
    }
    let height = font.rows();
    // To the nearest dot. Halves round up, so that opposite blocks mirror each other.
    let share = |eighths: usize, dots: usize| (eighths * dots + 4) / 8;
    let size = |series: &str, dots| series.chars().position(|other| other == c).map(|place| share(place + 1, dots));
    let draw = |dots: &dyn Fn(usize) -> u8| Some(Glyph::new(&(0..height).map(dots).collect::<Vec<_>>()));
    let bands = |top: usize, above: u8, bottom: usize, below: u8| {
        draw(&|row| {
            let upper = if row < top { above } else { 0 };
            let lower = if row + bottom >= height { below } else { 0 };
            upper | lower
        })
    };
    let quadrants = |above, below| bands(share(4, height), above, share(4, height), below);

    if let Some(rows) = size(LOWER, height) {
        return bands(0, 0, rows, FULL);
    }
    if let Some(rows) = size(UPPER, height) {
        return bands(rows, FULL, 0, 0);
    }
    if let Some(columns) = size(LEFT, 5) {
        return draw(&|_| !(FULL >> columns));
    }
    if let Some(columns) = size(RIGHT, 5) {
        return draw(&|_| !(FULL << columns) & FULL);
    }
    match c {
        '▖' => quadrants(0, LEFT_HALF),
        '▗' => quadrants(0, RIGHT_HALF),
        '▘' => quadrants(LEFT_HALF, 0),
        '▝' => quadrants(RIGHT_HALF, 0),
        '▙' => quadrants(LEFT_HALF, FULL),
        '▟' => quadrants(RIGHT_HALF, FULL),
        '▛' => quadrants(FULL, LEFT_HALF),
        '▜' => quadrants(FULL, RIGHT_HALF),
        '▚' => quadrants(LEFT_HALF, RIGHT_HALF),
        '▞' => quadrants(RIGHT_HALF, LEFT_HALF),
        '░' => draw(&|row| [0b10001, 0b00100][row % 2]),
        '▒' => draw(&|row| [0b10101, 0b01010][row % 2]),
        '▓' => draw(&|row| [0b01110, 0b11011][row % 2]),
        // Big figures need a bar at both edges, which Unicode's blocks offer only one eighth thick.
        '⚌' => bands(share(2, height), FULL, share(2, height), FULL),
        _ => None,
    }
}
