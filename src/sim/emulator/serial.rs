//! A display with a processor of its own behind a serial port, as far as the bytes on the line can tell.

mod crystalfontz;
mod matrix_orbital;
#[cfg(test)]
mod tampering;

use std::time::Duration;

use super::glass::{Cursor, Glass};
use super::noise::Noise;
use super::parts::Panel;
use super::violations::Violations;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SerialModel {
    Cfa533,
    Cfa631,
    #[allow(dead_code, reason = "the simulator's 16x2 is the 533")]
    Cfa633,
    Cfa635,
    #[allow(dead_code, reason = "the simulator's 20x4 is the 635")]
    Cfa735,
    MatrixOrbital,
    /// An LCD whose light can only be switched.
    MatrixOrbitalOld,
    MatrixOrbitalVfd,
    /// The USB and serial backpack, on its USB side.
    Adafruit,
}

impl SerialModel {
    /// As it leaves the factory.
    pub fn baud(self) -> u32 {
        match self {
            Self::Cfa631 | Self::Cfa635 | Self::Cfa735 => 115_200,
            Self::Adafruit => 9600,
            _ => 19_200,
        }
    }

    fn takes_packets(self) -> bool {
        matches!(self, Self::Cfa533 | Self::Cfa631 | Self::Cfa633 | Self::Cfa635 | Self::Cfa735)
    }

    fn live_readings(self) -> u8 {
        match self {
            Self::Cfa533 | Self::Cfa631 => 4,
            Self::Cfa633 => 8,
            _ => 0,
        }
    }

    /// The contrast that looks right, and the highest.
    fn contrasts(self) -> (u8, u8) {
        match self {
            Self::Cfa533 | Self::Cfa633 => (16, 50),
            Self::Cfa631 => (95, 255),
            Self::Cfa635 | Self::Cfa735 => (120, 254),
            Self::MatrixOrbital | Self::MatrixOrbitalOld | Self::MatrixOrbitalVfd => (128, 255),
            Self::Adafruit => (200, 255),
        }
    }
}

/// What a power cut takes, unless the model saves it.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a switch with commands of its own")]
struct Settings {
    contrast: u8,
    brightness: u8,
    colour: [u8; 3],
    is_lit: bool,
    underline: bool,
    blink: bool,
    scrolls: bool,
    reports_presses: bool,
    reports_releases: bool,
    /// A bit for each fan or temperature that a Crystalfontz writes over the text by itself.
    live_readings: u8,
    /// The 631's icons beside its keys, which cover the ends of both rows.
    shows_key_legends: bool,
    /// The columns and rows that the firmware believes it has.
    size: (usize, usize),
}

#[derive(Clone, Debug)]
pub struct SerialDisplay {
    model: SerialModel,
    panel: Panel,
    pub baud: u32,
    pub eeprom_writes: u64,
    /// Matrix Orbital's switch that makes every setting a saved one. It is saved itself.
    pub remembers: bool,
    settings: Settings,
    /// The rows that the firmware gave its LCD at power-up. Text for any lower row lands on the last of them.
    started_rows: usize,
    codes: Vec<u8>,
    cgram: [u8; 64],
    row: usize,
    col: usize,
    powered_at: Duration,
    /// The start of a command.
    inbox: Vec<u8>,
    outbox: Vec<u8>,
    violations: Violations,
}

impl SerialDisplay {
    /// One that is powered at time zero.
    pub fn new(model: SerialModel, panel: Panel) -> Self {
        let panel = panel.bounded();
        let mut display = Self {
            model,
            panel,
            baud: model.baud(),
            eeprom_writes: 0,
            remembers: false,
            settings: factory_settings(model, panel),
            started_rows: 0,
            codes: Vec::new(),
            cgram: [0; 64],
            row: 0,
            col: 0,
            powered_at: Duration::ZERO,
            inbox: Vec::new(),
            outbox: Vec::new(),
            violations: Violations::default(),
        };
        display.power_cycle(Duration::ZERO);
        display
    }

    /// One that was told its size before it was last powered.
    pub fn with_size_saved(mut self) -> Self {
        self.settings.size = (self.panel.cols, self.panel.rows);
        self.power_cycle(Duration::ZERO);
        self
    }

