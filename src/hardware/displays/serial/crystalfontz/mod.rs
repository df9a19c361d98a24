//! The CFA533, 631, 633, 635 and 735. They answer every packet, and say what they are.

mod packet;

use std::sync::Arc;
use std::time::Duration;

use self::packet::{ANSWER, Command, MAX_PACKET, Packets, REFUSAL};
use super::line::{Answer, Line};
use super::protocol::{ContrastScale, Lighting, Protocol};
use super::setup::{FONT, Setup};
use crate::base::grid::{CursorStyle, Glyph, Position, Size, Slot};
use crate::base::verification::Verification;
use crate::hardware::bus::{BusError, BusName, ClaimKey, Clock, Host, Mismatch, Result, SystemClock, UsbId};
use crate::hardware::displays::light_level;
use crate::screen::Percent;
use crate::text::{Rom, printable};

/// The datasheets' 250 ms, and time for a USB adapter to pass the answer on.
const ANSWER_TIMEOUT: Duration = Duration::from_millis(350);
/// A 635 can be silent for this long after it has started.
const START_TIMEOUT: Duration = Duration::from_secs(3);
/// It fills up a packet that was cut off, and no packet starts in it.
const FILLER: [u8; MAX_PACKET] = [0xff; MAX_PACKET];
/// The only speeds that can be saved in them.
pub const BAUDS: [u32; 2] = [115_200, 19_200];

#[derive(Clone, Copy, Debug)]
pub struct Model {
    /// What its version string starts with.
    name: &'static str,
    pub size: Size,
    pub rom: Rom,
    /// As it leaves the factory.
    pub baud: u32,
    /// With FTDI's vendor id, where it has an FTDI chip.
    usb_product: Option<u16>,
    keys: u32,
    /// How many fan speeds and temperatures it can write over the text by itself. The figures are those that LCDd uses.
    live_readings: u8,
    contrast: ContrastScale,
    /// Its early firmware takes nothing shorter.
    needs_whole_rows: bool,
    /// It can draw icons beside its keys, over the text and with glyph slots of its own choosing.
    has_key_legends: bool,
}

const CFA533: Model = Model {
    name: "CFA533",
    size: Size { cols: 16, rows: 2 },
    rom: Rom::A00,
    baud: 19_200,
    usb_product: Some(0xfc0e),
    keys: 6,
    live_readings: 4,
    contrast: ContrastScale { good: 16, highest: 50 },
    needs_whole_rows: false,
    has_key_legends: false,
};
const CFA633: Model =
    Model { name: "CFA633", usb_product: Some(0xfc0b), live_readings: 8, needs_whole_rows: true, ..CFA533 };
const CFA635: Model = Model {
    name: "CFA635",
    size: Size { cols: 20, rows: 4 },
    rom: Rom::Crystalfontz,
    baud: 115_200,
    usb_product: Some(0xfc0d),
    keys: 6,
    live_readings: 0,
    contrast: ContrastScale { good: 120, highest: 254 },
    needs_whole_rows: false,
    has_key_legends: false,
};
const CFA631: Model = Model {
    name: "CFA631",
    size: Size { cols: 20, rows: 2 },
    usb_product: Some(0xfc0c),
    keys: 4,
    live_readings: 4,
    contrast: ContrastScale { good: 95, highest: 255 },
    has_key_legends: true,
    ..CFA635
};
/// Its firmware emulates the 635.
const CFA735: Model = Model { name: "CFA735", usb_product: None, ..CFA635 };
const MODELS: [Model; 5] = [CFA533, CFA631, CFA633, CFA635, CFA735];

impl Model {
    /// Models of one size differ in nothing that the files show.
    pub fn of_size(size: Size) -> Option<Self> {
        MODELS.into_iter().find(|model| model.size == size)
    }

    pub fn with_usb_id(id: UsbId) -> Option<Self> {
        MODELS.into_iter().find(|model| id.vendor == 0x0403 && Some(id.product) == model.usb_product)
    }
}

/// Claims the display, and asks it what it is. It changes nothing.
pub fn identify(host: &mut dyn Host, setup: &Setup) -> Result<Model> {
    host.claim(&setup.bus, &ClaimKey::Serial)?;
    let mut display = Crystalfontz::new(setup, Arc::default());
    let give_up_at = host.clock().now() + START_TIMEOUT;
    loop {
        match display.find(host) {
            Err(error) if is_unanswered(&error) && host.clock().now() < give_up_at => {}
            found => return found,
        }
    }
}

fn is_unanswered(error: &BusError) -> bool {
    matches!(error, BusError::Silent { .. } | BusError::Garbled { .. })
}

pub(super) struct Crystalfontz {
    bus: BusName,
    /// The one that worked last is first.
    bauds: Vec<u32>,
    /// The size that the files were made for.
    size: Size,
    /// The one that answered last.
    model: Model,
    line: Arc<Line>,
    clock: Arc<dyn Clock>,
    pings: u8,
}

impl Crystalfontz {
    pub fn new(setup: &Setup, line: Arc<Line>) -> Self {
        let (bus, bauds, size) = (setup.bus.clone(), setup.bauds.clone(), setup.size);
        Self { bus, bauds, size, model: CFA635, line, clock: Arc::new(SystemClock), pings: 0 }
    }

