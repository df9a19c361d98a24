//! Graphic OLEDs as a [`Device`]: a painter turns a scene into dots, and a connection sends those that have changed.

mod connection;
mod controller;
pub mod fixed;
mod painter;

use std::sync::Arc;
use std::time::{Duration, Instant};

use self::connection::Chip;
pub use self::controller::{CONTROLLERS, Controller};
use self::painter::{Blink, Painter};
use super::{Connection, Device, DeviceStatus, Preview, Start};
use crate::base::grid::{Position, Size};
use crate::base::verification::Verification;
use crate::hardware::bus::{Address, BusName, ClaimKey, Host, Result};
use crate::pixels::render::Tint;
use crate::screen::Scene;
use crate::text::Rom;

/// Dots across the glass.
pub const WIDTH: usize = 128;
/// Dots across a cell, the gap included, and down a cell or a page of RAM.
pub const CELL_WIDTH: usize = 6;
pub const CELL_HEIGHT: usize = 8;

/// How long a blinking cursor is a block, and then is not. An HD44780U takes 409.6 ms at 250 kHz.
const BLINK_PHASE: Duration = Duration::from_millis(410);

/// One display of this family, and how to reach it.
#[derive(Clone, Debug)]
pub struct Setup {
    pub bus: BusName,
    /// Only the simulator uses it, since these controllers need no pacing.
    pub bus_hz: Option<u32>,
    pub address: Address,
    pub controller: &'static Controller,
    /// Dots down the glass.
    pub height: usize,
    /// The first column of RAM that the glass shows, the usual way up.
    pub column_offset: usize,
    pub upside_down: bool,
    pub size: Size,
    /// The table that gives raw codes their characters.
    pub rom: Rom,
}

impl Setup {
    /// The most cells that fit on glass of that `height`, at `scale` dots for each of the font's.
    pub fn largest_size(height: usize, scale: usize) -> Size {
        Size { cols: WIDTH / (CELL_WIDTH * scale), rows: height / (CELL_HEIGHT * scale) }
    }

    /// Dots are doubled wherever the grid then still fits.
    fn scale(&self) -> usize {
        let doubled = Self::largest_size(self.height, 2);
        if self.size.cols <= doubled.cols && self.size.rows <= doubled.rows { 2 } else { 1 }
    }
}

/// A blinking cursor that shows.
#[derive(Clone, Copy)]
struct Blinker {
    at: Position,
    phase: Blink,
    until: Instant,
}

impl Blinker {
    /// A cursor that has just appeared or moved starts as a block, so that it is seen at once.
    fn after(last: Option<Self>, at: Position, now: Instant) -> Self {
        let phase = match last.filter(|last| last.at == at) {
            Some(last) if now < last.until => return last,
            Some(Self { phase: Blink::Block, .. }) => Blink::Character,
            _ => Blink::Block,
        };
        Self { at, phase, until: now + BLINK_PHASE }
    }
}

pub struct Driver {
    setup: Setup,
    painter: Arc<Painter>,
}

impl Driver {
    /// `tint` is for its pictures.
    pub fn new(setup: Setup, tint: Tint) -> Self {
        let painter = Arc::new(Painter::new(&setup, tint));
        Self { setup, painter }
    }
}

impl Device for Driver {
    fn claim(&self, host: &mut dyn Host) -> Result<()> {
        host.claim(&self.setup.bus, &ClaimKey::I2c(self.setup.address))
    }

    fn connect(&self, host: &mut dyn Host, start: Start, scene: &Scene) -> Result<Box<dyn Connection>> {
        let phase = if blinks(scene) { Blink::Block } else { Blink::Character };
        let chip = Chip::open(host, &self.setup, start, self.painter.paint(scene, phase))?;
        Ok(Box::new(OledConnection { chip, painter: self.painter.clone(), blinker: None }))
    }

    fn preview(&self) -> Arc<dyn Preview> {
        self.painter.clone()
    }
}

struct OledConnection {
    chip: Chip,
    painter: Arc<Painter>,
    blinker: Option<Blinker>,
}

impl Connection for OledConnection {
    fn draw(&mut self, scene: &Scene, now: Instant) -> Result<bool> {
        self.blinker = blinks(scene).then(|| Blinker::after(self.blinker, scene.cursor, now));
        let phase = self.blinker.map_or(Blink::Character, |blinker| blinker.phase);
        self.chip.draw(self.painter.paint(scene, phase))
    }

    fn next_change(&self) -> Option<Instant> {
        self.blinker.map(|blinker| blinker.until)
    }

    fn status(&self) -> DeviceStatus {
        DeviceStatus { verified_by: Verification::Ack, parts_left: self.chip.parts_left(), ..DeviceStatus::default() }
    }

    /// RAM cannot be read over I²C, so damage is mended without being found.
    fn inspect(&mut self) -> Result<bool> {
        self.chip.repair_next_part()?;
        Ok(false)
    }
}

fn blinks(scene: &Scene) -> bool {
    scene.cursor_style.blink && painter::brightness(scene).is_some()
}
