//! The shape of one character, at the size at which it is drawn.

use crate::pixels::frame::Resolution;

/// Six columns of eight dots from the left, with bit 0 on top.
pub type Columns = [u8; 6];

const MAX_HEIGHT: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitmap {
    /// At most 63 by [`MAX_HEIGHT`].
    pub resolution: Resolution,
    /// From the top, with the leftmost dot in the highest bit.
    pub rows: [u64; MAX_HEIGHT],
}

impl Bitmap {
    /// `columns` stretched to fill `resolution`.
    pub fn enlarged(columns: Columns, resolution: Resolution) -> Self {
        let from_column = |x: usize| u64::MAX >> (x * resolution.width / 6);
        let column_masks: [u64; 6] = std::array::from_fn(|x| from_column(x) & !from_column(x + 1));
        let mut rows = [0; MAX_HEIGHT];
        for y in 0..8 {
            let masks = columns.iter().zip(column_masks).map(|(column, mask)| u64::from(column >> y & 1) * mask);
            rows[y * resolution.height / 8..(y + 1) * resolution.height / 8].fill(masks.sum());
        }
        Self { resolution, rows }
    }
}
