//! A display's bus, driver and controls, as the options have described them.

use super::family::Family;
use crate::hardware::bus::{Address, BusKind, BusName};
use crate::hardware::light::{Control, Controls};

/// One display, and how to reach it.
#[derive(Clone, Debug)]
pub struct Hardware {
    pub bus: BusName,
    pub bus_kind: BusKind,
    pub address: Option<Address>,
    /// The GPIO chip of any lines that it needs beside its bus.
    pub gpiochip: Option<BusName>,
    pub controls: Controls,
    pub family: Family,
}

impl Hardware {
    pub(super) fn uses_i2c(&self) -> bool {
        let Controls { contrast, backlight } = &self.controls;
        let is_i2c_chip = |control: &Control| matches!(control, Control::Mcp4725(..) | Control::LedDriver(..));
        self.bus_kind == BusKind::I2c || contrast.iter().chain(backlight).any(is_i2c_chip)
    }
}
