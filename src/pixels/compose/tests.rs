use super::*;
use crate::text::{Charset, Text};

const RED: u16 = 0xf800;

/// `#` is white, `.` black, and `r` the red of the picture.
fn composed(resolution: Resolution, rows: &[(Font, &str)], cursor: Option<(Position, CursorShape)>) -> Vec<String> {
    let charset = Charset::graphic(Rom::A00);
    let cells: Vec<Vec<Cell>> =
        rows.iter().map(|(_, text)| Text::from_codes(text.as_bytes(), &charset).window(text.len(), 0)).collect();
    let sources: Vec<Vec<CellSource>> =
        cells.iter().map(|row| row.iter().map(|cell| charset.source(cell)).collect()).collect();
    let rows = (0..rows.len()).map(|n| TextRow { font: rows[n].0, cells: &cells[n], sources: &sources[n] }).collect();
    let picture = Frame::from_fn(resolution, |_, _| RED);
    let layers = Layers { picture: Some(&picture), rows, pinned: &Glyphs::default(), cursor };
    let frame = Compositor::new(resolution, Rom::A00).compose(&layers);
    let symbol = |&dot: &u16| match dot {
        WHITE => '#',
        BLACK => '.',
        _ => 'r',
    };
    (0..resolution.height).map(|y| frame.row(y).iter().map(symbol).collect()).collect()
}

#[test]
fn rows_are_stacked_in_their_own_fonts_over_the_picture_and_cut_off_at_the_edges() {
    let rows = [(Font::Cell6x8, "L T"), (Font::Cell12x16, "TLL"), (Font::Cell6x8, "L")];
    let cursor = (Position { row: 0, col: 1 }, CursorShape::Underline);
    #[rustfmt::skip]
    assert_eq!(composed(Resolution { width: 20, height: 11 }, &rows, Some(cursor)), [
        "#.....rrrrrr#####.rr",
        "#.....rrrrrr..#...rr",
        "#.....rrrrrr..#...rr",
        "#.....rrrrrr..#...rr",
        "#.....rrrrrr..#...rr",
        "#.....rrrrrr..#...rr",
        "#####.rrrrrr..#...rr",
        "......#####r......rr",
        "##########..##......",
        "##########..##......",
        "....##......##......",
    ]);
}
