//! `lcdfs probe`.

use std::path::PathBuf;

use clap::Args;

use super::survey::survey;
use super::{Failure, Outcome, print};
use crate::hardware::bus::kernel::{self, Machine};
use crate::hardware::bus::{self, BusError, BusKind, BusName, DeviceNode};

/// List the buses and what answers on them, and print the command to try next. It changes no device
#[derive(Args)]
pub struct Probe {
    /// Look at this bus alone, even if it is a monitor's
    bus: Option<BusName>,
}

impl Probe {
    pub fn run(self) -> Outcome {
        let machine = Machine::default();
        let chosen = self.bus.map(|bus| locate(&machine, &bus)).transpose()?;
        let scan =
            |node: &DeviceNode| bus::scan(&node.name, |address, question| kernel::ask(&node.path, address, question));
        let survey = survey(&machine, chosen.as_deref(), scan);
        print(&survey.text)?;
        if survey.failed { Err(Failure::Quiet(1)) } else { Ok(()) }
    }
}

/// The node of any kind that `bus` names. If there is none, the error is that of an I²C bus.
fn locate(machine: &Machine, bus: &BusName) -> bus::Result<PathBuf> {
    let is_there = |found: &bus::Result<PathBuf>| {
        found.as_ref().err().is_none_or(|error| error.is_reserved() || matches!(error, BusError::Ambiguous { .. }))
    };
    let mut attempts = BusKind::ALL.into_iter().map(|kind| machine.locate(kind, bus));
    attempts.find(is_there).unwrap_or_else(|| machine.locate(BusKind::I2c, bus))
}
