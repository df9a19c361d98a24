//! The parts of an inspection. None changes anything on a healthy display: each corrects a shadow or invalidates
//! some of it, and an ordinary draw does the rest.

use std::collections::VecDeque;

use super::controllers::{Chip, Controllers, send};
use crate::base::verification::Verification;
use crate::hardware::bus::{BusError, Result};
use crate::hardware::displays::hd44780::chip::{Instruction, Register, Span};

/// Bytes in one part. Writing them takes about 10 ms through a backpack at 100 kHz.
const SPAN_LENGTH: usize = 24;

const STOPPED_READING: BusError = BusError::Unreadable("has stopped reading back");

/// Each is short enough to hold up neither a frame nor other devices on the bus. A number is an index into `chips`.
#[derive(Debug)]
enum Part {
    /// Reads the address counter, which costs one byte and reveals most noise on E.
    Counter(usize),
    /// Sets again what cannot be read: the expander, the interface, the modes.
    Modes(usize),
    Read(usize, Span),
    Rewrite(usize, Span),
    /// Finds out afresh whether the display can be read.
    ReadTrial,
}

/// What remains of the current inspection.
#[derive(Default)]
pub(super) struct Inspection {
    parts: VecDeque<Part>,
}

impl Inspection {
    pub fn parts_left(&self) -> u32 {
        self.parts.len() as u32
    }

    /// Does the next part, or the first of a new inspection. Returns whether it saw damage.
    pub fn do_next_part(&mut self, controllers: &mut Controllers) -> Result<bool> {
        if self.parts.is_empty() {
            self.begin(controllers);
        }
        match self.parts.pop_front() {
            Some(Part::Counter(index)) => {
                let is_wrong = controllers.compare_counter(index)?;
                if is_wrong {
                    // Once all is back in step, a trial tells noise from a display that no longer answers.
                    self.parts.push_back(Part::ReadTrial);
                }
                return Ok(is_wrong);
            }
            Some(Part::Read(index, span)) => return controllers.compare_memory(index, &span),
            Some(Part::Modes(index)) => controllers.set_modes(index)?,
            Some(Part::Rewrite(index, span)) => controllers.rewrite(index, &span)?,
            Some(Part::ReadTrial) => controllers.repeat_read_trial()?,
            None => {}
        }
        Ok(false)
    }

    fn begin(&mut self, controllers: &Controllers) {
        let Controllers { wiring, chips, verified_by, .. } = controllers;
        let readable = *verified_by == Verification::Readback;
        let rewrite_cost = wiring.cost(&[Instruction::WriteData(0); SPAN_LENGTH]);
        let reads_memory = readable && wiring.read_cost(SPAN_LENGTH) <= rewrite_cost;
        let memory_part = if reads_memory { Part::Read } else { Part::Rewrite };
        for (index, chip) in chips.iter().enumerate() {
            if readable && !reads_memory {
                self.parts.push_back(Part::Counter(index));
            }
            self.parts.push_back(Part::Modes(index));
            for span in chip.target.spans(SPAN_LENGTH) {
                self.parts.push_back(memory_part(index, span));
            }
        }
        if !readable && wiring.has_rw() {
            self.parts.push_back(Part::ReadTrial);
        }
    }
}

impl Controllers {
    /// Returns whether the address counter is wrong.
    fn compare_counter(&mut self, index: usize) -> Result<bool> {
        let Chip { half, shadow, .. } = &mut self.chips[index];
        let mut instructions = Vec::new();
        let expected = shadow.expected_counter(&mut instructions);
        send(&mut *self.wiring, *half, &instructions)?;
        let counter = self.wiring.read(*half, Register::Instruction, 1)?;
        Ok(counter != [expected])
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
        let wrong = self.chips[index].shadow.accept_readback(span, &read);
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
