//! The test card of a pixel display: a border of one dot, its resolution, and labelled colours.

use crate::pixels::font::fixed;
use crate::pixels::frame::{Area, Frame, PixelGlass, Resolution, Rgb565, WHITE};

const COLOURS: [(&str, Rgb565); 3] = [("RED", 0xf800), ("GREEN", 0x07e0), ("BLUE", 0x001f)];
/// A letter's cell, before it is enlarged.
const CELL: Resolution = Resolution { width: 6, height: 8 };
/// The border, and a gap that sets it apart.
const MARGIN: usize = 3;
/// Letters are as large as leaves room for this many columns and rows.
const COLS: usize = 10;
const ROWS: usize = 7;

pub fn card(glass: PixelGlass) -> Frame {
    let Resolution { width, height } = glass.resolution;
    let is_border = |x: usize, y: usize| x == 0 || y == 0 || x == width - 1 || y == height - 1;
    let mut card = Card {
        frame: Frame::from_fn(glass.resolution, |x, y| WHITE * u16::from(is_border(x, y))),
        scale: (width / (COLS * CELL.width)).min(height / (ROWS * CELL.height)).max(1),
        right: width - MARGIN,
        bottom: height - MARGIN,
    };
    let row_height = (CELL.height + 1) * card.scale;
    let top = |row: usize| MARGIN + row * row_height;
    card.write("TOP LEFT", top(0));
    card.write(&glass.resolution.to_string(), top(1));
    if glass.has_colour {
        let left = MARGIN + "GREEN ".len() * CELL.width * card.scale;
        for (row, (name, colour)) in (2..).zip(COLOURS) {
            card.write(name, top(row));
            card.fill(Area { left, top: top(row), right: width, bottom: top(row + 1) - card.scale }, colour);
        }
    } else {
        // Rows that are missing or doubled break it.
        for step in 0..width {
            card.fill_square(MARGIN + step, top(2) + step, 1);
        }
    }
    card.frame
}

struct Card {
    frame: Frame,
    scale: usize,
    /// What is drawn is cut off at these.
    right: usize,
    bottom: usize,
}

impl Card {
    /// A row that would be cut off at the bottom is left out.
    fn write(&mut self, text: &str, top: usize) {
        if top + CELL.height * self.scale > self.bottom {
            return;
        }
        let columns = text.chars().filter_map(fixed::letter).flatten();
        for (x, column) in columns.enumerate() {
            for y in (0..CELL.height).filter(|y| column >> y & 1 != 0) {
                self.fill_square(MARGIN + x * self.scale, top + y * self.scale, self.scale);
            }
        }
    }

    fn fill_square(&mut self, left: usize, top: usize, side: usize) {
        self.fill(Area { left, top, right: left + side, bottom: top + side }, WHITE);
    }

    fn fill(&mut self, area: Area, colour: Rgb565) {
        let area = Area { right: area.right.min(self.right), bottom: area.bottom.min(self.bottom), ..area };
        if area.left < area.right && area.top < area.bottom {
            self.frame.rows_mut(area).for_each(|dots| dots.fill(colour));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pixels::frame::BLACK;

    #[test]
    fn the_border_is_one_dot_wide_on_any_glass() {
        for (width, height) in [(16, 16), (96, 16), (16, 96), (128, 64), (160, 80), (135, 240), (320, 240)] {
            for has_colour in [false, true] {
                let card = card(PixelGlass { resolution: Resolution { width, height }, has_colour });
                for (x, y) in (0..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
                    match x.min(y).min(width - 1 - x).min(height - 1 - y) {
                        0 => assert_eq!(card.dot(x, y), WHITE),
                        1 => assert_eq!(card.dot(x, y), BLACK),
                        _ => {}
                    }
                }
            }
        }
    }

    #[test]
    fn the_colours_come_in_the_order_of_their_names() {
        for (width, height) in [(160, 80), (80, 160), (240, 135), (240, 240)] {
            let card = card(PixelGlass { resolution: Resolution { width, height }, has_colour: true });
            let mut colours: Vec<Rgb565> = (0..height).map(|y| card.dot(width - 4, y)).collect();
            colours.retain(|&colour| colour != BLACK && colour != WHITE);
            colours.dedup();
            assert_eq!(colours, [0xf800, 0x07e0, 0x001f], "{width}x{height}");
        }
    }
}
