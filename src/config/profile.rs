//! The modules and backpacks that lcdfs knows by name. A profile is a TOML file of options, which the configuration
//! file and the flags override, and of a few keys of its own. A new one is a file in `profiles/` and a name here.

pub(super) mod own;

use std::path::Path;

use super::file::TomlFile;
use super::probe_hint::ProbeHint;
use super::{ConfigError, OptionKey, Options, Origin};
use crate::hardware::bus::{Address, BusKind, BusName};
use crate::hardware::displays::hd44780::wiring::Expander;
use crate::pixels::render::Tint;
use crate::text::printable;

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("profiles/", $name, ".toml")))),*]
    };
}

/// Names and texts, in the order that `lcdfs modules` lists them. Each is parsed only when it is asked for.
pub(super) const BUILT_IN: &[(&str, &str)] = embed![
    "mc21605c6w",
    "amc1602a-i2c",
    "mc21605g12w",
    "mc21206a6w",
    "mc21605g6w",
    "hd44780",
    "pcf8574",
    "pcf8574-mjkdz",
    "mcp23008",
    "mcp23017",
    "st7032",
    "st7032-5v",
    "st7036",
    "st7036-5v",
    "st7036-spi",
    "nhd-c0216ciz-3v3",
    "nhd-c0220biz-3v3",
    "us2066",
    "aip31068",
    "grove-rgb-v4",
    "grove-rgb-v5",
    "waveshare-rgb",
    "waveshare-lcd1602",
    "ssd1306",
    "ssd1306-128x32",
    "ssd1306-96x16",
    "ssd1306-72x40",
    "ssd1306-64x48",
    "ssd1306-64x32",
    "ssd1309",
    "sh1106",
    "st7789",
    "st7735",
    "ili9341",
    "pioled",
    "oled-bonnet",
    "waveshare-oled-1.3",
    "waveshare-lcd-1.3",
    "waveshare-lcd-1.44",
    "mini-pitft-1.14",
    "mini-pitft-1.3",
    "pirate-audio",
    "display-hat-mini",
    "framebuffer",
    "crystalfontz",
    "matrix-orbital",
    "matrix-orbital-old",
    "matrix-orbital-vfd",
    "adafruit-usb",
];

/// The profile of the simulator, and of what a part number does not tell.
pub(super) const GENERIC: &str = "hd44780";

/// The keys that only a profile has. Its `[[probe]]` tables are [`ProbeHint`]s.
impl OptionKey {
    const ABOUT: Self = Self::of_profile("about", "What it is, for \"lcdfs modules\"");
    const PART_NUMBER: Self = Self::of_profile("part-number", "The whole part number, which --module takes too");
    pub(super) const FAMILY: Self = Self::of_profile("family", "Which driver it needs [default: hd44780]");
    const LINK: Self = Self::of_profile("link", "What the host is connected to");
    const TINT: Self = Self::of_profile("tint", "The colours of its pictures [default: yellow-green]");
    pub(super) const WIDTH: Self = Self::of_profile("width", "Dots across a graphic OLED [default: 128]");
    pub(super) const HEIGHT: Self = Self::of_profile("height", "Dots down a graphic OLED [default: 64]");
    pub(super) const DIMMING: Self = Self::of_profile("dimming", "How a Matrix Orbital dims: backlight, vfd or none");
    pub(super) const ORIENTATION: Self =
        Self::of_profile("orientation", "The clockwise turn that makes a picture upright on a board [default: 0]");
    pub(super) const REGISTERS: Self = Self::of_profile(
        "registers",
        "A colour display's voltages and gamma: a command and its parameters on each line",
    );
    const OF_PROFILES: [Self; 10] = [
        Self::ABOUT,
        Self::PART_NUMBER,
        Self::FAMILY,
        Self::LINK,
        Self::TINT,
        Self::WIDTH,
        Self::HEIGHT,
        Self::DIMMING,
        Self::ORIENTATION,
        Self::REGISTERS,
    ];

    const fn of_profile(name: &'static str, help: &'static str) -> Self {
        Self { name, value: Some("TEXT"), help }
    }
}

/// What the host is connected to: a profile's `link`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkKind {
    Gpio,
    I2c,
    Spi,
    Serial,
    Framebuffer,
    Expander(Expander),
}

impl LinkKind {
    const NAMES: [(&str, Self); 8] = [
        ("gpio", Self::Gpio),
        ("i2c", Self::I2c),
        ("spi", Self::Spi),
        ("serial", Self::Serial),
        ("framebuffer", Self::Framebuffer),
        ("pcf8574", Self::Expander(Expander::Pcf8574)),
        ("mcp23008", Self::Expander(Expander::Mcp23008)),
        ("mcp23017", Self::Expander(Expander::Mcp23017)),
    ];