    /// Opens the line at the speed at which the display answers.
    fn find(&mut self, host: &mut dyn Host) -> Result<Model> {
        self.clock = host.clock();
        let mut index = 0;
        loop {
            self.line.open(host.serial(&self.bus, self.bauds[index])?, Packets::default());
            match self.ping() {
                Ok(()) => break,
                Err(error) if is_unanswered(&error) && index + 1 < self.bauds.len() => index += 1,
                Err(error) => return Err(error),
            }
        }
        self.bauds.swap(0, index);

        let version = self.ask(Command::Version)?;
        let version = String::from_utf8_lossy(&version);
        let name = version.split(':').next().unwrap_or_default();
        let model = MODELS.into_iter().find(|model| model.name == name);
        model.ok_or_else(|| Mismatch::UnknownModel { device: self.line.name(), version: printable(&version) }.into())
    }

    /// Packets have no numbers, but a ping's data comes back. After it, no late answer can be taken for a new one.
    fn ping(&mut self) -> Result<()> {
        self.pings = self.pings.wrapping_add(1);
        let bytes = [&FILLER[..], &Command::Ping(self.pings).encode()].concat();
        let is_echo = |answer: &Answer| answer.kind == ANSWER && answer.data == [self.pings];
        self.line.ask(&bytes, &*self.clock, ANSWER_TIMEOUT, is_echo)?;
        Ok(())
    }

    /// Returns the data of the answer.
    fn ask(&self, command: Command<'_>) -> Result<Vec<u8>> {
        log::debug!("{command:?}");
        let packet = command.encode();
        let kind = packet[0];
        let is_ours = |answer: &Answer| [kind | ANSWER, kind | REFUSAL].contains(&answer.kind);
        let answer = self.line.ask(&packet, &*self.clock, ANSWER_TIMEOUT, is_ours)?;
        if answer.kind == kind | REFUSAL {
            return Err(BusError::Refused { device: self.line.name(), command: kind });
        }
        Ok(answer.data)
    }

    fn send(&self, command: Command<'_>) -> Result<()> {
        self.ask(command).map(drop)
    }

    fn write_text(&self, position: Position, codes: &[u8]) -> Result<()> {
        let command = Command::Text(position, codes);
        if codes.len() == 1 || !command.contains_dangerous_packet() {
            return self.send(command);
        }
        let (left, right) = codes.split_at(codes.len() / 2);
        self.write_text(position, left)?;
        self.write_text(Position { col: position.col + left.len(), ..position }, right)
    }
}

impl Protocol for Crystalfontz {
    fn connect(&mut self, host: &mut dyn Host) -> Result<()> {
        self.model = self.find(host)?;
        if self.model.size != self.size {
            let (found, expected) = (format!("{} cells", self.model.size), self.size.to_string());
            return Err(Mismatch::OtherSize { device: self.line.name(), found, expected }.into());
        }
        Ok(())
    }

    fn set_up(&mut self) -> Result<()> {
        for number in 0..self.model.live_readings {
            self.send(Command::EndLiveReading(number))?;
        }
        self.restore_modes()
    }

    fn restore_modes(&mut self) -> Result<()> {
        if self.model.has_key_legends {
            self.send(Command::HideKeyLegends)?;
        }
        self.send(Command::ReportKeys(self.model.keys))
    }

    fn clear(&mut self) -> Result<()> {
        self.send(Command::Clear)
    }

    /// In one packet, since waiting for an answer takes longer than any gap between the changes.
    fn write_row(&mut self, row: usize, codes: &[u8], changed: &[usize]) -> Result<()> {
        let whole_row = if row == 0 { Command::UpperRow(codes) } else { Command::LowerRow(codes) };
        if self.model.needs_whole_rows && !whole_row.contains_dangerous_packet() {
            return self.send(whole_row);
        }
        let (first, last) = (changed[0], changed[changed.len() - 1]);
        self.write_text(Position { row, col: first }, &codes[first..=last])
    }

    /// A glyph cannot be sent in halves, so one that spells a dangerous packet has a dot changed, which breaks its CRC.
    fn define_glyph(&mut self, slot: Slot, glyph: Glyph) -> Result<()> {
        let with_dot_changed = |row: usize| {
            let mut rows = glyph.rows(FONT).to_vec();
            rows[row] ^= 1;
            Glyph::new(&rows)
        };
        let mut choices = std::iter::once(glyph).chain((0..FONT.rows()).map(with_dot_changed));
        let harmless = choices.find(|&choice| !Command::Glyph(slot, choice).contains_dangerous_packet());
        self.send(Command::Glyph(slot, harmless.unwrap_or(Glyph::BLANK)))
    }

    fn move_cursor(&mut self, position: Position) -> Result<()> {
        self.send(Command::CursorPosition(position))
    }

    fn style_cursor(&mut self, style: CursorStyle) -> Result<()> {
        self.send(Command::CursorStyle(style))
    }

    fn set_contrast(&mut self, contrast: Percent) -> Result<()> {
        self.send(Command::Contrast(self.model.contrast.value(contrast)))
    }

    fn set_light(&mut self, lighting: Lighting) -> Result<()> {
        self.send(Command::Backlight(light_level(lighting.now, 100)))
    }

    fn writes_at_cursor(&self) -> bool {
        false
    }

    fn verified_by(&self) -> Verification {
        Verification::Ack
    }
}
