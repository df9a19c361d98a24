//! An ST7789, ST7735S or ILI9341 and its glass, as far as they share MIPI's display command set. The chips' own
//! registers are taken, and change nothing.

use std::time::Duration;

use super::noise::Noise;
use super::raster::Raster;
use super::violations::Violations;

/// No command may follow a reset, Sleep in or Sleep out sooner.
const COMMAND_PAUSE: Duration = Duration::from_millis(5);
/// From any of those to the next change between sleeping and waking.
const SLEEP_PAUSE: Duration = Duration::from_millis(120);

// Bits of MADCTL.
const MY: u8 = 0x80;
const MX: u8 = 0x40;
const MV: u8 = 0x20;
const BGR: u8 = 0x08;

const RAMWR: u8 = 0x2c;
const RAMWR_CONTINUE: u8 = 0x3c;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColourChip {
    St7789,
    St7735,
    Ili9341,
}

impl ColourChip {
    /// Its columns and rows.
    fn ram_size(self) -> (usize, usize) {
        match self {
            Self::St7789 | Self::Ili9341 => (240, 320),
            Self::St7735 => (132, 162),
        }
    }

    /// The ST7789's and ST7735's ratings. The ILI9341's is 100 ns, but all its drivers run it at up to 40 MHz.
    pub(super) fn shortest_clock(self) -> Duration {
        Duration::from_nanos(match self {
            Self::St7789 => 16,
            Self::St7735 => 66,
            Self::Ili9341 => 25,
        })
    }
}

/// A chip, and how its glass is attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColourPanel {
    pub chip: ColourChip,
    pub width: usize,
    pub height: usize,
    /// Of the RAM that shows. Mirrored glass counts the columns from the last.
    pub first_column: usize,
    pub first_row: usize,
    pub needs_inversion: bool,
    pub is_bgr: bool,
    pub is_mirrored: bool,
    /// How far the glass has been turned anticlockwise.
    pub quarter_turns: usize,
}

/// The first and last of some columns or rows.
#[derive(Clone, Copy, Debug)]
struct Span(usize, usize);

/// All that a reset sets.
#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag in the chip")]
struct Registers {
    madctl: u8,
    /// 5 for 16 bits a dot, and 6 for 18.
    format: u8,
    columns: Span,
    rows: Span,
    column: usize,
    row: usize,
    /// The row of RAM at the top, while it scrolls.
    scroll: usize,
    awake: bool,
    on: bool,
    inverted: bool,
    /// It shows eight colours.
    idle: bool,
    /// It shows nothing outside an area, which is not modelled.
    partial: bool,
}

