//! What an eye would see on a graphic display, as plain data and as text.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Raster {
    /// The dots that glow, from the top row down, with the leftmost in the highest bit.
    rows: Vec<u128>,
    /// `None` while the display is off.
    pub brightness: Option<u8>,
}

impl Raster {
    pub const WIDTH: usize = u128::BITS as usize;

    /// `is_set` takes x and y. Nothing glows on a display that is off.
    pub fn new(height: usize, brightness: Option<u8>, is_set: impl Fn(usize, usize) -> bool) -> Self {
        let row = |y: usize| (0..Self::WIDTH).fold(0, |row, x| row << 1 | u128::from(is_set(x, y)));
        let rows = if brightness.is_some() { (0..height).map(row).collect() } else { vec![0; height] };
        Self { rows, brightness }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn is_lit(&self, x: usize, y: usize) -> bool {
        self.rows[y] >> (Self::WIDTH - 1 - x) & 1 != 0
    }

    /// The dots in a box, two rows to a line. Every line ends with a newline.
    pub fn plain(&self) -> String {
        let border = format!("+{}+\n", "-".repeat(Self::WIDTH));
        let mut text = border.clone();
        for y in (1..self.height()).step_by(2) {
            let pair = |x: usize| match (self.is_lit(x, y - 1), self.is_lit(x, y)) {
                (false, false) => ' ',
                (true, false) => '▀',
                (false, true) => '▄',
                (true, true) => '█',
            };
            text.push('|');
            text.extend((0..Self::WIDTH).map(pair));
            text.push_str("|\n");
        }
        text.push_str(&border);
        if self.brightness.is_none() {
            text.push_str("display off\n");
        }
        text
    }
}
