//! What the options say of a display on a serial port.

use super::letters::KeyMap;
use crate::base::grid::{DotMatrix, Size};
use crate::hardware::bus::BusName;
use crate::text::{Rom, Slots};

pub const FONT: DotMatrix = DotMatrix::Dots5x8;

/// Whose commands a display takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Maker {
    Crystalfontz,
    MatrixOrbital,
    Adafruit,
}

/// How a Matrix Orbital sets its brightness. A model that lacks a command prints its parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimming {
    /// `FE 99`, from 0 to 255.
    Backlight,
    /// `FE 59`, in four steps.
    Vfd,
    /// The light can only be switched.
    None,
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
    pub dimming: Dimming,
    /// Whether a Matrix Orbital is told how to report its keys. A model without a keypad lacks those commands.
    pub reports_keys: bool,
}

impl Setup {
    pub fn has_keypad(&self) -> bool {
        self.maker != Maker::Adafruit
    }

    pub(super) fn blank_slots(&self) -> Slots {
        Slots::new(FONT, self.slots, self.size.cells())
    }
}
