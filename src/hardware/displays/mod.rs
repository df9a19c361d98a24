//! What the layers above need of a display, whatever its family. Each family is a module here.

pub mod hd44780;
pub mod oled;
pub mod serial;

use std::sync::Arc;
use std::time::Instant;

use crate::base::grid::Glyphs;
use crate::hardware::bus::{Host, Result};
use crate::pixels::render::Picture;
use crate::screen::shared::Verification;
use crate::screen::{Light, Scene};
use crate::text::CellSource;

/// A display that takes whole scenes. Only the worker calls it, and decides when.
///
/// A call that fails leaves the device disconnected, believing nothing about the glass. The next [`Self::draw`]
/// connects again and paints everything.
pub trait Device: Send {
    /// Reserves the display against other lcdfs processes, without sending anything.
    fn claim(&mut self, host: &mut dyn Host) -> Result<()>;

    /// Makes the glass show `scene`, claiming and connecting first if need be. The display is initialised the first
    /// time, and whenever the scene's count of resets has changed. Returns whether anything was sent.
    fn draw(&mut self, host: &mut dyn Host, scene: &Scene) -> Result<bool>;

    /// When the scene that it last drew has to be drawn again, as for a cursor that it blinks itself.
    fn next_change(&self) -> Option<Instant> {
        None
    }

    /// `None` while it is disconnected.
    fn status(&self) -> Option<DeviceStatus>;

    /// Does the next part of an inspection, or begins a new one. A part takes about 10 ms at most, repairs what it
    /// covers, and cannot be seen on a healthy display. Returns whether it found damage.
    fn inspect(&mut self) -> Result<bool>;

    /// Whether the display has lost power since it was connected; if so, it is now disconnected. This is asked only
    /// where [`DeviceStatus::detects_power_loss`] holds.
    fn lost_power(&mut self) -> Result<bool> {
        Ok(false)
    }

    /// Closes its device nodes at once, so that the kernel can remove them.
    fn disconnect(&mut self);

    /// Waits until the display has carried out all that was sent. It is the last call before the device is dropped.
    fn finish(&mut self) {}

    fn preview(&self) -> Arc<dyn Preview>;

    /// Its own keys, if they come over its connection.
    fn keypad(&self) -> Option<serial::Keypad> {
        None
    }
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
    /// Why a part of the scene is held back.
    pub problem: Option<&'static str>,
}

/// What a device would show, for the files that mirror it. It does no I/O, and works while the display is away.
pub trait Preview: Send + Sync {
    /// The character code of each cell, as `cells` reads.
    fn codes(&self, sources: &[CellSource], pinned: &Glyphs) -> Vec<u8>;

    fn picture(&self, scene: &Scene) -> Picture;
}

/// For a light of one colour, from 0 to `full`. A colour counts as its strongest part, and only darkness gives 0.
fn light_level(light: Light, full: u8) -> u8 {
    let strongest = light.fractions().into_iter().fold(0.0, f64::max);
    let level = (strongest * f64::from(full)).round() as u8;
    if strongest > 0.0 { level.max(1) } else { 0 }
}
