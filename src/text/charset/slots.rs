//! Shares the glyph slots among the shapes on the glass, and orders a change so that no cell shows a wrong shape on
//! the way. Redefining a slot changes every cell that shows it, so cells must leave a slot before it is reused.

use std::cmp::Reverse;

use super::{CellSource, NO_FULL_BLOCK, Priority};
use crate::base::grid::{DotMatrix, Glyph, Glyphs, Slot};

/// The glyphs in CGRAM and the codes on the glass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slots {
    font: DotMatrix,
    codes: Vec<u8>,
    glyphs: Glyphs,
    /// The usable slots, the one that has gone unseen for longest first.
    by_age: Vec<Slot>,
}

impl Slots {
    /// A blank glass of `cells` cells, with nothing loaded in its `usable` slots.
    pub fn new(font: DotMatrix, usable: usize, cells: usize) -> Self {
        let mut by_age: Vec<Slot> = Slot::all().take(usable.min(font.slots())).collect();
        // People pin slots from 0 up, so automatic glyphs start from the other end.
        by_age.reverse();
        Self { font, codes: vec![b' '; cells], glyphs: Glyphs::default(), by_age }
    }

    pub fn codes(&self) -> &[u8] {
        &self.codes
    }

    pub fn glyphs(&self) -> &Glyphs {
        &self.glyphs
    }

    /// The states that lead from this one to `sources`. There is at least one, and the last is the result. Each is
    /// reached by loading the glyphs that differ and then writing the cells that differ.
    pub fn steps(&self, sources: &[CellSource], pinned: &Glyphs) -> Vec<Self> {
        let mut change = Change::new(self, sources, pinned);
        let mut steps = Vec::new();
        loop {
            let loaded = change.load();
            let written = change.write();
            if change.is_done() {
                break;
            }
            let progressed = loaded || written || change.make_room();
            if !progressed {
                break;
            }
            steps.push(change.now.clone());
        }
        let mut last = change.now;
        let shown = last.shown();
        last.by_age.sort_by_key(|slot| shown[slot.index()]);
        steps.push(last);
        steps
    }

    /// The last of those states.
    pub fn settled(&self, sources: &[CellSource], pinned: &Glyphs) -> Self {
        self.steps(sources, pinned).pop().unwrap_or_else(|| self.clone())
    }

    fn shown(&self) -> [bool; Slot::COUNT] {
        let mut shown = [false; Slot::COUNT];
        for slot in self.codes.iter().filter_map(|&code| self.font.slot(code)) {
            shown[slot.index()] = true;
        }
        shown
    }

    /// The slot last seen holding `glyph`, among those not `reserved`.
    fn holder(&self, glyph: Glyph, reserved: &Glyphs) -> Option<Slot> {
        let holds = |slot: &Slot| self.glyphs[slot.index()] == Some(glyph) && reserved[slot.index()].is_none();
        self.by_age.iter().copied().rfind(holds)
    }
}

/// A change under way.
struct Change {
    now: Slots,
    /// What each cell is to show. Shapes that get no slot have been replaced by their stand-ins.
    wanted: Vec<CellSource>,
    /// What each slot is to hold in the end, as far as that has been decided.
    plan: Glyphs,
    /// Shapes that are promised a slot, but not yet any particular one.
    unplaced: Vec<Glyph>,
}

