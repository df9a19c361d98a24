//! The ways to name a bus, and which device nodes a name fits.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::{BusError, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusKind {
    I2c,
    Spi,
    Gpio,
}

impl BusKind {
    pub const ALL: [Self; 3] = [Self::I2c, Self::Spi, Self::Gpio];

    /// The kind of a node in `/dev`, by its name.
    pub fn of(node: &str) -> Option<Self> {
        let prefix = |kind: Self| ["i2c-", "spidev", "gpiochip"][kind as usize];
        let numbered = |rest: &str| !rest.is_empty() && rest.chars().all(|c| c.is_ascii_digit() || c == '.');
        Self::ALL.into_iter().find(|&kind| node.strip_prefix(prefix(kind)).is_some_and(numbered))
    }

    pub fn how_to_enable(self) -> &'static str {
        match self {
            Self::I2c => {
                "plug the adapter in or enable I2C (Raspberry Pi: \"sudo raspi-config nonint do_i2c 0\"), load its \
                 device nodes with \"sudo modprobe i2c-dev\", and see what there is with \"lcdfs probe\""
            }
            Self::Spi => {
                "enable SPI (Raspberry Pi: \"sudo raspi-config nonint do_spi 0\"), and see what there is with \
                 \"lcdfs probe\""
            }
            Self::Gpio => "see which GPIO chips there are with \"lcdfs probe\"",
        }
    }
}

impl fmt::Display for BusKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["I2C", "SPI", "GPIO"][*self as usize])
    }
}

/// A device node, and what stays the same about it when its number does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub kind: BusKind,
    pub path: PathBuf,
    /// The adapter's name without the numbers that change, a GPIO chip's label, or an SPI chip select.
    pub name: String,
    /// What it hangs from: `usb:PORT` or `device:NAME`.
    pub place: Option<String>,
}

impl Node {
    /// The shortest name that fits this node alone among `nodes`, now and after renumbering.
    pub fn stable_name(&self, nodes: &[Self]) -> BusName {
        let by = |place: Option<String>| BusName::Stable { place, name: self.name.clone() };
        // Every SPI controller has a chip select 0.
        let unplaced = (self.kind != BusKind::Spi).then(|| by(None));
        let mut names = unplaced.into_iter().chain(self.place.clone().map(|place| by(Some(place))));
        let unique = |name: &BusName| name.choose(self.kind, nodes).is_ok_and(|node| node == self);
        names.find(|name| !self.name.is_empty() && unique(name)).unwrap_or_else(|| BusName::Path(self.path.clone()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BusName {
    Sim,
    /// A device node, or a symbolic link to one.
    Path(PathBuf),
    /// `NAME`, `PLACE` or `PLACE/NAME`, where NAME may be just the first words.
    Stable {
        place: Option<String>,
        name: String,
    },
}

impl BusName {
    /// The one node of `kind` among `nodes` that a stable name fits.
    pub(super) fn choose<'a>(&self, kind: BusKind, nodes: &'a [Node]) -> Result<&'a Node> {
        let missing = || BusError::Missing { name: format!("{kind} bus {:?}", self.to_string()), kind };
        let Self::Stable { place, name } = self else { return Err(missing()) };
        let words = |name: &str| name.split_whitespace().map(str::to_lowercase).collect::<Vec<_>>();
        let placed = |node: &&Node| node.kind == kind && (place.is_none() || node.place == *place);
        let mut fits: Vec<&Node> = nodes.iter().filter(placed).collect();
        fits.retain(|node| words(&node.name).starts_with(&words(name)));
        if fits.iter().any(|node| words(&node.name) == words(name)) {
            fits.retain(|node| words(&node.name) == words(name));
        }
        match fits[..] {
            [] => Err(missing()),
            [node] => Ok(node),
            _ => {
                let describe = |node: &&Node| {
                    let full = Self::Stable { place: node.place.clone(), name: node.name.clone() };
                    format!("{} ({:?})", node.path.display(), full.to_string())
                };
                let both = fits.iter().map(describe).collect::<Vec<_>>().join(" and ");
                Err(BusError::Mismatch(format!("{:?} fits {both}; use the full name of one", self.to_string())))
            }
        }
    }

    /// An adapter's name without what USB drivers append to it at each plug.
    pub(super) fn without_numbers(name: &str) -> String {
        let is_number = |word: &str| word.parse::<u32>().is_ok();
        let words: Vec<&str> = name.split_whitespace().collect();
        match words[..] {
            [ref rest @ .., "on", last] if last.strip_prefix("hidraw").is_some_and(is_number) => rest,
            [ref rest @ .., "at", "bus", bus, "device", device] | [ref rest @ .., "bus", bus, "device", device]
                if is_number(bus) && is_number(device) =>
            {
                rest
            }
            ref all => all,
        }
        .join(" ")
    }
}

impl FromStr for BusName {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let lower = text.to_lowercase();
        if text.is_empty() || text.contains(char::is_control) {
            Err("give a device such as /dev/i2c-1, an adapter's name from \"lcdfs probe\", or sim".into())
        } else if text.parse::<u32>().is_ok() {
            Err(format!("give the whole device, such as /dev/i2c-{text}"))
        } else if lower == "sim" {
            Ok(Self::Sim)
        } else if BusKind::of(lower.strip_prefix("/dev/").unwrap_or(&lower)).is_some() {
            Ok(Self::Path(PathBuf::from("/dev").join(lower)))
        } else if text.starts_with(['/', '.']) {
            Ok(Self::Path(text.into()))
        } else if lower.starts_with("usb:") || lower.starts_with("device:") {
            let (place, name) = text.split_once('/').unwrap_or((text, ""));
            let (by, at) = place.split_once(':').unwrap_or_default();
            Ok(Self::Stable { place: Some(format!("{}:{at}", by.to_lowercase())), name: Self::without_numbers(name) })
        } else {
            Ok(Self::Stable { place: None, name: Self::without_numbers(text) })
        }
    }
}

impl fmt::Display for BusName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sim => f.write_str("sim"),
            Self::Path(path) => path.display().fmt(f),
            Self::Stable { place: None, name } => f.write_str(name),
            Self::Stable { place: Some(place), name } if name.is_empty() => f.write_str(place),
            Self::Stable { place: Some(place), name } => write!(f, "{place}/{name}"),
        }
    }
}

/// A GPIO line, or a bit of a port expander.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineName {
    Offset(u32),
    Named(String),
}

impl fmt::Display for LineName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(offset) => offset.fmt(f),
            Self::Named(name) => write!(f, "{name:?}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn adapter(number: u32, name: &str, place: &str) -> Node {
        let path = format!("/dev/i2c-{number}").into();
        Node { kind: BusKind::I2c, path, name: BusName::without_numbers(name), place: Some(place.into()) }
    }

    fn nodes() -> Vec<Node> {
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
        assert!("".parse::<BusName>().is_err() && "a\x1b[2J".parse::<BusName>().is_err());
    }

    #[test]
    fn a_name_that_fits_two_is_refused_with_both() {
        let error = choose("cp2112").unwrap_err();
        assert!(error.is_fatal());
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
