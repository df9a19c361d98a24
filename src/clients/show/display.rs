//! What a template is rendered for.

use crate::base::grid::{FontList, Size};
use crate::clients::{ClientError, Mount};
use crate::pixels::frame::{PixelGlass, Resolution};

#[derive(Clone, Copy, Debug)]
pub struct Display {
    /// Of a page whose template sets no font.
    pub size: Size,
    /// `None` on a character display.
    pub pixels: Option<PixelGlass>,
}

impl Display {
    /// What templates are tried on while there is no mount.
    pub const USUAL: Self = Self { size: Size { cols: 16, rows: 2 }, pixels: None };

    pub fn of_mount(mount: &Mount) -> Result<Self, ClientError> {
        let mut pixels = None;
        if mount.has_pixels() {
            let has_colour = mount.get("status")?.lines().any(|line| line == "colour: yes");
            pixels =
                parse_resolution(&mount.get("resolution")?).map(|resolution| PixelGlass { resolution, has_colour });
        }
        Ok(Self { size: mount.size(), pixels })
    }

    /// Zero on a character display.
    pub fn width(self) -> usize {
        self.pixels.map_or(0, |glass| glass.resolution.width)
    }

    pub fn height(self) -> usize {
        self.pixels.map_or(0, |glass| glass.resolution.height)
    }

    pub fn has_colour(self) -> bool {
        self.pixels.is_some_and(|glass| glass.has_colour)
    }

    /// `None` unless `text` names fonts, of which at least the first fits the glass.
    pub fn parse_fonts(self, text: &str) -> Option<FontList> {
        text.parse().ok().filter(|fonts: &FontList| fonts.rows_within(self.width(), self.height()).next().is_some())
    }

    /// The columns of the widest row of a page in `fonts`, and its rows.
    pub fn size_in(self, fonts: Option<&FontList>) -> Size {
        let Some(fonts) = fonts else { return self.size };
        let rows = || fonts.rows_within(self.width(), self.height());
        let cols = rows().map(|font| self.width() / font.width()).max().unwrap_or(0);
        Size { cols: cols.min(Size::LARGEST.cols), rows: rows().count() }
    }
}

fn parse_resolution(text: &str) -> Option<Resolution> {
    let (width, height) = text.split_once('x')?;
    Some(Resolution { width: width.parse().ok()?, height: height.parse().ok()? })
}
