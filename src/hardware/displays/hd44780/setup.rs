//! What the options say of a display of this family.

use super::chip::{Hd44780Contents, Protocol, Timing};
use super::wiring::Link;
use crate::hardware::bus::BusName;
use crate::hardware::displays::light_level;
use crate::hardware::displays::slot_preview::is_display_on;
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
    pub(super) fn blank_slots(&self) -> Slots {
        Slots::new(self.protocol.font, self.slots, self.protocol.geometry.size().cells())
    }

    pub(super) fn contents<'a>(&self, slots: &'a Slots, scene: &Scene) -> Hd44780Contents<'a> {
        let is_oled = self.protocol.controller.is_oled;
        let brightness = light_level(scene.light.unwrap_or(Light::ON), 100);
        Hd44780Contents {
            codes: slots.codes(),
            glyphs: slots.glyphs(),
            on: is_display_on(scene, is_oled),
            cursor: scene.cursor,
            cursor_style: scene.cursor_style,
            contrast: if is_oled { brightness } else { scene.contrast.map_or(0, Percent::get) },
        }
    }
}
