//! The HD44780 family as a [`Device`]: it shares out the glyph slots, and sends the result to the controllers.

use std::sync::Arc;
use std::time::Instant;

use super::chip::Hd44780Contents;
use super::controllers::Controllers;
use super::inspection::Inspection;
use super::setup::Setup;
use crate::hardware::bus::{Host, Result};
use crate::hardware::displays::slot_preview::{Appearance, SlotPreview};
use crate::hardware::displays::{Connection, Device, DeviceStatus, Preview, Start};
use crate::pixels::render::Tint;
use crate::screen::{Light, Percent, Scene};
use crate::text::Slots;

pub struct Driver {
    setup: Setup,
    preview: Arc<SlotPreview>,
}

impl Driver {
    /// `tint` and `starting_contrast` are for its pictures.
    pub fn new(setup: Setup, tint: Tint, starting_contrast: Option<Percent>) -> Self {
        let appearance = Appearance {
            size: setup.protocol.geometry.size(),
            font: setup.protocol.font,
            rom: setup.rom,
            is_oled: setup.protocol.controller.is_oled,
            tint,
            best_contrast: starting_contrast,
        };
        let preview = Arc::new(SlotPreview::new(appearance, setup.blank_slots()));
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
        let controllers = Controllers::open(host, &self.setup, start, &self.setup.contents(&slots, scene), lit(scene))?;
        Ok(Box::new(Hd44780Connection {
            setup: self.setup.clone(),
            preview: self.preview.clone(),
            slots,
            controllers,
            inspection: Inspection::default(),
        }))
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
    inspection: Inspection,
}

impl Connection for Hd44780Connection {
    fn draw(&mut self, scene: &Scene, _now: Instant) -> Result<bool> {
        let mut steps = self.slots.steps(&scene.sources, &scene.pinned);
        let contents: Vec<Hd44780Contents<'_>> = steps.iter().map(|step| self.setup.contents(step, scene)).collect();
        let sent = self.controllers.draw(&contents, lit(scene))?;
        if let Some(last_step) = steps.pop() {
            self.slots = last_step;
        }
        self.preview.follow(&self.slots);
        Ok(sent)
    }

    fn status(&self) -> DeviceStatus {
        DeviceStatus { parts_left: self.inspection.parts_left(), ..self.controllers.status() }
    }

    fn inspect(&mut self) -> Result<bool> {
        self.inspection.do_next_part(&mut self.controllers)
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
