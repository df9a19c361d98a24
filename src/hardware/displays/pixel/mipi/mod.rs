//! Colour LCDs as a [`Panel`]: the ST7789, ST7735 and ILI9341, which share MIPI's display command set. Many of their
//! boards cannot be read, so none is.

mod controller;

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use self::controller::{CONTROLLERS, Controller, Glass};
use super::link::{Link, SpiLink, SpiSetup};
use super::panel::Panel;
use crate::base::verification::Verification;
use crate::hardware::bus::{Clock, Host, Result};
use crate::pixels::changes::{Changes, WriteCost};
use crate::pixels::frame::{Area, Frame, Rotation};

/// A command's name in the datasheets, and its code.
type Command = (&'static str, u8);

const NO_OPERATION: Command = ("No operation", 0x00);
const SOFTWARE_RESET: Command = ("Software reset", 0x01);
const SLEEP_IN: Command = ("Sleep in", 0x10);
const SLEEP_OUT: Command = ("Sleep out", 0x11);
const NORMAL_MODE: Command = ("Normal display mode on", 0x13);
const INVERSION_OFF: Command = ("Display inversion off", 0x20);
const INVERSION_ON: Command = ("Display inversion on", 0x21);
const DISPLAY_OFF: Command = ("Display off", 0x28);
const DISPLAY_ON: Command = ("Display on", 0x29);
const SET_COLUMNS: Command = ("Column address set", 0x2a);
const SET_ROWS: Command = ("Row address set", 0x2b);
const MEMORY_WRITE: Command = ("Memory write", 0x2c);
const MEMORY_ACCESS: Command = ("Memory data access control", 0x36);
const IDLE_MODE_OFF: Command = ("Idle mode off", 0x38);
const PIXEL_FORMAT: Command = ("Interface pixel format", 0x3a);

// Bits of Memory data access control. Its axes are never turned: pictures are, so that the offsets are the same at every
// rotation, whatever size of RAM the chip is strapped for.
const MIRROR_COLUMNS: u8 = 0x40;
const BGR: u8 = 0x08;
/// The pixel format.
const RGB565: u8 = 0x55;
const DOT_BITS: usize = 16;

/// No command may follow Sleep in or Sleep out sooner (ILI9341 datasheet, 8.2.11 and 8.2.12).
const SLEEP_COMMAND_TIME: Duration = Duration::from_millis(5);
/// After a reset or either of those, the supplies take this long to settle, and the other may not follow sooner.
const SETTLING_TIME: Duration = Duration::from_millis(120);
/// The glass is scanned about 60 times a second.
const SCAN_TIME: Duration = Duration::from_millis(20);
/// A part of a repair takes 5 ms on the wire, which is the longest that it holds up a frame.
const PARTS_A_SECOND: usize = 200;

/// One colour LCD, and how to reach it.
#[derive(Clone, Debug)]
pub struct Setup {
    pub link: SpiSetup,
    pub controller: &'static Controller,
    pub glass: Glass,
    /// What makes a picture upright on its board.
    pub orientation: Rotation,
    /// Its maker's settings of voltages and gamma.
    pub registers: Vec<Register>,
}

#[derive(Clone, Debug)]
pub struct Register {
    pub command: u8,
    pub parameters: Vec<u8>,
}

pub(super) struct MipiPanel {
    setup: Setup,
    link: SpiLink,
    clock: Arc<dyn Clock>,
    takes_commands_at: Instant,
    settled_at: Instant,
    /// Whether it has been put to sleep. A loss of power leaves it so.
    is_asleep: bool,
}

impl MipiPanel {
    pub fn open(setup: &Setup, host: &mut dyn Host) -> Result<Self> {
        let link = SpiLink::open(&setup.link, host)?;
        let clock = host.clock();
        // An earlier connection may have ended just after any command.
        let now = clock.now();
        let (takes_commands_at, settled_at) = (now + SLEEP_COMMAND_TIME, now + SETTLING_TIME);
        Ok(Self { setup: setup.clone(), link, clock, takes_commands_at, settled_at, is_asleep: false })
    }

    fn send(&mut self, (name, code): Command, parameters: &[u8]) -> Result<()> {
        if code == MEMORY_WRITE.1 {
            log::debug!("{name} of {} bytes", parameters.len());
        } else {
            log::debug!("{name} {code:02x} {parameters:02x?}");
        }
        self.clock.wait_until(self.takes_commands_at);
        self.link.write(&[code], parameters)
    }

    /// For a command that starts or stops the supplies.
    fn send_and_settle(&mut self, command: Command) -> Result<()> {
        self.send(command, &[])?;
        let now = self.clock.now();
        self.takes_commands_at = now + SLEEP_COMMAND_TIME;
        self.settled_at = now + SETTLING_TIME;
        Ok(())
    }

    fn write(&mut self, frame: &Frame, area: Area) -> Result<()> {
        let Glass { column_offset, row_offset, .. } = self.setup.glass;
        let dots = big_endian_dots(frame, area);
        self.send(SET_COLUMNS, &first_and_last(column_offset, area.columns()))?;
        self.send(SET_ROWS, &first_and_last(row_offset, area.rows()))?;
        self.send(MEMORY_WRITE, &dots)
    }
}

impl Panel for MipiPanel {
    fn reset(&mut self) -> Result<()> {
        // This brings the clock to rest. A module without chip select would take that edge for a bit after its reset.
        self.send(NO_OPERATION, &[])?;
        if !self.link.reset(SETTLING_TIME)? {
            self.send_and_settle(SOFTWARE_RESET)?;
            self.takes_commands_at = self.settled_at;
        }
        self.is_asleep = true;
        Ok(())
    }

    fn switch_off(&mut self) -> Result<()> {
        if self.is_asleep {
            return Ok(());
        }
        self.send(DISPLAY_OFF, &[])?;
        self.clock.wait_until(self.settled_at);
        self.send_and_settle(SLEEP_IN)?;
        self.is_asleep = true;
        Ok(())
    }

    /// The light is not the controller's, so neither is the brightness.
    fn set_modes(&mut self, _brightness: u8) -> Result<()> {
        for Register { command, parameters } in self.setup.registers.clone() {
            self.send(("Set register", command), &parameters)?;
        }
        let Glass { is_inverted, is_bgr, is_mirrored, .. } = self.setup.glass;
        let mirroring = if is_mirrored { MIRROR_COLUMNS } else { 0 };
        let colour_order = if is_bgr { BGR } else { 0 };
        self.send(MEMORY_ACCESS, &[mirroring | colour_order])?;
        self.send(PIXEL_FORMAT, &[RGB565])?;
        self.send(if is_inverted { INVERSION_ON } else { INVERSION_OFF }, &[])?;
        self.send(NORMAL_MODE, &[])?;
        self.send(IDLE_MODE_OFF, &[])?;
        if self.is_asleep {
            self.clock.wait_until(self.settled_at);
        }
        // It has no effect on a controller that is awake.
        self.send_and_settle(SLEEP_OUT)?;
        self.is_asleep = false;
        Ok(())
    }

    fn rewrite(&mut self, frame: &Frame, rows: Range<usize>) -> Result<()> {
        self.write(frame, Area { left: 0, top: rows.start, right: frame.resolution().width, bottom: rows.end })
    }

    /// The light comes on next, so the glass must be steady.
    fn switch_on(&mut self) -> Result<()> {
        self.clock.wait_until(self.settled_at);
        self.send(DISPLAY_ON, &[])?;
        self.clock.wait_until(self.clock.now() + SCAN_TIME);
        Ok(())
    }

    fn keep_on(&mut self) -> Result<bool> {
        self.send(DISPLAY_ON, &[])?;
        Ok(true)
    }

    fn update(&mut self, changes: Changes<'_>) -> Result<()> {
        let window_clocks = 2 * self.link.clocks(1, 4) + self.link.clocks(1, 2);
        let cost = WriteCost { band_height: 1, spans_bands: true, overhead: window_clocks / DOT_BITS };
        changes.areas(cost).into_iter().try_for_each(|area| self.write(changes.new, area))
    }

    fn set_brightness(&mut self, _brightness: u8) -> Result<()> {
        Ok(())
    }

    fn rows_per_part(&self) -> usize {
        let row_clocks = self.setup.glass.resolution.width * DOT_BITS;
        (self.setup.link.hz as usize / PARTS_A_SECOND / row_clocks).max(1)
    }

    fn streams(&self) -> bool {
        true
    }

    fn verified_by(&self) -> Verification {
        self.link.verified_by()
    }
}

fn first_and_last(offset: usize, range: Range<usize>) -> Vec<u8> {
    [range.start, range.end - 1].map(|place| ((offset + place) as u16).to_be_bytes()).concat()
}

fn big_endian_dots(frame: &Frame, area: Area) -> Vec<u8> {
    let mut dots: Vec<[u8; 2]> = Vec::with_capacity(area.dots());
    for y in area.rows() {
        dots.extend(frame.row(y)[area.columns()].iter().map(|dot| dot.to_be_bytes()));
    }
    dots.into_flattened()
}
