//! The packets of the CFA533, 631, 633, 635 and 735: type, length, data and CRC.

use std::time::Duration;

use super::{SerialDisplay, SerialModel};

const ANSWER: u8 = 0x40;
const KEY_REPORT: u8 = 0x80;
const REFUSAL: u8 = 0xc0;

impl SerialDisplay {
    /// After a bad length or CRC, the firmware drops one byte and looks again.
    pub(super) fn run_packets(&mut self, at: Duration) {
        let longest = if self.panel.cols == 16 { 18 } else { 22 };
        while let [kind, length, ..] = self.inbox[..] {
            let end = 2 + usize::from(length);
            if length <= longest && self.inbox.len() < end + 2 {
                return;
            }
            if length > longest || self.inbox[end..end + 2] != crc(&self.inbox[..end]) {
                self.inbox.remove(0);
                continue;
            }
            let packet: Vec<u8> = self.inbox.drain(..end + 2).collect();
            let data = &packet[2..end];
            if let Some(answer) = self.run_packet(at, kind, data) {
                self.send_packet(kind | ANSWER, &answer);
            } else {
                self.violations.report(at, format_args!("refused the packet {kind:02x} {data:02x?}"));
                self.send_packet(kind | REFUSAL, &[]);
            }
        }
    }

    pub(super) fn report_key(&mut self, code: u8, is_down: bool) {
        let keys = if self.model == SerialModel::Cfa631 { 4 } else { 6 };
        self.send_packet(KEY_REPORT, &[if is_down { code } else { code + keys }]);
    }

    /// The data of the answer, or `None` for a refusal.
    fn run_packet(&mut self, at: Duration, kind: u8, data: &[u8]) -> Option<Vec<u8>> {
        let (cols, rows) = (self.panel.cols, self.panel.rows);
        let is_on_glass = |col: u8, row: u8| usize::from(col) < cols && usize::from(row) < rows;
        match (kind, data) {
            (0x00, _) if data.len() <= 16 => return Some(data.into()),
            (0x01, []) => return Some(self.version().into()),
            (0x06, []) => self.clear(),
            (0x07 | 0x08, _) if data.len() == 16 => self.put_text(0, kind - 0x07, data),
            (0x09, [slot @ 0..8, rows @ ..]) if rows.len() == 8 => self.define_glyph(*slot, rows),
            (0x0b, &[col, row]) if is_on_glass(col, row) => (self.col, self.row) = (col.into(), row.into()),
            (0x0c, &[style @ 0..4]) => {
                self.settings.blink = style & 1 != 0;
                self.settings.underline = style & 2 != 0;
            }
            (0x0d, &[contrast]) if contrast <= self.model.contrasts().1 => self.settings.contrast = contrast,
            (0x0e, &[percent @ 0..=100]) => self.settings.brightness = (u32::from(percent) * 255 / 100) as u8,
            (0x15, &[number, 0]) if number < self.model.live_readings() => {
                self.settings.live_readings &= !(1 << number);
            }
            (0x17, &[presses, releases]) => {
                self.settings.reports_presses = presses != 0;
                self.settings.reports_releases = releases != 0;
            }
            (0x1f, [col, row, text @ ..]) if is_on_glass(*col, *row) && !text.is_empty() => {
                if usize::from(*col) + text.len() > cols {
                    return None;
                }
                self.put_text(*col, *row, text);
            }
            (0x20, [0] | [1, _, _, _, _]) if self.model == SerialModel::Cfa631 => {
                self.settings.shows_key_legends = data[0] == 1;
            }
            // The lamps of the 635.
            (0x22, [5..=12, 0..=100]) => {}
            (0x02 | 0x04, _) => {
                self.eeprom_writes += 1;
                self.violations.report(at, format_args!("command {kind:02x} writes flash"));
            }
            (0x05 | 0x1c | 0x1d | 0x21 | 0x22, _) => {
                self.violations.report(at, format_args!("command {kind:02x} can reset the host or lose the line"));
            }
            _ => return None,
        }
        Some(Vec::new())
    }

    fn version(&self) -> &'static [u8] {
        match self.model {
            SerialModel::Cfa533 => b"CFA533:h1.4,u1v2",
            SerialModel::Cfa631 => b"CFA631:h2.0,v2.0",
            SerialModel::Cfa633 => b"CFA633:h1.5,k1.9",
            SerialModel::Cfa735 => b"CFA735:h1.3,v1.5",
            _ => b"CFA635:h1.1,v1.6",
        }
    }

    fn put_text(&mut self, col: u8, row: u8, text: &[u8]) {
        let start = usize::from(row) * self.panel.cols + usize::from(col);
        for (cell, &code) in self.codes.iter_mut().skip(start).zip(text) {
            *cell = code;
        }
    }

    fn send_packet(&mut self, kind: u8, data: &[u8]) {
        let packet = [&[kind, data.len() as u8], data].concat();
        self.outbox.extend(&packet);
        self.outbox.extend(crc(&packet));
    }
}

/// Reflected polynomial 8408, from FFFF, inverted, low byte first.
fn crc(bytes: &[u8]) -> [u8; 2] {
    let mut crc = u16::MAX;
    for &byte in bytes {
        crc ^= u16::from(byte);
        for _ in 0..8 {
            crc = if crc & 1 == 0 { crc >> 1 } else { (crc >> 1) ^ 0x8408 };
        }
    }
    (!crc).to_le_bytes()
}
