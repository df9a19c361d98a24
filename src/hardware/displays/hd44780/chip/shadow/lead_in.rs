//! Keeps one character code from starting a run of data, for [`Protocol::unsafe_first_code`]. A run is led in by the
//! nearest cell that has another code.
//!
//! [`Protocol::unsafe_first_code`]: crate::hardware::displays::hd44780::chip::Protocol::unsafe_first_code

use super::Shadow;
use crate::hardware::displays::hd44780::chip::Instruction;
use crate::hardware::displays::hd44780::chip::planner::Run;
use crate::hardware::displays::hd44780::chip::target::Ram;

const ENTRY_MODE_DECREMENT: Instruction = Instruction::Extended { byte: 0x04, name: "Entry mode set" };

/// `run`, started early enough that its first byte is not `code`. `bytes` is what DDRAM is to hold.
pub(super) fn start_before(code: u8, bytes: &[u8], run: Run) -> Run {
    let Run { places, .. } = &run;
    if places.is_empty() || bytes[places.start] != code {
        return run;
    }
    if let Some(lead) = bytes[..places.start].iter().rposition(|&byte| byte != code) {
        return Run { places: lead..places.end, addressed: true };
    }
    // These are the codes that DDRAM starts with, which have been written already.
    let start = places.clone().find(|&place| bytes[place] != code).unwrap_or(places.end);
    Run { places: start..places.end, addressed: true }
}

impl Shadow {
    /// Where DDRAM starts with `code` there is no cell before it, so those cells are written backwards.
    ///
    /// If all 48 cells of three rows have that code, the byte that leads them in goes to the address after the last.
    pub(super) fn write_leading_unsafe_codes(&mut self, code: u8, bytes: &[u8], out: &mut Vec<Instruction>) {
        let Some(lead) = bytes.iter().position(|&byte| byte != code) else { return };
        if self.contents.ddram[..lead].iter().all(|&held| held == Some(code)) {
            return;
        }
        out.extend([ENTRY_MODE_DECREMENT, self.set_address(Ram::Ddram, lead)]);
        for place in (0..=lead).rev() {
            out.push(Instruction::WriteData(bytes[place]));
            self.contents.ddram[place] = Some(bytes[place]);
        }
        out.push(Instruction::EntryModeSet);
        self.counter = None;
    }
}