impl Registers {
    fn after_reset(chip: ColourChip) -> Self {
        let (width, height) = chip.ram_size();
        Self {
            madctl: 0,
            format: 6,
            columns: Span(0, width - 1),
            rows: Span(0, height - 1),
            column: 0,
            row: 0,
            scroll: 0,
            awake: false,
            on: false,
            inverted: false,
            idle: false,
            partial: false,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct ColourLcd {
    panel: ColourPanel,
    /// Row by row, with the channels in the order that they were sent.
    ram: Vec<[u8; 3]>,
    registers: Registers,
    command: u8,
    /// The parameters so far, or the bytes of a dot.
    pending: Vec<u8>,
    /// When it was last reset, put to sleep or woken.
    power_changed_at: Option<Duration>,
}

impl ColourLcd {
    /// With junk in its RAM. A host cannot know when the power came, so that starts no pause.
    pub fn new(panel: ColourPanel) -> Self {
        let (width, height) = panel.chip.ram_size();
        let mut noise = Noise(7789);
        Self {
            panel,
            ram: (0..width * height).map(|_| [noise.byte(), noise.byte(), noise.byte()]).collect(),
            registers: Registers::after_reset(panel.chip),
            command: 0,
            pending: Vec::new(),
            power_changed_at: None,
        }
    }

    pub fn panel(&self) -> ColourPanel {
        self.panel
    }

    /// RAM keeps what it has.
    pub fn reset(&mut self, at: Duration) {
        self.registers = Registers::after_reset(self.panel.chip);
        self.command = 0;
        self.power_changed_at = Some(at);
    }

    pub fn write(&mut self, at: Duration, is_data: bool, byte: u8, log: &mut Violations) {
        if !is_data {
            return self.begin(at, byte, log);
        }
        self.pending.push(byte);
        if matches!(self.command, RAMWR | RAMWR_CONTINUE) {
            self.store(at, log);
        } else {
            self.take_parameters(at, log);
        }
    }

    fn is_within(&self, pause: Duration, at: Duration) -> bool {
        self.power_changed_at.is_some_and(|changed| at < changed + pause)
    }

    /// Any command ends the one before.
    fn begin(&mut self, at: Duration, command: u8, log: &mut Violations) {
        if self.is_within(COMMAND_PAUSE, at) {
            log.report(at, format_args!("command {command:#04x} within 5 ms of a reset, sleeping or waking"));
        }
        self.command = command;
        self.pending.clear();
        let registers = &mut self.registers;
        match command {
            0x01 => self.reset(at),
            0x10 | 0x11 => self.set_awake(at, command == 0x11, log),
            0x12 => registers.partial = true,
            0x13 => (registers.partial, registers.scroll) = (false, 0),
            0x20 | 0x21 => registers.inverted = command == 0x21,
            0x28 | 0x29 => registers.on = command == 0x29,
            RAMWR => (registers.column, registers.row) = (registers.columns.0, registers.rows.0),
            0x38 | 0x39 => registers.idle = command == 0x39,
            0x00 | 0x26 | 0x2a | 0x2b | 0x30 | 0x33..=0x37 | 0x3a | RAMWR_CONTINUE | 0xb0.. => {}
            _ => log.report(at, format_args!("{command:#04x} is no command that this display can be sent")),
        }
    }

    fn set_awake(&mut self, at: Duration, awake: bool, log: &mut Violations) {
        if awake == self.registers.awake {
            return;
        }
        if self.is_within(SLEEP_PAUSE, at) {
            log.report(at, format_args!("sleeping or waking within 120 ms of the other, or of a reset"));
        }
        self.registers.awake = awake;
        self.power_changed_at = Some(at);
    }

    /// Those beyond a command's last are ignored.
    fn take_parameters(&mut self, at: Duration, log: &mut Violations) {
        let number = |high: u8, low: u8| usize::from(u16::from_be_bytes([high, low]));
        let registers = &mut self.registers;
        match (self.command, &self.pending[..]) {
            (0x2a, &[a, b, c, d]) => registers.columns = Span(number(a, b), number(c, d)),
            (0x2b, &[a, b, c, d]) => registers.rows = Span(number(a, b), number(c, d)),
            (0x36, &[madctl]) => registers.madctl = madctl,
            (0x37, &[high, low]) => registers.scroll = number(high, low),
            (0x3a, &[format]) if matches!(format & 7, 5 | 6) => registers.format = format & 7,
            (0x3a, &[format]) => log.report(at, format_args!("pixel format {format:#04x} is not modelled")),
            _ => {}
        }
    }

    /// Stores a dot, if all its bytes have come.
    fn store(&mut self, at: Duration, log: &mut Violations) {
        let widen = |channel: u8, bits: u8| channel | channel >> bits;
        let dot = match (self.registers.format, &self.pending[..]) {
            (5, &[high, low]) => [widen(high & 0xf8, 5), widen((high << 5 | low >> 3) & 0xfc, 6), widen(low << 3, 5)],
            (6, &[first, second, third]) => [first, second, third].map(|channel| widen(channel & 0xfc, 6)),
            _ => return,
        };
        self.pending.clear();
        match self.place() {
            Some(place) => self.ram[place] = dot,
            None => log.report(at, format_args!("a dot is written outside the RAM")),
        }
        let Registers { columns, rows, column, row, .. } = &mut self.registers;
        *column += 1;
        if *column > columns.1 {
            *column = columns.0;
            *row = if *row >= rows.1 { rows.0 } else { *row + 1 };
        }
    }

    /// Where in RAM the counters point. MADCTL exchanges them first, and then mirrors the RAM's own axes.
    fn place(&self) -> Option<usize> {
        let Registers { madctl, column, row, .. } = self.registers;
        let (width, height) = self.panel.chip.ram_size();
        let (x, y) = if madctl & MV == 0 { (column, row) } else { (row, column) };
        if x >= width || y >= height {
            return None;
        }
        let x = if madctl & MX == 0 { x } else { width - 1 - x };
        let y = if madctl & MY == 0 { y } else { height - 1 - y };
        Some(y * width + x)
    }

    pub fn raster(&self) -> Raster {
        let Registers { awake, on, partial, scroll, .. } = self.registers;
        let brightness = (awake && on && !partial).then_some(u8::MAX);
        let panel = self.panel;
        let (width, height) = panel.chip.ram_size();
        let mirrored = |column: usize| if panel.is_mirrored { width - 1 - column } else { column };
        let columns: Vec<usize> = (0..panel.width).map(|x| mirrored((panel.first_column + x) % width)).collect();
        let rows: Vec<usize> = (0..panel.height).map(|y| (panel.first_row + y + scroll) % height).collect();
        let colour = |x: usize, y: usize| self.on_glass(self.ram[rows[y] * width + columns[x]]);
        Raster::in_colour(panel.width, panel.height, brightness, colour).turned(panel.quarter_turns)
    }

    fn on_glass(&self, mut dot: [u8; 3]) -> [u8; 3] {
        let (panel, registers) = (&self.panel, &self.registers);
        if (registers.madctl & BGR != 0) != panel.is_bgr {
            dot.reverse();
        }
        if registers.idle {
            dot = dot.map(|channel| if channel < 0x80 { 0 } else { u8::MAX });
        }
        if registers.inverted == panel.needs_inversion { dot } else { dot.map(|channel| !channel) }
    }
}
