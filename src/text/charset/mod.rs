//! Decides how each character is drawn: with the user's shape, from the ROM, from the built-in font, as a stand-in,
//! or as `?`, in that order. A pixel display's font draws what it has, in place of all but the user's shapes.

pub(super) mod builtin_font;
pub(super) mod lookalikes;
pub(super) mod rom;
pub(super) mod slots;

use std::collections::BTreeMap;
use std::sync::Arc;

use unicode_width::UnicodeWidthChar;

use self::rom::Rom;
use crate::base::grid::{DotMatrix, Font, Glyph};
use crate::text::cell::{Cell, Character};
use crate::text::cell::{clean, raw_code, script};

/// Stands for a full cell where the ROM has none.
pub(in crate::text) const NO_FULL_BLOCK: u8 = b'#';

/// What a cell is to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellSource {
    /// A character code: one of the ROM's, or from 0 to 15 a slot named outright.
    Code(u8),
    /// A shape that needs a slot. Without one the cell shows `stand_in`, or `?` if nothing in the ROM is readable.
    Drawn { glyph: Glyph, stand_in: Option<u8>, priority: Priority },
}

/// What is lost if a shape gets no slot, the most first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Its meaning, or the alphabet of its word.
    Essential,
    /// Some precision: the nearest block shows instead.
    Block,
    /// An accent or the like.
    Optional,
}

/// Tells whether a font of a pixel display has a shape for a character in one cell, or if it is wide, in two.
pub type FontCoverage = fn(font: Font, c: char, is_wide: bool) -> bool;

/// What the number of cells in a text depends on, so that they are counted again only when it has changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::text) struct Widths {
    changes: u32,
    font: Option<Font>,
}

/// The ROM, the font size and the user's own shapes. Clones share the shapes.
#[derive(Clone, Debug)]
pub struct Charset {
    rom: Rom,
    font: DotMatrix,
    is_graphic: bool,
    pixel_font: Option<(Font, FontCoverage)>,
    shapes: Arc<BTreeMap<Character, Glyph>>,
    /// Counts the times that a shape may have changed how many cells a character takes.
    width_changes: u32,
    /// Counts all changes to the shapes.
    revision: u64,
}

impl Charset {
    pub fn new(rom: Rom, font: DotMatrix) -> Self {
        Self { rom, font, is_graphic: false, pixel_font: None, shapes: Arc::default(), width_changes: 0, revision: 0 }
    }

    /// For a display that draws every shape itself, with no need of slots, and all the box lines too. Its `rom` only
    /// gives the raw codes their characters.
    pub fn graphic(rom: Rom) -> Self {
        Self { is_graphic: true, ..Self::new(rom, DotMatrix::Dots5x8) }
    }

    /// The same with the fonts of a pixel display, for text in `font`.
    pub fn with_fonts(rom: Rom, font: Font, coverage: FontCoverage) -> Self {
        Self { pixel_font: Some((font, coverage)), ..Self::graphic(rom) }
    }

    /// This character set for a row in `font`. A character display's rows have none.
    #[must_use]
    pub fn in_font(&self, font: Option<Font>) -> Self {
        Self { pixel_font: font.zip(self.pixel_font.map(|(_, coverage)| coverage)), ..self.clone() }
    }

    pub fn is_graphic(&self) -> bool {
        self.is_graphic
    }

    pub fn rom(&self) -> Rom {
        self.rom
    }

    pub fn font(&self) -> DotMatrix {
        self.font
    }

    /// Gives `character` a shape or takes it away. Text that was parsed before needs [`crate::text::Text::fitted`].
    pub fn define(&mut self, character: &Character, shape: Option<Glyph>) {
        let shapes = Arc::make_mut(&mut self.shapes);
        let old = match shape {
            Some(glyph) => shapes.insert(character.clone(), glyph),
            None => shapes.remove(character),
        };
        if old.is_some() != shape.is_some() && character.may_be_spelt() {
            self.width_changes = self.width_changes.wrapping_add(1);
        }
        self.revision += 1;
    }

    pub fn shape(&self, character: &Character) -> Option<Glyph> {
        self.shapes.get(character).copied()
    }

    pub fn source(&self, cell: &Cell) -> CellSource {
        let base = cell.base();
        if let Some(code) = raw_code::from_char(base) {
            return CellSource::Code(code);
        }
        let users = self.users_shape(cell.as_str(&mut [0; 4]));
        if users.is_none()
            && let Some(code) = self.rom_code(base)
        {
            return CellSource::Code(code);
        }
        let Some(glyph) = users.or_else(|| self.built_in(base)) else {
            let blank = || (script::is_emoji(base) || cell.is_right_half()).then_some(b' ');
            return CellSource::Code(self.stand_in(base).or_else(blank).unwrap_or(b'?'));
        };
        if builtin_font::is_block(base) {
            return CellSource::Drawn { glyph, stand_in: Some(self.nearest_in_rom(glyph)), priority: Priority::Block };
        }
        let stand_in = self.stand_in(base);
        // The ROMs' beta was drawn to serve as a sharp s too.
        let has_double = base == 'ß' && self.rom.code('β').is_some();
        let is_essential = stand_in.is_none() || (lookalikes::is_romanised(base) && !has_double);
        CellSource::Drawn {
            glyph,
            stand_in,
            priority: if is_essential { Priority::Essential } else { Priority::Optional },
        }
    }

