//! What the layers above need of a display, whatever its family.

use std::sync::Arc;
use std::time::Instant;

use super::keypad::Keypad;
use crate::base::grid::Glyphs;
use crate::base::verification::Verification;
use crate::base::wear::Wear;
use crate::hardware::bus::{Host, Result};
use crate::pixels::render::Picture;
use crate::screen::{Light, Scene};
use crate::text::CellSource;

/// A configured display, which may be there or not. Only the worker calls it, and decides when.
pub trait Device: Send {
    /// Reserves the display against other lcdfs processes, without sending anything.
    fn claim(&self, host: &mut dyn Host) -> Result<()>;

    /// Opens the claimed display, and gets it ready for `scene`, which is drawn next. No other connection exists.
    /// It sends nothing that wears the display.
    fn connect(&self, host: &mut dyn Host, start: Start, scene: &Scene) -> Result<Box<dyn Connection>>;

    fn preview(&self) -> Arc<dyn Preview>;

    /// Whether its light must be off while it has no picture, since the glass would then glow white or show junk.
    fn lights_only_a_picture(&self) -> bool {
        false
    }

    /// Whether the kernel's text console can take the glass. Its light is then the console's too.
    fn is_shared_with_console(&self) -> bool {
        false
    }

    /// Its own keys, if they come over its connection.
    fn keypad(&self) -> Option<Keypad> {
        None
    }

    /// What it has written to its EEPROM, if drawing can do that.
    fn wear(&self) -> Option<Wear> {
        None
    }

    /// Takes up the account of an earlier run.
    fn restore_wear(&self, _wear: &Wear) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// The datasheet's initialisation, which clears the glass. It is for the first time, and for a `reset`.
    Cold,
    /// Leaves on the glass whatever is there, to be written over.
    Warm,
}

/// A display that answers, and all that is believed of it. The worker drops it when a call fails, so no method has to
/// tidy up after an error. Dropping it closes its device nodes.
pub trait Connection: Send {
    /// Makes the glass show `scene`. Returns whether anything was sent.
    fn draw(&mut self, scene: &Scene, now: Instant) -> Result<bool>;

    /// When the scene that it last drew has to be drawn again, as for a cursor that it blinks itself.
    fn next_change(&self) -> Option<Instant> {
        None
    }

    fn status(&self) -> DeviceStatus;

    /// Does the next part of an inspection, or begins a new one. A part takes about 10 ms at most, repairs what it
    /// covers, and cannot be seen on a healthy display. Returns whether it found damage.
    fn inspect(&mut self) -> Result<bool>;

    /// Whether the display has lost power since it was connected. This is asked only where
    /// [`DeviceStatus::detects_power_loss`] holds.
    fn lost_power(&mut self) -> Result<bool> {
        Ok(false)
    }

    /// Waits until the display has carried out all that was sent. It is the last call before lcdfs ends.
    fn finish(&mut self) {}
}

/// What a connected device tells of itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct DeviceStatus {
    pub verified_by: Verification,
    pub detects_power_loss: bool,
    /// What remains of the current inspection.
    pub parts_left: u32,
    /// Whether a cursor shows that each part of an inspection has to hide.
    pub inspection_hides_cursor: bool,
    /// Whether its bus needs no pause between frames for the sake of other devices.
    pub streams: bool,
    pub held_back: HeldBack,
}

/// Why the scene's contrast, or its light, is not on the glass yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HeldBack {
    pub contrast: Option<&'static str>,
    pub light: Option<&'static str>,
}

/// What a device would show, for the files that mirror it. It does no I/O, and works while the display is away.
pub trait Preview: Send + Sync {
    /// The character code of each cell, as `cells` reads.
    fn codes(&self, sources: &[CellSource], pinned: &Glyphs) -> Vec<u8>;

    fn picture(&self, scene: &Scene) -> Picture;
}

/// For a light of one colour, from 0 to `full`. A colour counts as its strongest part, and only darkness gives 0.
pub(super) fn light_level(light: Light, full: u8) -> u8 {
    let strongest = light.fractions().into_iter().fold(0.0, f64::max);
    let level = (strongest * f64::from(full)).round() as u8;
    if strongest > 0.0 { level.max(1) } else { 0 }
}
