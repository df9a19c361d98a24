//! Displays on a serial port as a [`Device`]. They have a processor of their own, so this shares out the glyph slots
//! and finds what has changed, and a [`Protocol`] says that in the maker's commands.

pub mod crystalfontz;
mod letters;
mod line;
mod matrix_orbital;
mod shadow;
mod wear;

use std::sync::Arc;

use self::crystalfontz::Crystalfontz;
use self::letters::KeyMap;
use self::line::Line;
pub use self::line::{KeyEvent, Keypad};
use self::matrix_orbital::MatrixOrbital;
use self::shadow::{Frame, Part, Shadow};
use super::hd44780::{SlotPreview, chart};
use super::{Device, DeviceStatus, Preview, light_level};
use crate::base::grid::{CursorStyle, DotMatrix, Glyph, Position, Size, Slot};
use crate::base::key::Key;
use crate::hardware::bus::{BusName, ClaimKey, Host, Result};
use crate::pixels::render::Tint;
use crate::screen::shared::Verification;
use crate::screen::{Light, Percent, Scene};
use crate::sim::emulator::Panel;
use crate::text::{Rom, Slots};

pub const FONT: DotMatrix = DotMatrix::Dots5x8;

/// Whose commands a display takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Maker {
    Crystalfontz,
    MatrixOrbital,
    Adafruit,
}

/// One display of this family, and how to reach it.
#[derive(Clone, Debug)]
pub struct Setup {
    pub maker: Maker,
    pub bus: BusName,
    /// The speeds that it may have, the likeliest first. Only a Crystalfontz has more than one.
    pub bauds: Vec<u32>,
    pub size: Size,
    pub rom: Rom,
    pub slots: usize,
    /// What a Matrix Orbital's letters stand for.
    pub key_map: KeyMap,
    /// Whether the display's own controls are used. Some models lack their commands.
    pub sets_contrast: bool,
    pub sets_light: bool,
}

impl Setup {
    /// The glass, as pictures and the simulator describe it.
    pub fn panel(&self) -> Panel {
        Panel { cols: self.size.cols, rows: self.size.rows, split: false, tall: false, chart: chart(self.rom) }
    }

    pub fn has_keypad(&self) -> bool {
        self.maker != Maker::Adafruit
    }

    fn blank_slots(&self) -> Slots {
        Slots::new(FONT, self.slots, self.size.cells())
    }
}

/// The backlight at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Lighting {
    now: Light,
    /// What it is when it neither flashes nor has timed out.
    steady: Light,
}

/// One maker's commands. It outlives its connections.
trait Protocol: Send {
    /// Opens the line, and brings the display into step from any state.
    fn connect(&mut self, host: &mut dyn Host) -> Result<()>;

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

    /// Why something that was asked for is not on the glass yet.
    fn problem(&self) -> Option<&'static str> {
        None
    }
}

/// A display's contrasts. Its useful ones are close together, so `contrast` has the one that looks right at 50.
#[derive(Clone, Copy, Debug)]
struct ContrastScale {
    good: u8,
    highest: u8,
}

impl ContrastScale {
    fn value(self, contrast: Percent) -> u8 {
        let (good, highest) = (f64::from(self.good), f64::from(self.highest));
        let halves = contrast.fraction() * 2.0;
        let value = if halves <= 1.0 { good * halves } else { good + (highest - good) * (halves - 1.0) };
        value.round() as u8
    }
}

struct Connection {
    shadow: Shadow,
    /// The last frame that was drawn.
    frame: Frame,
    /// What remains of the inspection, from the last to the next.
    parts: Vec<Part>,
}

pub struct Driver {
    setup: Setup,
    line: Arc<Line>,
    protocol: Box<dyn Protocol>,
    /// It is taken out for each transfer, and put back only if that succeeds.
    connection: Option<Connection>,
    /// As of the last step that got through. After an error the glass may still show it.
    slots: Slots,
    /// The count of resets at which the display was last cleared.
    cleared_at: Option<u64>,
    preview: Arc<SlotPreview>,
}

