//! What one controller's two RAMs and modes should hold, for the glass to show a frame.

use std::ops::Range;

use super::geometry::DDRAM_SIZE;
use super::{Geometry, Half, Protocol, planner};
use crate::base::grid::{CursorStyle, DotMatrix, Glyphs, Position, Slot};

const CGRAM_SIZE: usize = 64;
/// A glyph's top row is at this many times its character code (HD44780U, table 5).
const CGRAM_BYTES_PER_CODE: usize = 8;

/// All that the glass is to show.
#[derive(Clone, Copy, Debug)]
pub struct Hd44780Contents<'a> {
    /// Row by row.
    pub codes: &'a [u8],
    pub glyphs: &'a Glyphs,
    pub on: bool,
    pub cursor: Position,
    pub cursor_style: CursorStyle,
    /// In percent. On an OLED it is the brightness, which the datasheets call contrast too.
    pub contrast: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ram {
    Cgram,
    Ddram,
}

/// The bytes of both RAMs, in the order that the address counter runs through them.
#[derive(Clone, Copy, Debug)]
pub(super) struct RamContents {
    pub cgram: [Option<u8>; CGRAM_SIZE],
    pub ddram: [Option<u8>; DDRAM_SIZE],
}

impl RamContents {
    pub const NONE: Self = Self { cgram: [None; CGRAM_SIZE], ddram: [None; DDRAM_SIZE] };

    pub fn of(&self, ram: Ram) -> &[Option<u8>] {
        match ram {
            Ram::Cgram => &self.cgram,
            Ram::Ddram => &self.ddram,
        }
    }

    pub fn of_mut(&mut self, ram: Ram) -> &mut [Option<u8>] {
        match ram {
            Ram::Cgram => &mut self.cgram,
            Ram::Ddram => &mut self.ddram,
        }
    }
}

/// The bytes of CGRAM that `glyphs` fill.
fn cgram_contents(glyphs: &Glyphs, font: DotMatrix) -> [Option<u8>; CGRAM_SIZE] {
    let mut cgram = [None; CGRAM_SIZE];
    for slot in Slot::all().take(font.slots()) {
        let Some(glyph) = &glyphs[slot.index()] else { continue };
        let top = usize::from(font.code(slot)) * CGRAM_BYTES_PER_CODE;
        for (byte, &row) in cgram[top..].iter_mut().zip(glyph.rows(font)) {
            *byte = Some(row);
        }
    }
    cgram
}

/// One controller's share of a frame.
#[derive(Clone, Debug)]
pub struct Target {
    /// `None` where the contents do not matter.
    pub(super) contents: RamContents,
    pub(super) on: bool,
    /// Its place in DDRAM, if this controller shows the cursor.
    pub(super) cursor: Option<usize>,
    pub(super) cursor_style: CursorStyle,
    pub(super) contrast: u8,
    geometry: Geometry,
}

impl Target {
    pub fn new(wanted: &Hd44780Contents<'_>, protocol: &Protocol, half: Half) -> Self {
        let place_of = |position: Position| {
            let location = protocol.geometry.locate(position);
            (location.half == half).then_some(location.place)
        };
        let mut contents = RamContents { cgram: cgram_contents(wanted.glyphs, protocol.font), ..RamContents::NONE };
        for (position, &code) in protocol.geometry.size().positions().zip(wanted.codes) {
            if let Some(place) = place_of(position) {
                contents.ddram[place] = Some(code);
            }
        }
        let cursor = if wanted.cursor_style == CursorStyle::OFF { None } else { place_of(wanted.cursor) };
        let cursor_style = if cursor.is_some() { wanted.cursor_style } else { CursorStyle::OFF };
        Self { contents, on: wanted.on, cursor, cursor_style, contrast: wanted.contrast, geometry: protocol.geometry }
    }

    /// All that matters in both RAMs, glyphs first, in pieces of at most `max_length` bytes.
    pub fn spans(&self, max_length: usize) -> Vec<Span> {
        let mut spans = Vec::new();
        for ram in [Ram::Cgram, Ram::Ddram] {
            let matters: Vec<bool> = self.contents.of(ram).iter().map(Option::is_some).collect();
            for block in planner::blocks(&matters, [None; 2]) {
                let mut start = block.start;
                for end in block.start + 1..=block.end {
                    let counter_stops = ram == Ram::Ddram && !self.geometry.counts_on_to(end);
                    if end == block.end || end - start == max_length || counter_stops {
                        spans.push(Span { ram, places: start..end });
                        start = end;
                    }
                }
            }
        }
        spans
    }
}

/// Consecutive bytes of one RAM.
#[derive(Clone, Debug)]
pub struct Span {
    pub(super) ram: Ram,
    pub(super) places: Range<usize>,
}

impl Span {
    pub fn len(&self) -> usize {
        self.places.len()
    }
}
