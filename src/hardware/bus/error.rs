//! What goes wrong with devices, in words that name the device, the cause and the cure.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::{Address, BusKind, LineName};

#[derive(Debug, thiserror::Error)]
pub enum BusError {
    #[error(
        "no display answers at {address} on {device}: {source}; check the wiring, or run \"lcdfs probe\"{hint}",
        hint = address.hint()
    )]
    NoAnswer { device: String, address: Address, source: io::Error },
    #[error("{name} is not there; {cure}", cure = kind.how_to_enable())]
    Missing { name: String, kind: BusKind },
    #[error("no input device fits {name:?}; plug it in, and see the names with \"cat /sys/class/input/*/name\"")]
    NoInputDevice { name: String },
    #[error("no permission to use {path}; {cure}", cure = how_to_get_access(path))]
    Denied { path: PathBuf },
    #[error("{what} is in use by {holder}")]
    InUse { what: String, holder: String },
    #[error(
        "{path} is the flash that holds this board's bootloader, and writing to it can stop the board from booting; \
         a display on the header is on /dev/spidev0.0, after \"sudo raspi-config nonint do_spi 0\""
    )]
    BootFlash { path: PathBuf },
    /// Not fatal, since all but one of the devices may be unplugged.
    #[error("{name:?} fits {}; use the full name of one", fits.join(" and "))]
    Ambiguous { name: String, fits: Vec<String> },
    #[error(
        "{path} cannot do SPI mode 3, which the display needs: {source}; use another SPI controller (on a Raspberry \
         Pi, /dev/spidev0.0 or /dev/spidev0.1), or the spi-gpio driver. Most pixel displays also take --spi-mode 0"
    )]
    NoSpiMode3 { path: PathBuf, source: io::Error },
    #[error(
        "nearly every address answers, so none is believed; check that SDA is not held low and has its pull-up. \
         A CH341 always does this, so give its display's options yourself"
    )]
    EverythingAnswers,
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    #[error("the display {0}; check its power and its wiring, above all R/W, or leave rw out of --pins")]
    Unreadable(&'static str),
    #[error("no display answers on {device}; check its cable, --module and any --baud, or run \"lcdfs probe\"")]
    Silent { device: String },
    #[error("the answer on {device} is garbled; check the cable and --module, and that no other program has the port")]
    Garbled { device: String },
    #[error("the display on {device} refuses command {command:#04x}; please report that, with its model")]
    Refused { device: String, command: u8 },
    #[error(
        "{path} is this machine's console, so boot messages and a login prompt would reach the display; take it out of \
         console= on the kernel's command line (Raspberry Pi: \"sudo raspi-config nonint do_serial_cons 1\"), and reboot"
    )]
    Console { path: PathBuf },
    #[error("{path} leads to this Raspberry Pi's Bluetooth radio; the UART on the header is /dev/serial0")]
    Bluetooth { path: PathBuf },
    /// Not fatal, since the console can be moved while lcdfs waits.
    #[error(
        "the text console draws on {path}; free it for now with \"echo 0 | sudo tee {bind}\", and for good with \
         fbcon=map:9 on the kernel's command line (Raspberry Pi: cmdline.txt). Both take the console off a monitor \
         too, unless you give the number of the monitor's framebuffer in place of 9"
    )]
    TextConsole { path: PathBuf, bind: PathBuf },
    #[error("another program has changed the mode of {device}")]
    ModeChanged { device: String },
    #[error("its adapter has been unplugged")]
    Unplugged,
    #[error("{device}: {source}")]
    Failed { device: String, source: io::Error },
}

/// The options do not fit the hardware that is there.
#[derive(Debug, thiserror::Error)]
pub enum Mismatch {
    #[error("{path} is not the {kind} device this module needs; run \"lcdfs probe\"")]
    WrongKind { path: PathBuf, kind: BusKind },
    #[error("{path} has no line {line}; \"gpioinfo\" lists the names of its {count} lines")]
    NoSuchLine { path: PathBuf, line: LineName, count: u32 },
    #[error("{option} gives line {offset} of {path} two functions; give each its own line")]
    LineUsedTwice { option: &'static str, path: PathBuf, offset: u32 },
    #[error(
        "line {offset} of {path} carries the header's {bus} bus; choose another line in {option}, or turn {bus} off"
    )]
    LineCarriesBus { option: &'static str, path: PathBuf, offset: u32, bus: BusKind },
    #[error("{path} is no input device; give one of /dev/input/event*, a link to one, or its name")]
    NotAnInputDevice { path: PathBuf },
    #[error("reading the display needs Linux 5.10; ground R/W and leave rw out of --pins")]
    KernelCannotReconfigureLines,
    #[error("the display on {device} is a \"{version}\"; lcdfs knows the CFA533, 631, 633, 635 and 735")]
    UnknownModel { device: String, version: String },
    #[error("the display on {device} has {found}, and the files were made for {expected}; start lcdfs again")]
    OtherSize { device: String, found: String, expected: String },
    #[error(
        "{path} has {reason}; lcdfs needs 16 to 4096 dots on a side, in true colour of 16, 24 or 32 bits. Try \
         \"fbset -fb {path} -depth 16\", or the display's own profile from \"lcdfs modules\""
    )]
    FramebufferMode { path: PathBuf, reason: String },
    #[error("this is no simulator")]
    NotSimulated,
}

impl BusError {
    pub fn io(path: &Path, source: io::Error) -> Self {
        match source.kind() {
            io::ErrorKind::PermissionDenied => Self::Denied { path: path.into() },
            _ => Self::Failed { device: path.display().to_string(), source },
        }
    }

    /// Whether waiting for the display is pointless until someone changes something.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Self::InUse { .. } | Self::Mismatch(_)) || self.is_reserved()
    }

    /// Whether the device is one that the machine needs for itself.
    pub fn is_reserved(&self) -> bool {
        matches!(self, Self::BootFlash { .. } | Self::Console { .. } | Self::Bluetooth { .. })
    }
}

fn how_to_get_access(path: &Path) -> String {
    let gid = path.metadata().ok().map(|node| node.gid());
    let unprivileged_gid = gid.filter(|&gid| gid != 0);
    let group = unprivileged_gid.and_then(|gid| nix::unistd::Group::from_gid(gid.into()).ok()?);
    match group {
        Some(group) => format!("use sudo, or run \"sudo usermod -aG {} $USER\" and log in again", group.name),
        None => "use sudo, or give your group access with a udev rule".into(),
    }
}
