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
    let top = |n: usize| rows[..n].iter().map(|(font, _)| font.height()).sum();
    let row = |n: usize| TextRow {
        font: rows[n].0,
        left: 0,
        top: top(n),
        cells: &cells[n],
        sources: &sources[n],
        styles: &[],
    };
    let rows = (0..rows.len()).map(row).collect();
    let picture = Frame::from_fn(resolution, |_, _| RED);
    let layers = Layers { picture: Some(&picture), rows, pinned: &Glyphs::default(), cursor };
    let frame = Compositor::new(resolution, true, Rom::A00).compose(&layers);
    let symbol = |&dot: &u16| match dot {
        WHITE => '#',
        BLACK => '.',
        _ => 'r',
    };
    (0..resolution.height).map(|y| frame.row(y).iter().map(symbol).collect()).collect()
}

#[test]
fn colours_show_only_on_glass_that_has_them() {
    let charset = Charset::graphic(Rom::A00);
    let text = Text::parse("\x1b[91;48;2;0;0;255m▌\x1b[7m▌\x1b[0;91m ", &charset);
    let (cells, styles) = (text.window(3, 0), text.window_styles(3, 0));
    let sources: Vec<CellSource> = cells.iter().map(|cell| charset.source(cell)).collect();
    let resolution = Resolution { width: 18, height: 8 };
    let (blue, green) = (0x001f, 0x07e0);
    let picture = Frame::from_fn(resolution, |_, _| green);
    for (has_colour, wanted) in [(true, [RED, blue, blue, RED, green]), (false, [WHITE, BLACK, BLACK, WHITE, green])] {
        let row = TextRow { font: Font::Cell6x8, left: 0, top: 0, cells: &cells, sources: &sources, styles: &styles };
        let layers = Layers { picture: Some(&picture), rows: vec![row], pinned: &Glyphs::default(), cursor: None };
        let frame = Compositor::new(resolution, has_colour, Rom::A00).compose(&layers);
        assert_eq!([0, 3, 6, 9, 12].map(|x| frame.dot(x, 0)), wanted);
    }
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
