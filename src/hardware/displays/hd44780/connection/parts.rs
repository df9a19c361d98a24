//! The parts of an inspection. None changes anything on a healthy display: each corrects a shadow or invalidates
//! some of it, and an ordinary draw does the rest.

use super::{Chip, Controllers, send};
use crate::base::verification::Verification;
use crate::hardware::bus::{BusError, Result};
use crate::hardware::displays::hd44780::chip::{Instruction, Register, Span};

/// Bytes in one part. Writing them takes about 10 ms through a backpack at 100 kHz.
const SPAN_LENGTH: usize = 24;

const STOPPED_READING: BusError = BusError::Unreadable("has stopped reading back");

/// Each is short enough to hold up neither a frame nor other devices on the bus. A number is an index into `chips`.
#[derive(Debug)]
pub(super) enum Part {
    /// Reads the address counter, which gives away most noise on E for the price of one byte.
    Counter(usize),
    /// Sets again what cannot be read: the expander, the interface, the modes.
    Modes(usize),
    Read(usize, Span),
    Rewrite(usize, Span),
    /// Finds out afresh whether the display can be read.
    ReadTrial,
}

impl Controllers {
    fn begin_inspection(&mut self) {
        let readable = self.verified_by == Verification::Readback;
        let rewrite_cost = self.wiring.cost(&[Instruction::WriteData(0); SPAN_LENGTH]);
        let reads_memory = readable && self.wiring.read_cost(SPAN_LENGTH) <= rewrite_cost;
        let memory_part = if reads_memory { Part::Read } else { Part::Rewrite };
        for (index, chip) in self.chips.iter().enumerate() {
            if readable && !reads_memory {
                self.parts.push_back(Part::Counter(index));
            }
            self.parts.push_back(Part::Modes(index));
            for span in chip.target.spans(SPAN_LENGTH) {
                self.parts.push_back(memory_part(index, span));
            }
        }
        if !readable && self.wiring.has_rw() {
            self.parts.push_back(Part::ReadTrial);
        }
    }

    /// Does the next part of the inspection, or the first of a new one. Returns whether it saw damage.
    pub fn inspect(&mut self) -> Result<bool> {
        if self.parts.is_empty() {
            self.begin_inspection();
        }
        match self.parts.pop_front() {
            Some(Part::Counter(index)) => return self.compare_counter(index),
            Some(Part::Read(index, span)) => return self.compare_memory(index, &span),
            Some(Part::Modes(index)) => self.set_modes(index)?,
            Some(Part::Rewrite(index, span)) => self.rewrite(index, &span)?,
            Some(Part::ReadTrial) => self.repeat_read_trial()?,
            None => {}
        }
        Ok(false)
    }

    /// Returns whether the address counter is wrong.
    fn compare_counter(&mut self, index: usize) -> Result<bool> {
        let Chip { half, shadow, .. } = &mut self.chips[index];
        let mut instructions = Vec::new();
        let expected = shadow.expected_counter(&mut instructions);
        send(&mut *self.wiring, *half, &instructions)?;
        let counter = self.wiring.read(*half, Register::Instruction, 1)?;
        let wrong = counter != [expected];
        if wrong {
            // Once all is back in step, that tells noise from a display that no longer answers.
            self.parts.push_back(Part::ReadTrial);
        }
        Ok(wrong)
    }

    /// Corrects `span`. Returns whether it was wrong.
    fn compare_memory(&mut self, index: usize, span: &Span) -> Result<bool> {
        self.hide_cursor(index)?;
        let half = self.chips[index].half;
        let seek = self.chips[index].shadow.seek(span);
        if !self.counter_follows(half, seek)? {
            return Err(STOPPED_READING);
        }
        let read = self.wiring.read(half, Register::Data, span.len())?;
        log::debug!("Read data from RAM {read:02x?}");
        let wrong = self.chips[index].shadow.learn(span, &read);
        self.redraw(index, Vec::new())?;
        Ok(wrong)
    }

    fn set_modes(&mut self, index: usize) -> Result<()> {
        self.wiring.attach()?;
        self.hide_cursor(index)?;
        // Out of step, anything sent so far may have run as a long instruction.
        self.wiring.pacer().hold(self.timing.long());
        self.chips[index].shadow.invalidate_modes();
        self.redraw(index, self.protocol.resynchronise_unseen())
    }

    fn rewrite(&mut self, index: usize, span: &Span) -> Result<()> {
        let mut instructions = Vec::new();
        self.chips[index].shadow.hide_cursor(&mut instructions);
        self.chips[index].shadow.invalidate(span);
        self.redraw(index, instructions)
    }

    fn repeat_read_trial(&mut self) -> Result<()> {
        for index in 0..self.chips.len() {
            self.hide_cursor(index)?;
            self.chips[index].shadow.invalidate_counter();
        }
        if self.reads_back()? {
            self.verified_by = Verification::Readback;
        } else if self.verified_by == Verification::Readback {
            return Err(STOPPED_READING);
        }
        for index in 0..self.chips.len() {
            self.redraw(index, Vec::new())?;
        }
        Ok(())
    }

    fn hide_cursor(&mut self, index: usize) -> Result<()> {
        let Chip { half, shadow, .. } = &mut self.chips[index];
        let mut instructions = Vec::new();
        shadow.hide_cursor(&mut instructions);
        send(&mut *self.wiring, *half, &instructions)
    }

    /// Sends `instructions`, and in the same transfer whatever the shadow then lacks.
    fn redraw(&mut self, index: usize, mut instructions: Vec<Instruction>) -> Result<()> {
        let Chip { half, shadow, target } = &mut self.chips[index];
        shadow.draw(target, &self.costs, &mut instructions);
        send(&mut *self.wiring, *half, &instructions)
    }
}
