//! All that a template says of its page at one moment.

use super::display::Display;
use super::settings::Settings;
use super::shapes::{self, Shape};
use crate::pixels::frame::Frame;

/// Each takes a page of the mount, of which a user may have 64.
const MOST_SCREENFULS: usize = 16;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rendering {
    pub rows: Vec<String>,
    /// From the back to the front. There are none on a character display.
    pub shapes: Vec<Shape>,
    pub settings: Settings,
}

impl Rendering {
    pub fn is_blank(&self) -> bool {
        self.shapes.is_empty() && self.rows.iter().all(|row| is_blank(row))
    }

    /// Itself with the rows that fit. If its rows wrap, then also with each further screenful of them.
    pub fn screenfuls(&self, display: Display) -> Vec<Self> {
        let height = display.size_in(self.settings.fonts.as_ref()).rows;
        let filled = self.rows.iter().rposition(|row| !is_blank(row)).map_or(0, |last| last + 1);
        let count = if self.settings.wraps() { filled.div_ceil(height).clamp(1, MOST_SCREENFULS) } else { 1 };
        let screenful = |index: usize| Self {
            rows: self.rows.iter().skip(index * height).take(height).cloned().collect(),
            shapes: self.shapes.clone(),
            settings: self.settings.clone(),
        };
        (0..count).map(screenful).collect()
    }

    /// `None` if it draws nothing.
    pub fn picture(&self, display: Display) -> Option<Frame> {
        let glass = display.pixels.filter(|_| !self.shapes.is_empty())?;
        Some(shapes::paint(&self.shapes, glass))
    }
}

fn is_blank(row: &str) -> bool {
    row.trim_ascii().is_empty()
}
