//! Places the parts of a row in its columns: left, centred and right. If they do not fit, the one that is too long
//! scrolls in a loop between the others.

use std::ops::Range;

/// Spaces between the end of scrolling text and its next start.
const LOOP_GAP: usize = 3;

const NOTHING: Range<usize> = 0..0;

/// The cells between two tabs, or between a tab and an end of the row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Part {
    pub cells: Range<usize>,
    /// The same cells without trailing spaces.
    pub trimmed: Range<usize>,
    /// It is read from its last cell, so that is where it starts to scroll.
    pub right_to_left: bool,
}

/// Cells that stay put.
#[derive(Debug)]
struct Fixed {
    col: usize,
    cells: Range<usize>,
}

/// Which cells of a row go in which columns.
#[derive(Debug)]
pub struct Layout {
    /// The cells that scroll if there are more than `columns`.
    moving: Range<usize>,
    columns: Range<usize>,
    right_to_left: bool,
    fixed: Vec<Fixed>,
}

impl Layout {
    pub fn new(parts: &[Part], cols: usize) -> Self {
        let (left, centre, right) = match parts {
            [left, right] => (left, &Part::default(), right),
            [left, centre, right] => (left, centre, right),
            _ => return Self::scrolling(&[], &parts.iter().collect::<Vec<_>>(), &[], cols),
        };

        // Trailing spaces shift a centred or right part, but never make a row scroll.
        for (centre, right) in [(&centre.cells, &right.cells), (&centre.trimmed, &right.trimmed)] {
            let room = left.trimmed.len();
            if room + centre.len() + right.len() <= cols {
                let right_col = cols - right.len();
                let centre_col = ((cols - centre.len()) / 2).clamp(room, right_col - centre.len());
                let fixed = vec![
                    Fixed { col: centre_col, cells: centre.clone() },
                    Fixed { col: right_col, cells: right.clone() },
                ];
                return Self { moving: left.trimmed.clone(), columns: 0..room, right_to_left: false, fixed };
            }
        }

        // In less than a quarter of the glass, moving text cannot be read.
        let readable = |layout: Self| Some(layout).filter(|layout| layout.columns.len() >= cols.div_ceil(4));
        let [left_len, centre_len, right_len] = [left, centre, right].map(|part| part.trimmed.len());
        let left_or_centre = if centre_len > left_len {
            Self::scrolling(&[left], &[centre], &[right], cols)
        } else {
            Self::scrolling(&[], &[left], &[centre, right], cols)
        };
        // It has more room than those only if it is the longest.
        let right_alone = || Self::scrolling(&[left, centre], &[right], &[], cols);
        readable(left_or_centre).or_else(|| readable(right_alone())).unwrap_or_else(|| {
            if right_len <= cols {
                Self::scrolling(&[], &[left, centre], &[right], cols)
            } else {
                Self::scrolling(&[], &[left, centre, right], &[], cols)
            }
        })
    }

    /// `moving` gets the columns that are left between the parts `before` it and `after` it, and their spaces.
    fn scrolling(before: &[&Part], moving: &[&Part], after: &[&Part], cols: usize) -> Self {
        let mut fixed = Vec::new();
        let mut columns = 0..cols;
        for cells in filled(before) {
            let col = columns.start;
            columns.start += cells.len() + 1;
            fixed.push(Fixed { col, cells });
        }
        for cells in filled(after).rev() {
            let col = columns.end.saturating_sub(cells.len());
            // The last free column is better spent on text than on the space.
            columns.end = if col > 1 { col - 1 } else { col };
            fixed.push(Fixed { col, cells });
        }
        let right_to_left = matches!(moving, [part] if part.right_to_left);
        let moving = filled(moving).reduce(|first, last| first.start..last.end).unwrap_or(NOTHING);
        Self { moving, columns, right_to_left, fixed }
    }

    pub fn overflow(&self) -> usize {
        if self.columns.is_empty() { 0 } else { self.moving.len().saturating_sub(self.columns.len()) }
    }

    pub fn period(&self) -> usize {
        self.moving.len() + LOOP_GAP
    }

    /// The cell that shows in `col` after `step` steps, unless it is empty.
    pub fn cell_at(&self, col: usize, step: usize) -> Option<usize> {
        if !self.columns.contains(&col) {
            return self.fixed.iter().find_map(|fixed| fixed.cells.clone().nth(col.checked_sub(fixed.col)?));
        }
        let mut cells = self.moving.clone();
        let period = self.period();
        let scrolled = |offset: usize| (step % period + offset) % period;
        match (self.overflow(), self.right_to_left) {
            (0, _) => cells.nth(col - self.columns.start),
            (_, false) => cells.nth(scrolled(col - self.columns.start)),
            (_, true) => cells.nth_back(scrolled(self.columns.end - 1 - col)),
        }
    }

    /// The cell that each column takes its style from: its own, or the trailing space or tab that it stands for. For
    /// the empty columns after the text, that is the end of the string.
    pub fn styled_cells(&self, parts: &[Part], cols: usize, step: usize) -> impl Iterator<Item = usize> {
        let mut next = 0;
        (0..cols).map(move |col| {
            let scrolls_here = self.overflow() > 0 && self.columns.contains(&col);
            let own = self.cell_at(col, step);
            let next_tab = parts.iter().map(|part| part.cells.end).find(|&end| end >= next).unwrap_or(next);
            let cell = own.unwrap_or(if scrolls_here { self.moving.end } else { next });
            next = match own {
                _ if scrolls_here => self.moving.end,
                Some(own) => own + 1,
                None => next_tab.min(next + 1),
            };
            cell
        })
    }
}

/// The cells of those `parts` that have text.
fn filled(parts: &[&Part]) -> impl DoubleEndedIterator<Item = Range<usize>> {
    parts.iter().map(|part| part.trimmed.clone()).filter(|cells| !cells.is_empty())
}
