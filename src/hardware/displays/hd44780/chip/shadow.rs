//! What the driver believes one controller holds, and the instructions that turn that into a target.

mod lead_in;

use super::geometry::DDRAM_SIZE;
use super::planner::{self, Run};
use super::target::{Ram, RamContents};
use super::{Instruction, Protocol, RunCosts, Span, Target};
use crate::base::grid::CursorStyle;

/// Where the address counter is put to be read. Its nibbles differ, so it does not read the same through an interface
/// that is out of step.
const COUNTER_CHECK_PLACE: usize = 0x0a;

/// Where the address counter stands.
#[derive(Clone, Copy, Debug)]
struct Counter {
    ram: Ram,
    place: usize,
}

/// What Display on/off control sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct DisplayMode {
    on: bool,
    cursor: CursorStyle,
}

/// `None` is "unknown" throughout, and what is unknown gets written.
#[derive(Clone, Debug)]
pub struct Shadow {
    protocol: Protocol,
    contents: RamContents,
    counter: Option<Counter>,
    mode: Option<DisplayMode>,
    contrast: Option<u8>,
}

impl Shadow {
    pub fn unknown(protocol: Protocol) -> Self {
        Self { protocol, contents: RamContents::NONE, counter: None, mode: None, contrast: None }
    }

    /// After [`Protocol::initialise`].
    pub fn cleared(protocol: Protocol) -> Self {
        let contents = RamContents { ddram: [Some(b' '); DDRAM_SIZE], ..RamContents::NONE };
        Self { contents, ..Self::unknown(protocol) }
    }

    /// Appends the instructions that make the controller show `target`, and believes them carried out.
    /// Glyphs are loaded before any cell is written.
    pub fn draw(&mut self, target: &Target, costs: &RunCosts, out: &mut Vec<Instruction>) {
        self.set_contrast(target, out);
        let wanted = DisplayMode { on: target.on, cursor: target.cursor_style };
        // The cursor or the display is switched off before RAM changes, and on afterwards.
        let hides_cursor = self.shows_cursor() && wanted.cursor == CursorStyle::OFF;
        if !wanted.on || hides_cursor {
            self.set_mode(wanted, out);
        }
        self.write(Ram::Cgram, target, None, costs, out);
        self.write(Ram::Ddram, target, target.cursor, costs, out);
        self.set_mode(wanted, out);
    }

    pub fn set_contrast(&mut self, target: &Target, out: &mut Vec<Instruction>) {
        if self.contrast != Some(target.contrast) {
            out.extend(self.protocol.contrast(target.contrast));
            self.contrast = Some(target.contrast);
        }
    }

    pub fn shows_cursor(&self) -> bool {
        self.mode.is_some_and(|mode| mode.on && mode.cursor != CursorStyle::OFF)
    }

    /// A visible cursor would follow the address counter through a repair. The next draw brings it back.
    pub fn hide_cursor(&mut self, out: &mut Vec<Instruction>) {
        if self.shows_cursor() {
            self.set_mode(DisplayMode { on: true, cursor: CursorStyle::OFF }, out);
        }
    }

    /// Has the next draw send again what no link can read back.
    pub fn invalidate_modes(&mut self) {
        *self = Self { contents: self.contents, ..Self::unknown(self.protocol) };
    }

    /// Has the next draw write `span` again.
    pub fn invalidate(&mut self, span: &Span) {
        self.contents.of_mut(span.ram)[span.places.clone()].fill(None);
    }

    /// Has the next draw set the address before it relies on it.
    pub fn invalidate_counter(&mut self) {
        self.counter = None;
    }

    /// What the address counter should read. If it is not known to be in DDRAM, an instruction puts it there.
    pub fn expected_counter(&mut self, out: &mut Vec<Instruction>) -> u8 {
        if let Some(Counter { ram: Ram::Ddram, place }) = self.counter {
            return self.protocol.geometry.address(place);
        }
        out.push(self.set_address(Ram::Ddram, COUNTER_CHECK_PLACE));
        self.counter = Some(Counter { ram: Ram::Ddram, place: COUNTER_CHECK_PLACE });
        self.protocol.geometry.address(COUNTER_CHECK_PLACE)
    }