impl Driver {
    /// `tint` is for its pictures.
    pub fn new(setup: Setup, tint: Tint) -> Self {
        let line = Arc::new(Line::default());
        let protocol: Box<dyn Protocol> = match setup.maker {
            Maker::Crystalfontz => Box::new(Crystalfontz::new(&setup, line.clone())),
            Maker::MatrixOrbital | Maker::Adafruit => Box::new(MatrixOrbital::new(&setup, line.clone())),
        };
        let slots = setup.blank_slots();
        let preview = Arc::new(SlotPreview::of_panel(setup.panel(), slots.clone(), tint));
        Self { setup, line, protocol, connection: None, slots, cleared_at: None, preview }
    }

    /// Returns whether anything was sent.
    fn paint(&mut self, host: &mut dyn Host, scene: &Scene) -> Result<bool> {
        let is_cold = self.cleared_at != Some(scene.resets);
        let (mut shadow, parts) = match self.connection.take() {
            Some(Connection { shadow, parts, .. }) if !is_cold => (shadow, parts),
            _ => (self.connect(host, is_cold)?, Vec::new()),
        };
        let mut sent = false;
        for step in self.slots.steps(&scene.sources, &scene.pinned) {
            sent |= shadow.update(&mut *self.protocol, &Frame::new(&self.setup, &step, scene))?;
            self.slots = step;
        }
        self.preview.follow(&self.slots);
        self.cleared_at = Some(scene.resets);
        self.connection = Some(Connection { shadow, frame: Frame::new(&self.setup, &self.slots, scene), parts });
        Ok(sent)
    }

    /// Returns what is known of the glass. Only a cold start clears it, since that flashes.
    fn connect(&mut self, host: &mut dyn Host, is_cold: bool) -> Result<Shadow> {
        self.line.close();
        self.claim(host)?;
        self.protocol.connect(host)?;
        if !is_cold {
            return Ok(Shadow::unknown(self.setup.size));
        }
        self.protocol.clear()?;
        self.slots = self.setup.blank_slots();
        Ok(Shadow::cleared(self.setup.size))
    }

    /// Nothing is read back. Writing a part again costs no more than reading it, and cannot be seen.
    fn repair_next_part(&mut self) -> Result<()> {
        let Some(mut connection) = self.connection.take() else { return Ok(()) };
        let Connection { shadow, frame, parts } = &mut connection;
        if parts.is_empty() {
            parts.extend(frame.parts().into_iter().rev());
        }
        if let Some(part) = parts.pop() {
            shadow.repair(&mut *self.protocol, frame, part)?;
        }
        self.connection = Some(connection);
        Ok(())
    }
}

impl Device for Driver {
    fn claim(&mut self, host: &mut dyn Host) -> Result<()> {
        host.claim(&self.setup.bus, &ClaimKey::Serial)
    }

    fn draw(&mut self, host: &mut dyn Host, scene: &Scene) -> Result<bool> {
        self.paint(host, scene).inspect_err(|_| self.disconnect())
    }

    fn status(&self) -> Option<DeviceStatus> {
        let connection = self.connection.as_ref()?;
        let shows_cursor = connection.frame.cursor_style != CursorStyle::OFF;
        Some(DeviceStatus {
            verified_by: self.protocol.verified_by(),
            parts_left: connection.parts.len() as u32,
            inspection_hides_cursor: shows_cursor && self.protocol.writes_at_cursor(),
            problem: self.protocol.problem(),
            ..DeviceStatus::default()
        })
    }

    fn inspect(&mut self) -> Result<bool> {
        self.repair_next_part().inspect_err(|_| self.disconnect())?;
        Ok(false)
    }

    fn disconnect(&mut self) {
        self.connection = None;
        self.line.close();
    }

    fn preview(&self) -> Arc<dyn Preview> {
        self.preview.clone()
    }

    fn keypad(&self) -> Option<Keypad> {
        let has_back_button = self.setup.maker == Maker::Crystalfontz || self.setup.key_map.has(&Key::Back);
        self.setup.has_keypad().then(|| Keypad::new(self.line.clone(), has_back_button))
    }
}
