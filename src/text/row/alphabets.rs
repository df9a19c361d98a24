//! Decides which of the rows in view get slots for their letters, and which are romanised.
//!
//! It goes by whole rows and not by the cells that show, so scrolling never changes the answer.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{MOST_CHARACTERS, Text};
use crate::base::grid::{Glyph, Glyphs, Slot};
use crate::text::cell::Cell;
use crate::text::charset::lookalikes;
use crate::text::charset::{CellSource, Charset, Priority};

/// What the rows in view have to share.
#[derive(Clone, Copy, Debug)]
pub struct SlotBudget<'a> {
    /// How many shapes can show at once, the pinned ones included.
    pub slots: usize,
    pub pinned: &'a Glyphs,
}

/// The choice that was last made for each row in view.
#[derive(Clone, Debug, Default)]
pub struct Alphabets {
    rows: Vec<Choice>,
}

#[derive(Clone, Debug)]
struct Choice {
    text: Text,
    charset_revision: u64,
    needs: Arc<Needs>,
    /// What was chosen for these letters in this row, if anything has been.
    alphabet: Option<Alphabet>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Alphabet {
    Own,
    Latin,
}

/// The shapes that a whole row needs slots for. Accented letters are not counted, since they give way one by one.
#[derive(Debug, Default)]
struct Needs {
    /// Those that romanising saves.
    letters: BTreeSet<Glyph>,
    /// Those that have no stand-in.
    icons: BTreeSet<Glyph>,
    blocks: BTreeSet<Glyph>,
    /// The indices of the slots that it shows by their codes.
    named_slots: BTreeSet<usize>,
    /// It has a letter that no number of slots could draw.
    has_undrawable: bool,
}

impl Alphabets {
    /// `rows` fitted to `charset`, and romanised where their letters do not fit the slots.
    pub fn choose<'a>(
        &mut self,
        rows: impl IntoIterator<Item = &'a Text>,
        charset: &Charset,
        cols: usize,
        budget: SlotBudget,
    ) -> Vec<Text> {
        self.choose_in_fonts(rows.into_iter().map(|text| (text, charset.clone())), cols, budget)
    }

    /// The same for rows that each have the character set of their own font.
    pub fn choose_in_fonts<'a>(
        &mut self,
        rows: impl Iterator<Item = (&'a Text, Charset)>,
        cols: usize,
        budget: SlotBudget,
    ) -> Vec<Text> {
        let (rows, charsets): (Vec<Text>, Vec<Charset>) =
            rows.map(|(text, charset)| (text.fitted(&charset), charset)).unzip();
        if !rows.iter().any(Text::can_be_romanised) {
            self.rows.clear();
            return rows;
        }
        let choices = (0..rows.len()).map(|row| Choice::after(self.rows.get(row), &rows[row], &charsets[row]));
        self.rows = choices.collect();
        let slots = if charsets.iter().all(Charset::is_graphic) { usize::MAX } else { budget.slots };
        self.share(cols, SlotBudget { slots, ..budget });
        self.rows.iter().map(Choice::shown).collect()
    }

    fn share(&mut self, cols: usize, budget: SlotBudget) {
        let all_needs = || self.rows.iter().map(|row| &row.needs);
        let named: BTreeSet<usize> = all_needs().flat_map(|needs| &needs.named_slots).copied().collect();
        let pinned = || budget.pinned.iter().flatten().copied();
        let reserved = pinned().count() + named.iter().filter(|&&slot| budget.pinned[slot].is_none()).count();
        let icons = all_needs().flat_map(|needs| &needs.icons).copied();
        let blocks: BTreeSet<Glyph> = all_needs().flat_map(|needs| &needs.blocks).copied().collect();
        let mut pool = Pool { free: budget.slots.saturating_sub(reserved), taken: pinned().collect() };
        pool.take(icons);

        // A row that is on the move keeps its letters, even if a bar that comes later is the coarser for it.
        let mut waiting = Vec::new();
        for row in &mut self.rows {
            match row.alphabet {
                Some(Alphabet::Own) if row.scrolls(cols) => row.alphabet = Some(pool.admit(&row.needs)),
                // Graphs need more and fewer shapes by the second, and the text must not flicker with them.
                Some(Alphabet::Latin) if row.scrolls(cols) || !blocks.is_empty() => {}
                _ => waiting.push(row),
            }
        }
        pool.take(blocks);
        waiting.sort_by_key(|row| row.alphabet != Some(Alphabet::Own));
        for row in waiting {
            row.alphabet = Some(pool.admit(&row.needs));
        }
    }
}

impl Choice {
    /// What carries over from the `last` choice for its row to `text`.
    fn after(last: Option<&Self>, text: &Text, charset: &Charset) -> Self {
        let charset_revision = charset.revision();
        if let Some(last) = last
            && last.text.shares_storage_with(text)
            && last.charset_revision == charset_revision
        {
            return last.clone();
        }
        let needs = Needs::of(text, charset);
        let has_same_letters =
            |last: &&Self| last.needs.letters == needs.letters && last.needs.has_undrawable == needs.has_undrawable;
        let alphabet = last.filter(has_same_letters).and_then(|last| last.alphabet);
        Self { text: text.clone(), charset_revision, needs: Arc::new(needs), alphabet }
    }

    fn shown(&self) -> Text {
        self.text.with_romanised(self.alphabet == Some(Alphabet::Latin))
    }

    fn scrolls(&self, cols: usize) -> bool {
        self.shown().overflow(cols) > 0
    }
}

impl Needs {
    fn of(text: &Text, charset: &Charset) -> Self {
        let characters = text.characters();
        let mut needs =
            Self { has_undrawable: characters.len() >= MOST_CHARACTERS && !charset.is_graphic(), ..Self::default() };
        for &c in characters {
            match charset.source(&Cell::of(c)) {
                CellSource::Code(code) => {
                    needs.named_slots.extend(charset.font().slot(code).map(Slot::index));
                    needs.has_undrawable |=
                        lookalikes::is_romanised(c) && !charset.has_shape(c.encode_utf8(&mut [0; 4]));
                }
                CellSource::Drawn { priority: Priority::Optional, .. } => {}
                CellSource::Drawn { glyph, priority: Priority::Block, .. } => _ = needs.blocks.insert(glyph),
                CellSource::Drawn { glyph, .. } if lookalikes::is_romanised(c) => _ = needs.letters.insert(glyph),
                CellSource::Drawn { glyph, .. } => _ = needs.icons.insert(glyph),
            }
        }
        needs
    }
}

/// The shapes that have been promised a slot, and how many slots are left.
struct Pool {
    free: usize,
    taken: BTreeSet<Glyph>,
}

impl Pool {
    fn take(&mut self, glyphs: impl IntoIterator<Item = Glyph>) {
        for glyph in glyphs {
            if self.taken.insert(glyph) {
                self.free = self.free.saturating_sub(1);
            }
        }
    }

    /// Takes slots for all the letters of a row, or for none.
    fn admit(&mut self, needs: &Needs) -> Alphabet {
        if needs.has_undrawable || needs.letters.difference(&self.taken).count() > self.free {
            return Alphabet::Latin;
        }
        self.take(needs.letters.iter().copied());
        Alphabet::Own
    }
}

#[cfg(test)]
mod tests;