    /// It comes back with a greeting on the glass, and junk in CGRAM.
    pub fn power_cycle(&mut self, at: Duration) {
        self.settings = match self.model {
            SerialModel::Adafruit => Settings { is_lit: true, underline: false, blink: false, ..self.settings },
            model => factory_settings(model, self.panel),
        };
        self.started_rows = self.settings.size.1;
        self.codes = b"Welcome! ".iter().copied().cycle().take(self.panel.cols * self.panel.rows).collect();
        let mut noise = Noise(at.as_nanos() as u64);
        self.cgram.fill_with(|| noise.byte());
        (self.row, self.col) = (0, 0);
        self.powered_at = at;
        self.inbox.clear();
        self.outbox.clear();
    }

    /// A byte from the host. At another speed than the display's it is lost.
    pub fn receive(&mut self, at: Duration, baud: u32, byte: u8) {
        let ignores_speed = self.model == SerialModel::Adafruit;
        if baud != self.baud && !ignores_speed {
            return;
        }
        self.inbox.push(byte);
        if self.model.takes_packets() {
            self.run_packets(at);
        } else {
            self.run_stream(at);
        }
    }

    /// What it has sent to the host since the last call.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.outbox)
    }

    /// Presses or releases a key, which is named by the code of its press.
    #[allow(dead_code, reason = "only tests press keys")]
    pub fn set_key(&mut self, code: u8, is_down: bool) {
        let is_reported = if is_down { self.settings.reports_presses } else { self.settings.reports_releases };
        match self.model {
            _ if !is_reported => {}
            SerialModel::Adafruit => {}
            model if model.takes_packets() => self.report_key(code, is_down),
            _ => self.outbox.push(if is_down { code } else { code + 0x20 }),
        }
    }

    pub fn glass(&self) -> Glass {
        let Settings { underline, blink, brightness, colour, is_lit, .. } = self.settings;
        let cursor = Cursor { row: self.row, col: self.col, underline, blink };
        let dimmed = |channel: u8| (u32::from(channel) * u32::from(brightness) / 255) as u8;
        let mut codes = self.codes.clone();
        if self.settings.live_readings != 0 {
            codes[0] = b'7';
        }
        if self.settings.shows_key_legends {
            for row in codes.chunks_mut(self.panel.cols) {
                row[0] = b'|';
                row[self.panel.cols - 1] = b'|';
            }
        }
        Glass {
            panel: self.panel,
            on: true,
            codes,
            cgram: vec![self.cgram; self.panel.controllers()],
            cursors: if underline || blink { vec![cursor] } else { Vec::new() },
            light: Some(if is_lit { colour.map(dimmed) } else { [0; 3] }),
            contrast: (self.model != SerialModel::MatrixOrbitalVfd).then(|| self.contrast_percent()),
            raster: None,
        }
    }

    /// What the host has done wrong since the last call.
    pub fn take_violations(&mut self) -> Vec<String> {
        self.violations.take()
    }

    /// 50 is what looks right.
    fn contrast_percent(&self) -> u8 {
        let (good, highest) = self.model.contrasts();
        let (contrast, good, highest) = (f64::from(self.settings.contrast), f64::from(good), f64::from(highest));
        let halves = if contrast <= good { contrast / good } else { 1.0 + (contrast - good) / (highest - good) };
        (halves * 50.0).round().min(100.0) as u8
    }

    fn clear(&mut self) {
        self.codes.fill(b' ');
        (self.row, self.col) = (0, 0);
    }

    fn define_glyph(&mut self, slot: u8, rows: &[u8]) {
        self.cgram[usize::from(slot & 7) * 8..][..8].copy_from_slice(rows);
    }
}

fn factory_settings(model: SerialModel, panel: Panel) -> Settings {
    Settings {
        contrast: model.contrasts().0,
        brightness: 255,
        colour: [255; 3],
        is_lit: true,
        underline: false,
        blink: false,
        scrolls: true,
        reports_presses: true,
        reports_releases: model.takes_packets(),
        live_readings: 0,
        shows_key_legends: false,
        size: if model == SerialModel::Adafruit { (16, 2) } else { (panel.cols, panel.rows) },
    }
}
