//! The ways to name a bus, and which device nodes a name fits.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::{BusError, BusKind, Result, UsbId, serial};

/// The place of the buses on a Raspberry Pi's pin header, whatever the model calls them.
const HEADER: &str = "header";
/// With its number, the name of an SPI device.
pub(super) const CHIP_SELECT: &str = "chip select";
/// Shorter ones, like the CP2102's 0001, are the same on every chip.
const SHORTEST_SERIAL_NUMBER: usize = 5;

/// What a bus is known to lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    General,
    /// A Raspberry Pi's pin header.
    Header,
    Monitor,
    /// A connector for a camera or a panel.
    Camera,
    BootFlash,
    /// A serial port that the kernel writes to, and that has a login prompt.
    Console,
    Bluetooth,
    /// A framebuffer on SPI or I²C, where no monitor is.
    SmallPanel,
}

/// A device node, and what stays the same about it when its number does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeviceNode {
    pub kind: BusKind,
    pub path: PathBuf,
    /// The adapter's name without the numbers that change, a GPIO chip's label, an SPI chip select, a serial
    /// port's USB id and serial number, or a framebuffer's name with its chip select or address.
    pub name: String,
    /// For a mux's channel, a second name that does not have its parent's number.
    pub mux_channel: Option<String>,
    /// What it hangs from: `usb:PORT` or `device:NAME`.
    pub place: Option<String>,
    pub in_device_tree: bool,
    pub purpose: Purpose,
}

impl DeviceNode {
    /// The name that fits this node alone among `nodes`, and is likeliest to go on doing so.
    pub fn stable_name(&self, nodes: &[Self]) -> BusName {
        let name = self.mux_channel.as_ref().unwrap_or(&self.name);
        let at = |place: Option<&str>| BusName::Stable { place: place.map(String::from), name: name.clone() };
        let mut names = Vec::new();
        if self.purpose == Purpose::Header {
            if self.kind != BusKind::Spi {
                names.push(BusName::header());
            }
            names.push(at(Some(HEADER)));
        }
        // Every SPI controller has a chip select 0, and an overlay can add an adapter of the same name at any boot.
        let is_built_in = (self.in_device_tree || self.mux_channel.is_some()) && !self.is_on_usb();
        let may_get_a_namesake = is_built_in && self.kind == BusKind::I2c && self.place.is_some();
        // Without a serial number of its own, a port's id fits every modem or printer with the same bridge chip.
        let has_serial_number = name.split_once(' ').is_some_and(|(_, number)| number.len() >= SHORTEST_SERIAL_NUMBER);
        let is_anonymous_port = self.kind == BusKind::Serial && !has_serial_number;
        let needs_place = self.kind == BusKind::Spi || may_get_a_namesake || is_anonymous_port;
        if !needs_place {
            names.push(at(None));
        }
        names.extend(self.place.as_deref().map(|place| at(Some(place))));
        let fits_alone = |name: &BusName| name.choose(self.kind, nodes).is_ok_and(|node| node == self);
        let found = names.into_iter().find(|candidate| !name.is_empty() && fits_alone(candidate));
        found.unwrap_or_else(|| BusName::Path(self.path.clone()))
    }

    /// That of a serial port on USB.
    pub fn usb_id(&self) -> Option<UsbId> {
        let id = self.name.split([' ', '-']).next().filter(|_| self.kind == BusKind::Serial)?;
        id.parse().ok()
    }

    pub(super) fn is_at(&self, place: &str) -> bool {
        self.place.as_deref() == Some(place) || place == HEADER && self.purpose == Purpose::Header
    }

    pub(super) fn is_on_usb(&self) -> bool {
        self.place.as_ref().is_some_and(|place| place.starts_with("usb:"))
    }

    /// Each of its names, as words.
    fn names(&self) -> impl Iterator<Item = Vec<String>> {
        self.mux_channel.iter().chain([&self.name]).map(|name| words(name))
    }
}

fn words(name: &str) -> Vec<String> {
    name.split_whitespace().map(str::to_lowercase).collect()
}

