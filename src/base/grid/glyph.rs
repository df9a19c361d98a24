//! Glyphs, the slots that users pin them in, and the character codes that name those slots.

/// The dots of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DotMatrix {
    #[default]
    Dots5x8,
    Dots5x10,
}

impl DotMatrix {
    /// Rows in a glyph, the cursor's included.
    pub const fn rows(self) -> usize {
        match self {
            Self::Dots5x8 => 8,
            Self::Dots5x10 => Glyph::MAX_ROWS,
        }
    }

    /// How many glyphs can be pinned.
    pub const fn slots(self) -> usize {
        Slot::COUNT >> self.ignored_code_bits()
    }

    /// The character code that shows `slot`.
    pub const fn code(self, slot: Slot) -> u8 {
        (slot.0 << self.ignored_code_bits()) & 7
    }

    /// The slot that `code` shows. Codes 8 to 15 mirror 0 to 7 (HD44780U, table 5).
    pub fn slot(self, code: u8) -> Option<Slot> {
        (code < 16).then_some(Slot((code & 7) >> self.ignored_code_bits()))
    }

    /// The tall font ignores bit 0 of a code, and so has half the slots (HD44780U, table 5).
    const fn ignored_code_bits(self) -> u8 {
        match self {
            Self::Dots5x8 => 0,
            Self::Dots5x10 => 1,
        }
    }
}

/// A place for one glyph, 0 to 7.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(u8);

impl Slot {
    pub const COUNT: usize = 8;

    pub fn new(number: usize) -> Option<Self> {
        Self::all().nth(number)
    }

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..Self::COUNT as u8).map(Self)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A shape five dots wide, top row first, with the leftmost dot in bit 4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Glyph([u8; Self::MAX_ROWS]);

impl Glyph {
    pub const MAX_ROWS: usize = 11;
    pub const BLANK: Self = Self([0; Self::MAX_ROWS]);

    /// Rows that are not given stay blank.
    pub fn new(rows: &[u8]) -> Self {
        Self::BLANK.with_top(rows)
    }

    /// This glyph with its first rows replaced.
    #[must_use]
    pub fn with_top(mut self, rows: &[u8]) -> Self {
        for (row, dots) in self.0.iter_mut().zip(rows) {
            *row = dots & 0x1f;
        }
        self
    }

    pub fn rows(&self, font: DotMatrix) -> &[u8] {
        &self.0[..font.rows()]
    }
}

/// What each slot holds, by [`Slot::index`].
pub type Glyphs = [Option<Glyph>; Slot::COUNT];
