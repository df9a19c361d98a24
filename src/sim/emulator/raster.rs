//! What an eye would see on a pixel display, as plain data and as text.

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Raster {
    width: usize,
    /// The red, green and blue of each dot, row by row.
    dots: Vec<[u8; 3]>,
    /// Without it, each dot is black or white.
    pub has_colour: bool,
    /// `None` while the display is off.
    pub brightness: Option<u8>,
}

impl Raster {
    /// Glass of one colour. `is_set` takes x and y. Nothing glows on a display that is off.
    pub fn new(width: usize, height: usize, brightness: Option<u8>, is_set: impl Fn(usize, usize) -> bool) -> Self {
        let colour = |x, y| if is_set(x, y) { WHITE } else { BLACK };
        Self { has_colour: false, ..Self::in_colour(width, height, brightness, colour) }
    }

    pub fn in_colour(
        width: usize,
        height: usize,
        brightness: Option<u8>,
        colour: impl Fn(usize, usize) -> [u8; 3],
    ) -> Self {
        let mut dots = vec![BLACK; width * height];
        if brightness.is_some() {
            for (y, row) in dots.chunks_exact_mut(width).enumerate() {
                for (x, dot) in row.iter_mut().enumerate() {
                    *dot = colour(x, y);
                }
            }
        }
        Self { width, dots, has_colour: true, brightness }
    }

    /// What is seen of an LCD whose backlight is at `level`.
    pub fn lit_by(mut self, level: u8) -> Self {
        self.brightness = self.brightness.and(Some(level)).filter(|&level| level > 0);
        if self.brightness.is_none() {
            self.dots.fill(BLACK);
        }
        self
    }

    /// What is seen once the glass has been turned anticlockwise.
    pub fn turned(self, quarter_turns: usize) -> Self {
        (0..quarter_turns).fold(self, |before, _| {
            let colour = |x, y| before.colour(before.width - 1 - y, x);
            let turned = Self::in_colour(before.height(), before.width, before.brightness, colour);
            Self { has_colour: before.has_colour, ..turned }
        })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.dots.len() / self.width
    }

    pub fn colour(&self, x: usize, y: usize) -> [u8; 3] {
        self.dots[y * self.width..][..self.width][x]
    }

    pub fn is_lit(&self, x: usize, y: usize) -> bool {
        self.colour(x, y) != BLACK
    }

    /// The dots that are not black, in a box, two rows to a line. Every line ends with a newline.
    pub fn plain(&self) -> String {
        let border = format!("+{}+\n", "-".repeat(self.width));
        let mut text = border.clone();
        for y in (0..self.height()).step_by(2) {
            let pair = |x: usize| match (self.is_lit(x, y), y + 1 < self.height() && self.is_lit(x, y + 1)) {
                (false, false) => ' ',
                (true, false) => '▀',
                (false, true) => '▄',
                (true, true) => '█',
            };
            text.push('|');
            text.extend((0..self.width).map(pair));
            text.push_str("|\n");
        }
        text.push_str(&border);
        if self.brightness.is_none() {
            text.push_str("display off\n");
        }
        text
    }
}
