//! One HD44780-family controller: its RAM, its instructions, and the pairing of nibbles on a 4-bit interface.

mod effect;
mod extension;
mod lines;
mod sitronix;
mod us2066;
mod ws0010;

use std::time::Duration;

use self::effect::Effect;
use self::extension::Extension;
use self::lines::DdramLines;
use super::noise::Noise;
use super::parts::{Chip, Panel, Times};
use super::violations::Violations;

const DDRAM: usize = 80;

/// The RAM that the address counter points into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ram {
    Display,
    Glyphs,
    /// A Sitronix chip's icons, which none of these panels has segments for.
    Icons,
}

#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "they are the bits of the chip's registers")]
pub(super) struct Controller {
    chip: Chip,
    times: Times,
    serial: bool,
    awake_at: Duration,
    busy_until: Duration,

    ddram: [u8; DDRAM],
    pub cgram: [u8; 64],
    ram: Ram,
    address: u8,
    /// Whether the data register holds the byte at the address counter, as a read needs.
    fetched: bool,
    /// Cells by which the display has moved left.
    shift: usize,

    increment: bool,
    shift_on_write: bool,
    display: bool,
    pub underline: bool,
    pub blink: bool,
    eight_bits: bool,
    two_lines: bool,
    tall_font: bool,
    /// The high nibble of a byte that is half transferred. Reads and writes share the one phase.
    held: Option<u8>,

    pub extension: Extension,
}

impl Controller {
    /// The state that the internal reset circuit leaves.
    pub fn new(chip: Chip, serial: bool, at: Duration) -> Controller {
        let mut junk = Noise(at.subsec_nanos().into());
        Controller {
            chip,
            times: chip.times(),
            serial,
            awake_at: at.saturating_add(chip.power_on()),
            busy_until: at.saturating_add(chip.power_on()),
            ddram: [b' '; DDRAM],
            cgram: std::array::from_fn(|_| junk.byte()),
            ram: Ram::Display,
            address: 0,
            fetched: false,
            shift: 0,
            increment: chip != Chip::Ws0010,
            shift_on_write: false,
            display: false,
            underline: false,
            blink: false,
            eight_bits: true,
            two_lines: false,
            tall_font: false,
            held: None,
            extension: Extension::of(chip),
        }
    }

    /// Takes DB7 to DB0 as E falls, or a byte from a serial link. Returns the byte that it executed, if any.
    pub fn write(&mut self, at: Duration, rs: bool, lines: u8, log: &mut Violations) -> Option<u8> {
        if !self.ready(at, if rs { "data write" } else { "instruction" }, log) {
            return None;
        }
        if self.extension.forces_nibble_phase(rs, lines) && !self.eight_bits {
            self.held = Some(0);
            return None;
        }
        let byte = self.assemble(lines)?;
        let time = if rs { self.store(at, byte, log) } else { self.execute(at, byte, log) };
        self.busy_until = at.saturating_add(time);
        Some(byte)
    }

    /// Judges a RAM read as E rises.
    pub fn begin_ram_read(&self, at: Duration, log: &mut Violations) {
        if self.held.is_some() || !self.ready(at, "RAM read", log) {
            return;
        }
        if !self.fetched {
            log.report(at, format_args!("RAM read with no address set or read before it"));
        }
        if self.ram == Ram::Display && self.cell().is_none() {
            log.report(at, format_args!("read of DDRAM address {:#04x}, which does not exist", self.address));
        }
    }

    /// What DB7 to DB0 carry while E is high in a read.
    pub fn output(&self, at: Duration, rs: bool) -> u8 {
        let busy = at < self.busy_until;
        let byte = match self.ram {
            _ if !rs => (u8::from(busy) << 7) | self.address,
            Ram::Display if self.fetched && !busy => self.cell().map_or(0xff, |cell| self.ddram[cell]),
            Ram::Glyphs if self.fetched && !busy => self.cgram[usize::from(self.address & 0x3f)],
            _ => 0xff,
        };
        match self.held {
            _ if self.eight_bits => byte,
            None => byte | 0x0f,
            Some(_) => (byte << 4) | 0x0f,
        }
    }

    /// Completes a read as E falls.
    pub fn end_read(&mut self, at: Duration, rs: bool) {
        let is_complete = self.assemble(self.output(at, rs)).is_some();
        if is_complete && rs && at >= self.busy_until {
            self.step(self.increment);
            self.fetched = true;
            self.busy_until = at.saturating_add(self.times.ram);
        }
    }

    /// Whether anything shows on this glass. The wrong number of lines or the wrong font means the wrong duty cycle.
    pub fn shows_on(&self, panel: Panel) -> bool {
        self.display
            && self.lines().count() == self.chip.lines_for(panel)
            && (self.tall_font && !self.two_lines) == panel.tall
            && self.extension.shows_text()
    }

    /// The code at a place along a line, display shift applied, and whether the address counter points at it.
    pub fn shown(&self, line: usize, place: usize) -> (u8, bool) {
        let Some(cell) = self.lines().cell_at(line, place + self.shift) else { return (b' ', false) };
        // The cursor follows the counter even while that holds a CGRAM address, as the HD44780U's datasheet warns.
        (self.ddram[cell], self.cell() == Some(cell))
    }

    fn ready(&self, at: Duration, what: &str, log: &mut Violations) -> bool {
        if at < self.awake_at {
            log.report(at, format_args!("{what} within {:?} of power-on", self.chip.power_on()));
        } else if at < self.busy_until {
            let remaining = self.busy_until.saturating_sub(at);
            log.report(at, format_args!("{what} while busy for another {remaining:?}"));
        }
        at >= self.busy_until
    }

