//! How long a controller is busy after each instruction.

use std::time::Duration;

use super::Instruction;

/// The least waits after the first reset strobe, and after the others (HD44780U, figure 24).
const AFTER_FIRST_STROBE: Duration = Duration::from_micros(4100);
const AFTER_STROBE: Duration = Duration::from_micros(100);

/// The times in a datasheet's instruction table.
pub(super) struct ExecutionTimes {
    pub instruction_us: f64,
    /// Of a RAM access.
    pub data_us: f64,
    /// Of Clear display and Return home.
    pub long_us: f64,
    /// Of Clear display, where that takes longer.
    pub slow_clear_us: Option<f64>,
    /// A wait that the datasheet asks for beyond its table. No margin applies to it.
    pub min_after_clear: Duration,
}

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    instruction: Duration,
    data: Duration,
    home: Duration,
    long: Duration,
    clear: Duration,
}

impl Timing {
    pub(super) fn new(times: &ExecutionTimes, margin: f64) -> Self {
        let with_margin = |micros: f64| Duration::from_nanos((micros * margin * 1000.0).ceil() as u64);
        let long = with_margin(times.slow_clear_us.unwrap_or(times.long_us));
        Self {
            instruction: with_margin(times.instruction_us),
            data: with_margin(times.data_us),
            home: with_margin(times.long_us),
            long,
            clear: long.max(times.min_after_clear),
        }
    }

    /// How long the controller is busy after `instruction`.
    pub fn of(&self, instruction: Instruction) -> Duration {
        match instruction {
            Instruction::Strobe { is_long: true, .. } => self.home.max(AFTER_FIRST_STROBE),
            Instruction::Strobe { .. } => self.instruction.max(AFTER_STROBE),
            Instruction::ClearDisplay => self.clear,
            Instruction::ReturnHome => self.home,
            Instruction::WriteData(_) => self.data,
            _ => self.instruction,
        }
    }

    /// The time of a RAM access, which no short instruction exceeds.
    pub fn short(&self) -> Duration {
        self.data
    }

    /// The time of the slowest instruction.
    pub fn long(&self) -> Duration {
        self.long
    }
}
