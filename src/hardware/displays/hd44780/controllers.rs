//! The one or two controllers of a connected display: the open wiring, and a shadow of each.

use std::time::Duration;

use super::setup::Setup;
use crate::base::verification::Verification;
use crate::hardware::bus::{BusError, BusKind, Host, Result};
use crate::hardware::displays::hd44780::chip::{
    Half, Hd44780Contents, Instruction, Protocol, Register, RunCosts, Shadow, Target, Timing,
};
use crate::hardware::displays::hd44780::wiring::Wiring;
use crate::hardware::displays::{DeviceStatus, Start};

/// Between them, these addresses show each of DB4..DB7 both high and low.
const TRIAL_ADDRESSES: [u8; 2] = [0x0a, 0x45];

/// One of the display's controllers.
pub(super) struct Chip {
    pub half: Half,
    pub shadow: Shadow,
    pub target: Target,
}

pub(super) struct Controllers {
    pub wiring: Box<dyn Wiring>,
    pub protocol: Protocol,
    pub timing: Timing,
    pub costs: RunCosts,
    pub chips: Vec<Chip>,
    pub verified_by: Verification,
}

impl Controllers {
    /// Gets the display ready for `contents`, without drawing it.
    pub fn open(
        host: &mut dyn Host,
        setup: &Setup,
        start: Start,
        contents: &Hd44780Contents<'_>,
        lit: [bool; 3],
    ) -> Result<Self> {
        let Setup { bus, bus_hz, link, protocol, timing, .. } = setup;
        let mut wiring = link.open(host, bus, *bus_hz, *timing, lit)?;
        wiring.attach()?;
        // It may have been powered only just now, or an earlier program may have just sent Clear display.
        wiring.pacer().hold(protocol.power_on_time().max(timing.long()));

        let mut chips = Vec::new();
        for &half in protocol.geometry.halves() {
            let (mut sequence, mut shadow) = match start {
                Start::Cold => (protocol.initialise(), Shadow::cleared(*protocol)),
                Start::Warm => (protocol.resynchronise(), Shadow::unknown(*protocol)),
            };
            let target = Target::new(contents, protocol, half);
            shadow.set_contrast(&target, &mut sequence);
            send(&mut *wiring, half, &sequence)?;
            chips.push(Chip { half, shadow, target });
        }
        wiring.pacer().hold(protocol.settling_time());

        let mut connection = Self {
            costs: RunCosts::measure(|instructions| wiring.cost(instructions)),
            wiring,
            protocol: *protocol,
            timing: *timing,
            chips,
            verified_by: Verification::None,
        };
        connection.verified_by = connection.find_verification(link.kind())?;
        Ok(connection)
    }

    fn find_verification(&mut self, bus_kind: BusKind) -> Result<Verification> {
        if self.wiring.has_rw() {
            // One failure may be noise.
            if self.reads_back()? || self.reads_back()? {
                return Ok(Verification::Readback);
            }
            if bus_kind == BusKind::Gpio {
                return Err(BusError::Unreadable("does not read back"));
            }
        }
        Ok(if bus_kind == BusKind::I2c { Verification::Ack } else { Verification::None })
    }

    /// Many backpacks ground R/W. There a read of the address counter writes 0xff, which only sets an address.
    pub fn reads_back(&mut self) -> Result<bool> {
        for &half in self.protocol.geometry.halves() {
            for address in TRIAL_ADDRESSES {
                if !self.counter_follows(half, Instruction::SetDdramAddress(address))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Sends `set_address`. Returns whether the address counter then reads as it should.
    pub fn counter_follows(&mut self, half: Half, set_address: Instruction) -> Result<bool> {
        send(&mut *self.wiring, half, &[set_address])?;
        let counter = self.wiring.read(half, Register::Instruction, 1)?;
        Ok(counter == set_address.address().as_slice())
    }

    /// Goes through `steps` in one transfer for each controller. Returns whether that took any instruction.
    pub fn draw(&mut self, steps: &[Hd44780Contents<'_>], lit: [bool; 3]) -> Result<bool> {
        let mut sent = false;
        for Chip { half, shadow, target } in &mut self.chips {
            let mut instructions = Vec::new();
            for contents in steps {
                *target = Target::new(contents, &self.protocol, *half);
                shadow.draw(target, &self.costs, &mut instructions);
            }
            send(&mut *self.wiring, *half, &instructions)?;
            sent |= !instructions.is_empty();
        }
        self.wiring.set_lights(lit)?;
        Ok(sent)
    }

    pub fn status(&self) -> DeviceStatus {
        DeviceStatus {
            verified_by: self.verified_by,
            detects_power_loss: self.wiring.detects_power_loss(),
            inspection_hides_cursor: self.chips.iter().any(|chip| chip.shadow.shows_cursor()),
            ..DeviceStatus::default()
        }
    }

    pub fn lost_power(&mut self) -> Result<bool> {
        self.wiring.lost_power()
    }

    /// Waits until the last instruction has been carried out, before the lines are let go.
    pub fn finish(&mut self) {
        self.wiring.pacer().wait(Duration::ZERO);
    }
}

pub(super) fn send(wiring: &mut dyn Wiring, half: Half, instructions: &[Instruction]) -> Result<()> {
    let prefix = if half == Half::Lower { "E2: " } else { "" };
    for instruction in instructions {
        log::debug!("{prefix}{instruction}");
    }
    wiring.send(half, instructions)
}
