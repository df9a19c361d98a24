//! What a display with a character ROM and glyph slots would show.

use parking_lot::Mutex;

use super::device::{Preview, light_level};
use crate::base::grid::{DotMatrix, Glyph, Glyphs, Size, Slot};
use crate::pixels::font::rom_glyph;
use crate::pixels::render::{CharacterGlass, Picture, Tint};
use crate::screen::{Light, Percent, Scene};
use crate::text::{CellSource, Rom, Slots};

/// The contrast at which a picture looks right.
pub(super) const BEST_CONTRAST: u8 = 50;

/// What decides how a character display looks.
pub(super) struct Appearance {
    pub size: Size,
    pub font: DotMatrix,
    pub rom: Rom,
    pub is_oled: bool,
    pub tint: Tint,
    /// The value of `contrast` that looks right on the real glass.
    pub best_contrast: Option<Percent>,
}

pub(super) struct SlotPreview {
    appearance: Appearance,
    slots: Mutex<Slots>,
}

impl SlotPreview {
    pub fn new(appearance: Appearance, slots: Slots) -> Self {
        Self { appearance, slots: Mutex::new(slots) }
    }

    /// Notes the slots of a frame that got through.
    pub fn follow(&self, slots: &Slots) {
        self.slots.lock().clone_from(slots);
    }

    /// As of the last frame that got through. After an error the glass may still show it.
    pub fn slots(&self) -> Slots {
        self.slots.lock().clone()
    }

    fn contrast(&self, scene: &Scene) -> Option<u8> {
        let wanted = scene.contrast?.get();
        let best = self.appearance.best_contrast?.get();
        Some((BEST_CONTRAST + wanted).saturating_sub(best).min(100))
    }

    /// The shape of a cell that holds `code`.
    fn glyph(&self, code: u8, glyphs: &Glyphs) -> Glyph {
        let Appearance { font, rom, .. } = self.appearance;
        // Codes 8 to 15 repeat the slots, except on an ST7032.
        let first_rom_code = if rom == Rom::St7032 { 0x08 } else { 0x10 };
        if code >= first_rom_code {
            return rom_glyph(rom, code);
        }
        // Each slot of the 5x10 font has two codes.
        let slot_bits = if font == DotMatrix::Dots5x10 { 0x06 } else { 0x07 };
        let slot = Slot::all().take(font.slots()).find(|&slot| font.code(slot) == code & slot_bits);
        slot.and_then(|slot| glyphs[slot.index()]).unwrap_or(Glyph::BLANK)
    }
}

impl Preview for SlotPreview {
    fn codes(&self, sources: &[CellSource], pinned: &Glyphs) -> Vec<u8> {
        self.slots.lock().settled(sources, pinned).codes().to_vec()
    }

    fn picture(&self, scene: &Scene) -> Picture {
        let Appearance { size, font, is_oled, tint, .. } = self.appearance;
        let slots = self.slots.lock().settled(&scene.sources, &scene.pinned);
        let to_byte = |fraction: f64| (fraction * 255.0).round() as u8;
        let glass = CharacterGlass {
            size,
            matrix: font,
            on: is_display_on(scene, is_oled),
            glyphs: slots.codes().iter().map(|&code| self.glyph(code, slots.glyphs())).collect(),
            cursors: vec![(scene.cursor, scene.cursor_style)],
            light: scene.light.map(|light| light.fractions().map(to_byte)),
            contrast: self.contrast(scene),
        };
        glass.picture(tint)
    }
}

/// An OLED still glows at its least brightness, so with no light it is switched off.
pub(super) fn is_display_on(scene: &Scene, is_oled: bool) -> bool {
    let is_dark = is_oled && light_level(scene.light.unwrap_or(Light::ON), 100) == 0;
    scene.on && !is_dark
}
