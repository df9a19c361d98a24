//! What a family of pixel controllers has to do. When to do it is the connection's affair.

use std::ops::Range;

use crate::base::verification::Verification;
use crate::hardware::bus::Result;
use crate::pixels::changes::Changes;
use crate::pixels::frame::Frame;

/// An open display, which is dropped after any error. Frames have its own resolution, and are already rotated.
///
/// It is lit by [`Self::set_modes`], [`Self::rewrite`] of every row, and [`Self::switch_on`]. A repair makes the same
/// calls, with frames between them, and ends with [`Self::keep_on`]. None of them may be seen on healthy glass.
pub(super) trait Panel: Send {
    /// Resets the controller, if it can. This may be seen, and comes only before a cold start.
    fn reset(&mut self) -> Result<()> {
        Ok(())
    }

    /// Darkens the glass, from any state. While it is to stay dark, this is the only call, once in each repair.
    fn switch_off(&mut self) -> Result<()>;

    /// Sets every register, from any state, without switching the glass on or off.
    fn set_modes(&mut self, brightness: u8) -> Result<()>;

    /// Writes whole rows, whatever the controller is believed to hold.
    fn rewrite(&mut self, frame: &Frame, rows: Range<usize>) -> Result<()>;

    fn switch_on(&mut self) -> Result<()>;

    /// Returns false if the controller tells that it is off, and leaves it so. One that cannot tell is switched on.
    fn keep_on(&mut self) -> Result<bool> {
        self.switch_on()?;
        Ok(true)
    }

    /// Writes what has changed, in the [areas](Changes::areas) that are cheapest for it.
    fn update(&mut self, changes: Changes<'_>) -> Result<()>;

    fn set_brightness(&mut self, brightness: u8) -> Result<()>;

    /// How many rows [`Self::rewrite`] sends in 10 ms at most.
    fn rows_per_part(&self) -> usize;

    /// Whether frames may follow each other without a pause for the other devices on its bus.
    fn streams(&self) -> bool {
        false
    }

    fn verified_by(&self) -> Verification;
}
