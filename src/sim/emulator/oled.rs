//! An SSD1306 (datasheet rev 1.1) or SH1106 (v2.2) and its glass. They have no font, no Clear and no execution times.
//! An SSD1309 is modelled as an SSD1306 with no charge pump, a command lock, and longer commands for scrolling.

use std::time::Duration;

use super::noise::Noise;
use super::raster::Raster;
use super::violations::Violations;

const PAGES: usize = 8;
const RAM_ROWS: usize = 64;
const SSD_RAM_WIDTH: usize = 128;
const MAX_RAM_WIDTH: usize = 132;
/// Both datasheets ask for at least 16 rows.
const MIN_ROWS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OledChip {
    Ssd1306,
    Ssd1309,
    Sh1106,
}

impl OledChip {
    fn ram_width(self) -> usize {
        match self {
            Self::Ssd1306 | Self::Ssd1309 => SSD_RAM_WIDTH,
            Self::Sh1106 => MAX_RAM_WIDTH,
        }
    }

    /// How many parameters follow `command`, or `None` if the chip has no such command.
    fn parameters(self, command: u8) -> Option<usize> {
        match (self, command) {
            (_, 0x00..=0x1f | 0x40..=0x7f | 0xa0 | 0xa1 | 0xa4..=0xa7 | 0xae..=0xb7 | 0xc0 | 0xc8 | 0xe3)
            | (Self::Ssd1306 | Self::Ssd1309, 0x2e | 0x2f)
            | (Self::Sh1106, 0x30..=0x33 | 0xe0 | 0xee) => Some(0),
            (_, 0x81 | 0xa8 | 0xd3 | 0xd5 | 0xd9 | 0xda | 0xdb)
            | (Self::Ssd1306, 0x20 | 0x8d | 0xad)
            | (Self::Ssd1309, 0x20 | 0xfd)
            | (Self::Sh1106, 0xad) => Some(1),
            (Self::Ssd1306 | Self::Ssd1309, 0x21 | 0x22 | 0xa3) => Some(2),
            (Self::Ssd1306, 0x29 | 0x2a) => Some(5),
            (Self::Ssd1306, 0x26 | 0x27) => Some(6),
            (Self::Ssd1309, 0x26 | 0x27 | 0x29 | 0x2a) => Some(7),
            _ => None,
        }
    }
}

/// A chip, and how its glass is attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OledPanel {
    pub chip: OledChip,
    /// Glass that is at least four times as wide as it is high has its COM pins in sequence, and the rest in turn from
    /// either side.
    pub width: usize,
    pub height: usize,
    /// The first column of RAM that shows, with the commands A1 and C8.
    pub first_column: usize,
    /// How far the glass has been turned anticlockwise.
    pub quarter_turns: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Addressing {
    Horizontal,
    Vertical,
    Page,
}

/// The first and last of some columns or pages.
#[derive(Clone, Copy, Debug)]
struct Window(usize, usize);

impl Window {
    /// Moves `pointer` on, and returns whether it wrapped.
    fn advance(self, pointer: &mut usize) -> bool {
        let wraps = *pointer >= self.1;
        *pointer = if wraps { self.0 } else { *pointer + 1 };
        wraps
    }
}

#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag in the chip")]
pub(super) struct Oled {
    panel: OledPanel,
    /// An SSD1306 has it by segment, since it applies the re-map as it writes. An SH1106 applies it as it scans.
    ram: [[u8; MAX_RAM_WIDTH]; PAGES],
    /// A command that still lacks parameters.
    pending: Vec<u8>,
    page: usize,
    column: usize,
    addressing: Addressing,
    column_window: Window,
    page_window: Window,
    /// The column at which read-modify-write began.
    modifying_from: Option<usize>,
    start_line: usize,
    offset: usize,
    scanned_rows: usize,
    alternate_com_pins: bool,
    mirrors_columns: bool,
    mirrors_rows: bool,
    all_lit: bool,
    inverse: bool,
    scrolling: bool,
    /// Always true where the supply is external.
    pump: bool,
    locked: bool,
    on: bool,
    brightness: u8,
}

