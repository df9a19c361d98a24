//! The rows of a page or a notice: how many cells each has and, on a pixel display, its font and its place.

use std::sync::Arc;

use crate::base::grid::{Font, FontList, Size};
use crate::pixels::frame::Resolution;
use crate::text::{Charset, RowFormat};

/// One row of a pixel display. `left` and `top` are in dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowPlace {
    pub font: Font,
    pub cols: usize,
    pub left: usize,
    pub top: usize,
}

/// It has at least one row, and each row at least one cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    size: Size,
    /// `None` on a character display, whose rows are all alike.
    places: Option<Arc<[RowPlace]>>,
}

impl Grid {
    pub fn of_characters(size: Size) -> Self {
        Self { size, places: None }
    }

    /// The rows that fit on `glass`, from the top, with no more cells than `most`. `None` if not even the first does.
    pub fn stacked(fonts: &FontList, glass: Resolution, most: Size) -> Option<Self> {
        let mut places = Vec::new();
        let mut top = 0;
        for font in fonts.rows_within(glass.width, glass.height).take(most.rows) {
            places.push(RowPlace { font, cols: most.cols.min(glass.width / font.width()), left: 0, top });
            top += font.height();
        }
        Self::of_places(places)
    }

    /// As many rows as `font` has room for on `glass`.
    pub fn filled(font: Font, glass: Resolution) -> Option<Self> {
        Self::stacked(&font.into(), glass, Size::LARGEST)
    }

    /// Its first rows, cut to `widths`, in the middle of `glass`.
    pub(super) fn centred(&self, widths: impl Iterator<Item = usize>, glass: Resolution) -> Option<Self> {
        let cut = |(place, width): (&RowPlace, usize)| RowPlace { cols: width.clamp(1, place.cols), ..*place };
        let mut places: Vec<RowPlace> = self.places().iter().zip(widths).map(cut).collect();
        let height: usize = places.iter().map(|place| place.font.height()).sum();
        for place in &mut places {
            place.left = (glass.width - place.cols * place.font.width()) / 2;
            place.top += (glass.height - height) / 2;
        }
        Self::of_places(places)
    }

    fn of_places(places: Vec<RowPlace>) -> Option<Self> {
        let size = Size { cols: places.iter().map(|place| place.cols).max()?, rows: places.len() };
        Some(Self { size, places: Some(places.into()) })
    }

    /// The columns of its widest row, and its rows.
    pub fn size(&self) -> Size {
        self.size
    }

    /// None on a character display.
    pub fn places(&self) -> &[RowPlace] {
        self.places.as_deref().unwrap_or_default()
    }

    /// A row below the last counts as the last.
    fn place(&self, row: usize) -> Option<&RowPlace> {
        self.places().get(row.min(self.size.rows - 1))
    }

    pub fn cols(&self, row: usize) -> usize {
        self.place(row).map_or(self.size.cols, |place| place.cols)
    }

    /// `charset` in the font of `row`.
    pub fn charset(&self, row: usize, charset: &Charset) -> Charset {
        charset.in_font(self.place(row).map(|place| place.font))
    }

    pub(super) fn formats(&self, charset: &Charset) -> Vec<RowFormat> {
        (0..self.size.rows).map(|row| RowFormat { cols: self.cols(row), charset: self.charset(row, charset) }).collect()
    }

    pub(super) fn mixes_fonts(&self) -> bool {
        self.places().windows(2).any(|pair| pair[0].font != pair[1].font)
    }

    pub(super) fn narrowest_row(&self) -> usize {
        (0..self.places().len()).min_by_key(|&row| self.cols(row)).unwrap_or(0)
    }

    /// Cuts `cells`, which are row by row, into its rows. They are empty if `cells` is.
    pub fn split<'a, T>(&self, mut cells: &'a [T]) -> impl Iterator<Item = &'a [T]> {
        (0..self.size.rows).map(move |row| cells.split_off(..self.cols(row)).unwrap_or_default())
    }

    /// `cells` as a rectangle of `size`, cut or filled with `blank`.
    pub fn squared<T: Clone>(&self, cells: &[T], size: Size, blank: &T) -> Vec<T> {
        let rows = self.split(cells).chain(std::iter::repeat(&[][..])).take(size.rows);
        rows.flat_map(|row| row.iter().chain(std::iter::repeat(blank)).take(size.cols)).cloned().collect()
    }
}
