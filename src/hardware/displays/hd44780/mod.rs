//! The HD44780 family as a [`Device`]: it shares out the glyph slots, and sends the result through a connection.

pub mod chip;
mod connection;
mod preview;
pub mod wiring;

use std::sync::Arc;

use self::connection::{Connection, Start};
pub(super) use self::preview::{SlotPreview, chart};
use super::{Device, DeviceStatus, Preview, light_level};
use crate::hardware::bus::{BusName, Host, Result};
use crate::hardware::displays::hd44780::chip::{Frame, Protocol, Timing};
use crate::hardware::displays::hd44780::wiring::Link;
use crate::pixels::render::Tint;
use crate::screen::{Light, Percent, Scene};
use crate::text::{Rom, Slots};

/// One display of this family, and how to reach it.
#[derive(Clone, Debug)]
pub struct Setup {
    pub bus: BusName,
    pub bus_hz: Option<u32>,
    pub link: Link,
    pub protocol: Protocol,
    pub timing: Timing,
    pub rom: Rom,
    /// The glyph slots that this glass has.
    pub slots: usize,
}

impl Setup {
    fn blank_slots(&self) -> Slots {
        Slots::new(self.protocol.font, self.slots, self.protocol.geometry.size().cells())
    }

    fn frame<'a>(&self, slots: &'a Slots, scene: &Scene) -> Frame<'a> {
        let is_oled = self.protocol.controller.is_oled;
        Frame {
            codes: slots.codes(),
            glyphs: slots.glyphs(),
            on: shows(scene, is_oled),
            cursor: scene.cursor,
            cursor_style: scene.cursor_style,
            contrast: if is_oled { brightness(scene) } else { scene.contrast.map_or(0, Percent::get) },
        }
    }
}

pub struct Driver {
    setup: Setup,
    /// It is taken out for each transfer, and put back only if that succeeds.
    connection: Option<Connection>,
    /// As of the last frame that got through. After an error the glass may still show it.
    slots: Slots,
    /// The count of resets at which the display was last initialised.
    initialised_at: Option<u64>,
    preview: Arc<SlotPreview>,
}

impl Driver {
    /// `tint` and `starting_contrast` are for its pictures.
    pub fn new(setup: Setup, tint: Tint, starting_contrast: Option<Percent>) -> Self {
        let preview = Arc::new(SlotPreview::new(&setup, tint, starting_contrast));
        Self { slots: setup.blank_slots(), setup, connection: None, initialised_at: None, preview }
    }
}

impl Device for Driver {
    fn claim(&mut self, host: &mut dyn Host) -> Result<()> {
        host.claim(&self.setup.bus, &self.setup.link.claim_key())
    }

    fn draw(&mut self, host: &mut dyn Host, scene: &Scene) -> Result<bool> {
        let start = if self.initialised_at == Some(scene.resets) { Start::Warm } else { Start::Cold };
        if start == Start::Cold {
            self.connection = None;
            self.slots = self.setup.blank_slots();
        }
        let lit = scene.light.unwrap_or(Light::ON).lit();
        let mut connection = if let Some(connection) = self.connection.take() {
            connection
        } else {
            self.claim(host)?;
            Connection::open(host, &self.setup, start, &self.setup.frame(&self.slots, scene), lit)?
        };

        let mut steps = self.slots.steps(&scene.sources, &scene.pinned);
        let frames: Vec<Frame<'_>> = steps.iter().map(|step| self.setup.frame(step, scene)).collect();
        let sent = connection.draw(&frames, lit)?;

        if let Some(last_step) = steps.pop() {
            self.slots = last_step;
        }
        self.preview.follow(&self.slots);
        self.connection = Some(connection);
        self.initialised_at = Some(scene.resets);
        Ok(sent)
    }

    fn status(&self) -> Option<DeviceStatus> {
        self.connection.as_ref().map(Connection::status)
    }

    fn inspect(&mut self) -> Result<bool> {
        let Some(mut connection) = self.connection.take() else { return Ok(false) };
        let damaged = connection.inspect()?;
        self.connection = Some(connection);
        Ok(damaged)
    }

    fn lost_power(&mut self) -> Result<bool> {
        let Some(mut connection) = self.connection.take() else { return Ok(false) };
        let lost = connection.lost_power()?;
        if !lost {
            self.connection = Some(connection);
        }
        Ok(lost)
    }

    fn disconnect(&mut self) {
        self.connection = None;
    }

    fn finish(&mut self) {
        if let Some(connection) = &mut self.connection {
            connection.finish();
        }
    }

    fn preview(&self) -> Arc<dyn Preview> {
        self.preview.clone()
    }
}

/// An OLED still glows at its least brightness, so with no light it is switched off.
fn shows(scene: &Scene, is_oled: bool) -> bool {
    let is_dark = is_oled && brightness(scene) == 0;
    scene.on && !is_dark
}

/// In percent.
fn brightness(scene: &Scene) -> u8 {
    light_level(scene.light.unwrap_or(Light::ON), 100)
}
