//! The options of a display on a serial port, and what a port's USB id says of it.

use super::hd44780::parse_rom;
use super::{Family, Resolved};
use crate::base::grid::Size;
use crate::base::units;
use crate::config::error::Cause;
use crate::config::guess::Guess;
use crate::config::probe_hint::Likelihood;
use crate::config::profile::{LinkKind, Profile};
use crate::config::{ConfigError, OptionKey, Options, values};
use crate::hardware::bus::{BusName, UsbId};
use crate::hardware::displays::serial::crystalfontz::{self, Model};
use crate::hardware::displays::serial::{Dimming, FONT, Maker, Setup};
use crate::hardware::light::Control;
use crate::text::Rom;

/// For a Crystalfontz that is away, and of which nothing is known.
const LARGEST_CRYSTALFONTZ: Size = Size { cols: 20, rows: 4 };
/// The speeds that Matrix Orbital's manuals and Adafruit's firmware have.
const BAUDS: [u32; 11] = [1200, 2400, 4800, 9600, 14_400, 19_200, 28_800, 38_400, 57_600, 76_800, 115_200];
const DIMMINGS: [(&str, Dimming); 3] =
    [("backlight", Dimming::Backlight), ("vfd", Dimming::Vfd), ("none", Dimming::None)];
/// Crystalfontz's own USB vendor id. Its newer units are CDC-ACM devices with this, and have no FTDI chip.
const CRYSTALFONTZ_VENDOR: u16 = 0x223b;

#[derive(Debug, thiserror::Error)]
enum SetupError {
    #[error("this family needs link = \"serial\"")]
    Link,
    #[error("a Crystalfontz has 16x2, 20x2 or 20x4, and tells its size itself")]
    CrystalfontzSize,
    #[error("give 8 to {0} columns and 1, 2 or 4 rows, like 20x4")]
    Size(usize),
    #[error("the speeds of this display are {}", .0.iter().map(u32::to_string).collect::<Vec<_>>().join(", "))]
    Baud(&'static [u32]),
}

pub(super) fn crystalfontz(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    let size = options.get_with(OptionKey::SIZE, values::size)?.map_or(LARGEST_CRYSTALFONTZ, |given| given.size);
    let model = Model::of_size(size).ok_or_else(|| options.refuse(OptionKey::SIZE, SetupError::CrystalfontzSize))?;
    let mut bauds = baud(options, &crystalfontz::BAUDS)?.map_or(crystalfontz::BAUDS.into(), |baud| vec![baud]);
    bauds.sort_by_key(|&baud| baud != model.baud);
    resolve(options, profile, Maker::Crystalfontz, bus, size, bauds, model.rom)
}

pub(super) fn matrix_orbital(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    let baud = baud(options, &BAUDS)?.unwrap_or(19_200);
    resolve(options, profile, Maker::MatrixOrbital, bus, size(options, 40)?, vec![baud], Rom::A00)
}

pub(super) fn adafruit(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    let baud = baud(options, &BAUDS)?.unwrap_or(9600);
    resolve(options, profile, Maker::Adafruit, bus, size(options, 20)?, vec![baud], Rom::A00)
}

fn resolve(
    options: &Options,
    profile: &Profile,
    maker: Maker,
    bus: &BusName,
    size: Size,
    bauds: Vec<u32>,
    usual_rom: Rom,
) -> Result<Resolved, ConfigError> {
    if profile.link != LinkKind::Serial {
        return Err(options.refuse(OptionKey::FAMILY, SetupError::Link));
    }
    let rom = options.get_with(OptionKey::ROM, parse_rom)?.unwrap_or(usual_rom);
    let slots = options.get_with(OptionKey::SLOTS, |text| values::within(text, 0..=FONT.slots()))?;
    let slots = slots.unwrap_or(FONT.slots());
    let key_map = if maker == Maker::MatrixOrbital { options.get(OptionKey::KEYMAP)? } else { None };
    let key_map = key_map.unwrap_or_default();
    // A model that lacks a command, as a VFD lacks contrast, prints its parameter.
    let sets_contrast = !options.is_none(OptionKey::CONTRAST_CONTROL);
    let sets_light = options.raw(OptionKey::BACKLIGHT_CONTROL).is_none();
    let dimming = options.choice(OptionKey::DIMMING, &DIMMINGS)?.unwrap_or(Dimming::Backlight);
    let reports_keys = !options.list(OptionKey::KEYS).iter().any(|source| source.trim().eq_ignore_ascii_case("none"));
    Ok(Resolved {
        size,
        slots,
        address: None,
        gpiochip: None,
        contrast_chip: sets_contrast.then_some("LCD on a serial port"),
        light: sets_light.then_some(Control::BuiltIn),
        family: Family::Serial(Setup {
            maker,
            bus: bus.clone(),
            bauds,
            size,
            rom,
            slots,
            key_map,
            sets_contrast,
            sets_light,
            dimming,
            reports_keys,
        }),
    })
}

fn size(options: &Options, max_cols: usize) -> Result<Size, ConfigError> {
    let parse = |text: &str| -> Result<Size, Cause> {
        let given = values::size(text)?;
        let exists = (8..=max_cols).contains(&given.size.cols) && matches!(given.size.rows, 1 | 2 | 4);
        if exists && given.kind.is_empty() { Ok(given.size) } else { Err(SetupError::Size(max_cols).into()) }
    };
    options.get_with(OptionKey::SIZE, parse)?.ok_or_else(|| options.refuse(OptionKey::SIZE, SetupError::Size(max_cols)))
}

fn baud(options: &Options, bauds: &'static [u32]) -> Result<Option<u32>, ConfigError> {
    options.get_with(OptionKey::BAUD, |text| {
        let baud = units::hertz(text, u32::MAX).ok();
        baud.filter(|baud| bauds.contains(baud)).ok_or(SetupError::Baud(bauds))
    })
}

/// What may be behind the serial port of this USB device. The ids are those of Linux's FTDI driver and of `usb.ids`.
pub fn guess_port(id: UsbId) -> Guess {
    let (what, likelihood, modules): (_, _, &[&str]) = match (id.vendor, id.product) {
        _ if id.vendor == CRYSTALFONTZ_VENDOR || Model::with_usb_id(id).is_some() => {
            ("a Crystalfontz display", Likelihood::Likely, &["crystalfontz"])
        }
        (0x0403, 0xfa00..=0xfa06) | (0x1b3d, 0x0100..=0x01ff) => {
            ("a Matrix Orbital display", Likelihood::Likely, &["matrix-orbital", "matrix-orbital-vfd"])
        }
        (0x239a, 0x0001) => {
            ("Adafruit's USB backpack, or another of Adafruit's boards", Likelihood::Possible, &["adafruit-usb"])
        }
        _ => (
            "not a display's own id; if you put one behind this adapter",
            Likelihood::Unlikely,
            &["crystalfontz", "matrix-orbital", "adafruit-usb"],
        ),
    };
    let modules = modules.iter().map(|&module| module.into()).collect();
    Guess { what: what.into(), likelihood, modules, light: None, notes: Vec::new() }
}
