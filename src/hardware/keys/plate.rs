//! The five buttons of Adafruit's RGB plate, which are on port A of the display's own MCP23017.
//!
//! They rely on the chip's pull-ups, which a power dip clears, and a pin without one can read as pressed. So no change
//! is believed until the set-up has been checked. Each poll is one turn on the bus, and each read names its register.

use std::sync::Arc;

use super::polled::{Sampler, majority};
use super::{Contacts, InputError, Result};
use crate::base::key::Key;
use crate::hardware::bus::{I2cDevice, Message, Turns};

/// A0 to A4.
pub const BUTTON_BITS: u8 = 0x1f;
const NONE_PRESSED: u64 = BUTTON_BITS as u64;

// These addresses hold with BANK=0, which the display's driver sets.
const IODIRA: u8 = 0x00;
const IPOLA: u8 = 0x02;
const GPPUA: u8 = 0x0c;
const GPIOA: u8 = 0x12;

/// While a button reads as held, this many polls go by between two checks of the pull-ups: without them its release
/// might never show. A read is 39 clocks, so 50 polls a second and these checks take 2.4 % of 100 kHz.
const POLLS_PER_PULL_UP_CHECK: u32 = 5;
/// Between two checks of the whole set-up. Noise could make the pins outputs, and then no press would show.
const POLLS_PER_SETUP_CHECK: u32 = 100;

pub(super) struct Plate {
    chip: Mcp23017,
    turns: Arc<Turns>,
    polls_since_check: u32,
}

impl Plate {
    pub fn contacts() -> Contacts {
        Contacts::in_a_row([Key::Enter, Key::Right, Key::Down, Key::Up, Key::Left])
    }

    pub fn open(device: I2cDevice, turns: Arc<Turns>) -> Result<Self> {
        let mut chip = Mcp23017(device);
        let turn = turns.take();
        chip.set_up()?;
        drop(turn);
        Ok(Self { chip, turns, polls_since_check: 0 })
    }
}

impl Sampler for Plate {
    fn sample(&mut self, known: Option<u64>) -> Result<u64> {
        let _turn = self.turns.take();
        let first = self.chip.buttons()?;
        let Some(known) = known else { return Ok(first) };
        self.polls_since_check += 1;

        let is_look_due = first != NONE_PRESSED && self.polls_since_check.is_multiple_of(POLLS_PER_PULL_UP_CHECK);
        let is_suspect = first != known || is_look_due && !self.chip.has_pull_ups()?;
        if !is_suspect && self.polls_since_check < POLLS_PER_SETUP_CHECK {
            return Ok(first);
        }
        self.polls_since_check = 0;
        // In this order, a dip at any moment spoils one of the two reads at most, or else is mended between them.
        let was_mended = self.chip.set_up()?;
        let first = if was_mended { self.chip.buttons()? } else { first };
        if first == known {
            return Ok(known);
        }
        Ok(majority(known, first, self.chip.buttons()?))
    }
}

struct Mcp23017(I2cDevice);

impl Mcp23017 {
    fn buttons(&mut self) -> Result<u64> {
        Ok(u64::from(self.0.read(Some(GPIOA))? & BUTTON_BITS))
    }

    fn has_pull_ups(&mut self) -> Result<bool> {
        Ok(self.0.read(Some(GPPUA))? & BUTTON_BITS == BUTTON_BITS)
    }

    /// Makes the buttons' pins plain inputs with pull-ups. Returns whether anything had to be changed.
    fn set_up(&mut self) -> Result<bool> {
        // The pull-ups go first: with BANK=1 that address has no register, and the others are different ones.
        let lacked_pull_ups = self.set_button_bits(GPPUA, BUTTON_BITS)?;
        if lacked_pull_ups && !self.has_pull_ups()? {
            return Err(InputError::PullUpsNotKept(self.0.address));
        }
        let were_inverted = self.set_button_bits(IPOLA, 0)?;
        let were_outputs = self.set_button_bits(IODIRA, BUTTON_BITS)?;
        Ok(lacked_pull_ups || were_inverted || were_outputs)
    }

    /// Leaves the other bits of `register` as they are. Returns whether it had to be changed.
    fn set_button_bits(&mut self, register: u8, bits: u8) -> Result<bool> {
        if self.0.read(Some(register))? & BUTTON_BITS == bits {
            return Ok(false);
        }
        // It is read afresh, since writing back a read that noise has spoilt would change the backlight's pins.
        let others = self.0.read(Some(register))? & !BUTTON_BITS;
        self.0.write(vec![Message::to(register, others | bits)])?;
        Ok(true)
    }
}
