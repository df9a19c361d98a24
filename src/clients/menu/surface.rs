//! What a menu is drawn on, and the room that a pixel display has for rows in each font.

use super::view::View;
use crate::base::grid::{Font, Size};
use crate::clients::common::{ClientError, Mount};

/// From the largest to the smallest. All but the last have one shape, so they look well together.
const FONTS: [Font; 5] = [Font::Cell24x48, Font::Cell16x32, Font::Cell12x24, Font::Cell8x16, Font::Cell6x8];
/// The commonest character display, whose room is enough for any dialog.
const ENOUGH_ROOM: Size = Size { cols: 16, rows: 2 };
/// On more dots than this, a dialog's rows and gaps could outnumber the rows of a page.
const MOST_DOTS: usize = 2160;

#[derive(Clone, Copy, Debug)]
pub enum Surface {
    Characters(Size),
    Pixels(Glass),
}

impl Surface {
    pub fn of(mount: &Mount) -> Result<Self, ClientError> {
        let resolution = if mount.has_pixels() { mount.get("resolution")? } else { String::new() };
        let (width, height) = resolution.split_once('x').unwrap_or_default();
        Ok(match (width.parse(), height.parse()) {
            (Ok(width), Ok(height)) => Self::with_dots(width, height),
            _ => Self::Characters(mount.size()),
        })
    }

    pub(super) fn with_dots(width: usize, height: usize) -> Self {
        Self::Pixels(Glass { width, height: height.min(MOST_DOTS), keeps_one_font: false })
    }

    /// For a page that goes from screen to screen: its fonts and its text cannot change in one frame.
    pub fn in_one_font(self) -> Self {
        match self {
            Self::Pixels(glass) => Self::Pixels(Glass { keeps_one_font: true, ..glass }),
            Self::Characters(_) => self,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Glass {
    width: usize,
    pub(super) height: usize,
    keeps_one_font: bool,
}

/// A row of a pixel display.
pub(super) struct Line {
    pub font: Font,
    pub text: String,
}

impl Glass {
    /// The largest that leaves enough room.
    pub(super) fn usual_font(self) -> Font {
        let has_room = |&font: &Font| self.cols(font) >= ENOUGH_ROOM.cols && self.size(font).rows >= ENOUGH_ROOM.rows;
        FONTS.into_iter().find(has_room).unwrap_or(Font::Cell6x8)
    }

    /// The next below the usual one, for what would otherwise be cut.
    pub(super) fn small_font(self) -> Font {
        let usual = self.usual_font();
        self.fonts_down_to(Font::Cell6x8).find(|&font| font < usual).unwrap_or(usual)
    }

    /// Those that it may use, from the largest.
    pub(super) fn fonts_down_to(self, smallest: Font) -> impl Iterator<Item = Font> {
        let is_allowed = move |font: Font| !self.keeps_one_font || font == self.usual_font();
        FONTS.into_iter().filter(move |&font| font >= smallest && is_allowed(font))
    }

    pub(super) fn cols(self, font: Font) -> usize {
        (self.width / font.width()).min(Size::LARGEST.cols)
    }

    pub(super) fn size(self, font: Font) -> Size {
        Size { cols: self.cols(font), rows: self.height / font.height() }
    }

    /// Spreads `blocks` down the glass, with blank rows above, between and below them.
    pub(super) fn spread(self, mut blocks: Vec<Vec<Line>>) -> View {
        blocks.retain(|block| !block.is_empty());
        let used: usize = blocks.iter().flatten().map(|line| line.font.height()).sum();
        let step = self.fonts_down_to(Font::Cell6x8).last().map_or(1, Font::height);
        let steps = self.height.saturating_sub(used) / step;
        // Steps that do not divide evenly go between the blocks first, then below, and last above.
        let gaps = blocks.len() + 1;
        let gap_above = |index: usize| steps / gaps + usize::from((1..=steps % gaps).contains(&index));
        let mut lines = Vec::new();
        for (index, block) in blocks.into_iter().enumerate() {
            lines.extend(self.blank_lines(gap_above(index) * step));
            lines.extend(block);
        }
        if lines.is_empty() {
            lines.push(Line { font: self.usual_font(), text: String::new() });
        }
        let (fonts, rows) = lines.into_iter().map(|line| (line.font, line.text)).unzip();
        View { rows, fonts, cursor: None }
    }

    fn blank_lines(self, mut dots: usize) -> Vec<Line> {
        let mut lines = Vec::new();
        let fits = |font: Font, dots: usize| font.height() <= dots && self.cols(font) > 0;
        while let Some(font) = self.fonts_down_to(Font::Cell6x8).find(|&font| fits(font, dots)) {
            lines.push(Line { font, text: String::new() });
            dots -= font.height();
        }
        lines
    }
}
