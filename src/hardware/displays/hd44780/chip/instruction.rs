//! The instruction set, under the datasheets' names.
//!
//! Cursor or display shift is never sent, since it moves all rows together. Nor are the ST7032's icons and double height.

use std::fmt;

use crate::base::grid::CursorStyle;

/// What the RS pin selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    Instruction,
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// One pulse of E with these levels on DB7..DB0, sent while the width of the interface is in doubt.
    Strobe {
        lines: u8,
        /// Whether it may complete a Return home, and so needs a longer wait.
        is_long: bool,
    },
    /// Only at start-up and for `reset`. Blanking by writing spaces does not flash.
    ClearDisplay,
    /// In a repair, it cancels a stray shift.
    ReturnHome,
    /// Always "increment, no shift": rows scroll one by one, which the controller's shift cannot do.
    EntryModeSet,
    DisplayControl {
        on: bool,
        cursor: CursorStyle,
    },
    FunctionSet {
        eight_bit: bool,
        two_lines: bool,
        tall: bool,
        /// The two lowest bits, with which later controllers select an instruction table or a font.
        extension: u8,
    },
    SetCgramAddress(u8),
    SetDdramAddress(u8),
    WriteData(u8),
    /// One that only some controllers have. Each one's file gives the byte and the datasheet's name.
    Extended {
        byte: u8,
        name: &'static str,
    },
    /// The parameter of an extended instruction, in the register that its datasheet gives.
    Parameter(Register, u8),
}

impl Instruction {
    pub fn register(self) -> Register {
        match self {
            Self::WriteData(_) => Register::Data,
            Self::Parameter(register, _) => register,
            _ => Register::Instruction,
        }
    }

    /// DB7..DB0.
    pub fn byte(self) -> u8 {
        let bit = |set: bool, place: u8| u8::from(set) << place;
        match self {
            Self::Strobe { lines: byte, .. }
            | Self::WriteData(byte)
            | Self::Extended { byte, .. }
            | Self::Parameter(_, byte) => byte,
            Self::ClearDisplay => 0x01,
            Self::ReturnHome => 0x02,
            Self::EntryModeSet => 0x06,
            Self::DisplayControl { on, cursor } => 0x08 | bit(on, 2) | bit(cursor.underline, 1) | bit(cursor.blink, 0),
            Self::FunctionSet { eight_bit, two_lines, tall, extension } => {
                0x20 | bit(eight_bit, 4) | bit(two_lines, 3) | bit(tall, 2) | extension
            }
            Self::SetCgramAddress(address) => 0x40 | address,
            Self::SetDdramAddress(address) => 0x80 | address,
        }
    }

    /// What the address counter reads after this, if it sets an address.
    pub fn address(self) -> Option<u8> {
        match self {
            Self::SetCgramAddress(address) | Self::SetDdramAddress(address) => Some(address),
            _ => None,
        }
    }

    /// The levels on DB7..DB0 for each pulse of E that a parallel interface needs.
    pub fn strobes(self, eight_bit: bool) -> impl Iterator<Item = u8> {
        let is_one_pulse = eight_bit || matches!(self, Self::Strobe { .. });
        let pulses = if is_one_pulse { 1 } else { 2 };
        [self.byte(), self.byte() << 4].into_iter().take(pulses)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Strobe { .. } => "Resynchronising strobe",
            Self::ClearDisplay => "Clear display",
            Self::ReturnHome => "Return home",
            Self::EntryModeSet => "Entry mode set",
            Self::DisplayControl { .. } => "Display on/off control",
            Self::FunctionSet { .. } => "Function set",
            Self::SetCgramAddress(_) => "Set CGRAM address",
            Self::SetDdramAddress(_) => "Set DDRAM address",
            Self::WriteData(_) => "Write data to RAM",
            Self::Extended { name, .. } => name,
            Self::Parameter(..) => "Its parameter",
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#04x} {}", self.byte(), self.name())?;
        match *self {
            Self::SetCgramAddress(address) | Self::SetDdramAddress(address) => write!(f, " {address:#04x}"),
            Self::WriteData(code @ 0x20..=0x7d) => write!(f, " {:?}", char::from(code)),
            _ => Ok(()),
        }
    }
}