    /// Appends `cell` so that parsing `out` gives a cell with the same source.
    pub fn spell(&self, cell: &Cell, out: &mut String) {
        let named = raw_code::from_char(cell.base()).map(|code| Cell::of(self.character(code)));
        clean::append(out, named.as_ref().unwrap_or(cell).as_str(&mut [0; 4]));
    }

    /// Hebrew phrases keep their columns, but are put back in the order in which they are read.
    pub fn spell_row(&self, cells: &[Cell]) -> String {
        let mut cells: Vec<&Cell> = cells.iter().filter(|cell| !cell.is_right_half()).collect();
        script::reverse_hebrew_phrases(&mut cells, |cell| cell.base());
        let mut row = String::new();
        for cell in cells {
            self.spell(cell, &mut row);
        }
        row
    }

    pub(in crate::text) fn has_users_shape(&self, grapheme: &str) -> bool {
        self.users_shape(grapheme).is_some()
    }

    /// Whether `grapheme` shows as itself, given a slot.
    pub(in crate::text) fn has_shape(&self, grapheme: &str) -> bool {
        self.has_users_shape(grapheme) || grapheme.starts_with(|c| self.has_lcd_shape(c) || self.is_in_pixel_font(c))
    }

    /// Whether the ROM or the built-in font of five dots by eight has `c`.
    pub fn has_lcd_shape(&self, c: char) -> bool {
        self.rom_code(c).is_some() || self.built_in(c).is_some()
    }

    pub(in crate::text) fn is_in_pixel_font(&self, c: char) -> bool {
        self.pixel_font.is_some_and(|(font, has_shape)| has_shape(font, c, c.width() == Some(2)))
    }

    /// Whether `grapheme` takes two cells, unless it has to be spelt out.
    pub(in crate::text) fn is_wide(&self, grapheme: &str) -> bool {
        let Some((font, _)) = self.pixel_font else { return false };
        let is_wide = |c: char| c.width() == Some(2) && !(font.has_lcd_shapes() && self.has_lcd_shape(c));
        grapheme.starts_with(is_wide) && !self.has_users_shape(grapheme)
    }

    /// Whether one cell can show `c`, or something that stands for it.
    pub(in crate::text) fn can_show(&self, c: char) -> bool {
        let is_drawn_line = self.is_graphic && matches!(c, '─'..='╿');
        is_drawn_line || self.source(&Cell::of(c)) != CellSource::Code(b'?')
    }

    pub(in crate::text) fn revision(&self) -> u64 {
        self.revision
    }

    pub(in crate::text) fn widths(&self) -> Widths {
        Widths { changes: self.width_changes, font: self.pixel_font.map(|(font, _)| font) }
    }

    /// A character that shows as `code`: the ROM's own if it does, else the raw code.
    pub(in crate::text) fn character(&self, code: u8) -> char {
        self.rom
            .character(code)
            .filter(|&c| {
                self.source(&Cell::of(c)) == CellSource::Code(code) && !self.is_wide(c.encode_utf8(&mut [0; 4]))
            })
            .unwrap_or(raw_code::to_char(code))
    }

    /// The shape for `grapheme`, or else for the character under its marks.
    fn users_shape(&self, grapheme: &str) -> Option<Glyph> {
        let base = &grapheme[..grapheme.chars().next()?.len_utf8()];
        self.shapes.get(grapheme).or_else(|| self.shapes.get(base)).copied()
    }

    fn rom_code(&self, c: char) -> Option<u8> {
        let of_lookalike =
            || lookalikes::of(c).filter(|&lookalike| lookalike != c).find_map(|lookalike| self.rom.code(lookalike));
        self.rom.code(c).or_else(of_lookalike)
    }

    fn built_in(&self, c: char) -> Option<Glyph> {
        if script::is_beyond_the_font(c) {
            return None;
        }
        let sits_low = self.rom.sits_low() && !self.is_graphic;
        lookalikes::of(c).find_map(|lookalike| builtin_font::glyph(lookalike, self.font, sits_low))
    }

    fn stand_in(&self, c: char) -> Option<u8> {
        if script::is_beyond_the_font(c) {
            return None;
        }
        std::iter::successors(Some(c), |&c| lookalikes::stand_in(c)).find_map(|c| self.rom_code(c))
    }

    /// A space or a full cell, whichever `block` is more like.
    fn nearest_in_rom(&self, block: Glyph) -> u8 {
        let lit: u32 = block.rows(self.font).iter().map(|row| row.count_ones()).sum();
        let is_mostly_lit = 2 * lit as usize >= 5 * self.font.rows();
        if is_mostly_lit { self.rom.code('█').unwrap_or(NO_FULL_BLOCK) } else { b' ' }
    }
}

#[cfg(test)]
mod tests;
