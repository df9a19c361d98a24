//! What a display with a character ROM and glyph slots would show.

use parking_lot::Mutex;

use super::{Setup, shows};
use crate::base::grid::{CursorStyle, DotMatrix, Glyphs, Position, Size};
use crate::hardware::displays::Preview;
use crate::hardware::displays::hd44780::chip::cgram_contents;
use crate::pixels::render::{Picture, Tint};
use crate::screen::{Percent, Scene};
use crate::sim::emulator::{Cursor, Glass, Panel, RomChart};
use crate::text::{CellSource, Rom, Slots};

/// The contrast at which a picture looks right.
const BEST_CONTRAST: u8 = 50;

impl Setup {
    /// The glass, as pictures and the simulator describe it.
    pub fn panel(&self) -> Panel {
        let geometry = self.protocol.geometry;
        let Size { cols, rows } = geometry.size();
        let tall = self.protocol.font == DotMatrix::Dots5x10;
        Panel { cols, rows, split: geometry.is_split(), tall, chart: chart(self.rom) }
    }
}

pub fn chart(rom: Rom) -> RomChart {
    match rom {
        Rom::A00 => RomChart::A00,
        Rom::A02 => RomChart::A02,
        Rom::Cyrillic => RomChart::Cyrillic,
        Rom::Western => RomChart::Western,
        Rom::St7032 => RomChart::St7032,
        Rom::Us2066 => RomChart::Us2066,
        Rom::Crystalfontz => RomChart::Crystalfontz,
    }
}

pub struct SlotPreview {
    /// As of the last frame that got through.
    slots: Mutex<Slots>,
    font: DotMatrix,
    controllers: usize,
    is_oled: bool,
    panel: Panel,
    tint: Tint,
    /// It is taken to be the one that looks right.
    starting_contrast: Option<Percent>,
}

impl SlotPreview {
    pub fn new(setup: &Setup, tint: Tint, starting_contrast: Option<Percent>) -> Self {
        Self {
            slots: Mutex::new(setup.blank_slots()),
            font: setup.protocol.font,
            controllers: setup.protocol.geometry.halves().len(),
            is_oled: setup.protocol.controller.is_oled,
            panel: setup.panel(),
            tint,
            starting_contrast,
        }
    }

    /// For a display that hides its controller, and whose contrast is right in the middle.
    pub fn of_panel(panel: Panel, slots: Slots, tint: Tint) -> Self {
        Self {
            slots: Mutex::new(slots),
            font: DotMatrix::Dots5x8,
            controllers: panel.controllers(),
            panel,
            tint,
            starting_contrast: Some(Percent::clamped(BEST_CONTRAST)),
            is_oled: false,
        }
    }

    pub fn follow(&self, slots: &Slots) {
        self.slots.lock().clone_from(slots);
    }

    /// As of the last frame that got through. After an error the glass may still show it.
    pub fn slots(&self) -> Slots {
        self.slots.lock().clone()
    }

    fn settled(&self, sources: &[CellSource], pinned: &Glyphs) -> Slots {
        self.slots.lock().settled(sources, pinned)
    }

    fn contrast(&self, scene: &Scene) -> Option<u8> {
        let wanted = scene.contrast?.get();
        let starting = self.starting_contrast?.get();
        Some((BEST_CONTRAST + wanted).saturating_sub(starting).min(100))
    }
}

impl Preview for SlotPreview {
    fn codes(&self, sources: &[CellSource], pinned: &Glyphs) -> Vec<u8> {
        self.settled(sources, pinned).codes().to_vec()
    }

    fn picture(&self, scene: &Scene) -> Picture {
        let slots = self.settled(&scene.sources, &scene.pinned);
        let cgram = cgram_contents(slots.glyphs(), self.font).map(Option::unwrap_or_default);
        let Position { row, col } = scene.cursor;
        let CursorStyle { underline, blink } = scene.cursor_style;
        let cursors = if underline || blink { vec![Cursor { row, col, underline, blink }] } else { Vec::new() };
        let to_byte = |fraction: f64| (fraction * 255.0).round() as u8;
        let glass = Glass {
            panel: self.panel,
            on: shows(scene, self.is_oled),
            codes: slots.codes().to_vec(),
            cgram: vec![cgram; self.controllers],
            cursors,
            light: scene.light.map(|light| light.fractions().map(to_byte)),
            contrast: self.contrast(scene),
            raster: None,
        };
        glass.picture(self.tint)
    }
}
