//! Matrix Orbital's stream of text and `FE` commands, and the dialect of Adafruit's backpack.

use std::time::Duration;

use super::{SerialDisplay, SerialModel};

const PREFIX: u8 = 0xfe;
/// How long the backpack shows its greeting.
const ADAFRUIT_START: Duration = Duration::from_millis(1300);
/// What Matrix Orbital saves while it is told to remember.
const REMEMBERED: [u8; 16] =
    [0x41, 0x42, 0x43, 0x44, 0x46, 0x4a, 0x4b, 0x4e, 0x4f, 0x50, 0x51, 0x52, 0x53, 0x54, 0x59, 0x99];

impl SerialDisplay {
    /// There is no time-out: a command waits for its parameters for ever.
    pub(super) fn run_stream(&mut self, at: Duration) {
        if self.is_adafruit() && at < self.powered_at + ADAFRUIT_START {
            self.violations.report(at, format_args!("a byte while the backpack is starting"));
            return self.inbox.clear();
        }
        match self.inbox.clone()[..] {
            [PREFIX] => return,
            [PREFIX, command, ref values @ ..] if values.len() < self.parameters(command) => return,
            [PREFIX, command, ref values @ ..] => self.run_command(at, command, values),
            [code @ 0x08..=0x0f] => self.violations.report(at, format_args!("{code:02x} is a control character")),
            [code] => self.print(code),
            _ => {}
        }
        self.inbox.clear();
    }

    fn is_adafruit(&self) -> bool {
        self.model == SerialModel::Adafruit
    }

    /// An unknown command has none, so that its parameters are printed.
    fn parameters(&self, command: u8) -> usize {
        let is_vfd = self.model == SerialModel::MatrixOrbitalVfd;
        let dims_backlight = !is_vfd && self.model != SerialModel::MatrixOrbitalOld;
        match (command, self.is_adafruit()) {
            (0x59, _) => is_vfd.into(),
            (0x50, _) => (!is_vfd).into(),
            (0x98 | 0x99, _) => dims_backlight.into(),
            (0x4e, _) => 9,
            (0xd0, true) => 3,
            (0x47, _) | (0xd1, true) => 2,
            (0x42 | 0x56 | 0x57 | 0x91, _) | (0x7e | 0x93, false) => 1,
            _ => 0,
        }
    }

    fn run_command(&mut self, at: Duration, command: u8, values: &[u8]) {
        let before = self.settings;
        let is_adafruit = self.is_adafruit();
        let settings = &mut self.settings;
        match (command, values) {
            (0x58, _) => self.clear(),
            (0x48, _) => (self.row, self.col) = (0, 0),
            (0x47, &[col, row]) => self.move_to(col.into(), row.into()),
            (0x4e, [slot, rows @ ..]) => self.define_glyph(*slot, rows),
            (0x4b | 0x54, _) if is_adafruit => (settings.underline, settings.blink) = (false, false),
            (0x4a | 0x4b, _) => settings.underline = command == 0x4a,
            (0x53 | 0x54, _) => settings.blink = command == 0x53,
            (0x51 | 0x52, _) => settings.scrolls = command == 0x51,
            (0x42 | 0x46, _) => settings.is_lit = command == 0x42,
            (0x41 | 0x4f, _) => settings.reports_presses = command == 0x41,
            (0x7e, &[mode]) => settings.reports_releases = mode == 1,
            (0x98 | 0x99, &[brightness]) => settings.brightness = brightness,
            (0x59, &[step @ 0..4]) => settings.brightness = [255, 191, 128, 64][usize::from(step)],
            (0x50 | 0x91, &[contrast]) => settings.contrast = contrast,
            (0xd0, &[red, green, blue]) => settings.colour = [red, green, blue],
            (0xd1, &[cols, rows]) => settings.size = (cols.clamp(1, 20).into(), rows.clamp(1, 4).into()),
            (0x93, &[switch]) => self.remembers = switch != 0,
            // The version and the type of an LK204-25.
            (0x36, _) if !is_adafruit => self.outbox.push(0x57),
            (0x37, _) if !is_adafruit => self.outbox.push(0x09),
            (0x39 | 0x40 | 0xc1 | 0xc3, _) => {
                self.violations.report(at, format_args!("command {command:02x} changes what is saved"));
            }
            _ => {}
        }

        let saved = |it: super::Settings| (it.contrast, it.brightness, it.colour, it.size);
        let writes_eeprom = if is_adafruit {
            matches!(command, 0x51 | 0x52) || saved(before) != saved(self.settings)
        } else {
            matches!(command, 0x91 | 0x93 | 0x98) || self.remembers && REMEMBERED.contains(&command)
        };
        self.eeprom_writes += u64::from(writes_eeprom);
    }

    /// Counting from 1.
    fn move_to(&mut self, col: usize, row: usize) {
        let (cols, rows) = self.settings.size;
        if (1..=cols).contains(&col) && (1..=rows).contains(&row) {
            (self.row, self.col) = (row - 1, col - 1);
        }
    }

    fn print(&mut self, code: u8) {
        let row = self.row.min(self.started_rows - 1);
        if row < self.panel.rows && self.col < self.panel.cols {
            self.codes[row * self.panel.cols + self.col] = code;
        }
        let (cols, rows) = self.settings.size;
        self.col += 1;
        if self.col < cols {
            return;
        }
        self.col = 0;
        if self.row + 1 < rows {
            self.row += 1;
        } else if self.settings.scrolls {
            self.codes.drain(..self.panel.cols);
            self.codes.resize(self.panel.cols * self.panel.rows, b' ');
        } else {
            self.row = 0;
        }
    }
}
