//! What the display is believed to hold. Whatever is not known gets written, so drawing, start-up and repair are one
//! mechanism.

use super::protocol::{Lighting, Protocol};
use super::setup::Setup;
use crate::base::grid::{CursorStyle, Glyphs, Position, Size, Slot};
use crate::hardware::bus::Result;
use crate::screen::{Percent, Scene};
use crate::text::Slots;

/// What the display is to hold.
pub(super) struct SerialContents {
    size: Size,
    codes: Vec<u8>,
    glyphs: Glyphs,
    cursor: Position,
    pub cursor_style: CursorStyle,
    contrast: Option<Percent>,
    lighting: Option<Lighting>,
}

/// A part of an inspection.
#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    Settings,
    Glyph(Slot),
    Row(usize),
}

impl SerialContents {
    pub fn new(setup: &Setup, slots: &Slots, scene: &Scene) -> Self {
        let lighting = scene.light.zip(scene.steady_light).map(|(now, steady)| Lighting { now, steady });
        // No command turns these displays off, so they are written blank.
        Self {
            size: setup.size,
            codes: if scene.on { slots.codes().into() } else { vec![b' '; setup.size.cells()] },
            glyphs: *slots.glyphs(),
            cursor: scene.cursor,
            cursor_style: if scene.on { scene.cursor_style } else { CursorStyle::OFF },
            contrast: scene.contrast.filter(|_| setup.sets_contrast),
            lighting: lighting.filter(|_| setup.sets_light),
        }
    }

    /// In order. The rows go upwards, since writing the last cell moves them all on a display that scrolls.
    pub fn parts(&self) -> Vec<Part> {
        let mut parts = vec![Part::Settings];
        parts.extend(Slot::all().filter(|slot| self.glyphs[slot.index()].is_some()).map(Part::Glyph));
        parts.extend((0..self.size.rows).rev().map(Part::Row));
        parts
    }
}

/// `None` is unknown.
#[derive(Default)]
pub(super) struct Shadow {
    rows: Vec<Vec<Option<u8>>>,
    glyphs: Glyphs,
    cursor: Option<Position>,
    cursor_style: Option<CursorStyle>,
    contrast: Option<Percent>,
    lighting: Option<Lighting>,
}

impl Shadow {
    pub fn unknown(size: Size) -> Self {
        Self { rows: vec![vec![None; size.cols]; size.rows], ..Self::default() }
    }

    pub fn cleared(size: Size) -> Self {
        Self { rows: vec![vec![Some(b' '); size.cols]; size.rows], ..Self::default() }
    }

    /// Sends what differs from `contents`. Returns whether there was anything.
    pub fn update(&mut self, protocol: &mut dyn Protocol, contents: &SerialContents) -> Result<bool> {
        let mut sent = send_change(&mut self.lighting, contents.lighting, |lighting| protocol.set_light(lighting))?;
        sent |= send_change(&mut self.contrast, contents.contrast, |contrast| protocol.set_contrast(contrast))?;
        // A cursor that goes does so before the text changes, and one that comes does so afterwards.
        let shows_cursor = contents.cursor_style != CursorStyle::OFF;
        if !shows_cursor {
            sent |= self.style_cursor(protocol, CursorStyle::OFF)?;
        }
        if self.update_memory(protocol, contents)? {
            self.cursor = None;
            sent = true;
        }
        if shows_cursor {
            sent |= send_change(&mut self.cursor, Some(contents.cursor), |position| protocol.move_cursor(position))?;
            sent |= self.style_cursor(protocol, contents.cursor_style)?;
        }
        Ok(sent)
    }

    /// Writes one part of `contents` again.
    pub fn repair(&mut self, protocol: &mut dyn Protocol, contents: &SerialContents, part: Part) -> Result<()> {
        if protocol.writes_at_cursor() {
            self.style_cursor(protocol, CursorStyle::OFF)?;
        }
        match part {
            Part::Settings => {
                protocol.restore_modes()?;
                self.cursor = None;
                self.cursor_style = None;
                self.invalidate_levels();
            }
            Part::Glyph(slot) => self.glyphs[slot.index()] = None,
            Part::Row(row) => self.rows[row].fill(None),
        }
        self.update(protocol, contents)?;
        Ok(())
    }

    /// Has the contrast and the light sent again.
    pub fn invalidate_levels(&mut self) {
        self.contrast = None;
        self.lighting = None;
    }

    fn style_cursor(&mut self, protocol: &mut dyn Protocol, style: CursorStyle) -> Result<bool> {
        send_change(&mut self.cursor_style, Some(style), |style| protocol.style_cursor(style))
    }

    /// The glyphs go first, so that no cell shows a slot that is not loaded.
    fn update_memory(&mut self, protocol: &mut dyn Protocol, contents: &SerialContents) -> Result<bool> {
        let mut sent = false;
        for (slot, known) in Slot::all().zip(&mut self.glyphs) {
            sent |= send_change(known, contents.glyphs[slot.index()], |glyph| protocol.define_glyph(slot, glyph))?;
        }
        for (row, (known, codes)) in self.rows.iter_mut().zip(contents.codes.chunks(contents.size.cols)).enumerate() {
            let changed: Vec<usize> = (0..codes.len()).filter(|&col| known[col] != Some(codes[col])).collect();
            if !changed.is_empty() {
                protocol.write_row(row, codes, &changed)?;
                *known = codes.iter().copied().map(Some).collect();
                sent = true;
            }
        }
        Ok(sent)
    }
}

/// Sends what is `wanted`, if anything is and the display is not known to have it. Returns whether it did.
fn send_change<T: Copy + PartialEq>(
    known: &mut Option<T>,
    wanted: Option<T>,
    send: impl FnOnce(T) -> Result<()>,
) -> Result<bool> {
    let Some(value) = wanted.filter(|_| *known != wanted) else { return Ok(false) };
    send(value)?;
    *known = wanted;
    Ok(true)
}
