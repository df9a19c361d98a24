//! Matrix Orbital's commands, and the dialect of Adafruit's backpack. Nothing is acknowledged.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::letters::Letters;
use super::line::Line;
use super::protocol::{ContrastScale, Lighting, Protocol};
use super::setup::{Dimming, FONT, Maker, Setup};
use crate::base::grid::{CursorStyle, Glyph, Position, Slot};
use crate::base::verification::Verification;
use crate::base::wear::{WRITE_PERIOD, Wear};
use crate::hardware::bus::{Clock, Host, Result, SystemClock};
use crate::hardware::displays::{HeldBack, light_level};
use crate::screen::{Light, Percent};

const PREFIX: u8 = 0xfe;
/// The length of a move. A shorter gap between changed cells is written through.
const MOVE_LENGTH: usize = 4;
/// The backpack is busy this long after power-on, which is when its port appears.
const ADAFRUIT_START: Duration = Duration::from_millis(1300);
/// The columns and rows that the backpack is sold with.
const ADAFRUIT_FACTORY_SIZE: [u8; 2] = [16, 2];
const MATRIX_ORBITAL_CONTRAST: ContrastScale = ContrastScale { good: 128, highest: 255 };
const ADAFRUIT_CONTRAST: ContrastScale = ContrastScale { good: 200, highest: 255 };
const HELD_BACK: &str = "the backpack saves each change of colour, brightness and contrast, so after 100 of them lcdfs \
                         passes on one an hour; to blink, turn backlight off and on";

/// All that is ever sent. Nothing here changes the speed, the greeting, saved glyphs or outputs.
#[derive(Clone, Copy, Debug)]
enum Command<'a> {
    Clear,
    Home,
    /// Moves the cursor, and writes the codes from there.
    Text(Position, &'a [u8]),
    Glyph(Slot, Glyph),
    Underline(bool),
    Block(bool),
    LightOn,
    LightOff,
    Brightness(u8),
    /// 0 is full, and each step up to 3 takes a quarter away (VK204-25 manual, "Set VFD Brightness").
    VfdBrightness(u8),
    Contrast(u8),
    /// Or else filling the last cell moves every row up. The backpack saves it at every call.
    ScrollOff,
    /// Or else every setting is saved, the cursor and the light too. This one always is. Not on the backpack.
    RememberOff,
    SendKeys,
    SendReleases,
    /// Only on the backpack.
    Colour([u8; 3]),
    /// Columns and rows. The firmware gives them to the LCD only at its next power-up.
    Size(u8, u8),
}

impl Command<'_> {
    fn encode(self) -> Vec<u8> {
        let mut bytes = vec![PREFIX];
        match self {
            Self::Clear => bytes.push(0x58),
            Self::Home => bytes.push(0x48),
            Self::Text(Position { row, col }, codes) => {
                bytes.extend([0x47, col as u8 + 1, row as u8 + 1]);
                bytes.extend(codes.iter().copied().map(printable));
            }
            Self::Glyph(slot, glyph) => {
                bytes.extend([0x4e, FONT.code(slot)]);
                bytes.extend(glyph.rows(FONT));
            }
            Self::Underline(is_on) => bytes.push(if is_on { 0x4a } else { 0x4b }),
            Self::Block(is_on) => bytes.push(if is_on { 0x53 } else { 0x54 }),
            // For 0 minutes, which is for ever.
            Self::LightOn => bytes.extend([0x42, 0]),
            Self::LightOff => bytes.push(0x46),
            Self::Brightness(level) => bytes.extend([0x99, level]),
            Self::VfdBrightness(step) => bytes.extend([0x59, step]),
            Self::Contrast(level) => bytes.extend([0x50, level]),
            Self::ScrollOff => bytes.push(0x52),
            Self::RememberOff => bytes.extend([0x93, 0]),
            Self::SendKeys => bytes.push(0x41),
            Self::SendReleases => bytes.extend([0x7e, 1]),
            Self::Colour([red, green, blue]) => bytes.extend([0xd0, red, green, blue]),
            Self::Size(cols, rows) => bytes.extend([0xd1, cols, rows]),
        }
        bytes
    }
}

/// A code that the firmware prints and does not obey. 8 to 15 are control characters here, and elsewhere mirror the
/// slots. The prefix is a blank in the usual ROM.
fn printable(code: u8) -> u8 {
    match code {
        0x08..=0x0f => code - 8,
        PREFIX => b' ',
        _ => code,
    }
}