impl Oled {
    /// Just after a reset, with junk in its RAM.
    pub fn new(panel: OledPanel) -> Self {
        let mut noise = Noise(1306);
        let is_sh1106 = panel.chip == OledChip::Sh1106;
        Self {
            panel,
            ram: std::array::from_fn(|_| std::array::from_fn(|_| noise.byte())),
            pending: Vec::new(),
            page: 0,
            column: 0,
            addressing: Addressing::Page,
            column_window: Window(0, 127),
            page_window: Window(0, PAGES - 1),
            modifying_from: None,
            start_line: 0,
            offset: 0,
            scanned_rows: RAM_ROWS,
            alternate_com_pins: true,
            mirrors_columns: false,
            mirrors_rows: false,
            all_lit: false,
            inverse: false,
            scrolling: false,
            pump: panel.chip != OledChip::Ssd1306,
            locked: false,
            on: false,
            brightness: if is_sh1106 { 0x80 } else { 0x7f },
        }
    }

    pub fn power_cycle(&mut self) {
        *self = Self::new(self.panel);
    }

    pub fn write(&mut self, at: Duration, is_data: bool, byte: u8, log: &mut Violations) {
        if is_data {
            return self.store(at, byte, log);
        }
        self.pending.push(byte);
        let Some(parameters) = self.panel.chip.parameters(self.pending[0]) else {
            self.pending.clear();
            return log.report(at, format_args!("{byte:#04x} is no command of this OLED"));
        };
        if self.pending.len() > parameters {
            let command = std::mem::take(&mut self.pending);
            self.execute(at, &command, log);
        }
    }

    fn execute(&mut self, at: Duration, command: &[u8], log: &mut Violations) {
        match *command {
            [0xfd, setting] => self.locked = setting & 0x04 != 0,
            _ if self.locked => {}
            [low @ 0x00..=0x0f] => self.column = self.column & 0xf0 | usize::from(low),
            [high @ 0x10..=0x1f] => self.column = self.column & 0x0f | usize::from(high & 0x0f) << 4,
            [page @ 0xb0..=0xb7] => self.page = usize::from(page & 7),
            [line @ 0x40..=0x7f] => self.start_line = usize::from(line & 0x3f),
            [code @ (0xa0 | 0xa1)] => self.mirrors_columns = code == 0xa1,
            [code @ (0xc0 | 0xc8)] => self.mirrors_rows = code == 0xc8,
            [code @ (0xa4 | 0xa5)] => self.all_lit = code == 0xa5,
            [code @ (0xa6 | 0xa7)] => self.inverse = code == 0xa7,
            [0xaf] if !self.pump => {
                self.on = true;
                log.report(at, format_args!("display on before the charge pump"));
            }
            [code @ (0xae | 0xaf)] => self.on = code == 0xaf,
            [0x81, level] => self.brightness = level,
            [0xa8, last] if usize::from(last & 0x3f) + 1 < MIN_ROWS => {
                log.report(at, format_args!("multiplex ratio {last:#04x} is invalid"));
            }
            [0xa8, last] => self.scanned_rows = usize::from(last & 0x3f) + 1,
            [0xd3, offset] => self.offset = usize::from(offset & 0x3f),
            [0xda, pins] => self.alternate_com_pins = pins & 0x10 != 0,
            [0x8d, setting] => self.pump = setting & 0x04 != 0,
            [0xad, setting] if self.panel.chip == OledChip::Sh1106 => self.pump = setting & 0x01 != 0,
            [0x20, mode] => match mode & 3 {
                0 => self.addressing = Addressing::Horizontal,
                1 => self.addressing = Addressing::Vertical,
                2 => self.addressing = Addressing::Page,
                _ => log.report(at, format_args!("addressing mode {mode:#04x} is invalid")),
            },
            [0x21, first, last] => {
                self.column_window = Window(usize::from(first & 0x7f), usize::from(last & 0x7f));
                self.column = self.column_window.0;
            }
            [0x22, first, last] => {
                self.page_window = Window(usize::from(first & 7), usize::from(last & 7));
                self.page = self.page_window.0;
            }
            [0x2e] => self.scrolling = false,
            // Scrolling moves the RAM itself. One step stands for all that it takes until it is stopped.
            [0x2f] => {
                self.scrolling = true;
                for page in &mut self.ram {
                    page[..SSD_RAM_WIDTH].rotate_right(1);
                }
            }
            [0xe0] => self.modifying_from = Some(self.column),
            [0xee] => self.column = self.modifying_from.take().unwrap_or(self.column),
            // The clock, the voltages, the current and the scroll's set-up change nothing that is modelled.
            _ => {}
        }
    }

