//! Room for a label to grow. Whether the daemon romanises a row depends on all that is on the glass, so nobody can
//! tell beforehand, and a label that is cut must fit either way.

use crate::base::grid::{DotMatrix, Glyphs};
use crate::clients::common::Ruler;
use crate::text::{Alphabets, Charset, Rom, SlotBudget, Text};

/// Gives the width of a text as it is or romanised, whichever is more.
pub(super) struct WithRoomToRomanise<'a>(pub &'a mut dyn Ruler);

impl Ruler for WithRoomToRomanise<'_> {
    fn width(&mut self, text: &str) -> usize {
        // The worst case is a ROM without those letters, and no free slot.
        let charset = Charset::new(Rom::A00, DotMatrix::default());
        let no_slots = SlotBudget { slots: 0, pinned: &Glyphs::default() };
        let written = Text::parse(text, &charset);
        let shown = Alphabets::default().choose([&written], &charset, written.width(), no_slots);
        let growth = shown.iter().map(Text::width).max().unwrap_or(0).saturating_sub(written.width());
        self.0.width(text) + growth
    }
}
