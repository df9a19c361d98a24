//! Where each cell of the glass lives in display data RAM.

use crate::base::grid::{Position, Size};

/// Characters that one controller's DDRAM holds.
pub(super) const DDRAM_SIZE: usize = 80;
const MIN_COLS: usize = 8;
/// The one size that comes in two kinds.
const SPLITTABLE: Size = Size { cols: 16, rows: 1 };

/// Which controller: only glass of more than 80 cells has a lower one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    Upper,
    Lower,
}

/// How the cells of a one-row glass are wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OneRowKind {
    /// The controller drives it as two rows of half the length, as it does most 16x1.
    Split,
    Linear,
}

/// How a controller divides its DDRAM into lines for glass of so many rows. Rows take the lines in turn, and a row
/// for which no line is left continues an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowLayout {
    pub rows: usize,
    pub max_cols: usize,
    /// The address of each line, in the order that the address counter runs through them.
    pub line_starts: &'static [u8],
    pub line_length: usize,
    /// Whether the address counter is known to go on from the end of one line to the start of the next.
    pub wraps: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum GeometryError {
    #[error("the columns come first: {0}")]
    Transposed(Size),
    #[error("a display has {MIN_COLS} to {max_cols} columns and {} rows", alternatives(row_counts))]
    Impossible { max_cols: usize, row_counts: Vec<usize> },
    #[error("with {rows} rows this controller drives {max_cols} columns at most")]
    TooWide { rows: usize, max_cols: usize },
    #[error("only 16x1 comes in two kinds: 16x1 and 16x1-linear")]
    OnlyOneKind,
}

/// Where a cell lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Location {
    pub half: Half,
    /// Counted in the order that the address counter runs through DDRAM.
    pub place: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    size: Size,
    split: bool,
    layout: &'static RowLayout,
}

impl Geometry {
    /// Glass of `size` on a controller that has these `layouts`. With no `kind`, it is the usual one.
    pub fn new(layouts: &'static [RowLayout], size: Size, kind: Option<OneRowKind>) -> Result<Self, GeometryError> {
        let layout_for = |Size { cols, rows }: Size| {
            layouts.iter().find(|layout| layout.rows == rows && (MIN_COLS..=layout.max_cols).contains(&cols))
        };
        let max_cols = layouts.iter().map(|layout| layout.max_cols).max().unwrap_or(MIN_COLS);
        let impossible = || match layouts.iter().find(|layout| layout.rows == size.rows) {
            Some(layout) if layout.max_cols < max_cols && size.cols > layout.max_cols => {
                GeometryError::TooWide { rows: size.rows, max_cols: layout.max_cols }
            }
            _ => GeometryError::Impossible { max_cols, row_counts: layouts.iter().map(|layout| layout.rows).collect() },
        };
        let transposed = Size { cols: size.rows, rows: size.cols };
        if layout_for(transposed).is_some() {
            return Err(GeometryError::Transposed(transposed));
        }
        let layout = layout_for(size).ok_or_else(impossible)?;
        match kind {
            None | Some(OneRowKind::Split) if size == SPLITTABLE => {
                let layout = layout_for(Size { cols: size.cols / 2, rows: 2 }).ok_or_else(impossible)?;
                Ok(Self { size, split: true, layout })
            }
            None => Ok(Self { size, split: false, layout }),
            Some(OneRowKind::Linear) if size.rows == 1 => Ok(Self { size, split: false, layout }),
            Some(_) => Err(GeometryError::OnlyOneKind),
        }
    }

    pub const fn size(self) -> Size {
        self.size
    }

    /// Whether this is the 16x1 that the controller drives as 8x2.
    pub const fn is_split(self) -> bool {
        self.split
    }

    /// The N bit of Function set.
    pub const fn two_lines(self) -> bool {
        self.layout.rows > 1
    }

    /// How many lines the controller divides its DDRAM into.
    pub(super) const fn lines(self) -> usize {
        self.layout.line_starts.len()
    }

    /// Whether the address counter is sure to reach `place` from the one before. No datasheet says where it goes from
    /// the very last.
    pub(super) const fn counts_on_to(self, place: usize) -> bool {
        let RowLayout { line_length, wraps, .. } = *self.layout;
        place < self.lines() * line_length && (wraps || !place.is_multiple_of(line_length))
    }

    pub const fn has_two_controllers(self) -> bool {
        self.size.cells() > DDRAM_SIZE
    }

    pub fn halves(self) -> &'static [Half] {
        if self.has_two_controllers() { &[Half::Upper, Half::Lower] } else { &[Half::Upper] }
    }

    pub(super) fn locate(self, Position { row, col }: Position) -> Location {
        let RowLayout { line_starts, line_length, .. } = *self.layout;
        if self.split {
            let cols = self.size.cols / 2;
            return Location { half: Half::Upper, place: col / cols * line_length + col % cols };
        }
        let line_start = row % line_starts.len() * line_length;
        let rows_before = row / line_starts.len();
        if self.has_two_controllers() {
            let half = if rows_before == 0 { Half::Upper } else { Half::Lower };
            return Location { half, place: line_start + col };
        }
        Location { half: Half::Upper, place: line_start + rows_before * self.size.cols + col }
    }

    /// The DDRAM address of a place that [`Self::locate`] gave.
    pub(super) fn address(self, place: usize) -> u8 {
        let RowLayout { line_starts, line_length, .. } = *self.layout;
        let line = (place / line_length).min(line_starts.len() - 1);
        line_starts[line] + (place - line * line_length) as u8
    }
}

/// Like "1, 2 or 4".
fn alternatives(numbers: &[usize]) -> String {
    let words: Vec<String> = numbers.iter().map(usize::to_string).collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::displays::hd44780::chip::CONTROLLERS;

    fn geometry(cols: usize, rows: usize, kind: Option<OneRowKind>) -> Geometry {
        Geometry::new(CONTROLLERS[0].row_layouts, Size { cols, rows }, kind).unwrap()
    }

    fn address(geometry: Geometry, row: usize, col: usize) -> (Half, u8) {
        let Location { half, place } = geometry.locate(Position { row, col });
        (half, geometry.address(place))
    }

    #[test]
    fn rows_start_where_the_datasheets_say() {
        for (cols, starts) in [
            (12, &[0x00, 0x40][..]),
            (16, &[0x00, 0x40, 0x10, 0x50]),
            (20, &[0x00, 0x40, 0x14, 0x54]),
            (40, &[0x00, 0x40, 0x00, 0x40]),
        ] {
            let glass = geometry(cols, starts.len(), None);
            let found: Vec<u8> = (0..starts.len()).map(|row| address(glass, row, 0).1).collect();
            assert_eq!(found, starts, "{}", glass.size());
        }
        assert_eq!(address(geometry(40, 4, None), 1, 39), (Half::Upper, 0x67));
        assert_eq!(address(geometry(40, 4, None), 2, 0), (Half::Lower, 0x00));
        assert_eq!(address(geometry(16, 1, None), 0, 9).1, 0x41);
        assert_eq!(address(geometry(16, 1, Some(OneRowKind::Linear)), 0, 9).1, 0x09);
    }
}