    fn assemble(&mut self, lines: u8) -> Option<u8> {
        if self.eight_bits {
            return Some(lines);
        }
        let Some(high) = self.held.take() else {
            self.held = Some(lines & 0xf0);
            return None;
        };
        Some(high | (lines >> 4))
    }

    fn execute(&mut self, at: Duration, byte: u8, log: &mut Violations) -> Duration {
        let bit = |n: u8| (byte >> n) & 1 != 0;
        match self.extension.execute(byte) {
            Effect::Standard => {}
            Effect::Done => return self.times.instruction,
            Effect::PointAtIcon(address) => {
                self.point(Ram::Icons, address);
                return self.times.instruction;
            }
            Effect::Undefined => {
                log.report(at, format_args!("instruction {byte:#04x} is not defined in this mode"));
                return self.times.instruction;
            }
        }
        match byte {
            0x00 => {}
            0x01..=0x03 => {
                if byte == 0x01 {
                    self.ddram.fill(b' ');
                    // The WS0010's datasheet does not promise this.
                    self.increment |= self.chip != Chip::Ws0010;
                }
                self.ram = Ram::Display;
                self.address = 0;
                self.shift = 0;
                self.fetched = false;
                return if byte == 0x01 { self.times.clear } else { self.times.home };
            }
            0x04..=0x07 => (self.increment, self.shift_on_write) = (bit(1), bit(0)),
            0x08..=0x0f => (self.display, self.underline, self.blink) = (bit(2), bit(1), bit(0)),
            0x10..=0x17 => {
                self.step(bit(2));
                self.fetched = self.ram == Ram::Display;
            }
            0x18..=0x1f => self.shift_display(!bit(2)),
            0x20..=0x3f => {
                let has_dl = !matches!(self.chip, Chip::Us2066 { .. });
                if self.serial && has_dl && !bit(4) {
                    log.report(at, format_args!("function set {byte:#04x} has DL=0 on a serial link"));
                }
                self.eight_bits = bit(4) || self.serial;
                self.two_lines = bit(3);
                self.tall_font = bit(2);
            }
            0x40..=0x7f => self.point(Ram::Glyphs, byte & 0x3f),
            0x80..=0xff => self.point(Ram::Display, byte & 0x7f),
        }
        self.times.instruction
    }

    fn store(&mut self, at: Duration, byte: u8, log: &mut Violations) -> Duration {
        if self.extension.takes_as_parameter(byte) {
            return self.times.instruction;
        }
        match (self.ram, self.cell()) {
            (Ram::Display, Some(cell)) => self.ddram[cell] = byte,
            (Ram::Display, None) => {
                log.report(at, format_args!("write to DDRAM address {:#04x}, which does not exist", self.address));
            }
            (Ram::Glyphs, _) => self.cgram[usize::from(self.address & 0x3f)] = byte,
            (Ram::Icons, _) => {}
        }
        if self.shift_on_write && self.ram == Ram::Display {
            self.shift_display(self.increment);
        }
        self.step(self.increment);
        self.fetched = false;
        self.times.ram
    }

    fn point(&mut self, ram: Ram, address: u8) {
        self.ram = ram;
        self.address = address;
        self.fetched = true;
    }

    fn lines(&self) -> DdramLines {
        self.extension.lines(self.two_lines)
    }

    /// Where the address counter falls in DDRAM.
    fn cell(&self) -> Option<usize> {
        self.lines().cell_of(self.address)
    }

    fn step(&mut self, forward: bool) {
        let next = if forward { self.address.wrapping_add(1) } else { self.address.wrapping_sub(1) };
        self.address = match self.ram {
            Ram::Glyphs => next & 0x3f,
            Ram::Icons => next & 0x0f,
            Ram::Display => self.lines().wrap(self.address, forward).unwrap_or(next & 0x7f),
        };
    }

    fn shift_display(&mut self, left: bool) {
        self.shift = (self.shift + if left { 1 } else { DDRAM - 1 }) % DDRAM;
    }
}

#[cfg(test)]
impl Controller {
    pub fn power_cycle(&mut self, at: Duration) {
        *self = Controller::new(self.chip, self.serial, at);
    }

    /// Upsets each part of the state with even odds, but leaves the interface in step.
    pub fn corrupt(&mut self, noise: &mut Noise) {
        for ram in [&mut self.ddram[..], &mut self.cgram[..]] {
            if noise.coin() {
                ram.fill_with(|| noise.byte());
            }
        }
        if noise.coin() {
            let (ram, bits) = if noise.coin() { (Ram::Display, 0x7f) } else { (Ram::Glyphs, 0x3f) };
            self.point(ram, noise.byte() & bits);
        }
        if noise.coin() {
            self.shift = usize::from(noise.byte()) % DDRAM;
        }
        if noise.coin() {
            (self.increment, self.shift_on_write) = (noise.coin(), noise.coin());
        }
        if noise.coin() {
            (self.display, self.underline, self.blink) = (noise.coin(), noise.coin(), noise.coin());
        }
        if noise.coin() {
            (self.two_lines, self.tall_font) = (noise.coin(), noise.coin());
        }
        self.extension.corrupt(noise);
    }

    /// Any state that an earlier program could leave.
    pub fn scramble(&mut self, noise: &mut Noise) {
        self.corrupt(noise);
        self.eight_bits = self.serial || noise.byte() < 64;
        self.held = (!self.eight_bits && noise.byte() >= 64).then(|| noise.byte() & 0xf0);
    }
}
