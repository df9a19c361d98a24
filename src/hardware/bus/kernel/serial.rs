//! `/dev/ttyUSBN` and its kin, and what sysfs tells of them without their being opened.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::sys::termios::{ControlFlags, SetArg, tcgetattr, tcsetattr};
use serial2::KeepSettings;

use crate::base::wait::until_readable;
use crate::hardware::bus::serial::time_on_the_line;
use crate::hardware::bus::{BusError, Purpose, Result, SerialPort};

/// How long a port may take no bytes. Without flow control, that happens only on USB, to a device that hangs.
const WRITE_TIMEOUT: Duration = Duration::from_millis(500);

pub(super) struct Port {
    tty: serial2::SerialPort,
    path: PathBuf,
    baud: u32,
}

impl Port {
    pub fn open(path: &Path, baud: u32) -> Result<Self> {
        let explain = |error: io::Error| BusError::io(path, error);
        let mut port = serial2::SerialPort::open(path, KeepSettings).map_err(explain)?;
        configure(&port, baud).map_err(explain)?;
        port.set_read_timeout(Duration::ZERO).map_err(explain)?;
        port.set_write_timeout(WRITE_TIMEOUT).map_err(explain)?;
        // Keys that were pressed while nobody listened must not confirm anything now.
        port.discard_input_buffer().map_err(explain)?;
        Ok(Self { tty: port, path: path.into(), baud })
    }
}

fn configure(port: &serial2::SerialPort, baud: u32) -> io::Result<()> {
    // No display gives a carrier. serial2 leaves these two as the last program had them.
    let mut termios = tcgetattr(port)?;
    termios.control_flags |= ControlFlags::CLOCAL | ControlFlags::CREAD;
    tcsetattr(port, SetArg::TCSANOW, &termios)?;

    let mut settings = port.get_configuration()?;
    settings.set_raw();
    settings.set_baud_rate(baud)?;
    port.set_configuration(&settings)
}

impl SerialPort for Port {
    fn name(&self) -> String {
        self.path.display().to_string()
    }

    fn write(&self, bytes: &[u8]) -> Result<()> {
        let sent_at = Instant::now() + time_on_the_line(bytes.len(), self.baud);
        if let Err(error) = self.tty.write_all(bytes) {
            // Closing would wait half a minute for what is stuck. If this fails too, the port has gone.
            _ = self.tty.discard_output_buffer();
            return Err(BusError::io(&self.path, error));
        }
        // Unlike tcdrain, this cannot hang.
        std::thread::sleep(sent_at.saturating_duration_since(Instant::now()));
        Ok(())
    }

    fn read(&self, timeout: Duration) -> Result<Vec<u8>> {
        until_readable(&[self.tty.as_fd()], Some(timeout)).map_err(|error| BusError::io(&self.path, error.into()))?;
        let mut buffer = [0; 256];
        match self.tty.read(&mut buffer) {
            // A tty that has hung up reads as an empty file.
            Ok(0) => Err(BusError::Unplugged),
            Ok(length) => Ok(buffer[..length].into()),
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock) => Ok(Vec::new()),
            Err(error) => Err(BusError::io(&self.path, error)),
        }
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.tty.as_fd())
    }
}

/// A USB port's id, with its interface unless that is the first, and then any serial number. Any other port has no
/// name. `sysfs` is the port's folder, with links resolved.
pub(super) fn name(sysfs: &Path) -> String {
    let nearest = |file: &str| sysfs.ancestors().find(|folder| folder.join(file).exists());
    let Some(device) = nearest("idVendor") else { return String::new() };
    let id = format!("{}:{}", attribute(device, "idVendor"), attribute(device, "idProduct"));
    // The device chooses these characters, and they end up in a configuration file.
    let mut serial_number = attribute(device, "serial");
    serial_number.retain(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    let interface = nearest("bInterfaceNumber").map(|folder| attribute(folder, "bInterfaceNumber"));
    let interface = interface.filter(|number| number != "00").map(|number| format!("-if{number}"));
    format!("{id}{} {serial_number}", interface.unwrap_or_default()).trim_end().into()
}

/// The 8250 driver makes nodes for ports that may never come, and gives them the type 0.
pub(super) fn is_placeholder(sysfs: &Path) -> bool {
    attribute(sysfs, "type") == "0"
}

/// What the machine at `root` uses the port `name_in_dev` for.
pub(super) fn purpose(root: &Path, name_in_dev: &str, is_raspberry_pi: bool) -> Purpose {
    let consoles = attribute(&root.join("sys/class/tty/console"), "active");
    // Raspberry Pi OS links to the UART of the header as serial0, and to that of the radio as serial1.
    let radio = fs::read_link(root.join("dev/serial1"));
    if consoles.split_whitespace().any(|console| console == name_in_dev) {
        Purpose::Console
    } else if is_raspberry_pi && radio.is_ok_and(|port| port.ends_with(name_in_dev)) {
        Purpose::Bluetooth
    } else {
        Purpose::General
    }
}

fn attribute(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap_or_default().trim().into()
}
