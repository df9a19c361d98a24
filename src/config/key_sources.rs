//! `--keys`: its sources, checked against the display and against each other.

use std::path::Path;

use super::family::{Family, expander_bit};
use super::hardware::Hardware;
use super::nearest_name::NearestName;
use super::{ConfigError, OptionKey, Options};
use crate::hardware::bus::kernel::InputName;
use crate::hardware::bus::{Address, AddressError, BusKind, BusName, LineName};
use crate::hardware::displays::hd44780::wiring::{Expander, Link};
use crate::hardware::keys::{Contacts, ContactsError, MAX_SOURCES, NamedSource, PLATE_BUTTON_BITS, Source};
use crate::hardware::light::Control;

const KINDS: [&str; 7] = ["plate", "gpio", "pcf8574", "evdev", "terminal", "soft", "none"];

#[derive(Debug, thiserror::Error)]
enum SourceError {
    #[error(
        "{0}the sources are plate, gpio:up=5,…, pcf8574:0x21:up=0,…, evdev:NAME, terminal, soft and none; give \
         --keys once for each"
    )]
    Unknown(NearestName),
    #[error("that has a control character in it")]
    NotPlainText,
    #[error("a display has at most {MAX_SOURCES} sources; one evdev:NAME* can stand for many devices")]
    TooMany,
    #[error("that is given twice; remove one")]
    GivenTwice,
    #[error("that takes all keys away, so it cannot go with another source")]
    NoneAmongOthers,
    #[error(transparent)]
    Contacts(#[from] ContactsError),
    #[error(transparent)]
    Address(#[from] AddressError),
    #[error("those are the buttons of Adafruit's RGB plate, which is --module mcp23017")]
    NoPlate,
    #[error("the plate's buttons are on A0 to A4, and --pins gives one of those to the display")]
    PlatePinsTaken,
    #[error("a second expander goes on the display's I2C bus, and this display has none; use gpio: or evdev:")]
    NoI2cBus,
    #[error("give the chip's address and then its buttons, like pcf8574:0x21:up=0,down=1")]
    NoAddress,
    #[error("a PCF8574 is at 0x20 to 0x27, and a PCF8574A at 0x38 to 0x3f")]
    NotAPcf8574,
    #[error("{address} is taken by {user}; give the expander another address with its jumpers")]
    AddressTaken { address: Address, user: &'static str },
    #[error("a PCF8574 has no bit {0}; its bits are 0 to 7")]
    NoSuchBit(LineName),
    #[error("an expander is polled too seldom for a knob; put that on GPIO lines, like gpio:knob=17+27")]
    KnobOnExpander,
    #[error("line {line} is taken by {user}; give each its own")]
    LineTaken { line: LineName, user: &'static str },
    #[error("name the device, like evdev:button@11; \"cat /sys/class/input/*/name\" lists them")]
    NoDeviceName,
    #[error("that is the simulator's terminal, so it needs --bus sim; \"lcdfs watch\" passes keys to any display")]
    NotSimulated,
}

/// What `--keys` says.
#[derive(Clone, Debug, Default)]
pub struct KeySources {
    /// Those that have to be read, so not `soft`.
    pub sources: Vec<NamedSource>,
    /// Whether the display is to have keys at all. `None` leaves that to the display.
    pub wanted: Option<bool>,
}

impl KeySources {
    pub(super) fn resolve(options: &Options, hardware: &Hardware) -> Result<Self, ConfigError> {
        let items = options.list(OptionKey::KEYS);
        let has_gpio_keys = items.iter().any(|item| item.to_lowercase().starts_with("gpio"));
        let gpiochip = match hardware.bus_kind {
            BusKind::Gpio => hardware.bus.clone(),
            _ if has_gpio_keys => options.get(OptionKey::GPIOCHIP)?.unwrap_or(BusName::MainGpio),
            _ => BusName::MainGpio,
        };
        let mut keys = Self::default();
        for item in &items {
            let added = keys.add(item, items.len(), hardware, &gpiochip);
            added.map_err(|error| options.refuse_item(OptionKey::KEYS, item, error))?;
        }
        Ok(keys)
    }

    /// The chip whose lines they take, if they take any.
    pub fn gpiochip(&self) -> Option<&BusName> {
        self.sources.iter().find_map(|named| named.source.gpiochip())
    }

    pub fn need_input_devices(&self) -> bool {
        self.sources.iter().any(|named| matches!(named.source, Source::Evdev(_)))
    }

    /// Adds one of `count` items.
    fn add(&mut self, text: &str, count: usize, hardware: &Hardware, gpiochip: &BusName) -> Result<(), SourceError> {
        if count > MAX_SOURCES {
            return Err(SourceError::TooMany);
        }
        if text.contains(char::is_control) {
            return Err(SourceError::NotPlainText);
        }
        let (kind, rest) = text.split_once(':').unwrap_or((text, ""));
        let kind = kind.trim().to_lowercase();
        self.wanted = Some(kind != "none");
        let source = match (kind.as_str(), rest.trim()) {
            ("none", "") if count > 1 => return Err(SourceError::NoneAmongOthers),
            ("none" | "soft", "") => return Ok(()),
            ("plate", "") => plate(hardware)?,
            ("terminal", "") if hardware.bus == BusName::Sim => Source::Terminal,
            ("terminal", "") => return Err(SourceError::NotSimulated),
            ("gpio", contacts) => self.gpio(contacts.parse()?, gpiochip, hardware)?,
            ("pcf8574", rest) => self.pcf8574(rest, hardware)?,
            ("evdev", "" | "*") => return Err(SourceError::NoDeviceName),
            ("evdev", path) if path.starts_with('/') => Source::Evdev(InputName::Path(Path::new(path).into())),
            ("evdev", name) => Source::Evdev(InputName::Name(name.into())),
            _ => {
                let others = KINDS.into_iter().filter(|known| *known != kind);
                return Err(SourceError::Unknown(NearestName::to(&kind, others)));
            }
        };
        if self.sources.iter().any(|other| other.source == source) {
            return Err(SourceError::GivenTwice);
        }
        self.sources.push(NamedSource { name: text.into(), source });
        Ok(())
    }

    fn gpio(&self, contacts: Contacts, chip: &BusName, hardware: &Hardware) -> Result<Source, SourceError> {
        let display_lines = display_lines(hardware);
        for line in contacts.lines().iter().map(|line| &line.name) {
            let taken_by = |user: &'static str| Err(SourceError::LineTaken { line: line.clone(), user });
            if display_lines.iter().any(|other| other.is_same(line)) {
                return taken_by("the display, in --pins");
            }
            let has_line = |other: &NamedSource| match &other.source {
                Source::Gpio { contacts, .. } => contacts.lines().iter().any(|other| other.name.is_same(line)),
                _ => false,
            };
            if self.sources.iter().any(has_line) {
                return taken_by("another --keys");
            }
        }
        Ok(Source::Gpio { chip: chip.clone(), contacts })
    }

    fn pcf8574(&self, text: &str, hardware: &Hardware) -> Result<Source, SourceError> {
        if hardware.bus_kind != BusKind::I2c {
            return Err(SourceError::NoI2cBus);
        }
        let (address, contacts) = text.split_once(':').ok_or(SourceError::NoAddress)?;
        let address: Address = address.trim().parse()?;
        if let Some(user) = self.user_of(address, hardware) {
            return Err(SourceError::AddressTaken { address, user });
        }
        if !matches!(address.get(), 0x20..=0x27 | 0x38..=0x3f) {
            return Err(SourceError::NotAPcf8574);
        }
        let contacts = contacts.parse::<Contacts>()?.with_lines_renamed(expander_bit)?;
        if contacts.has_knob() {
            return Err(SourceError::KnobOnExpander);
        }
        if let Some(line) = contacts.lines().iter().find(|line| !matches!(line.name, LineName::Offset(0..8))) {
            return Err(SourceError::NoSuchBit(line.name.clone()));
        }
        Ok(Source::Pcf8574 { bus: hardware.bus.clone(), address, contacts })
    }

    /// What else is at `wanted` on the display's bus.
    fn user_of(&self, wanted: Address, hardware: &Hardware) -> Option<&'static str> {
        let is_control_there = |control: &Control| match control {
            Control::Mcp4725(bus, address, _) | Control::LedDriver(bus, address, _) => {
                *bus == hardware.bus && *address == wanted
            }
            _ => false,
        };
        let is_source_there =
            |other: &NamedSource| matches!(other.source, Source::Pcf8574 { address, .. } if address == wanted);
        if hardware.address == Some(wanted) {
            Some("the display")
        } else if hardware.controls.contrast.iter().chain(&hardware.controls.backlight).any(is_control_there) {
            Some("the display's contrast or light")
        } else if self.sources.iter().any(is_source_there) {
            Some("another --keys")
        } else {
            None
        }
    }
}

fn plate(hardware: &Hardware) -> Result<Source, SourceError> {
    let Some(Link::Expander { chip: Expander::Mcp23017, address, pins }) = hardware.family.link() else {
        return Err(SourceError::NoPlate);
    };
    if pins.all() & u64::from(PLATE_BUTTON_BITS) != 0 {
        return Err(SourceError::PlatePinsTaken);
    }
    Ok(Source::Plate { bus: hardware.bus.clone(), address: *address })
}

/// They are all on the chip that the keys use.
fn display_lines(hardware: &Hardware) -> Vec<LineName> {
    let mut taken = match hardware.family.link() {
        Some(Link::Gpio { lines, .. }) => lines.clone(),
        Some(Link::Spi { rs, .. }) => vec![rs.clone()],
        _ => Vec::new(),
    };
    if let Family::Pixel(setup) = &hardware.family
        && let Some(link) = setup.panel.spi()
    {
        taken.extend(link.lines());
    }
    if let Some(Control::Lines { lines, .. }) = &hardware.controls.backlight {
        taken.extend_from_slice(lines);
    }
    taken
}