    /// The Set address that prepares for reading `span`.
    pub fn seek(&mut self, span: &Span) -> Instruction {
        self.invalidate_counter();
        self.set_address(span.ram, span.places.start)
    }

    /// Stores what was read from `span` in the shadow. Returns whether it differs from what was there.
    pub fn accept_readback(&mut self, span: &Span, read: &[u8]) -> bool {
        // Some controllers store only the five bits of a glyph's row.
        let mask = if span.ram == Ram::Cgram { 0x1f } else { 0xff };
        let beliefs = &mut self.contents.of_mut(span.ram)[span.places.clone()];
        let mut differs = false;
        for (belief, byte) in beliefs.iter_mut().zip(read) {
            let found = byte & mask;
            differs |= belief.is_some_and(|believed| believed != found);
            *belief = Some(found);
        }
        differs
    }

    fn set_mode(&mut self, mode: DisplayMode, out: &mut Vec<Instruction>) {
        if self.mode != Some(mode) {
            out.push(Instruction::DisplayControl { on: mode.on, cursor: mode.cursor });
            self.mode = Some(mode);
        }
    }

    fn set_address(&self, ram: Ram, place: usize) -> Instruction {
        match ram {
            Ram::Cgram => Instruction::SetCgramAddress(place as u8),
            Ram::Ddram => Instruction::SetDdramAddress(self.protocol.geometry.address(place)),
        }
    }

    /// Brings one RAM up to date, and leaves the address counter at `park`.
    fn write(&mut self, ram: Ram, target: &Target, park: Option<usize>, costs: &RunCosts, out: &mut Vec<Instruction>) {
        let blank = if ram == Ram::Cgram { 0 } else { b' ' };
        let wanted = target.contents.of(ram);
        let pairs = wanted.iter().zip(self.contents.of(ram));
        let bytes: Vec<u8> = pairs.map(|(wanted, held)| wanted.or(*held).unwrap_or(blank)).collect();
        let unsafe_code = self.protocol.unsafe_first_code().filter(|_| ram == Ram::Ddram);
        if let Some(code) = unsafe_code {
            self.write_leading_unsafe_codes(code, &bytes, out);
        }

        let pairs = wanted.iter().zip(self.contents.of(ram));
        let dirty: Vec<bool> = pairs.map(|(wanted, held)| wanted.is_some() && wanted != held).collect();
        let counter = self.counter.filter(|counter| counter.ram == ram).map(|counter| counter.place);
        for mut run in planner::plan(&dirty, counter, park, costs) {
            if let Some(code) = unsafe_code {
                run = lead_in::start_before(code, &bytes, run);
            }
            self.write_run(ram, run, &bytes, out);
        }
        // A run that ends with its line does not take the counter on to the next.
        if let Some(place) = park
            && self.counter.is_none()
        {
            out.push(self.set_address(ram, place));
            self.counter = Some(Counter { ram, place });
        }
    }

    fn write_run(&mut self, ram: Ram, Run { places, addressed }: Run, bytes: &[u8], out: &mut Vec<Instruction>) {
        if addressed {
            out.push(self.set_address(ram, places.start));
            self.counter = Some(Counter { ram, place: places.start });
        }
        for place in places {
            if self.counter.is_none() {
                out.push(self.set_address(ram, place));
            }
            out.push(Instruction::WriteData(bytes[place]));
            self.contents.of_mut(ram)[place] = Some(bytes[place]);
            let next = place + 1;
            let counts_on = match ram {
                Ram::Cgram => next < bytes.len(),
                Ram::Ddram => self.protocol.geometry.counts_on_to(next),
            };
            self.counter = counts_on.then_some(Counter { ram, place: next });
        }
    }
}
