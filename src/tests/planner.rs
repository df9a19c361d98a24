//! The planner against brute force, at each wiring's own prices.

use super::Rig;
use crate::base::grid::{CursorStyle, Position};
use crate::hardware::displays::hd44780::chip::{
    Half, Hd44780Contents, Instruction, Protocol, RunCosts, Shadow, Target,
};

const CELLS: usize = 7;

/// Every sequence of addresses and writes that could be the cheapest.
struct Search<'a> {
    price: &'a dyn Fn(&[Instruction]) -> u32,
    /// Where the address counter must end, for a visible cursor.
    park: Option<usize>,
    sequence: Vec<Instruction>,
    best: u32,
}

impl Search<'_> {
    /// Tries every way to write the `dirty` cells after the sequence so far.
    fn explore(&mut self, dirty: u32, counter: Option<usize>) {
        // Each dirty cell has yet to be written, and adding an instruction anywhere never makes a sequence cheaper.
        let mut at_least = self.sequence.clone();
        at_least.extend((0..dirty.count_ones()).map(|_| Instruction::WriteData(0)));
        let cost = (self.price)(&at_least);
        if cost >= self.best {
            return;
        }
        if dirty == 0 && (self.park.is_none() || self.park == counter) {
            self.best = cost;
            return;
        }
        if let Some(at) = counter.filter(|&at| at < CELLS) {
            self.explore_after(Instruction::WriteData(0), dirty & !(1 << at), at + 1);
        }
        if !matches!(self.sequence.last(), Some(Instruction::SetDdramAddress(_))) {
            for at in 0..CELLS {
                self.explore_after(Instruction::SetDdramAddress(at as u8), dirty, at);
            }
        }
    }

    fn explore_after(&mut self, instruction: Instruction, dirty: u32, counter: usize) {
        self.sequence.push(instruction);
        self.explore(dirty, Some(counter));
        self.sequence.pop();
    }
}

/// Marks the `dirty` cells of an 8x1, and shows the cursor at `park`.
fn target(protocol: &Protocol, dirty: u32, park: Option<usize>) -> Target {
    let codes: Vec<u8> = (0..8).map(|cell| if dirty & (1 << cell) != 0 { b'x' } else { b' ' }).collect();
    let cursor_style = CursorStyle { underline: park.is_some(), blink: false };
    let cursor = Position { row: 0, col: park.unwrap_or(0) };
    let frame = Hd44780Contents { codes: &codes, glyphs: &[None; 8], on: true, cursor, cursor_style, contrast: 0 };
    Target::new(&frame, protocol, Half::Upper)
}

struct Outcome {
    /// A bit for each cell.
    marked: u32,
    counter: Option<usize>,
}

fn carry_out(plan: &[Instruction], mut counter: Option<usize>) -> Outcome {
    let mut marked = 0;
    for instruction in plan {
        if let Instruction::SetDdramAddress(address) = *instruction {
            counter = Some(address.into());
            continue;
        }
        let cell = counter.unwrap();
        if instruction.byte() == b'x' {
            marked |= 1 << cell;
        }
        counter = Some(cell + 1);
    }
    Outcome { marked, counter }
}

fn assert_no_sequence_is_cheaper(words: &str) {
    let rig = Rig::cold(&format!("{words} size=8x1"));
    let protocol = rig.config.module.hd44780().protocol;
    let wiring = rig.wiring();
    let price = |instructions: &[Instruction]| wiring.cost(instructions);
    let costs = RunCosts::measure(price);
    for dirty in 0..1 << CELLS {
        for (counter, park) in [(None, None), (Some(0), None), (Some(3), None), (None, Some(4)), (Some(2), Some(5))] {
            let mut shadow = Shadow::cleared(protocol);
            let mut plan = Vec::new();
            // Showing the cursor somewhere leaves the counter there.
            shadow.draw(&target(&protocol, 0, counter), &costs, &mut Vec::new());
            shadow.draw(&target(&protocol, dirty, park), &costs, &mut plan);
            plan.retain(|instruction| !matches!(instruction, Instruction::DisplayControl { .. }));
            let case = format!("cells {dirty:07b}, counter {counter:?}, cursor {park:?}");
            let outcome = carry_out(&plan, counter);
            assert_eq!(outcome.marked, dirty, "{case}: {plan:?}");
            assert!(park.is_none() || park == outcome.counter, "{case}: {plan:?}");
            let mut search = Search { price: &price, park, sequence: Vec::new(), best: price(&plan) + 1 };
            search.explore(dirty, counter);
            assert_eq!(search.best, price(&plan), "{case}: {plan:?}");
        }
    }
}

#[test]
fn no_plan_is_cheaper_on_native_i2c() {
    assert_no_sequence_is_cheaper("module=mc21605c6w");
    assert_no_sequence_is_cheaper("module=mc21605c6w bus-hz=400k");
    assert_no_sequence_is_cheaper("module=st7032 bus-hz=400k");
}

#[test]
fn no_plan_is_cheaper_on_backpacks() {
    assert_no_sequence_is_cheaper("module=pcf8574");
    assert_no_sequence_is_cheaper("module=pcf8574 bus-hz=400k");
}

#[test]
fn no_plan_is_cheaper_on_spi_and_gpio() {
    assert_no_sequence_is_cheaper("module=mc21605g12w");
    assert_no_sequence_is_cheaper("module=hd44780");
}
