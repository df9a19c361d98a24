//! A display on a serial port as a [`Device`].

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::crystalfontz::Crystalfontz;
use super::line::Line;
use super::matrix_orbital::MatrixOrbital;
use super::protocol::Protocol;
use super::setup::{FONT, Maker, Setup};
use super::shadow::{Part, SerialContents, Shadow};
use crate::base::grid::CursorStyle;
use crate::base::key::Key;
use crate::base::wear::Wear;
use crate::hardware::bus::{ClaimKey, Host, Result};
use crate::hardware::displays::slot_preview::{Appearance, BEST_CONTRAST, SlotPreview};
use crate::hardware::displays::{Connection, Device, DeviceStatus, HeldBack, Keypad, Preview, Start};
use crate::pixels::render::Tint;
use crate::screen::{Percent, Scene};
use crate::text::Slots;

/// How often a change that is held back is offered again.
const HELD_BACK_RETRY: Duration = Duration::from_secs(60);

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
        let best_contrast = Some(Percent::clamped(BEST_CONTRAST));
        let appearance =
            Appearance { size: setup.size, font: FONT, rom: setup.rom, is_oled: false, tint, best_contrast };
        let preview = Arc::new(SlotPreview::new(appearance, setup.blank_slots()));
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
            contents: SerialContents::new(&self.setup, &slots, scene),
            slots,
            shadow,
            parts: Vec::new(),
            pending_start: Some(start),
            retry_at: None,
        };
        self.protocol.lock().connect(host)?;
        Ok(Box::new(connection))
    }

    fn preview(&self) -> Arc<dyn Preview> {
        self.preview.clone()
    }

    fn keypad(&self) -> Option<Keypad> {
        let has_back_button = self.setup.maker == Maker::Crystalfontz || self.setup.key_map.has(&Key::Back);
        self.setup.has_keypad().then(|| Keypad { line: self.line.clone(), has_back_button })
    }

    fn wear(&self) -> Option<Wear> {
        self.protocol.lock().wear().cloned()
    }

    fn restore_wear(&self, restored: &Wear) {
        if let Some(wear) = self.protocol.lock().wear() {
            wear.clone_from(restored);
        }
    }
}

struct SerialConnection {
    setup: Setup,
    line: Arc<Line>,
    protocol: Arc<Mutex<dyn Protocol>>,
    preview: Arc<SlotPreview>,
    slots: Slots,
    shadow: Shadow,
    /// As of the last frame.
    contents: SerialContents,
    /// What remains of the inspection, from the last to the next.
    parts: Vec<Part>,
    /// The start is finished by the first frame, since it may write an EEPROM.
    pending_start: Option<Start>,
    /// Set while a change is held back.
    retry_at: Option<Instant>,
}

impl Connection for SerialConnection {
    fn draw(&mut self, scene: &Scene, now: Instant) -> Result<bool> {
        let mut protocol = self.protocol.lock();
        if let Some(start) = self.pending_start.take() {
            protocol.set_up()?;
            if start == Start::Cold {
                protocol.clear()?;
            }
        }
        if self.retry_at.take_if(|retry_at| *retry_at <= now).is_some() {
            self.shadow.invalidate_levels();
        }
        let mut sent = false;
        for step in self.slots.steps(&scene.sources, &scene.pinned) {
            sent |= self.shadow.update(&mut *protocol, &SerialContents::new(&self.setup, &step, scene))?;
            self.preview.follow(&step);
            self.slots = step;
        }
        self.contents = SerialContents::new(&self.setup, &self.slots, scene);
        let is_held_back = protocol.held_back() != HeldBack::default();
        self.retry_at = is_held_back.then(|| self.retry_at.unwrap_or(now + HELD_BACK_RETRY));
        Ok(sent)
    }

    fn next_change(&self) -> Option<Instant> {
        self.retry_at
    }

    fn status(&self) -> DeviceStatus {
        let protocol = self.protocol.lock();
        let shows_cursor = self.contents.cursor_style != CursorStyle::OFF;
        DeviceStatus {
            verified_by: protocol.verified_by(),
            parts_left: self.parts.len() as u32,
            inspection_hides_cursor: shows_cursor && protocol.writes_at_cursor(),
            held_back: protocol.held_back(),
            ..DeviceStatus::default()
        }
    }

    /// Nothing is read back. Writing a part again costs no more than reading it, and cannot be seen.
    fn inspect(&mut self) -> Result<bool> {
        if self.parts.is_empty() {
            self.parts.extend(self.contents.parts().into_iter().rev());
        }
        if let Some(part) = self.parts.pop() {
            self.shadow.repair(&mut *self.protocol.lock(), &self.contents, part)?;
        }
        Ok(false)
    }
}

impl Drop for SerialConnection {
    fn drop(&mut self) {
        self.line.close();
    }
}
