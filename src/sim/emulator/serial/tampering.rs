//! What tests can do to a serial display that no host can.

use super::super::noise::Noise;
use super::{SerialDisplay, SerialModel};

impl SerialDisplay {
    /// Upsets the glass, the glyphs and the settings that are not saved, as noise on the line could.
    pub fn corrupt(&mut self, seed: u64) {
        let mut noise = Noise(seed);
        for byte in self.codes.iter_mut().chain(&mut self.cgram) {
            if noise.coin() {
                *byte = noise.byte();
            }
        }
        self.row = usize::from(noise.byte()) % self.panel.rows;
        self.col = usize::from(noise.byte()) % self.panel.cols;
        self.settings.underline = noise.coin();
        self.settings.blink = noise.coin();
        if !self.model.takes_packets() {
            self.settings.is_lit = noise.coin();
        }
        if self.model != SerialModel::Adafruit {
            let brightness = noise.byte();
            if self.model != SerialModel::MatrixOrbitalOld {
                self.settings.brightness = brightness;
            }
            self.settings.contrast = noise.byte().min(self.model.contrasts().1);
        }
    }

    /// Any state that an earlier program could leave, which may be in the middle of a command.
    pub fn scramble(&mut self, seed: u64) {
        self.corrupt(seed);
        let mut noise = Noise(!seed);
        self.settings.scrolls = noise.coin();
        self.settings.reports_presses = noise.coin();
        self.settings.reports_releases = noise.coin();
        self.settings.live_readings = (u16::from(noise.byte()) % (1 << self.model.live_readings())) as u8;
        self.settings.shows_key_legends = self.model == SerialModel::Cfa631 && noise.coin();
        self.remembers = noise.coin();
        let command: &[u8] =
            if self.model.takes_packets() { b"\x1f\x12\0\0some text" } else { b"\xfe\x4e\x01\0\0\0\0\0\0\0" };
        self.inbox = command[..usize::from(noise.byte()) % (command.len() + 1)].into();
    }
}
