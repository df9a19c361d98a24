//! What each file reads as.

use std::time::Instant;

use super::collect::Moment;
use super::tree::Kind;
use super::{About, Error, Fs, Node, Result};
use crate::display::Report;
use crate::emulator::{Cursor, Glass};
use crate::hd44780::{CursorStyle, Glyph, Position, Slot};
use crate::screen::{PageId, Refusal, Scene, Screen};
use crate::text::{self, Cell, Slots};

impl Fs {
    pub(super) fn content(&self, node: Node, now: Instant) -> Result<Vec<u8>> {
        let state = self.shared.at(now);
        let preview = self.preview(&state.screen, now);
        let screen = preview.as_ref().unwrap_or(&state.screen);
        node.name(screen).ok_or(Refusal::Gone)?;
        let rows = &screen.page(node.page()).ok_or(Refusal::Gone)?.rows;
        let (geometry, font) = (screen.features().geometry, screen.face().font());
        let line = |text: &str| format!("{text}\n");
        let glyph = |glyph: Option<Glyph>| glyph.map_or_else(|| line(""), |glyph| text::picture(&glyph, font));
        let spell = |cells: &[Cell]| {
            let mut row = String::new();
            cells.iter().for_each(|cell| screen.face().spell(cell, &mut row));
            line(&row)
        };
        let text = match node.kind() {
            Kind::Row(row) => line(rows[row].text.as_str()),
            Kind::Screen if node.page() == PageId::TOP => {
                screen.scene(now).cells.chunks(geometry.cols()).map(spell).collect()
            }
            Kind::Screen => rows.iter().map(|row| spell(&row.text.window(geometry.cols(), 0))).collect(),
            Kind::Setting(setting) => line(&screen.get(node.page(), setting)?),
            Kind::Slot(_) => glyph(node.slot().and_then(|slot| screen.pinned(slot))),
            Kind::Glyph => glyph(screen.glyph_files().get(&node.glyph()).and_then(|it| screen.face().shape(it))),
            Kind::Alert => line(screen.alert()),
            Kind::Size => line(&geometry.to_string()),
            Kind::Status => self.status(screen, &state.report),
            Kind::Cells => return Ok(settled(&state.report.slots, &screen.scene(now)).codes().to_vec()),
            Kind::Picture => {
                let glass = glass(&self.about, screen, &state.report.slots, &screen.scene(now));
                drop(state);
                return glass.picture(self.about.tint).png().map_err(|_| Error::Unreachable);
            }
            // These read as empty rather than fail, so that the whole mount can be copied.
            Kind::At | Kind::Console | Kind::Reset | Kind::Folder(_) => String::new(),
        };
        Ok(text.into_bytes())
    }

    /// The screen with what writers have closed but not yet released, if there is any such thing. A reader must see
    /// that, but the glass must not yet, as the writer may be one of several commands that share a descriptor.
    fn preview(&self, screen: &Screen, now: Instant) -> Option<Screen> {
        let mut preview: Option<Screen> = None;
        for mut collector in self.handles.values().filter_map(|handle| handle.closed_collector()).cloned() {
            let (edits, _) = collector.settle(Moment::Release, screen);
            // What does not fit is reported when the descriptor is released.
            _ = preview.get_or_insert_with(|| screen.clone()).apply(edits, now);
        }
        preview
    }

    fn status(&self, screen: &Screen, report: &Report) -> String {
        let mut lines = vec![("state", if report.online { "online" } else { "offline" }.to_owned())];
        lines.push(("verified_by", report.verified_by.to_string()));
        lines.extend(self.about.facts.iter().cloned());
        lines.push(("showing", screen.showing_name()));
        let counts = [
            ("writes", self.writes),
            ("frames", report.frames),
            ("bus_errors", report.bus_errors),
            ("repairs", report.repairs),
            ("refreshes", report.refreshes),
        ];
        lines.extend(counts.iter().chain(&report.figures).map(|(key, count)| (*key, count.to_string())));
        for (key, error) in [("contrast_error", &report.contrast_error), ("backlight_error", &report.backlight_error)] {
            lines.extend(error.clone().map(|error| (key, error)));
        }
        lines.push(("last_error", report.last_error.clone().unwrap_or("none".into())));
        lines.iter().map(|(key, value)| format!("{key}: {}\n", text::printable(value))).collect()
    }
}

/// The codes and glyphs that the worker arrives at for `scene`.
fn settled(slots: &Slots, scene: &Scene) -> Slots {
    slots.steps(&scene.looks, &scene.pinned).pop().unwrap_or_else(|| slots.clone())
}

fn glass(about: &About, screen: &Screen, slots: &Slots, scene: &Scene) -> Glass {
    let (slots, font, features) = (settled(slots, scene), screen.face().font(), screen.features());
    let mut cgram = [0; 64];
    for (slot, glyph) in Slot::all().zip(slots.glyphs()).take(font.slots()) {
        cgram[font.address(slot)..][..font.rows()].copy_from_slice(glyph.unwrap_or_default().rows(font));
    }
    let (Position { row, col }, CursorStyle { underline, blink }) = (scene.cursor, scene.cursor_style);
    // The starting contrast is taken to be the one that looks right, which in a picture is 50.
    let contrast =
        scene.contrast.zip(features.contrast).map(|(now, start)| (50 + now.get()).saturating_sub(start.get()));
    Glass {
        panel: about.panel,
        on: scene.on,
        codes: slots.codes().to_vec(),
        cgram: vec![cgram; features.geometry.halves().len()],
        cursors: (underline || blink).then_some(Cursor { row, col, underline, blink }).into_iter().collect(),
        light: scene.light.map(|light| light.fractions().map(|fraction| (fraction * 255.0).round() as u8)),
        contrast: contrast.map(|contrast| contrast.min(100)),
    }
}
