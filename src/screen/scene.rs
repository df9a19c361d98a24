//! What the glass is to show at one moment. It is all that a display's driver knows of the screen.

use std::sync::Arc;

use super::grid::Grid;
use super::light::Light;
use super::value::Percent;
use crate::base::grid::{CursorStyle, Glyphs, Position, Style};
use crate::pixels::fitted::FittedPicture;
use crate::text::{Cell, CellSource};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scene {
    /// The cells are drawn over it.
    pub picture: Option<Arc<FittedPicture>>,
    pub grid: Grid,
    /// Row by row, each as wide as it is in the grid.
    pub cells: Vec<Cell>,
    pub sources: Vec<CellSource>,
    /// One for each cell, or none if all are plain.
    pub styles: Vec<Style>,
    pub pinned: Glyphs,
    pub cursor: Position,
    pub cursor_style: CursorStyle,
    pub on: bool,
    pub contrast: Option<Percent>,
    pub light: Option<Light>,
    /// The light when it neither flashes nor has timed out, for a display that saves each level.
    pub steady_light: Option<Light>,
    /// How often a user has asked for the display to be initialised again.
    pub resets: u64,
}
