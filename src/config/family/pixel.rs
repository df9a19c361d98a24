//! The options that all pixel displays share: rotation, the fonts and their grid, and the table of raw codes.

use super::hd44780::parse_rom;
use crate::base::grid::{Font, FontList, Size};
use crate::config::error::Cause;
use crate::config::{ConfigError, OptionKey, Options, values};
use crate::hardware::displays::pixel::{PanelSetup, Setup};
use crate::pixels::frame::{Resolution, Rotation};
use crate::screen::Grid;
use crate::text::Rom;

/// As on the narrowest LCD, unless the glass is narrower.
const MIN_COLS: usize = 8;
/// As on the commonest large LCD, which most templates and clients are written for.
const COLOUR_COLS: usize = 20;

pub(super) const ROTATIONS: [(&str, Rotation); 4] =
    [("0", Rotation::None), ("90", Rotation::Quarter), ("180", Rotation::Half), ("270", Rotation::ThreeQuarters)];

#[derive(Debug, thiserror::Error)]
#[error("this glass holds from {min_cols}x1 to {largest}; up to {doubled} the dots are doubled")]
struct SizeError {
    min_cols: usize,
    largest: Size,
    doubled: Size,
}

#[derive(Debug, thiserror::Error)]
#[error("begin with a font that fits this glass of {0} dots")]
struct FontTooLarge(Resolution);

pub(super) fn resolve(options: &Options, panel: PanelSetup) -> Result<Setup, ConfigError> {
    let rotation = options.choice(OptionKey::ROTATE, &ROTATIONS)?.unwrap_or_default();
    let resolution = panel.resolution().rotated(rotation);
    let fonts: Option<FontList> = options.get(OptionKey::FONT)?;
    // A profile's size is for the profile's way up, and for its font.
    let is_turned_by_user = options.is_given(OptionKey::ROTATE) && resolution != panel.resolution();
    let is_laid_out_by_user = is_turned_by_user || options.is_given(OptionKey::FONT);
    let size = if options.is_given(OptionKey::SIZE) || !is_laid_out_by_user {
        options.get_with(OptionKey::SIZE, |text| parse_size(text, resolution))?
    } else {
        None
    };
    let fonts = fonts.unwrap_or_else(|| usual_font(size, resolution, panel.has_colour()).into());
    let grid = Grid::stacked(&fonts, resolution, size.unwrap_or(Size::LARGEST));
    let size = grid.ok_or_else(|| options.refuse(OptionKey::FONT, FontTooLarge(resolution)))?.size();
    let rom = options.get_with(OptionKey::ROM, parse_rom)?.unwrap_or(Rom::A00);
    Ok(Setup { panel, rotation, fonts, size, rom })
}

/// The font for `size`, or for glass that has been given none.
fn usual_font(size: Option<Size>, resolution: Resolution, has_colour: bool) -> Font {
    let (fonts, wanted) = match (size, has_colour) {
        (None, false) => return Font::Cell6x8,
        (Some(size), false) => (&[Font::Cell12x16][..], size),
        (size, true) => (&Font::ALL[..], size.unwrap_or(Size { cols: COLOUR_COLS, rows: 1 })),
    };
    fonts.iter().copied().rfind(|&font| fits(wanted, room(font, resolution))).unwrap_or(Font::Cell6x8)
}

fn room(font: Font, resolution: Resolution) -> Size {
    Grid::filled(font, resolution).map_or(Size { cols: 0, rows: 0 }, |grid| grid.size())
}

fn parse_size(text: &str, resolution: Resolution) -> Result<Size, Cause> {
    let given = values::size(text)?;
    let (largest, doubled) = (room(Font::Cell6x8, resolution), room(Font::Cell12x16, resolution));
    let min_cols = doubled.cols.clamp(2, MIN_COLS);
    if !fits(given.size, largest) || given.size.cols < min_cols || given.size.rows == 0 || !given.kind.is_empty() {
        return Err(SizeError { min_cols, largest, doubled }.into());
    }
    Ok(given.size)
}

fn fits(size: Size, grid: Size) -> bool {
    size.cols <= grid.cols && size.rows <= grid.rows
}