/// Keeps the `nodes` that are `preferred`, if there are any.
fn prefer(nodes: &mut Vec<&DeviceNode>, preferred: impl Fn(&DeviceNode) -> bool) {
    if nodes.iter().any(|node| preferred(node)) {
        nodes.retain(|node| preferred(node));
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BusName {
    Sim,
    /// The GPIO chip when none is named: a Raspberry Pi's header, which is not always the first chip, or else the
    /// first.
    MainGpio,
    /// A device node, or a symbolic link to one.
    Path(PathBuf),
    /// `NAME`, `PLACE` or `PLACE/NAME`, where NAME may be just the first words.
    Stable {
        place: Option<String>,
        name: String,
    },
}

impl BusName {
    pub(super) const FIRST_GPIO_CHIP: &str = "/dev/gpiochip0";

    pub(super) fn header() -> Self {
        Self::Stable { place: Some(HEADER.into()), name: String::new() }
    }

    /// Where the name alone tells.
    pub fn kind(&self) -> Option<BusKind> {
        match self {
            Self::Path(path) => BusKind::of(path.file_name()?.to_str()?),
            Self::Stable { name, .. } if name.to_lowercase().starts_with(CHIP_SELECT) => Some(BusKind::Spi),
            _ => None,
        }
    }

    /// The one node of `kind` among `nodes` that a stable name fits.
    pub(super) fn choose<'a>(&self, kind: BusKind, nodes: &'a [DeviceNode]) -> Result<&'a DeviceNode> {
        let missing = || BusError::Missing { name: format!("{kind} bus {:?}", self.to_string()), kind };
        let Self::Stable { place, name } = self else { return Err(missing()) };
        let wanted = words(name);
        let placed = |node: &&DeviceNode| node.kind == kind && place.as_ref().is_none_or(|place| node.is_at(place));
        let mut fits: Vec<&DeviceNode> = nodes.iter().filter(placed).collect();
        fits.retain(|node| node.names().any(|name| name.starts_with(&wanted)));
        prefer(&mut fits, |node| node.names().any(|name| name == wanted));
        if wanted.is_empty() {
            prefer(&mut fits, |node| node.mux_channel.is_none());
        }
        // On a Raspberry Pi 5, a camera brings a bus with the same name as the header's.
        if fits.iter().any(|node| node.purpose == Purpose::Header) {
            fits.retain(|node| node.purpose != Purpose::Camera);
        }
        match fits[..] {
            [] => Err(missing()),
            [node] => Ok(node),
            _ => {
                let describe = |node: &&DeviceNode| {
                    let name = node.mux_channel.as_ref().unwrap_or(&node.name).clone();
                    let full = Self::Stable { place: node.place.clone(), name };
                    format!("{} ({:?})", node.path.display(), full.to_string())
                };
                Err(BusError::Ambiguous { name: self.to_string(), fits: fits.iter().map(describe).collect() })
            }
        }
    }

    /// An adapter's name without the numbers that drivers append, which change with each plug or kernel.
    pub(super) fn without_numbers(name: &str) -> String {
        let is_number = |word: &str| word.parse::<u32>().is_ok();
        let words: Vec<&str> = name.split_whitespace().collect();
        let kept = match words[..] {
            [ref rest @ .., "on", last] if last.strip_prefix("hidraw").is_some_and(is_number) => rest,
            [ref rest @ .., "at", "bus", bus, "device", device] | [ref rest @ .., "bus", bus, "device", device]
                if is_number(bus) && is_number(device) =>
            {
                rest
            }
            // The tail was its I/O port, and is its PCI address on later kernels.
            ["SMBus", "I801", "adapter", "at", _] => &words[..3],
            ref all => all,
        };
        kept.join(" ")
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BusNameError {
    #[error("give a device such as /dev/i2c-1, an adapter's name from \"lcdfs probe\", or sim")]
    NotAName,
    #[error("give the whole device, such as /dev/i2c-{0}")]
    BareNumber(String),
}

impl FromStr for BusName {
    type Err = BusNameError;

    fn from_str(text: &str) -> std::result::Result<Self, BusNameError> {
        let lower = text.to_lowercase();
        if text.is_empty() || text.contains(char::is_control) {
            Err(BusNameError::NotAName)
        } else if text.parse::<u32>().is_ok() {
            Err(BusNameError::BareNumber(text.into()))
        } else if lower == "sim" {
            Ok(Self::Sim)
        } else if let Some(port) = serial::port_name(text.strip_prefix("/dev/").unwrap_or(text)) {
            Ok(Self::Path(PathBuf::from("/dev").join(port)))
        } else if BusKind::of(lower.strip_prefix("/dev/").unwrap_or(&lower)).is_some() {
            Ok(Self::Path(PathBuf::from("/dev").join(lower)))
        } else if text.starts_with(['/', '.']) {
            Ok(Self::Path(text.into()))
        } else if lower.split('/').next() == Some(HEADER) {
            let (_, name) = text.split_once('/').unwrap_or_default();
            Ok(Self::Stable { place: Some(HEADER.into()), name: Self::without_numbers(name) })
        } else if lower.starts_with("usb:") || lower.starts_with("device:") {
            let (place, name) = text.split_once('/').unwrap_or((text, ""));
            let (scheme, location) = place.split_once(':').unwrap_or_default();
            let place = format!("{}:{location}", scheme.to_lowercase());
            Ok(Self::Stable { place: Some(place), name: Self::without_numbers(name) })
        } else {
            Ok(Self::Stable { place: None, name: Self::without_numbers(text) })
        }
    }
}

impl fmt::Display for BusName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sim => f.write_str("sim"),
            Self::MainGpio => f.write_str(Self::FIRST_GPIO_CHIP),
            Self::Path(path) => path.display().fmt(f),
            Self::Stable { place: None, name } => f.write_str(name),
            Self::Stable { place: Some(place), name } if name.is_empty() => f.write_str(place),
            Self::Stable { place: Some(place), name } => write!(f, "{place}/{name}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PwmChip {
    /// The N of `pwmchipN`, which changes between kernels.
    Number(u32),
    /// The device that provides it, like `fe20c000.pwm`.
    Device(String),
}

impl fmt::Display for PwmChip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Device(name) => name.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn adapter(number: u32, name: &str, place: &str) -> DeviceNode {
        let path = format!("/dev/i2c-{number}").into();
        let (name, place) = (BusName::without_numbers(name), Some(place.into()));
        DeviceNode {
            kind: BusKind::I2c,
            path,
            name,
            mux_channel: None,
            place,
            in_device_tree: false,
            purpose: Purpose::General,
        }
    }

    fn nodes() -> Vec<DeviceNode> {
        vec![
            adapter(1, "bcm2835 (i2c@7e804000)", "device:fe804000.i2c"),
            adapter(7, "CP2112 SMBus Bridge on hidraw0", "usb:1-1.2"),
            adapter(8, "CP2112 SMBus Bridge on hidraw3", "usb:1-1.3"),
            adapter(9, "i2c-tiny-usb at bus 001 device 005", "usb:1-1.4"),
            adapter(10, "CH341 I2C USB bus 001 device 004", "usb:2-1"),
        ]
    }

    fn choose(name: &str) -> Result<String> {
        Ok(name.parse::<BusName>().unwrap().choose(BusKind::I2c, &nodes())?.path.display().to_string())
    }

    #[test]
    fn a_name_finds_its_adapter_under_any_number() {
        assert_eq!(choose("i2c-tiny-usb at bus 003 device 077").unwrap(), "/dev/i2c-9");
        assert_eq!(choose("ch341").unwrap(), "/dev/i2c-10");
        assert_eq!(choose("USB:1-1.3").unwrap(), "/dev/i2c-8");
        assert!(matches!(choose("usb:1-1.4/CP2112"), Err(BusError::Missing { .. })));
        assert!(matches!(choose("ch3"), Err(BusError::Missing { .. })));
    }

    #[test]
    fn a_name_loses_only_the_numbers_that_change_and_is_plain_text() {
        for name in ["SMBus on board", "mux bus 1 device a", "usb:1-1.2"] {
            assert_eq!(name.parse::<BusName>().unwrap().to_string(), name);
        }
        for name in ["SMBus I801 adapter at efa0", "SMBus I801 adapter at 0000:00:1f.4"] {
            assert_eq!(name.parse::<BusName>().unwrap().to_string(), "SMBus I801 adapter");
        }
        assert!("".parse::<BusName>().is_err() && "a\x1b[2J".parse::<BusName>().is_err());
    }

    #[test]
    fn a_name_that_fits_two_is_refused_with_both() {
        let error = choose("cp2112").unwrap_err();
        assert!(!error.is_fatal(), "--wait waits for one to go");
        assert!(error.to_string().contains("/dev/i2c-7 (\"usb:1-1.2/CP2112 SMBus Bridge\") and /dev/i2c-8"), "{error}");
    }

    #[test]
    fn the_stable_name_has_a_place_only_where_it_needs_one() {
        let names: Vec<String> = nodes().iter().map(|node| node.stable_name(&nodes()).to_string()).collect();
        let cp2112 = ["usb:1-1.2/CP2112 SMBus Bridge", "usb:1-1.3/CP2112 SMBus Bridge"];
        assert_eq!(names, ["bcm2835 (i2c@7e804000)", cp2112[0], cp2112[1], "i2c-tiny-usb", "CH341 I2C USB"]);
        for (name, node) in names.iter().zip(nodes()) {
            assert_eq!(choose(name).unwrap(), node.path.display().to_string());
        }
    }
}
