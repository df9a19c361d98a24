//! The US2066's three command sets, which its flags RE, IS and SD choose between.

#[cfg(test)]
use super::super::noise::Noise;
use super::super::parts::RomChart;
use super::effect::Effect;
use super::lines::DdramLines;

const FOUR_LINES: DdramLines = DdramLines { starts: &[0x00, 0x20, 0x40, 0x60], length: 20, wraps: false };
const THREE_LINES: DdramLines = DdramLines { starts: &[0x00, 0x20, 0x40], ..FOUR_LINES };

// The extended commands that take a byte of data.
const FUNCTION_SELECTION_A: u8 = 0x71;
const FUNCTION_SELECTION_B: u8 = 0x72;
// The OLED commands, which each take another command byte.
const FADE: u8 = 0x23;
const BRIGHTNESS: u8 = 0x81;
const CLOCK: u8 = 0xd5;
const SEG_PINS: u8 = 0xda;
const OLED_COMMANDS: [u8; 7] = [FADE, BRIGHTNESS, CLOCK, 0xd9, SEG_PINS, 0xdb, 0xdc];

/// The scan direction that puts the text the right way up.
const UPRIGHT: u8 = 0x06;
/// In Function selection B: ROM C, and eight glyph slots.
const ROM_C: u8 = 0x08;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CommandSet {
    Fundamental,
    /// IS is set.
    Special,
    /// RE is set.
    Extended,
    /// RE and SD are set.
    Oled,
}

#[derive(Clone, Debug)]
pub struct Us2066 {
    /// What the glass needs of [`SEG_PINS`].
    wired_pins: u8,
    set: CommandSet,
    /// The command whose parameter comes next.
    awaiting: Option<u8>,
    /// Double height, blinking glyphs or reverse video.
    has_effect: bool,
    /// The last Extended function set. Bit 2 is the six-dot font, and bit 0 is NW.
    extended_function: u8,
    direction: u8,
    scroll: u8,
    selection_b: u8,
    fade: u8,
    brightness: u8,
    clock: u8,
    seg_pins: u8,
}

impl Us2066 {
    /// The ROM and the direction at reset depend on the module, so here they are not the ones that are wanted.
    pub fn new(sequential_pins: bool) -> Us2066 {
        Us2066 {
            wired_pins: if sequential_pins { 0x00 } else { 0x10 },
            set: CommandSet::Fundamental,
            awaiting: None,
            has_effect: false,
            extended_function: 0x08,
            direction: 0x04,
            scroll: 0,
            selection_b: 0,
            fade: 0,
            brightness: 0x7f,
            clock: 0x70,
            seg_pins: 0x10,
        }
    }

    pub fn execute(&mut self, byte: u8) -> Effect {
        if let Some(command) = self.awaiting.take()
            && self.set == CommandSet::Oled
        {
            self.set_oled_parameter(command, byte);
            return Effect::Done;
        }
        match (self.set, byte) {
            (CommandSet::Oled | CommandSet::Extended, 0x78) => self.set = CommandSet::Extended,
            (CommandSet::Oled | CommandSet::Extended, 0x79) => self.set = CommandSet::Oled,
            (CommandSet::Oled, _) if OLED_COMMANDS.contains(&byte) => self.awaiting = Some(byte),
            (CommandSet::Oled, _) => return Effect::Undefined,
            (_, 0x20..=0x3f) => {
                self.function_set(byte);
                return Effect::Standard;
            }
            (CommandSet::Extended, 0x04..=0x07) => self.direction = byte,
            (CommandSet::Extended, 0x08..=0x0f) => self.extended_function = byte,
            (CommandSet::Extended, FUNCTION_SELECTION_A | FUNCTION_SELECTION_B) => self.awaiting = Some(byte),
            (CommandSet::Extended, 0x80..=0xff) => self.scroll = byte & 0x3f,
            (CommandSet::Extended | CommandSet::Special, 0x10..=0x1f) | (CommandSet::Special, 0x40..=0x7f) => {}
            (CommandSet::Extended, 0x02 | 0x03 | 0x40..=0x7f) => return Effect::Undefined,
            _ => return Effect::Standard,
        }
        Effect::Done
    }

    /// The byte's own RE bit says what its other bits mean.
    fn function_set(&mut self, byte: u8) {
        self.set = match byte & 0x03 {
            0 => CommandSet::Fundamental,
            1 => CommandSet::Special,
            _ => CommandSet::Extended,
        };
        if self.set == CommandSet::Extended {
            self.has_effect = byte & 0x05 != 0;
        } else {
            self.has_effect |= byte & 0x04 != 0;
        }
    }

    fn set_oled_parameter(&mut self, command: u8, value: u8) {
        match command {
            FADE => self.fade = value,
            BRIGHTNESS => self.brightness = value,
            CLOCK => self.clock = value,
            SEG_PINS => self.seg_pins = value,
            _ => {}
        }
    }

    /// Returns whether `byte` was a parameter.
    pub fn take_data(&mut self, byte: u8) -> bool {
        if self.set != CommandSet::Extended {
            return false;
        }
        let Some(command) = self.awaiting.take() else { return false };
        if command == FUNCTION_SELECTION_B {
            self.selection_b = byte;
        }
        true
    }

    pub fn lines(&self, n: bool) -> Option<DdramLines> {
        let nw = self.extended_function & 0x01 != 0;
        nw.then_some(if n { FOUR_LINES } else { THREE_LINES })
    }

    pub fn shows_text(&self) -> bool {
        let is_in_place = self.direction == UPRIGHT && self.scroll == 0 && self.seg_pins & 0x30 == self.wired_pins;
        let has_six_dot_font = self.extended_function & 0x04 != 0;
        let fades = self.fade & 0x30 != 0;
        let divides_clock = self.clock & 0x0f != 0;
        is_in_place && !(self.has_effect || has_six_dot_font || fades || divides_clock)
    }

    pub fn chart(&self) -> RomChart {
        if self.selection_b & 0x0f == ROM_C { RomChart::Us2066 } else { RomChart::Uncharted }
    }

    /// It still glows at 0.
    pub fn brightness(&self) -> u8 {
        self.brightness.max(1)
    }

    /// Upsets each setting now and then, and may stop in the middle of a command.
    #[cfg(test)]
    pub fn corrupt(&mut self, noise: &mut Noise) {
        let Us2066 { extended_function, direction, scroll, selection_b, fade, brightness, clock, seg_pins, .. } = self;
        for setting in [extended_function, direction, scroll, selection_b, fade, brightness, clock, seg_pins] {
            if noise.byte() < 64 {
                *setting = noise.byte();
            }
        }
        self.has_effect = noise.byte() < 64;
        (self.set, self.awaiting) = match noise.byte() % 6 {
            0 => (CommandSet::Fundamental, None),
            1 => (CommandSet::Special, None),
            2 => (CommandSet::Extended, None),
            3 => (CommandSet::Extended, Some(FUNCTION_SELECTION_B)),
            4 => (CommandSet::Oled, None),
            _ => (CommandSet::Oled, Some(OLED_COMMANDS[usize::from(noise.byte()) % OLED_COMMANDS.len()])),
        };
    }
}
