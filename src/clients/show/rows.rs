//! From what a template has printed to the rows of its page.

use std::collections::BTreeSet;

use crate::clients::common::keep_cursor_still;

/// What a value that is not to be had shows as.
pub const MISSING: &str = "--";

/// Unicode keeps these for a program's own use. Unlike a tab and a line feed, the first two survive `{%-` and add no
/// line to the template.
pub const TAB: &str = "\u{fdd0}";
pub const NEW_ROW: &str = "\u{fdd1}";
const FIGURE_EDGE: char = '\u{fdd2}';
const FIGURE_ROW: &str = "\u{fdd3}";

/// No display has more rows, and the daemon shows no more of one.
const MOST_ROWS: usize = 255;
const MOST_BYTES_IN_A_ROW: usize = 2 << 10;

/// `big_figures` are the texts of several rows that `big` has given.
pub fn from_output(output: &str, big_figures: &BTreeSet<String>) -> Vec<String> {
    let mut output = output.replace(FIGURE_EDGE, "");
    // One figure can be part of another only if it is shorter.
    let mut figures: Vec<&String> = big_figures.iter().filter(|figure| !figure.trim().is_empty()).collect();
    figures.sort_by_key(|figure| std::cmp::Reverse(figure.len()));
    for figure in figures {
        output = output.replace(figure, &format!("{FIGURE_EDGE}{}{FIGURE_EDGE}", figure.replace('\n', FIGURE_ROW)));
    }
    let output = output.replace(TAB, "\t").replace(NEW_ROW, "\n");
    output.lines().flat_map(unfold).take(MOST_ROWS).map(|row| keep_cursor_still(&shorten(row))).collect()
}

/// The rows of one line, which has several if it has big figures. Its tabs count for all of them. Text before the first
/// figure goes in the top row, and other text in the bottom row.
fn unfold(line: &str) -> Vec<String> {
    let parts: Vec<&str> = line.split(FIGURE_EDGE).collect();
    let figures = parts.iter().skip(1).step_by(2);
    let Some(height) = figures.map(|figure| figure.split(FIGURE_ROW).count()).max() else { return vec![line.into()] };
    // A space at the end of a tab's part would not count, and the rows would not line up.
    let space = if line.contains('\t') { "\u{a0}" } else { " " };
    let blank = |text: &str| text.chars().map(|c| if c == '\t' { "\t" } else { space }).collect::<String>();
    let part_in_row = |row: usize, index: usize, part: &str| {
        let is_figure = index % 2 == 1;
        if is_figure {
            let lines: Vec<&str> = part.split(FIGURE_ROW).collect();
            return lines.get(row).map_or_else(|| blank(lines[0]), |line| line.replace(' ', space));
        }
        let row_of_text = if index == 0 { 0 } else { height - 1 };
        if row == row_of_text { part.replace(' ', space) } else { blank(part) }
    };
    let row = |row| parts.iter().enumerate().map(|(index, part)| part_in_row(row, index, part)).collect();
    (0..height).map(row).collect()
}

fn shorten(mut row: String) -> String {
    let mut length = MOST_BYTES_IN_A_ROW.min(row.len());
    while !row.is_char_boundary(length) {
        length -= 1;
    }
    row.truncate(length);
    row
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_row_can_move_the_cursor_but_it_keeps_its_colours() {
        let rows = from_output("a\x1b[1;1Hb\x1b[2J\x1b\x1b[3;3f[H\x1b[31mc", &BTreeSet::new());
        assert_eq!(rows, ["a\x1b[Kb\x1b[K\x1b\x1b[K[H\x1b[31mc"]);
    }
}