impl Change {
    fn new(from: &Slots, sources: &[CellSource], pinned: &Glyphs) -> Self {
        let mut wanted = sources.to_vec();
        wanted.resize(from.codes.len(), CellSource::Code(b' '));

        let mut plan = Glyphs::default();
        for &slot in &from.by_age {
            let named =
                |source: &CellSource| matches!(*source, CellSource::Code(code) if from.font.slot(code) == Some(slot));
            plan[slot.index()] = pinned[slot.index()].or_else(|| wanted.iter().any(named).then_some(Glyph::BLANK));
        }

        let mut shapes = by_need(&wanted, from);
        shapes.retain(|&glyph| !plan.contains(&Some(glyph)));
        shapes.truncate(from.by_age.len() - plan.iter().flatten().count());
        let mut unplaced = Vec::new();
        for glyph in shapes {
            match from.holder(glyph, &plan) {
                Some(slot) => plan[slot.index()] = Some(glyph),
                None => unplaced.push(glyph),
            }
        }

        let has_slot = |glyph: Glyph| plan.contains(&Some(glyph)) || unplaced.contains(&glyph);
        let is_loaded_block = |source: &CellSource| matches!(*source, CellSource::Drawn { glyph, priority: Priority::Block, .. } if has_slot(glyph));
        for source in &mut wanted {
            let CellSource::Drawn { glyph, stand_in, priority } = *source else { continue };
            let code = stand_in.unwrap_or(b'?');
            *source = match priority {
                _ if has_slot(glyph) => continue,
                Priority::Block => {
                    nearest_block(glyph, sources.iter().copied().filter(is_loaded_block), code, from.font)
                }
                _ => CellSource::Code(code),
            };
        }
        Self { now: from.clone(), wanted, plan, unplaced }
    }

    fn is_done(&self) -> bool {
        self.unplaced.is_empty()
            && Slot::all().all(|slot| self.is_ready(slot))
            && self.wanted.iter().zip(&self.now.codes).all(|(&source, &code)| self.final_code(source) == Some(code))
    }

    /// Loads all that can be loaded without changing a cell for the worse. Returns whether there was anything.
    fn load(&mut self) -> bool {
        while !self.unplaced.is_empty()
            && let Some(slot) = self.spare()
        {
            let next = self.most_useful();
            self.plan[slot.index()] = Some(self.unplaced.remove(next));
        }
        let before = self.now.glyphs;
        for slot in Slot::all() {
            if !self.is_ready(slot) && self.leaving_cells(slot).next().is_none() {
                self.now.glyphs[slot.index()] = self.plan[slot.index()];
            }
        }
        self.now.glyphs != before
    }

    /// Gives its final code to each cell whose shape is there. Returns whether any changed.
    fn write(&mut self) -> bool {
        let mut changed = false;
        for cell in 0..self.wanted.len() {
            if let Some(code) = self.final_code(self.wanted[cell])
                && self.now.font.slot(code).is_none_or(|slot| self.is_ready(slot))
            {
                changed |= self.now.codes[cell] != code;
                self.now.codes[cell] = code;
            }
        }
        changed
    }

    /// Ends a deadlock by moving the cells off the needed slot that has fewest: to a copy of their glyph if a slot is
    /// spare, and else to their stand-ins. Returns whether there was such a slot.
    fn make_room(&mut self) -> bool {
        let needed = |slot: &Slot| !self.is_ready(*slot) || (self.is_unplanned(*slot) && !self.unplaced.is_empty());
        let needed_slots = self.now.by_age.iter().copied().filter(needed);
        let Some(slot) = needed_slots.min_by_key(|&slot| self.leaving_cells(slot).count()) else {
            return false;
        };
        let cells: Vec<usize> = self.leaving_cells(slot).collect();
        let spare = self.spare();
        if let Some(spare) = spare {
            self.now.glyphs[spare.index()] = self.now.glyphs[slot.index()];
        }
        for cell in cells {
            self.now.codes[cell] = match (spare, self.wanted[cell]) {
                (Some(spare), _) => self.now.font.code(spare),
                (None, CellSource::Drawn { stand_in: Some(code), .. }) => code,
                (None, _) => b' ',
            };
        }
        true
    }

