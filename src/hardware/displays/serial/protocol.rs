//! What the driver needs of a maker's commands.

use crate::base::grid::{CursorStyle, Glyph, Position, Slot};
use crate::base::verification::Verification;
use crate::base::wear::Wear;
use crate::hardware::bus::{Host, Result};
use crate::hardware::displays::HeldBack;
use crate::screen::{Light, Percent};

/// The backlight at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lighting {
    pub now: Light,
    /// What it is when it neither flashes nor has timed out.
    pub steady: Light,
}

/// One maker's commands. It outlives its connections.
pub(super) trait Protocol: Send {
    /// Opens the line, and waits until the display listens. It writes no EEPROM.
    fn connect(&mut self, host: &mut dyn Host) -> Result<()>;

    /// Brings the display into step from any state, before the first frame of a connection.
    fn set_up(&mut self) -> Result<()>;

    /// Puts right whatever the other methods do not cover. It may move the cursor.
    fn restore_modes(&mut self) -> Result<()>;

    fn clear(&mut self) -> Result<()>;

    /// `codes` is the whole row, and `changed` has the columns that need writing, in order. There is at least one.
    fn write_row(&mut self, row: usize, codes: &[u8], changed: &[usize]) -> Result<()>;

    fn define_glyph(&mut self, slot: Slot, glyph: Glyph) -> Result<()>;

    fn move_cursor(&mut self, position: Position) -> Result<()>;

    fn style_cursor(&mut self, style: CursorStyle) -> Result<()>;

    fn set_contrast(&mut self, contrast: Percent) -> Result<()>;

    fn set_light(&mut self, lighting: Lighting) -> Result<()>;

    /// Whether text is written at the cursor, which is then seen to move.
    fn writes_at_cursor(&self) -> bool;

    fn verified_by(&self) -> Verification;

    fn held_back(&self) -> HeldBack {
        HeldBack::default()
    }

    /// Its account of EEPROM writes, if any of its commands makes one.
    fn wear(&mut self) -> Option<&mut Wear> {
        None
    }
}

/// Maps `contrast` to a display's own range, so that 50 is the value that looks right.
#[derive(Clone, Copy, Debug)]
pub(super) struct ContrastScale {
    pub good: u8,
    pub highest: u8,
}

impl ContrastScale {
    pub fn value(self, contrast: Percent) -> u8 {
        let (good, highest) = (f64::from(self.good), f64::from(self.highest));
        let halves = contrast.fraction() * 2.0;
        let value = if halves <= 1.0 { good * halves } else { good + (highest - good) * (halves - 1.0) };
        value.round() as u8
    }
}
