//! The kinds of source, and how each is opened.

use std::sync::Arc;

use super::edges::EdgeReader;
use super::evdev::EvdevReader;
use super::holds::BackButtons;
use super::keypad::KeypadReader;
use super::pcf8574::Pcf8574;
use super::plate::Plate;
use super::polled::PolledReader;
use super::terminal::{SharedTerminal, TerminalReader};
use super::{Contacts, Reader, Result};
use crate::hardware::bus::kernel::{InputName, Machine};
use crate::hardware::bus::{Address, BusName, Host, Turns};
use crate::hardware::displays::Keypad;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// The buttons of Adafruit's RGB plate, on the display's own MCP23017.
    Plate {
        bus: BusName,
        address: Address,
    },
    Pcf8574 {
        bus: BusName,
        address: Address,
        contacts: Contacts,
    },
    Gpio {
        chip: BusName,
        contacts: Contacts,
    },
    Evdev(InputName),
    Terminal,
    /// A serial display's own.
    Keypad(Keypad),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedSource {
    /// As the user gave it, for `status` and the log.
    pub name: String,
    pub source: Source,
}

/// What the sources of one display share.
#[derive(Clone, Default)]
pub(super) struct SharedResources {
    pub turns: Arc<Turns>,
    pub back_buttons: Arc<BackButtons>,
    pub terminal: Arc<SharedTerminal>,
}

impl Source {
    /// The chip whose lines it takes.
    pub fn gpiochip(&self) -> Option<&BusName> {
        if let Self::Gpio { chip, .. } = self { Some(chip) } else { None }
    }

    pub(super) fn polls_i2c(&self) -> bool {
        matches!(self, Self::Plate { .. } | Self::Pcf8574 { .. })
    }

    pub(super) fn open(&self, mut host: Box<dyn Host>, resources: &SharedResources) -> Result<Box<dyn Reader>> {
        let clock = host.clock();
        let turns = resources.turns.clone();
        match self {
            Self::Plate { bus, address } => {
                let plate = Plate::open(host.i2c(bus, *address)?, turns)?;
                Ok(Box::new(PolledReader::open(plate, &Plate::contacts(), clock.now())?))
            }
            Self::Pcf8574 { bus, address, contacts } => {
                let expander = Pcf8574::open(host, bus, *address, contacts, turns)?;
                Ok(Box::new(PolledReader::open(expander, contacts, clock.now())?))
            }
            Self::Gpio { chip, contacts } => {
                let lines = host.input_lines(chip, contacts.lines())?;
                if lines.has_edges() {
                    Ok(Box::new(EdgeReader::open(lines, contacts, &*clock)?))
                } else {
                    Ok(Box::new(PolledReader::open(lines, contacts, clock.now())?))
                }
            }
            Self::Evdev(name) => Ok(Box::new(EvdevReader::open(Machine::default(), name.clone(), clock.now())?)),
            Self::Keypad(keypad) => Ok(Box::new(KeypadReader::open(keypad.clone())?)),
            Self::Terminal => Ok(Box::new(TerminalReader::open(resources.terminal.clone())?)),
        }
    }
}
