//! `/dev/spidevB.C`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};

use crate::hardware::bus::{BusError, FLASH_WRITE_ENABLE, Result, Spi};

pub(super) struct Device {
    spidev: Spidev,
    path: PathBuf,
    hz: u32,
}

impl Device {
    pub fn open(path: &Path, hz: u32) -> Result<Self> {
        let explain = |error: io::Error| BusError::io(path, error);
        let mut spidev = Spidev::open(path).map_err(explain)?;
        // The mode is set alone, so that its refusal can be told from others.
        spidev
            .configure(SpidevOptions::new().mode(SpiModeFlags::SPI_MODE_3))
            .map_err(|error| explain_mode(path, error))?;
        spidev.configure(SpidevOptions::new().bits_per_word(8).max_speed_hz(hz)).map_err(explain)?;
        Ok(Self { spidev, path: path.into(), hz })
    }
}

impl Spi for Device {
    fn write(&mut self, bytes: &[u8], gap: Duration) -> Result<()> {
        if bytes.first() == Some(&FLASH_WRITE_ENABLE) {
            let refusal = io::Error::other("a frame that would unlock a flash was not sent; this is a bug in lcdfs");
            return Err(BusError::io(&self.path, refusal));
        }
        let delay_usecs = u16::try_from(gap.as_nanos().div_ceil(1000)).unwrap_or(u16::MAX);
        let transfer_length = if gap.is_zero() { 128 } else { 1 };
        let mut transfers: Vec<SpidevTransfer<'_, '_>> =
            bytes.chunks(transfer_length).map(SpidevTransfer::write).collect();
        for transfer in &mut transfers {
            transfer.speed_hz = self.hz;
            transfer.delay_usecs = delay_usecs;
        }
        self.spidev.transfer_multiple(&mut transfers).map_err(|error| BusError::io(&self.path, error))
    }
}

/// The kernel's `spi_setup` gives EINVAL for a mode bit that the controller lacks, as spi-bcm2835aux lacks CPHA.
fn explain_mode(path: &Path, source: io::Error) -> BusError {
    match source.raw_os_error() {
        Some(libc::EINVAL) => BusError::NoSpiMode3 { path: path.into(), source },
        _ => BusError::io(path, source),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_controller_without_mode_3_gets_its_cure() {
        let error = explain_mode(Path::new("/dev/spidev1.0"), io::Error::from_raw_os_error(libc::EINVAL)).to_string();
        assert!(error.starts_with("/dev/spidev1.0 cannot do SPI mode 3") && error.contains("spidev0.0"), "{error}");
    }

    #[test]
    fn write_enable_never_reaches_the_kernel() {
        let mut device = Device { spidev: Spidev::open("/dev/null").unwrap(), path: "/dev/null".into(), hz: 1000 };
        let mut error = |bytes: &[u8]| device.write(bytes, Duration::ZERO).unwrap_err().to_string();
        assert!(error(&[0x06]).contains("unlock a flash"));
        assert!(!error(&[0x04, 0x06]).contains("unlock a flash"));
    }
}
