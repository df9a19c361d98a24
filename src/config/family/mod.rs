//! The families of displays. Each has a module here that reads its options, a row in [`RESOLVERS`], and a variant of
//! [`Family`] that builds its [`Device`].

mod framebuffer;
mod hd44780;
mod mipi;
mod oled;
mod pixel;
mod serial;
mod spi_link;

pub use self::framebuffer::USUAL_FRAMEBUFFER;
pub(super) use self::hd44780::expander_bit;
pub(super) use self::oled::is_oled_wired_to_spi;
pub use self::serial::guess_port;
use super::profile::Profile;
use super::{ConfigError, OptionKey, Options};
use crate::base::grid::{FontList, Size};
use crate::hardware::bus::{Address, BusName};
use crate::hardware::displays::hd44780::wiring::Link;
use crate::hardware::displays::pixel::PanelSetup;
use crate::hardware::displays::{self, Device};
use crate::hardware::light::Control;
use crate::pixels::font;
use crate::pixels::frame::PixelGlass;
use crate::pixels::render::Tint;
use crate::screen::Percent;
use crate::text::Charset;

/// `options` include the profile's.
type Resolver = fn(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError>;

/// By a profile's `family`.
const RESOLVERS: [(&str, Resolver); 7] = [
    ("hd44780", hd44780::resolve),
    ("oled", oled::resolve),
    ("mipi", mipi::resolve),
    ("framebuffer", framebuffer::resolve),
    ("crystalfontz", serial::crystalfontz),
    ("matrix-orbital", serial::matrix_orbital),
    ("adafruit-usb", serial::adafruit),
];

/// All that one family's driver needs to know of a display.
#[derive(Clone, Debug)]
pub enum Family {
    Hd44780(displays::hd44780::Setup),
    Pixel(displays::pixel::Setup),
    Serial(displays::serial::Setup),
}

impl Family {
    /// A device that has sent nothing yet. `tint` and `starting_contrast` are for its pictures.
    pub fn device(&self, tint: Tint, starting_contrast: Option<Percent>) -> Box<dyn Device> {
        match self {
            Self::Hd44780(setup) => Box::new(displays::hd44780::Driver::new(setup.clone(), tint, starting_contrast)),
            Self::Pixel(setup) => Box::new(displays::pixel::Driver::new(setup.clone(), tint)),
            Self::Serial(setup) => Box::new(displays::serial::Driver::new(setup.clone(), tint)),
        }
    }

    /// How it draws characters.
    pub fn charset(&self) -> Charset {
        match self {
            Self::Hd44780(setup) => Charset::new(setup.rom, setup.protocol.font),
            Self::Pixel(setup) => Charset::with_fonts(setup.rom, setup.fonts.of_row(0), font::has_shape),
            Self::Serial(setup) => Charset::new(setup.rom, displays::serial::FONT),
        }
    }

    /// `None` for a character display.
    pub(super) fn pixel_glass(&self) -> Option<PixelGlass> {
        let Self::Pixel(setup) = self else { return None };
        Some(PixelGlass { resolution: setup.resolution(), has_colour: setup.panel.has_colour() })
    }

    /// The same.
    pub(super) fn fonts(&self) -> Option<FontList> {
        if let Self::Pixel(setup) = self { Some(setup.fonts) } else { None }
    }

    /// The wiring of a display whose pins the keys must keep clear of.
    pub(super) fn link(&self) -> Option<&Link> {
        match self {
            Self::Hd44780(setup) => Some(&setup.link),
            Self::Pixel(_) | Self::Serial(_) => None,
        }
    }

    /// That of a display on a serial port.
    pub fn serial(&self) -> Option<&displays::serial::Setup> {
        if let Self::Serial(setup) = self { Some(setup) } else { None }
    }

    /// That of a display which the kernel drives.
    pub fn framebuffer(&self) -> Option<&displays::pixel::framebuffer::Setup> {
        match self {
            Self::Pixel(displays::pixel::Setup { panel: PanelSetup::Framebuffer(setup), .. }) => Some(setup),
            _ => None,
        }
    }

    /// As `status` shows it.
    pub fn rom_name(&self) -> &'static str {
        match self {
            Self::Hd44780(setup) => setup.rom.name(),
            Self::Pixel(setup) => setup.rom.name(),
            Self::Serial(setup) => setup.rom.name(),
        }
    }
}

/// What a family makes of the options, in words that all families share.
pub(super) struct Resolved {
    pub family: Family,
    pub size: Size,
    /// How many glyphs users can pin.
    pub slots: usize,
    pub address: Option<Address>,
    /// The GPIO chip of any lines that it needs beside its bus.
    pub gpiochip: Option<BusName>,
    /// The chip's name, if it sets its own contrast.
    pub contrast_chip: Option<&'static str>,
    /// The light that the display itself or its `--pins` can switch.
    pub light: Option<Control>,
}

pub(super) fn resolve(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    let resolver = options.choice(OptionKey::FAMILY, &RESOLVERS)?.unwrap_or(hd44780::resolve);
    resolver(options, profile, bus)
}
