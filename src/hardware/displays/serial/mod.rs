//! Displays on a serial port as a [`Device`]. They have a processor of their own, so this shares out the glyph slots
//! and finds what has changed, and a [`Protocol`] says that in the maker's commands.

pub mod crystalfontz;
mod letters;
mod line;
mod matrix_orbital;
mod shadow;
mod wear;

use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;

use self::crystalfontz::Crystalfontz;
use self::letters::KeyMap;
use self::line::Line;
use self::matrix_orbital::MatrixOrbital;
use self::shadow::{Frame, Part, Shadow};
use super::hd44780::{SlotPreview, chart};
use super::{Connection, Device, DeviceStatus, Keypad, Preview, Start, light_level};
use crate::base::grid::{CursorStyle, DotMatrix, Glyph, Position, Size, Slot};
use crate::base::key::Key;
use crate::base::verification::Verification;
use crate::hardware::bus::{BusName, ClaimKey, Host, Result};
use crate::pixels::render::Tint;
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

pub struct Driver {
    setup: Setup,
    line: Arc<Line>,
    protocol: Arc<Mutex<dyn Protocol>>,
    preview: Arc<SlotPreview>,
}

impl Driver {
    /// `tint` is for its pictures.
    pub fn new(setup: Setup, tint: Tint) -> Self {
        let line = Arc::new(Line::default());
        let protocol: Arc<Mutex<dyn Protocol>> = match setup.maker {
            Maker::Crystalfontz => Arc::new(Mutex::new(Crystalfontz::new(&setup, line.clone()))),
            Maker::MatrixOrbital | Maker::Adafruit => Arc::new(Mutex::new(MatrixOrbital::new(&setup, line.clone()))),
        };
        let preview = Arc::new(SlotPreview::of_panel(setup.panel(), setup.blank_slots(), tint));
        Self { setup, line, protocol, preview }
    }
}

impl Device for Driver {
    fn claim(&self, host: &mut dyn Host) -> Result<()> {
        host.claim(&self.setup.bus, &ClaimKey::Serial)
    }

    fn connect(&self, host: &mut dyn Host, start: Start, scene: &Scene) -> Result<Box<dyn Connection>> {
        let (slots, shadow) = match start {
            Start::Cold => (self.setup.blank_slots(), Shadow::cleared(self.setup.size)),
            Start::Warm => (self.preview.slots(), Shadow::unknown(self.setup.size)),
        };
        // It is made first, so that an error below drops it and closes the line.
        let connection = SerialConnection {
            setup: self.setup.clone(),
            line: self.line.clone(),
            protocol: self.protocol.clone(),
            preview: self.preview.clone(),
            frame: Frame::new(&self.setup, &slots, scene),
            slots,
            shadow,
            parts: Vec::new(),
        };
        let mut protocol = self.protocol.lock();
        protocol.connect(host)?;
        if start == Start::Cold {
            protocol.clear()?;
        }
        Ok(Box::new(connection))
    }

    fn preview(&self) -> Arc<dyn Preview> {
        self.preview.clone()
    }

    fn keypad(&self) -> Option<Keypad> {
        let has_back_button = self.setup.maker == Maker::Crystalfontz || self.setup.key_map.has(&Key::Back);
        self.setup.has_keypad().then(|| Keypad { line: self.line.clone(), has_back_button })
    }
}

struct SerialConnection {
    setup: Setup,
    line: Arc<Line>,
    protocol: Arc<Mutex<dyn Protocol>>,
    preview: Arc<SlotPreview>,
    slots: Slots,
    shadow: Shadow,
    /// The last frame that was drawn.
    frame: Frame,
    /// What remains of the inspection, from the last to the next.
    parts: Vec<Part>,
}

impl Connection for SerialConnection {
    fn draw(&mut self, scene: &Scene, _now: Instant) -> Result<bool> {
        let mut protocol = self.protocol.lock();
        let mut sent = false;
        for step in self.slots.steps(&scene.sources, &scene.pinned) {
            sent |= self.shadow.update(&mut *protocol, &Frame::new(&self.setup, &step, scene))?;
            self.preview.follow(&step);
            self.slots = step;
        }
        self.frame = Frame::new(&self.setup, &self.slots, scene);
        Ok(sent)
    }

    fn status(&self) -> DeviceStatus {
        let protocol = self.protocol.lock();
        let shows_cursor = self.frame.cursor_style != CursorStyle::OFF;
        DeviceStatus {
            verified_by: protocol.verified_by(),
            parts_left: self.parts.len() as u32,
            inspection_hides_cursor: shows_cursor && protocol.writes_at_cursor(),
            problem: protocol.problem(),
            ..DeviceStatus::default()
        }
    }

    /// Nothing is read back. Writing a part again costs no more than reading it, and cannot be seen.
    fn inspect(&mut self) -> Result<bool> {
        if self.parts.is_empty() {
            self.parts.extend(self.frame.parts().into_iter().rev());
        }
        if let Some(part) = self.parts.pop() {
            self.shadow.repair(&mut *self.protocol.lock(), &self.frame, part)?;
        }
        Ok(false)
    }
}

impl Drop for SerialConnection {
    fn drop(&mut self) {
        self.line.close();
    }
}
