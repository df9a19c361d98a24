//! The tables of shapes that `sheets/make.py` writes. They are searched where they lie in the binary, so only the
//! pages with characters in use take memory.

use super::Bitmap;

/// The bytes of a record's code point.
const KEY: usize = 4;

pub(super) struct Sheet {
    width: usize,
    height: usize,
    records: &'static [u8],
}

macro_rules! sheet {
    ($width:literal, $height:literal) => {
        Sheet {
            width: $width,
            height: $height,
            records: include_bytes!(concat!("sheets/", $width, "x", $height, ".bin")),
        }
    };
}

/// For characters of one cell, and for those of two.
static SHEETS: [[Sheet; 2]; 5] = [
    [sheet!(6, 8), sheet!(8, 8)],
    [sheet!(8, 16), sheet!(16, 16)],
    [sheet!(12, 24), sheet!(24, 24)],
    [sheet!(16, 32), sheet!(32, 32)],
    [sheet!(24, 48), sheet!(48, 48)],
];

/// The shape of `c` that is `height` dots high.
pub(super) fn shape(c: char, height: usize, is_wide: bool) -> Option<Bitmap> {
    SHEETS.iter().map(|pair| &pair[usize::from(is_wide)]).find(|sheet| sheet.height == height)?.shape(c)
}

impl Sheet {
    fn shape(&self, c: char) -> Option<Bitmap> {
        let length = KEY + self.width.div_ceil(8) * self.height;
        let wanted = u32::from(c).to_be_bytes();
        let mut candidates = 0..self.records.len() / length;
        while !candidates.is_empty() {
            let middle = candidates.start.midpoint(candidates.end);
            let (key, rows) = self.records[middle * length..][..length].split_at(KEY);
            match key.cmp(&wanted) {
                std::cmp::Ordering::Equal => return Some(Bitmap::unpack(self.width, self.height, rows)),
                std::cmp::Ordering::Less => candidates.start = middle + 1,
                std::cmp::Ordering::Greater => candidates.end = middle,
            }
        }
        None
    }
}
