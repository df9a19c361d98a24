//! The options that all pixel displays share: rotation, the grid of text and the table of raw codes.

use super::hd44780::parse_rom;
use crate::base::grid::Size;
use crate::config::error::Cause;
use crate::config::{ConfigError, OptionKey, Options, values};
use crate::hardware::displays::pixel::{PanelSetup, Setup};
use crate::pixels::font::Font;
use crate::pixels::frame::{Resolution, Rotation};
use crate::text::Rom;

/// As on the narrowest LCD, unless the glass is narrower.
const MIN_COLS: usize = 8;

pub(super) const ROTATIONS: [(&str, Rotation); 4] =
    [("0", Rotation::None), ("90", Rotation::Quarter), ("180", Rotation::Half), ("270", Rotation::ThreeQuarters)];

#[derive(Debug, thiserror::Error)]
#[error("this glass holds from {min_cols}x1 to {largest}; up to {doubled} the dots are doubled")]
struct SizeError {
    min_cols: usize,
    largest: Size,
    doubled: Size,
}

pub(super) fn resolve(options: &Options, panel: PanelSetup) -> Result<Setup, ConfigError> {
    let rotation = options.choice(OptionKey::ROTATE, &ROTATIONS)?.unwrap_or_default();
    let resolution = panel.resolution().rotated(rotation);
    // A profile's size is for the profile's way up.
    let is_turned_by_user = options.is_given(OptionKey::ROTATE) && resolution != panel.resolution();
    let size = if options.is_given(OptionKey::SIZE) || !is_turned_by_user {
        options.get_with(OptionKey::SIZE, |text| parse_size(text, resolution))?
    } else {
        None
    };
    let size = size.unwrap_or(Font::Cell6x8.grid(resolution));
    let font = if fits(size, Font::Cell12x16.grid(resolution)) { Font::Cell12x16 } else { Font::Cell6x8 };
    let rom = options.get_with(OptionKey::ROM, parse_rom)?.unwrap_or(Rom::A00);
    Ok(Setup { panel, rotation, font, size, rom })
}

fn parse_size(text: &str, resolution: Resolution) -> Result<Size, Cause> {
    let given = values::size(text)?;
    let (largest, doubled) = (Font::Cell6x8.grid(resolution), Font::Cell12x16.grid(resolution));
    let min_cols = doubled.cols.clamp(2, MIN_COLS);
    if !fits(given.size, largest) || given.size.cols < min_cols || given.size.rows == 0 || !given.kind.is_empty() {
        return Err(SizeError { min_cols, largest, doubled }.into());
    }
    Ok(given.size)
}

fn fits(size: Size, grid: Size) -> bool {
    size.cols <= grid.cols && size.rows <= grid.rows
}
