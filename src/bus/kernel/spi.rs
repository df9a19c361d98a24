//! `/dev/spidevB.C`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};

use crate::bus::{BusError, Result, Spi};

/// spidev's buffer has 4096 bytes, and each transfer takes a multiple of the DMA alignment: 128 on arm64.
const MAX_TRANSFERS: usize = 32;

pub(super) struct Device {
    spidev: Spidev,
    path: PathBuf,
    hz: u32,
}

impl Device {
    pub fn open(path: &Path, hz: u32) -> Result<Self> {
        let open = || -> io::Result<Spidev> {
            let mut spidev = Spidev::open(path)?;
            spidev.configure(SpidevOptions::new().mode(SpiModeFlags::SPI_MODE_3).bits_per_word(8).max_speed_hz(hz))?;
            Ok(spidev)
        };
        Ok(Self { spidev: open().map_err(|error| BusError::io(path, error))?, path: path.into(), hz })
    }
}

impl Spi for Device {
    fn write(&mut self, bytes: &[u8], gap: Duration) -> Result<()> {
        let delay_usecs = u16::try_from(gap.as_nanos().div_ceil(1000)).unwrap_or(u16::MAX);
        let mut transfers: Vec<SpidevTransfer<'_, '_>> =
            bytes.chunks(if gap.is_zero() { 128 } else { 1 }).map(SpidevTransfer::write).collect();
        for transfer in &mut transfers {
            (transfer.speed_hz, transfer.delay_usecs) = (self.hz, delay_usecs);
        }
        let sent = transfers.chunks_mut(MAX_TRANSFERS).try_for_each(|call| self.spidev.transfer_multiple(call));
        sent.map_err(|error| BusError::io(&self.path, error))
    }
}
