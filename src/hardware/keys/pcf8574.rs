//! Buttons on a PCF8574 of their own. It powers up with every pin an input, so a power dip changes nothing.

use std::sync::Arc;

use super::polled::{Sampler, read_confirmed};
use super::{Contacts, Result};
use crate::hardware::bus::{Address, BusName, ClaimKey, Host, I2cDevice, LineName, Message, Turns};

/// A pin that is written high is only pulled up weakly, which is all that the chip has for an input.
const ALL_INPUTS: u8 = 0xff;

pub(super) struct Pcf8574 {
    device: I2cDevice,
    /// The pin of each line of the contacts.
    pins: Vec<u32>,
    turns: Arc<Turns>,
    /// It holds the claim, which keeps this chip from being another lcdfs's backpack.
    _host: Box<dyn Host>,
}

impl Pcf8574 {
    pub fn open(
        mut host: Box<dyn Host>,
        bus: &BusName,
        address: Address,
        contacts: &Contacts,
        turns: Arc<Turns>,
    ) -> Result<Self> {
        host.claim(bus, &ClaimKey::I2c(address))?;
        let mut device = host.i2c(bus, address)?;
        let turn = turns.take();
        device.write(vec![Message { body: vec![ALL_INPUTS], ..Message::default() }])?;
        drop(turn);
        let pins = contacts.lines().iter().filter_map(|line| match line.name {
            LineName::Offset(pin) => Some(pin),
            LineName::Named(_) | LineName::Miso(_) => None,
        });
        Ok(Self { device, pins: pins.collect(), turns, _host: host })
    }
}

impl Sampler for Pcf8574 {
    fn sample(&mut self, known: Option<u64>) -> Result<u64> {
        let _turn = self.turns.take();
        read_confirmed(known, || {
            let port = u64::from(self.device.read(None)?);
            Ok(self.pins.iter().enumerate().map(|(n, pin)| (port >> pin & 1) << n).sum())
        })
    }
}
