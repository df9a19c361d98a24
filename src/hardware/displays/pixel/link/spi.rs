//! Four-wire SPI into a pixel controller, with D/C and reset on GPIO lines. Chip select is left to the kernel.

use std::fmt;
use std::time::Duration;

use super::Link;
use crate::base::verification::Verification;
use crate::hardware::bus::{
    BusName, ClaimKey, FLASH_WRITE_ENABLE, GpioLines, Host, LineName, Pacer, Result, Spi, SpiMode,
};
use crate::hardware::displays::pins::Role;

// The bits of the lines.
const DATA: u64 = 0b01;
const NOT_RESET: u64 = 0b10;

/// The chips need 10 µs at most, but many modules have a capacitor on the pin.
const RESET_PULSE: Duration = Duration::from_millis(10);
/// An estimate of the two system calls that set D/C and begin a transfer, on a small board.
const PHASE_MICROS: usize = 20;

/// A pin of the module, other than those of the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SpiPin {
    Dc,
    Reset,
    Backlight,
}

impl fmt::Display for SpiPin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Dc => "dc",
            Self::Reset => "reset",
            Self::Backlight => "backlight",
        })
    }
}

impl Role for SpiPin {
    const EXAMPLE: Self = Self::Dc;
    const LISTED: &str = "dc, reset and backlight; chip select, clock and data belong to the --bus";

    /// The other names are those that modules print.
    fn named(name: &str) -> Option<Self> {
        match name {
            "dc" | "d/c" | "a0" | "rs" => Some(Self::Dc),
            "reset" | "rst" | "res" => Some(Self::Reset),
            "backlight" | "bl" | "blk" | "led" => Some(Self::Backlight),
            _ => None,
        }
    }

    fn has_polarity(self) -> bool {
        self == Self::Backlight
    }
}

#[derive(Clone, Debug)]
pub struct SpiSetup {
    pub bus: BusName,
    pub hz: u32,
    pub mode: SpiMode,
    pub gpiochip: BusName,
    pub dc: LineName,
    pub reset: Option<LineName>,
}

impl SpiSetup {
    /// D/C, and then any reset.
    pub fn lines(&self) -> Vec<LineName> {
        std::iter::once(&self.dc).chain(&self.reset).cloned().collect()
    }

    pub fn claim(&self, host: &mut dyn Host) -> Result<()> {
        host.claim(&self.bus, &ClaimKey::Spi)
    }
}

pub struct SpiLink {
    device: Box<dyn Spi>,
    lines: Box<dyn GpioLines>,
    levels: u64,
    has_reset: bool,
    hz: u32,
    pacer: Pacer,
}

impl SpiLink {
    pub fn open(setup: &SpiSetup, host: &mut dyn Host) -> Result<Self> {
        // Some boards have D/C on MISO, which can be taken only once the SPI controller has set up its pins.
        let device = host.spi(&setup.bus, setup.hz, setup.mode)?;
        let lines = host.lines(&setup.gpiochip, &setup.lines(), NOT_RESET)?;
        let pacer = Pacer::new(host.clock());
        Ok(Self { device, lines, levels: NOT_RESET, has_reset: setup.reset.is_some(), hz: setup.hz, pacer })
    }

    fn set_lines(&mut self, levels: u64) -> Result<()> {
        if levels != self.levels {
            self.lines.set(levels)?;
            self.levels = levels;
        }
        Ok(())
    }
}

impl Link for SpiLink {
    fn write(&mut self, commands: &[u8], data: &[u8]) -> Result<()> {
        for (levels, bytes) in [(NOT_RESET, commands), (NOT_RESET | DATA, data)] {
            if !bytes.is_empty() {
                self.set_lines(levels)?;
                self.device.write_stream(bytes)?;
            }
        }
        Ok(())
    }

    fn can_send(&self, data: &[u8]) -> bool {
        data != [FLASH_WRITE_ENABLE]
    }

    fn clocks(&self, commands: usize, data: usize) -> usize {
        let phases = usize::from(commands > 0) + usize::from(data > 0);
        let phase_clocks = self.hz as usize / 1_000_000 * PHASE_MICROS;
        8 * (commands + data) + phases * phase_clocks
    }

    fn reset(&mut self, recovery: Duration) -> Result<bool> {
        if self.has_reset {
            self.set_lines(0)?;
            self.pacer.pause(RESET_PULSE);
            self.set_lines(NOT_RESET)?;
            self.pacer.pause(recovery);
        }
        Ok(self.has_reset)
    }

    fn read_status(&mut self) -> Result<Option<u8>> {
        Ok(None)
    }

    fn verified_by(&self) -> Verification {
        Verification::None
    }
}