    pub fn bus_kind(self) -> BusKind {
        match self {
            Self::Gpio => BusKind::Gpio,
            Self::Spi => BusKind::Spi,
            Self::Serial => BusKind::Serial,
            Self::Framebuffer => BusKind::Framebuffer,
            Self::I2c | Self::Expander(_) => BusKind::I2c,
        }
    }
}

const TINTS: [(&str, Tint); 5] = [
    ("yellow-green", Tint::YellowGreen),
    ("blue", Tint::Blue),
    ("grey", Tint::Grey),
    ("black", Tint::Black),
    ("rgb", Tint::Rgb),
];

#[derive(Clone, Debug)]
pub struct Profile {
    pub name: String,
    pub link: LinkKind,
    pub(super) tint: Tint,
    /// What is missing here has to be given. `contrast` is, over a control's default range, about the V0 that the
    /// datasheet asks for.
    pub(super) options: Options,
    pub(super) probe: Vec<ProbeHint>,
    /// Whether it was worked out from a part number of an unknown series.
    pub(super) is_inferred: bool,
}

/// Every profile, the user's own last. One that cannot be read is logged and left out.
pub fn profiles() -> impl Iterator<Item = Profile> {
    profiles_with_own_in(Path::new(own::FOLDER))
}

fn profiles_with_own_in(folder: &Path) -> impl Iterator<Item = Profile> + use<> {
    let files = own::files(folder);
    let own: Vec<Profile> = files.iter().filter_map(own::ProfileFile::load_or_warn).collect();
    built_in_profiles().filter(move |profile| !own::has(&files, &profile.name)).chain(own)
}

/// How `--module` and the names of files are compared.
pub(super) fn usual_spelling(name: &str) -> String {
    name.to_lowercase().replace('_', "-")
}

pub fn built_in_profiles() -> impl Iterator<Item = Profile> {
    BUILT_IN.iter().filter_map(|(name, text)| {
        let profile = Profile::built_in(name, text);
        profile.inspect_err(|error| log::warn!("{error}")).ok()
    })
}

impl Profile {
    /// The built-in profile of just this name, if there is one.
    pub(super) fn named(name: &str) -> Result<Option<Self>, ConfigError> {
        let found = BUILT_IN.iter().find(|(known, _)| *known == name);
        found.map(|(name, text)| Self::built_in(name, text)).transpose()
    }

    fn built_in(name: &str, text: &str) -> Result<Self, ConfigError> {
        let mut profile = Self::parse(name, text, Path::new(name))?;
        // Its lines are of no use in an error, since users cannot see them.
        profile.options.set_every_origin(&Origin::BuiltIn);
        Ok(profile)
    }

    /// `text` as if it were in the file at `path`.
    pub(super) fn parse(name: &str, text: &str, path: &Path) -> Result<Self, ConfigError> {
        let file = TomlFile::new(text, path);
        let mut table = file.table()?;
        let probe = file.take(&mut table, "probe")?.unwrap_or_default();
        let keys = [OptionKey::all(), &OptionKey::OF_PROFILES].concat();
        let options = file.options(&table, &keys)?;
        if options.is_given(OptionKey::MODULE) {
            return Err(options.refuse(OptionKey::MODULE, own::ProfileError::BuildsOnAnother));
        }
        let link = options.choice(OptionKey::LINK, &LinkKind::NAMES)?;
        let link = link.ok_or_else(|| ConfigError::NoLink { path: path.into() })?;
        let tint = options.choice(OptionKey::TINT, &TINTS)?.unwrap_or(Tint::YellowGreen);
        Ok(Self { name: name.into(), link, tint, options, probe, is_inferred: false })
    }

    pub fn about(&self) -> String {
        printable(self.options.raw(OptionKey::ABOUT).unwrap_or_default())
    }

    /// As `--size` would give it, or else `--resolution`.
    pub fn size(&self) -> Option<String> {
        self.options.raw(OptionKey::SIZE).or(self.options.raw(OptionKey::RESOLUTION)).map(printable)
    }

    /// That of a board, which fits in one place only.
    pub fn bus(&self) -> Option<BusName> {
        self.options.get(OptionKey::BUS).ok()?
    }

    pub fn address(&self) -> Option<Address> {
        self.options.get(OptionKey::ADDRESS).ok()?
    }

    pub(super) fn has_part_number(&self, part_number: &str) -> bool {
        self.options.raw(OptionKey::PART_NUMBER).is_some_and(|own| own.eq_ignore_ascii_case(part_number))
    }
}
