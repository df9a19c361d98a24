//! Graphic OLEDs as a [`Device`]: a painter turns a scene into dots, and a connection sends those that have changed.

mod connection;
mod controller;
pub mod fixed;
mod painter;

use std::sync::Arc;
use std::time::{Duration, Instant};

use self::connection::{Connection, Start};
pub use self::controller::{CONTROLLERS, Controller};
use self::painter::{Blink, Painter};
use super::{Device, DeviceStatus, Preview};
use crate::base::grid::{Position, Size};
use crate::hardware::bus::{Address, BusName, ClaimKey, Host, Result};
use crate::pixels::render::Tint;
use crate::screen::Scene;
use crate::screen::shared::Verification;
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
    /// It is taken out for each transfer, and put back only if that succeeds.
    connection: Option<Connection>,
    /// The count of resets at which the display was last initialised.
    initialised_at: Option<u64>,
    blinker: Option<Blinker>,
}

impl Driver {
    /// `tint` is for its pictures.
    pub fn new(setup: Setup, tint: Tint) -> Self {
        let painter = Arc::new(Painter::new(&setup, tint));
        Self { setup, painter, connection: None, initialised_at: None, blinker: None }
    }
}

impl Device for Driver {
    fn claim(&mut self, host: &mut dyn Host) -> Result<()> {
        host.claim(&self.setup.bus, &ClaimKey::I2c(self.setup.address))
    }

    fn draw(&mut self, host: &mut dyn Host, scene: &Scene) -> Result<bool> {
        let blinks = scene.cursor_style.blink && painter::brightness(scene).is_some();
        self.blinker = blinks.then(|| Blinker::after(self.blinker, scene.cursor, host.clock().now()));
        let phase = self.blinker.map_or(Blink::Character, |blinker| blinker.phase);
        let frame = self.painter.paint(scene, phase);

        let start = if self.initialised_at == Some(scene.resets) { Start::Warm } else { Start::Cold };
        if let Some(mut connection) = self.connection.take()
            && start == Start::Warm
        {
            let sent = connection.draw(frame)?;
            self.connection = Some(connection);
            return Ok(sent);
        }
        self.claim(host)?;
        self.connection = Some(Connection::open(host, &self.setup, start, frame)?);
        self.initialised_at = Some(scene.resets);
        Ok(true)
    }

    fn next_change(&self) -> Option<Instant> {
        self.connection.as_ref()?;
        self.blinker.map(|blinker| blinker.until)
    }

    fn status(&self) -> Option<DeviceStatus> {
        let parts_left = self.connection.as_ref()?.parts_left();
        Some(DeviceStatus { verified_by: Verification::Ack, parts_left, ..DeviceStatus::default() })
    }

    /// RAM cannot be read over I²C, so damage is mended without being found.
    fn inspect(&mut self) -> Result<bool> {
        let Some(mut connection) = self.connection.take() else { return Ok(false) };
        connection.repair_next_part()?;
        self.connection = Some(connection);
        Ok(false)
    }

    fn disconnect(&mut self) {
        self.connection = None;
    }

    fn preview(&self) -> Arc<dyn Preview> {
        self.painter.clone()
    }
}
