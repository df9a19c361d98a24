//! Matrix Orbital's commands, and the dialect of Adafruit's backpack. Nothing is acknowledged.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::letters::Letters;
use super::line::Line;
use super::wear::{SavedSetting, WRITE_PERIOD};
use super::{ContrastScale, FONT, Lighting, Maker, Protocol, Setup, light_level};
use crate::base::grid::{CursorStyle, Glyph, Position, Slot};
use crate::base::verification::Verification;
use crate::hardware::bus::{Clock, Host, Result, SystemClock};
use crate::screen::{Light, Percent};

const PREFIX: u8 = 0xfe;
/// The length of a move. A shorter gap between changed cells is written through.
const MOVE_LENGTH: usize = 4;
/// The backpack is busy this long after power-on, which is when its port appears.
const ADAFRUIT_START: Duration = Duration::from_millis(1300);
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
    Contrast(u8),
    /// Or else filling the last cell moves every row up. The backpack saves it at every call.
    ScrollOff,
    /// Or else every setting is saved, the cursor and the light too. This one always is. Not on the backpack.
    RememberOff,
    SendKeys,
    SendReleases,
    /// Only on the backpack.
    Colour([u8; 3]),
    Size(usize, usize),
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
            Self::Contrast(level) => bytes.extend([0x50, level]),
            Self::ScrollOff => bytes.push(0x52),
            Self::RememberOff => bytes.extend([0x93, 0]),
            Self::SendKeys => bytes.push(0x41),
            Self::SendReleases => bytes.extend([0x7e, 1]),
            Self::Colour([red, green, blue]) => bytes.extend([0xd0, red, green, blue]),
            Self::Size(cols, rows) => bytes.extend([0xd1, cols as u8, rows as u8]),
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

#[derive(Clone, Copy, PartialEq, Eq)]
struct Glow {
    brightness: u8,
    colour: [u8; 3],
}

pub(super) struct MatrixOrbital {
    setup: Setup,
    line: Arc<Line>,
    clock: Arc<dyn Clock>,
    modes_sent_at: Option<Instant>,
    /// These two are for the backpack.
    contrast: SavedSetting<u8>,
    glow: SavedSetting<Glow>,
}

impl MatrixOrbital {
    pub fn new(setup: &Setup, line: Arc<Line>) -> Self {
        Self {
            setup: setup.clone(),
            line,
            clock: Arc::new(SystemClock),
            modes_sent_at: None,
            contrast: SavedSetting::new(),
            glow: SavedSetting::new(),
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

    fn send_modes(&mut self) -> Result<()> {
        if self.is_adafruit() {
            self.send(&[Command::ScrollOff])?;
        } else {
            self.send(&[Command::ScrollOff, Command::SendKeys, Command::SendReleases])?;
        }
        self.modes_sent_at = Some(self.clock.now());
        Ok(())
    }

    fn connect_adafruit(&mut self) -> Result<()> {
        self.clock.wait_until(self.clock.now() + ADAFRUIT_START);
        self.contrast.reconnect();
        self.glow.reconnect();
        self.send(&RESYNC)?;
        self.send(&[Command::Size(self.setup.size.cols, self.setup.size.rows)])?;
        if self.are_modes_due() { self.send_modes() } else { Ok(()) }
    }

    fn connect_matrix_orbital(&mut self) -> Result<()> {
        self.send(&RESYNC)?;
        let is_first_connection = self.modes_sent_at.is_none();
        if is_first_connection {
            self.send(&[Command::RememberOff])?;
        }
        self.send_modes()
    }

    /// Only the steady light is saved, so that a flash or the time-out does no more than switch it.
    fn set_adafruit_glow(&mut self, steady: Light) -> Result<()> {
        let wanted = match steady {
            _ if light_level(steady, 255) == 0 => return Ok(()),
            Light::Colour(colour) => Glow { brightness: 255, colour },
            Light::Level(_) => Glow { brightness: light_level(steady, 255), colour: [255; 3] },
        };
        match self.glow.request(wanted, self.clock.now()) {
            Some(glow) => self.send(&[Command::Colour(glow.colour), Command::Brightness(glow.brightness)]),
            None => Ok(()),
        }
    }
}

impl Protocol for MatrixOrbital {
    fn connect(&mut self, host: &mut dyn Host) -> Result<()> {
        self.clock = host.clock();
        let letters = Letters::new(self.setup.key_map.clone());
        self.line.open(host.serial(&self.setup.bus, self.setup.bauds[0])?, letters);
        if self.is_adafruit() { self.connect_adafruit() } else { self.connect_matrix_orbital() }
    }

    fn restore_modes(&mut self) -> Result<()> {
        self.send(&RESYNC)?;
        // The backpack keeps them through a power cut.
        if !self.is_adafruit() && self.are_modes_due() { self.send_modes() } else { Ok(()) }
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
        if !self.is_adafruit() {
            return self.send(&[Command::Contrast(MATRIX_ORBITAL_CONTRAST.value(contrast))]);
        }
        match self.contrast.request(ADAFRUIT_CONTRAST.value(contrast), self.clock.now()) {
            Some(level) => self.send(&[Command::Contrast(level)]),
            None => Ok(()),
        }
    }

    fn set_light(&mut self, lighting: Lighting) -> Result<()> {
        let level = light_level(lighting.now, 255);
        if level == 0 {
            return self.send(&[Command::LightOff]);
        }
        if self.is_adafruit() {
            self.set_adafruit_glow(lighting.steady)?;
        } else {
            self.send(&[Command::Brightness(level)])?;
        }
        self.send(&[Command::LightOn])
    }

    fn writes_at_cursor(&self) -> bool {
        true
    }

    fn verified_by(&self) -> Verification {
        Verification::None
    }

    fn problem(&self) -> Option<&'static str> {
        (self.contrast.is_held_back || self.glow.is_held_back).then_some(HELD_BACK)
    }
}
