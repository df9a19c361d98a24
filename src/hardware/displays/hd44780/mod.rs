//! The HD44780 family as a [`Device`]: it shares out the glyph slots, and sends the result through a connection.

pub mod chip;
mod connection;
mod preview;
pub mod wiring;

use std::sync::Arc;
use std::time::Instant;

use self::connection::Controllers;
pub(super) use self::preview::{SlotPreview, chart};
use super::{Connection, Device, DeviceStatus, Preview, Start, light_level};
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
    preview: Arc<SlotPreview>,
}

impl Driver {
    /// `tint` and `starting_contrast` are for its pictures.
    pub fn new(setup: Setup, tint: Tint, starting_contrast: Option<Percent>) -> Self {
        let preview = Arc::new(SlotPreview::new(&setup, tint, starting_contrast));
        Self { setup, preview }
    }
}

impl Device for Driver {
    fn claim(&self, host: &mut dyn Host) -> Result<()> {
        host.claim(&self.setup.bus, &self.setup.link.claim_key())
    }

    fn connect(&self, host: &mut dyn Host, start: Start, scene: &Scene) -> Result<Box<dyn Connection>> {
        let slots = match start {
            Start::Cold => self.setup.blank_slots(),
            Start::Warm => self.preview.slots(),
        };
        let controllers = Controllers::open(host, &self.setup, start, &self.setup.frame(&slots, scene), lit(scene))?;
        Ok(Box::new(Hd44780Connection { setup: self.setup.clone(), preview: self.preview.clone(), slots, controllers }))
    }

    fn preview(&self) -> Arc<dyn Preview> {
        self.preview.clone()
    }
}

struct Hd44780Connection {
    setup: Setup,
    preview: Arc<SlotPreview>,
    slots: Slots,
    controllers: Controllers,
}

impl Connection for Hd44780Connection {
    fn draw(&mut self, scene: &Scene, _now: Instant) -> Result<bool> {
        let mut steps = self.slots.steps(&scene.sources, &scene.pinned);
        let frames: Vec<Frame<'_>> = steps.iter().map(|step| self.setup.frame(step, scene)).collect();
        let sent = self.controllers.draw(&frames, lit(scene))?;
        if let Some(last_step) = steps.pop() {
            self.slots = last_step;
        }
        self.preview.follow(&self.slots);
        Ok(sent)
    }

    fn status(&self) -> DeviceStatus {
        self.controllers.status()
    }

    fn inspect(&mut self) -> Result<bool> {
        self.controllers.inspect()
    }

    fn lost_power(&mut self) -> Result<bool> {
        self.controllers.lost_power()
    }

    fn finish(&mut self) {
        self.controllers.finish();
    }
}

/// Whether red, green and blue are on, for a light that can only be switched.
fn lit(scene: &Scene) -> [bool; 3] {
    scene.light.unwrap_or(Light::ON).lit()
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
