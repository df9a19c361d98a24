//! `/dev/spidevB.C`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};

use crate::hardware::bus::{BusError, FLASH_WRITE_ENABLE, Result, Spi, SpiMode};

/// A stream's frames are this long at first, and are halved until spidev takes them. Its limit is the module's
/// parameter `bufsiz`, which is 4096 unless the owner has changed it.
const LONGEST_STREAM_FRAME: usize = 32768;
const SHORTEST_STREAM_FRAME: usize = 16;

pub(super) struct Device {
    spidev: Spidev,
    path: PathBuf,
    hz: u32,
    stream_frame: usize,
}

impl Device {
    pub fn open(path: &Path, hz: u32, mode: SpiMode) -> Result<Self> {
        let explain = |error: io::Error| BusError::io(path, error);
        let mut spidev = Spidev::open(path).map_err(explain)?;
        // The mode is set alone, so that its refusal can be told from others.
        match mode {
            SpiMode::Zero => spidev.configure(SpidevOptions::new().mode(SpiModeFlags::SPI_MODE_0)).map_err(explain)?,
            SpiMode::Three => spidev
                .configure(SpidevOptions::new().mode(SpiModeFlags::SPI_MODE_3))
                .map_err(|error| explain_mode(path, error))?,
        }
        spidev.configure(SpidevOptions::new().bits_per_word(8).max_speed_hz(hz)).map_err(explain)?;
        Ok(Self { spidev, path: path.into(), hz, stream_frame: LONGEST_STREAM_FRAME })
    }

    fn refuse_write_enable(&self) -> BusError {
        let refusal = io::Error::other("a frame that would unlock a flash was not sent; this is a bug in lcdfs");
        BusError::io(&self.path, refusal)
    }
}

impl Spi for Device {
    fn write(&mut self, bytes: &[u8], gap: Duration) -> Result<()> {
        if bytes.first() == Some(&FLASH_WRITE_ENABLE) {
            return Err(self.refuse_write_enable());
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

    fn write_stream(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes == [FLASH_WRITE_ENABLE] {
            return Err(self.refuse_write_enable());
        }
        let send = |frame: &[u8]| {
            let mut transfer = SpidevTransfer::write(frame);
            transfer.speed_hz = self.hz;
            self.spidev.transfer(&mut transfer)
        };
        send_in_frames(bytes, &mut self.stream_frame, send).map_err(|error| BusError::io(&self.path, error))
    }
}

/// Lowers `max_length` as far as need be. spidev sends nothing of a frame that it refuses as too long.
fn send_in_frames(
    mut bytes: &[u8],
    max_length: &mut usize,
    mut send: impl FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    while !bytes.is_empty() {
        // A last frame of one byte could be Write Enable.
        let length = if bytes.len() == *max_length + 1 { *max_length - 1 } else { *max_length };
        let (frame, rest) = bytes.split_at(length.min(bytes.len()));
        match send(frame) {
            Ok(()) => bytes = rest,
            Err(error) if error.raw_os_error() == Some(libc::EMSGSIZE) && *max_length > SHORTEST_STREAM_FRAME => {
                *max_length /= 2;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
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
        let spidev = Spidev::open("/dev/null").unwrap();
        let mut device = Device { spidev, path: "/dev/null".into(), hz: 1000, stream_frame: 4096 };
        let mut error = |bytes: &[u8]| device.write(bytes, Duration::ZERO).unwrap_err().to_string();
        assert!(error(&[0x06]).contains("unlock a flash"));
        assert!(error(&[0x06, 0x04]).contains("unlock a flash"));
        assert!(!error(&[0x04, 0x06]).contains("unlock a flash"));
        let mut error = |bytes: &[u8]| device.write_stream(bytes).unwrap_err().to_string();
        assert!(error(&[0x06]).contains("unlock a flash"));
        assert!(!error(&[0x06, 0x06]).contains("unlock a flash"));
    }

    #[test]
    fn a_stream_fits_any_bufsiz_and_never_ends_in_a_lone_byte() {
        for (bufsiz, length, frames) in [(4096, 115_200, 29), (65536, 115_200, 4), (100, 640, 10), (4096, 4097, 2)] {
            let stream: Vec<u8> = (0..length).map(|n: usize| (n % 251) as u8).collect();
            let mut sent: Vec<Vec<u8>> = Vec::new();
            let spidev = |frame: &[u8]| {
                if frame.len() > bufsiz {
                    return Err(io::Error::from_raw_os_error(libc::EMSGSIZE));
                }
                sent.push(frame.into());
                Ok(())
            };
            let mut max_length = LONGEST_STREAM_FRAME;
            send_in_frames(&stream, &mut max_length, spidev).unwrap();
            assert_eq!((sent.len(), sent.concat()), (frames, stream), "{bufsiz}");
            assert!(sent.iter().all(|frame| frame.len() > 1));
        }
    }
}
