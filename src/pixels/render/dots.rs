//! Which dots of a display are driven.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dots {
    pub(super) width: usize,
    pub(super) height: usize,
    /// Where the glass is divided into cells, with a gap of one dot between them.
    pub(super) cell: CellSize,
    /// Row by row.
    driven: Vec<bool>,
}

/// In dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellSize {
    pub width: usize,
    pub height: usize,
}

impl Dots {
    /// A graphic display, which has no gaps. No dot is driven. Each side has at least one.
    pub fn new(width: usize, height: usize) -> Self {
        let width = width.max(1);
        let height = height.max(1);
        Self { width, height, cell: CellSize { width, height }, driven: vec![false; width * height] }
    }

    /// A character display.
    pub fn in_cells(cols: usize, rows: usize, cell: CellSize) -> Self {
        Self { cell, ..Self::new(cols * cell.width, rows * cell.height) }
    }

    /// Gaps are not counted in `x` and `y`. A dot beyond the edge is ignored.
    pub fn drive(&mut self, x: usize, y: usize) {
        if x < self.width && y < self.height {
            self.driven[y * self.width + x] = true;
        }
    }

    pub(super) fn is_driven(&self, x: usize, y: usize) -> bool {
        self.driven[y * self.width + x]
    }
}