    fn store(&mut self, at: Duration, byte: u8, log: &mut Violations) {
        if let Some(command) = self.pending.first() {
            log.report(at, format_args!("data in the middle of command {command:#04x}"));
        }
        if self.locked {
            return;
        }
        if self.scrolling {
            return log.report(at, format_args!("RAM written while it scrolls"));
        }
        let width = self.panel.chip.ram_width();
        if self.column >= width {
            return log.report(at, format_args!("RAM has no column {}", self.column));
        }
        let is_remapped = self.mirrors_columns && self.panel.chip != OledChip::Sh1106;
        let place = if is_remapped { width - 1 - self.column } else { self.column };
        self.ram[self.page][place] = byte;

        match self.addressing {
            Addressing::Page if self.panel.chip == OledChip::Sh1106 => self.column = (self.column + 1).min(width - 1),
            // The datasheet has it wrap at the "column end address", which may be the window's.
            Addressing::Page if self.column == self.column_window.1 => self.column = self.column_window.0,
            Addressing::Page => self.column = (self.column + 1) % width,
            Addressing::Horizontal => {
                if self.column_window.advance(&mut self.column) {
                    self.page_window.advance(&mut self.page);
                }
            }
            Addressing::Vertical => {
                if self.page_window.advance(&mut self.page) {
                    self.column_window.advance(&mut self.column);
                }
            }
        }
    }

    /// Bit 6 says that the display is off. The low bits are what others have read from real chips.
    pub fn status(&self) -> u8 {
        let identity = if self.panel.chip == OledChip::Sh1106 { 0x08 } else { 0x03 };
        u8::from(!self.on) << 6 | identity
    }

    pub fn raster(&self) -> Raster {
        let OledPanel { width, height, quarter_turns, .. } = self.panel;
        let brightness = (self.on && self.pump).then_some(self.brightness);
        let ram_rows: Vec<Option<usize>> = (0..height).map(|y| self.ram_row(y)).collect();
        let raster = Raster::new(width, height, brightness, |x, y| {
            let Some(row) = ram_rows[y] else { return false };
            let is_set = self.ram[row / 8][self.ram_place(x)] >> (row % 8) & 1 != 0;
            self.all_lit || is_set != self.inverse
        });
        raster.turned(quarter_turns)
    }

    /// The usual way up, the highest segment is on the left.
    fn ram_place(&self, x: usize) -> usize {
        let last = self.panel.chip.ram_width() - 1;
        let segment = last.saturating_sub(self.panel.first_column + x);
        let is_remapped = self.mirrors_columns && self.panel.chip == OledChip::Sh1106;
        if is_remapped { last - segment } else { segment }
    }

    /// The row of RAM that a row of the glass shows, if it is scanned at all. The usual way up, COM0 is at the bottom.
    fn ram_row(&self, y: usize) -> Option<usize> {
        let from_bottom = self.panel.height - 1 - y;
        let half = RAM_ROWS / 2;
        let alternates = self.panel.width < 4 * self.panel.height;
        let pin = if alternates { from_bottom / 2 + from_bottom % 2 * half } else { from_bottom };
        let com = if self.alternate_com_pins { pin % half * 2 + pin / half } else { pin };
        let from_last = (self.scanned_rows - 1).checked_sub(com)?;
        let step = if self.mirrors_rows { from_last } else { com };
        Some((step + self.start_line + self.offset) % RAM_ROWS)
    }
}
