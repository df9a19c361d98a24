//! What a board is made of: the controller chip, the glass, and whatever connects them to the host.

use std::time::Duration;

/// A controller, each at the slow end of its oscillator's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    Hd44780,
    Splc780,
    /// The unnamed chip of the MC21206A6W.
    Mc21206,
    Rw1063At210k,
    Rw1063At540k,
    St7032,
    St7036,
    Aip31068,
    Us2066 {
        /// Whether the glass is wired to the SEG pins in order, rather than to odd and even ones in turn.
        sequential_pins: bool,
    },
    Ws0010,
}

/// How long instructions keep a chip busy.
#[derive(Clone, Copy, Debug)]
pub(super) struct Times {
    pub instruction: Duration,
    pub ram: Duration,
    pub home: Duration,
    pub clear: Duration,
}

impl Chip {
    pub(super) fn times(self) -> Times {
        // The typical figures of each instruction table, in nanoseconds.
        let typical: [u64; 3] = match self {
            // The US2066's datasheet gives none.
            Chip::Hd44780 | Chip::Us2066 { .. } => [37_000, 41_000, 1_520_000],
            Chip::Splc780 => [38_000, 38_000, 1_520_000],
            Chip::Mc21206 => [39_000, 43_000, 1_530_000],
            Chip::Rw1063At210k => [48_000, 48_000, 1_980_000],
            Chip::Rw1063At540k => [18_500, 18_500, 760_000],
            Chip::St7032 | Chip::St7036 => [26_300, 26_300, 1_080_000],
            Chip::Aip31068 => [37_000, 43_000, 1_530_000],
            // Its datasheet gives 0 for all but Clear display.
            Chip::Ws0010 => [0, 0, 6_200_000],
        };
        // The HD44780U's oscillator is typically 270 kHz and may be as slow as 190 kHz.
        let [instruction, ram, clear] = typical.map(|nanos| Duration::from_nanos(nanos * 270 / 190));
        let home = if self == Chip::Ws0010 { instruction } else { clear };
        Times { instruction, ram, home, clear }
    }

    /// The wait after the supply reaches 2.7 V.
    pub(super) fn power_on(self) -> Duration {
        Duration::from_millis(if self == Chip::Ws0010 { 500 } else { 40 })
    }

    /// The number of lines that it must be set to for `panel`.
    pub(super) fn lines_for(self, panel: Panel) -> usize {
        match (self, panel.rows) {
            (Chip::St7036, 3) | (Chip::Us2066 { .. }, 3 | 4) => panel.rows,
            _ if panel.two_lines() => 2,
            _ => 1,
        }
    }

    /// The ST7036's modules are driven in mode 3 by their maker's library, and in mode 0 by Pimoroni's.
    pub(super) fn takes_spi_mode(self, mode: u8) -> bool {
        mode == 3 || (mode == 0 && self == Chip::St7036)
    }

    /// The least time from one rise of E to the next (MC21206A6W section 13; otherwise the HD44780U at 2.7 V).
    pub(super) fn enable_cycle(self) -> Duration {
        Duration::from_nanos(if self == Chip::Mc21206 { 1200 } else { 1000 })
    }
}

/// A character ROM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RomChart {
    A00,
    A02,
    Cyrillic,
    Western,
    St7032,
    /// Its ROM C.
    Us2066,
    /// One of an OLED's other ROMs, of which only the letters and digits are known here.
    Uncharted,
    /// That of the CFA631 and 635.
    Crystalfontz,
}

/// The glass, and the ROM behind it. Four rows wider than 20 cells take two controllers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Panel {
    pub cols: usize,
    pub rows: usize,
    /// One row whose right half is the controller's second line: a 16x1 wired as an 8x2.
    pub split: bool,
    /// Glass for the 5x10 font.
    pub tall: bool,
    pub chart: RomChart,
}

impl Panel {
    const MAX_COLS: usize = 80;
    const MAX_ROWS: usize = 4;

    /// The same panel, within sizes that exist.
    pub fn bounded(self) -> Panel {
        Panel { cols: self.cols.clamp(1, Self::MAX_COLS), rows: self.rows.clamp(1, Self::MAX_ROWS), ..self }
    }

    pub fn controllers(self) -> usize {
        if self.rows == 4 && self.cols > 20 { 2 } else { 1 }
    }

    pub(super) fn controller_of(self, row: usize) -> usize {
        if self.controllers() == 2 { row / 2 } else { 0 }
    }

    pub(super) fn two_lines(self) -> bool {
        self.rows > 1 || self.split
    }

    /// The controller's line that drives a cell, and the cell's place along it.
    pub(super) fn line_and_place(self, row: usize, col: usize) -> (usize, usize) {
        let half = self.cols.div_ceil(2);
        if self.rows == 1 && self.split {
            (col / half, col % half)
        } else if self.controllers() == 2 {
            (row % 2, col)
        } else {
            (row % 2, row / 2 * self.cols + col)
        }
    }

    /// Rows of dots in a cell, the cursor's included.
    pub fn cell_height(self) -> usize {
        if self.tall { 11 } else { 8 }
    }
}

/// Which bit of a 64-bit word (an expander's ports, A in the low byte, or GPIO lines) reaches which pin of the module.
#[derive(Clone, Debug, Default)]
pub struct Harness {
    pub rs: u8,
    /// `None` if R/W is grounded.
    pub rw: Option<u8>,
    pub e: u8,
    pub e2: Option<u8>,
    /// DB0 to DB7. Unconnected ones float high.
    pub data: [Option<u8>; 8],
    /// None, one, or red, green and blue: each a bit, and whether it is active low.
    pub lights: Vec<(u8, bool)>,
}

/// What the host talks to.
#[derive(Clone, Debug)]
pub enum HostInterface {
    /// The controller's own I²C interface.
    I2c,
    /// The controller's own SPI interface, with RS on this GPIO bit.
    Spi {
        rs: u8,
    },
    Gpio(Harness),
    Pcf8574(Harness),
    Mcp23008(Harness),
    Mcp23017(Harness),
}

/// The word with only this bit set. A bit beyond the word is connected to nothing.
pub(super) fn mask(bit: u8) -> u64 {
    1u64.checked_shl(bit.into()).unwrap_or(0)
}
