//! A pixel display that answers: the frame that it was last sent, its cursor, and how far its repair has got.

use std::sync::Arc;
use std::time::Instant;

use super::blink::Blink;
use super::painter::{Painter, brightness};
use super::panel::Panel;
use crate::hardware::bus::Result;
use crate::hardware::displays::{Connection, DeviceStatus, Start};
use crate::pixels::changes::Changes;
use crate::pixels::frame::{Frame, Rotation};
use crate::screen::Scene;

pub(super) struct PixelConnection {
    panel: Box<dyn Panel>,
    painter: Arc<Painter>,
    rotation: Rotation,
    /// `None` while the glass is dark. It is then sent nothing, and is painted whole before it is lit again.
    lit: Option<LitGlass>,
    blink: Option<Blink>,
}

struct LitGlass {
    /// Rotated, as the panel has it.
    frame: Frame,
    brightness: u8,
    /// The row that the current repair rewrites next, if one is under way.
    next_row: Option<usize>,
}

impl PixelConnection {
    /// Brings the display from any state to showing `scene`.
    pub fn open(
        panel: Box<dyn Panel>,
        painter: Arc<Painter>,
        rotation: Rotation,
        start: Start,
        scene: &Scene,
    ) -> Result<Self> {
        let mut this = Self { panel, painter, rotation, lit: None, blink: None };
        if start == Start::Cold {
            this.panel.reset()?;
        }
        if start == Start::Cold || brightness(scene).is_none() {
            this.panel.switch_off()?;
        }
        this.show(scene)?;
        Ok(this)
    }

    /// Returns whether anything was sent.
    fn show(&mut self, scene: &Scene) -> Result<bool> {
        let Some(brightness) = brightness(scene) else {
            let was_lit = self.lit.take().is_some();
            if was_lit {
                self.panel.switch_off()?;
            }
            return Ok(was_lit);
        };
        let is_block = self.blink.is_none_or(|blink| blink.is_block);
        let frame = self.painter.paint(scene, is_block).rotated(self.rotation);
        let Some(lit) = &mut self.lit else {
            self.lit.insert(LitGlass { frame, brightness, next_row: None }).repaint(&mut *self.panel)?;
            return Ok(true);
        };
        lit.update(&mut *self.panel, frame, brightness)
    }
}

impl Connection for PixelConnection {
    fn draw(&mut self, scene: &Scene, now: Instant) -> Result<bool> {
        let blinks = scene.cursor_style.blink && brightness(scene).is_some();
        self.blink = blinks.then(|| Blink::after(self.blink, scene.cursor, now));
        self.show(scene)
    }

    fn next_change(&self) -> Option<Instant> {
        self.blink.map(|blink| blink.until)
    }

    fn status(&self) -> DeviceStatus {
        let rows_left = self.lit.as_ref().map_or(0, LitGlass::rows_left);
        let parts_left = rows_left.div_ceil(self.panel.rows_per_part()) as u32;
        let streams = self.panel.streams();
        DeviceStatus { verified_by: self.panel.verified_by(), parts_left, streams, ..DeviceStatus::default() }
    }

    fn inspect(&mut self) -> Result<bool> {
        let Some(lit) = &mut self.lit else {
            self.panel.switch_off()?;
            return Ok(false);
        };
        lit.repair_next_part(&mut *self.panel)
    }
}

impl LitGlass {
    /// The glass is switched on last, since memory holds junk after a loss of power.
    fn repaint(&self, panel: &mut dyn Panel) -> Result<()> {
        panel.set_modes(self.brightness)?;
        panel.rewrite(&self.frame, 0..self.frame.resolution().height)?;
        panel.switch_on()
    }

    /// Sends what differs. Returns whether there was anything.
    fn update(&mut self, panel: &mut dyn Panel, frame: Frame, brightness: u8) -> Result<bool> {
        let has_new_dots = frame != self.frame;
        if has_new_dots {
            panel.update(Changes { old: &self.frame, new: &frame })?;
            self.frame = frame;
        }
        let has_new_brightness = brightness != self.brightness;
        if has_new_brightness {
            panel.set_brightness(brightness)?;
            self.brightness = brightness;
        }
        Ok(has_new_dots || has_new_brightness)
    }

    /// Memory is not read, so most damage is mended without being found. Returns whether the glass had gone off.
    fn repair_next_part(&mut self, panel: &mut dyn Panel) -> Result<bool> {
        let Some(top) = self.next_row else {
            panel.set_modes(self.brightness)?;
            self.next_row = Some(0);
            return Ok(false);
        };
        let height = self.frame.resolution().height;
        let bottom = height.min(top + panel.rows_per_part());
        panel.rewrite(&self.frame, top..bottom)?;
        self.next_row = (bottom < height).then_some(bottom);
        if self.next_row.is_some() || panel.keep_on()? {
            return Ok(false);
        }
        // It may have lost power after some of the parts had been sent.
        self.repaint(panel)?;
        Ok(true)
    }

    fn rows_left(&self) -> usize {
        self.next_row.map_or(0, |row| self.frame.resolution().height - row)
    }
}