    /// The unplaced shape to load next: one that helps to empty a slot soonest, which then takes another.
    fn most_useful(&self) -> usize {
        let awaited = |slot| {
            let place = |cell: usize| match self.wanted[cell] {
                CellSource::Drawn { glyph, .. } => self.unplaced.iter().position(|&other| other == glyph),
                CellSource::Code(_) => None,
            };
            self.leaving_cells(slot).filter_map(place).fold(0u8, |set, place| set | 1 << place)
        };
        let sets = Slot::all().filter(|&slot| self.is_unplanned(slot)).map(awaited).filter(|&set| set != 0);
        sets.min_by_key(|set| set.count_ones()).map_or(0, |set| set.trailing_zeros() as usize)
    }

    /// The slot with the least to lose among those that nothing shows or needs.
    fn spare(&self) -> Option<Slot> {
        let shown = self.now.shown();
        let unused = self.now.by_age.iter().copied().filter(|&slot| self.is_unplanned(slot) && !shown[slot.index()]);
        unused.min_by_key(|slot| self.now.glyphs[slot.index()].is_some())
    }

    /// The cells that show `slot` now and will not in the end.
    fn leaving_cells(&self, slot: Slot) -> impl Iterator<Item = usize> {
        let shows = move |code| self.now.font.slot(code) == Some(slot);
        (0..self.wanted.len())
            .filter(move |&cell| shows(self.now.codes[cell]) && !self.final_code(self.wanted[cell]).is_some_and(shows))
    }

    fn final_code(&self, source: CellSource) -> Option<u8> {
        match source {
            CellSource::Code(code) => Some(code),
            CellSource::Drawn { glyph, .. } => {
                Slot::all().find(|slot| self.plan[slot.index()] == Some(glyph)).map(|slot| self.now.font.code(slot))
            }
        }
    }

    fn is_unplanned(&self, slot: Slot) -> bool {
        self.plan[slot.index()].is_none()
    }

    /// Whether `slot` has nothing left to load.
    fn is_ready(&self, slot: Slot) -> bool {
        self.is_unplanned(slot) || self.plan[slot.index()] == self.now.glyphs[slot.index()]
    }
}

/// Whichever differs from `block` in the fewest dots: one of those `loaded`, or the space or full cell `in_rom`.
fn nearest_block(block: Glyph, loaded: impl Iterator<Item = CellSource>, in_rom: u8, font: DotMatrix) -> CellSource {
    let distance = |source: &CellSource| -> u32 {
        let other = match *source {
            CellSource::Drawn { glyph, .. } => glyph,
            CellSource::Code(b' ' | NO_FULL_BLOCK) => Glyph::BLANK,
            CellSource::Code(_) => Glyph::new(&[u8::MAX; Glyph::MAX_ROWS]),
        };
        block.rows(font).iter().zip(other.rows(font)).map(|(one, other)| (one ^ other).count_ones()).sum()
    };
    loaded.chain([CellSource::Code(in_rom)]).min_by_key(distance).unwrap_or(CellSource::Code(in_rom))
}

/// How much one shape is wanted.
struct Demand {
    glyph: Glyph,
    priority: Priority,
    cells: usize,
}

/// The distinct shapes in `sources`: by their priority, then those already on the glass, then the commonest.
fn by_need(sources: &[CellSource], from: &Slots) -> Vec<Glyph> {
    let mut demands: Vec<Demand> = Vec::new();
    for source in sources {
        let CellSource::Drawn { glyph, priority, .. } = *source else { continue };
        match demands.iter_mut().find(|demand| demand.glyph == glyph) {
            Some(demand) => {
                demand.priority = demand.priority.min(priority);
                demand.cells += 1;
            }
            None => demands.push(Demand { glyph, priority, cells: 1 }),
        }
    }
    let shown = from.shown();
    let on_glass = |glyph| from.glyphs.iter().zip(shown).any(|(held, shown)| shown && *held == Some(glyph));
    demands.sort_by_key(|demand| (demand.priority, !on_glass(demand.glyph), Reverse(demand.cells)));
    demands.into_iter().map(|demand| demand.glyph).collect()
}

#[cfg(test)]
mod tests;