/// Enough Homes to fill up the longest command that was cut off, a glyph. In step they change nothing but the cursor.
const RESYNC: [Command<'static>; 5] = [Command::Home; 5];

/// The nearest of a VFD's four steps to a `level` from 1 to 255.
fn vfd_step(level: u8) -> u8 {
    let quarters = (u16::from(level) * 4 + 127) / 255;
    4 - quarters.max(1) as u8
}

pub(super) struct MatrixOrbital {
    setup: Setup,
    line: Arc<Line>,
    clock: Arc<dyn Clock>,
    modes_sent_at: Option<Instant>,
    wear: Wear,
    held_back: HeldBack,
    /// What this connection has given the backpack to save. A new one sends it again, since another backpack may
    /// have been plugged in. On the same one that writes nothing.
    sent_contrast: Vec<u8>,
    sent_light: Vec<u8>,
}

impl MatrixOrbital {
    pub fn new(setup: &Setup, line: Arc<Line>) -> Self {
        Self {
            setup: setup.clone(),
            line,
            clock: Arc::new(SystemClock),
            modes_sent_at: None,
            wear: Wear::default(),
            held_back: HeldBack::default(),
            sent_contrast: Vec::new(),
            sent_light: Vec::new(),
        }
    }

    fn is_adafruit(&self) -> bool {
        self.setup.maker == Maker::Adafruit
    }

    fn send(&self, commands: &[Command<'_>]) -> Result<()> {
        log::debug!("{commands:?}");
        let bytes: Vec<u8> = commands.iter().flat_map(|command| command.encode()).collect();
        self.line.write(&bytes)
    }

    /// They may cost an EEPROM write, on the backpack and on whatever else passes for a Matrix Orbital.
    fn are_modes_due(&self) -> bool {
        self.modes_sent_at.is_none_or(|sent_at| sent_at + WRITE_PERIOD <= self.clock.now())
    }

    fn send_matrix_orbital_modes(&mut self) -> Result<()> {
        self.send(&[Command::ScrollOff])?;
        if self.setup.reports_keys {
            self.send(&[Command::SendKeys, Command::SendReleases])?;
        }
        self.modes_sent_at = Some(self.clock.now());
        Ok(())
    }

    fn set_up_matrix_orbital(&mut self) -> Result<()> {
        let is_first_connection = self.modes_sent_at.is_none();
        // The display saves this switch, so with the budget spent it is off from an earlier start.
        if is_first_connection && self.wear.modes.spend(self.clock.date()) {
            self.send(&[Command::RememberOff])?;
        }
        self.send_matrix_orbital_modes()
    }

    fn set_up_adafruit(&mut self) -> Result<()> {
        let size = [self.setup.size.cols as u8, self.setup.size.rows as u8];
        let last_size = self.wear.size.value().try_into().unwrap_or(ADAFRUIT_FACTORY_SIZE);
        if self.wear.size.change_to(&size, self.clock.date()) {
            self.send(&[Command::Size(size[0], size[1])])?;
            if size != last_size {
                log::warn!(
                    "the backpack takes a new size only at power-up; if {} is new to it, unplug it once",
                    self.setup.size
                );
            }
        }
        // As above, with the budget spent it is off already.
        if self.are_modes_due() && self.wear.modes.spend(self.clock.date()) {
            self.send(&[Command::ScrollOff])?;
            self.modes_sent_at = Some(self.clock.now());
        }
        Ok(())
    }

    fn set_adafruit_contrast(&mut self, contrast: Percent) -> Result<()> {
        let is_allowed = self.wear.contrast.change_to(&[ADAFRUIT_CONTRAST.value(contrast)], self.clock.date());
        self.held_back.contrast = (!is_allowed).then_some(HELD_BACK);
        if let saved @ &[level] = self.wear.contrast.value()
            && saved != self.sent_contrast
        {
            self.send(&[Command::Contrast(level)])?;
            self.sent_contrast = saved.into();
        }
        Ok(())
    }

    /// Only the steady light is saved, so that a flash or the time-out does no more than switch it.
    fn set_adafruit_light(&mut self, steady: Light) -> Result<()> {
        let wanted = match steady {
            _ if light_level(steady, 255) == 0 => return Ok(()),
            Light::Colour([red, green, blue]) => [red, green, blue, 255],
            Light::Level(_) => [255, 255, 255, light_level(steady, 255)],
        };
        let is_allowed = self.wear.light.change_to(&wanted, self.clock.date());
        self.held_back.light = (!is_allowed).then_some(HELD_BACK);
        if let saved @ &[red, green, blue, brightness] = self.wear.light.value()
            && saved != self.sent_light
        {
            self.send(&[Command::Colour([red, green, blue]), Command::Brightness(brightness)])?;
            self.sent_light = saved.into();
        }
        Ok(())
    }
}

impl Protocol for MatrixOrbital {
    fn connect(&mut self, host: &mut dyn Host) -> Result<()> {
        self.clock = host.clock();
        let letters = Letters::new(self.setup.key_map.clone());
        self.line.open(host.serial(&self.setup.bus, self.setup.bauds[0])?, letters);
        if self.is_adafruit() {
            self.clock.wait_until(self.clock.now() + ADAFRUIT_START);
            self.sent_contrast.clear();
            self.sent_light.clear();
        }
        Ok(())
    }

    /// [`RESYNC`] comes here and not in [`Self::connect`], since it may complete a command that is saved.
    fn set_up(&mut self) -> Result<()> {
        self.send(&RESYNC)?;
        if self.is_adafruit() { self.set_up_adafruit() } else { self.set_up_matrix_orbital() }
    }

    fn restore_modes(&mut self) -> Result<()> {
        self.send(&RESYNC)?;
        // The backpack keeps them through a power cut.
        if !self.is_adafruit() && self.are_modes_due() { self.send_matrix_orbital_modes() } else { Ok(()) }
    }

    fn clear(&mut self) -> Result<()> {
        self.send(&[Command::Clear])
    }

    fn write_row(&mut self, row: usize, codes: &[u8], changed: &[usize]) -> Result<()> {
        let text = |first: usize, last: usize| Command::Text(Position { row, col: first }, &codes[first..=last]);
        let mut commands = Vec::new();
        // A power cut that the port did not notice turns scrolling on again. With the last cell first, a repair then
        // gets all the others right.
        let is_last_row = row + 1 == self.setup.size.rows;
        let changed = match changed {
            [others @ .., last] if is_last_row && last + 1 == codes.len() && others.len() + 1 == codes.len() => {
                commands.push(text(*last, *last));
                others
            }
            all => all,
        };
        let runs = changed.chunk_by(|left, right| right - left <= MOVE_LENGTH);
        commands.extend(runs.map(|run| text(run[0], run[run.len() - 1])));
        self.send(&commands)
    }

    fn define_glyph(&mut self, slot: Slot, glyph: Glyph) -> Result<()> {
        self.send(&[Command::Glyph(slot, glyph)])
    }

    fn move_cursor(&mut self, position: Position) -> Result<()> {
        self.send(&[Command::Text(position, &[])])
    }

    fn style_cursor(&mut self, style: CursorStyle) -> Result<()> {
        let (underline, block) = (Command::Underline(style.underline), Command::Block(style.blink));
        // On the backpack either "off" ends both, so it goes first.
        self.send(&if style.underline { [block, underline] } else { [underline, block] })
    }

    fn set_contrast(&mut self, contrast: Percent) -> Result<()> {
        if self.is_adafruit() {
            return self.set_adafruit_contrast(contrast);
        }
        self.send(&[Command::Contrast(MATRIX_ORBITAL_CONTRAST.value(contrast))])
    }

    fn set_light(&mut self, lighting: Lighting) -> Result<()> {
        self.held_back.light = None;
        let level = light_level(lighting.now, 255);
        if level == 0 {
            return self.send(&[Command::LightOff]);
        }
        match self.setup.dimming {
            _ if self.is_adafruit() => self.set_adafruit_light(lighting.steady)?,
            Dimming::Backlight => self.send(&[Command::Brightness(level)])?,
            Dimming::Vfd => self.send(&[Command::VfdBrightness(vfd_step(level))])?,
            Dimming::None => {}
        }
        self.send(&[Command::LightOn])
    }

    fn writes_at_cursor(&self) -> bool {
        true
    }

    fn verified_by(&self) -> Verification {
        Verification::None
    }

    fn held_back(&self) -> HeldBack {
        self.held_back
    }

    fn wear(&mut self) -> Option<&mut Wear> {
        Some(&mut self.wear)
    }
}
