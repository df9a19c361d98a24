//! The options of an HD44780 or its kin: controller, size, ROM, font, timing and link.

mod link;

pub use self::link::expander_bit;
use super::{Family, Resolved};
use crate::base::grid::DotMatrix;
use crate::base::units;
use crate::config::error::Cause;
use crate::config::part_number::LookupError;
use crate::config::profile::Profile;
use crate::config::{ConfigError, OptionKey, Options, aliases, values};
use crate::hardware::bus::{BusKind, BusName};
use crate::hardware::displays::hd44780::Setup;
use crate::hardware::displays::hd44780::chip::{
    CONTROLLERS, Controller, Geometry, GeometryError, Interface, OneRowKind, Protocol,
};
use crate::hardware::displays::hd44780::wiring::pacing_hz;
use crate::hardware::light::Control;
use crate::text::Rom;

/// 270 kHz over 190 kHz, the HD44780U's typical and slowest clocks, rounded up.
const TIMING_MARGIN: f64 = 1.45;
/// The RW1063's shortest SCLK period is 480 ns.
const MAX_SPI_HZ: u32 = 2_080_000;
/// High-speed mode.
const MAX_I2C_HZ: u32 = 3_400_000;

#[derive(Debug, thiserror::Error)]
enum SetupError {
    /// With what can be given.
    #[error("this module leaves it open. {0}")]
    LeftOpen(String),
    #[error("two tables go by that name: western on most clones, and a02 on Hitachi's own chip")]
    WhichEuropean,
    #[error("the tall font needs a display of one row (of 16x1, the linear kind) that is no {}", without_tall_font())]
    TallFont,
    #[error("lcdfs drives {chip}s only {how}")]
    WrongLink { chip: &'static str, how: &'static str },
    #[error("wired like this, the {chip} has only {}", roms.join(" and "))]
    NoSuchRom { chip: &'static str, roms: Vec<&'static str> },
}

pub(super) fn resolve(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    let controller = controller(options)?;
    let geometry = options.get_with(OptionKey::SIZE, |text| parse_geometry(text, controller))?;
    let geometry = geometry.ok_or_else(|| left_open(options, OptionKey::SIZE))?;
    let rom = rom(options, controller)?;
    let font = font(options, controller, geometry)?;
    let slots = options.get_with(OptionKey::SLOTS, |text| values::within(text, 0..=font.slots()))?;
    let slots = slots.unwrap_or(font.slots());
    let margin = options.get_with(OptionKey::TIMING_MARGIN, |text| values::within(text, 0.5..=20.0))?;
    let timing = controller.timing(margin.unwrap_or(TIMING_MARGIN));

    let link::Wired { link, light, gpiochip } = link::resolve(options, profile, bus, geometry)?;
    let max_hz = if link.kind() == BusKind::Spi { MAX_SPI_HZ } else { MAX_I2C_HZ };
    let mut bus_hz = match link.kind() {
        BusKind::Gpio => None,
        _ => options.get_with(OptionKey::BUS_HZ, |text| units::hertz(text, max_hz))?,
    };
    let interface = link.interface();
    check_interface(options, controller, interface)?;
    let font_table = font_table(options, controller, rom, interface)?;
    let protocol = Protocol { controller, interface, geometry, font, font_table };
    if protocol.unsafe_first_code().is_some() {
        // A faster clock needs gaps, which cut a run into frames at any code. The bytes would arrive no sooner.
        bus_hz = bus_hz.map(|hz| hz.min(pacing_hz(&timing)));
    }
    Ok(Resolved {
        size: geometry.size(),
        slots,
        address: link.address(),
        gpiochip,
        contrast_chip: controller.sets_own_contrast().then_some(controller.chip),
        light: light.or(controller.is_oled.then_some(Control::BuiltIn)),
        family: Family::Hd44780(Setup { bus: bus.clone(), bus_hz, link, protocol, timing, rom, slots }),
    })
}

fn check_interface(options: &Options, controller: &Controller, interface: Interface) -> Result<(), ConfigError> {
    if controller.interfaces.contains(&interface) {
        return Ok(());
    }
    let is_parallel = controller.interfaces.iter().all(|interface| interface.is_parallel());
    let how = if is_parallel { "on GPIO or behind a backpack" } else { "on their own I2C; see \"lcdfs modules\"" };
    Err(options.refuse(OptionKey::CONTROLLER, SetupError::WrongLink { chip: controller.chip, how }))
}

fn font_table(options: &Options, controller: &Controller, rom: Rom, interface: Interface) -> Result<u8, ConfigError> {
    let table_of = |rom: Rom| (controller.font_table)(rom, interface);
    table_of(rom).ok_or_else(|| {
        let roms = Rom::ALL.into_iter().filter(|&rom| table_of(rom).is_some()).map(Rom::name).collect();
        options.refuse(OptionKey::ROM, SetupError::NoSuchRom { chip: controller.chip, roms })
    })
}

fn left_open(options: &Options, key: OptionKey) -> ConfigError {
    options.refuse(key, SetupError::LeftOpen(key.purpose().into()))
}

fn controller(options: &Options) -> Result<&'static Controller, ConfigError> {
    let choices: Vec<_> = CONTROLLERS.iter().map(|&controller| (controller.name, controller)).collect();
    let given = options.get_with(OptionKey::CONTROLLER, |text| -> Result<_, Cause> {
        if let Some(chip) = aliases::chip_of_either_supply(text) {
            return Err(LookupError::WhichSupply(chip).into());
        }
        Ok(values::choice(aliases::controller(text).unwrap_or(text), &choices)?)
    })?;
    given.ok_or_else(|| {
        let names: Vec<&str> = CONTROLLERS.iter().map(|controller| controller.name).collect();
        let choices =
            format!("{}. An ST7032 or ST7036 needs the -5v on 5 V, and the others on 3.3 V", names.join(", "));
        options.refuse(OptionKey::CONTROLLER, SetupError::LeftOpen(choices))
    })
}

fn parse_geometry(text: &str, controller: &Controller) -> Result<Geometry, Cause> {
    let given = values::size(text)?;
    let kind = match given.kind.as_str() {
        "" => None,
        "split" => Some(OneRowKind::Split),
        "linear" => Some(OneRowKind::Linear),
        _ => return Err(GeometryError::OnlyOneKind.into()),
    };
    Ok(Geometry::new(controller.row_layouts, given.size, kind)?)
}

fn rom(options: &Options, controller: &Controller) -> Result<Rom, ConfigError> {
    let named = options.get_with(OptionKey::ROM, parse_rom)?;
    // The profile's ROM is that of the profile's controller.
    let controller_decides = options.is_given(OptionKey::CONTROLLER) && !options.is_given(OptionKey::ROM);
    let rom = if controller_decides { controller.rom.or(named) } else { named.or(controller.rom) };
    rom.ok_or_else(|| left_open(options, OptionKey::ROM))
}

pub(super) fn parse_rom(text: &str) -> Result<Rom, Cause> {
    if ["euro", "europe", "european"].contains(&text.to_lowercase().as_str()) {
        return Err(SetupError::WhichEuropean.into());
    }
    match aliases::rom(text) {
        Some(rom) => Ok(rom),
        None => Ok(values::choice(text, &Rom::ALL.map(|rom| (rom.name(), rom)))?),
    }
}

fn font(options: &Options, controller: &Controller, geometry: Geometry) -> Result<DotMatrix, ConfigError> {
    let choices = [("5x8", DotMatrix::Dots5x8), ("5x10", DotMatrix::Dots5x10)];
    let font = options.choice(OptionKey::FONT, &choices)?.unwrap_or_default();
    let may_be_tall = controller.has_tall_font && !geometry.two_lines();
    if font == DotMatrix::Dots5x10 && !may_be_tall {
        return Err(options.refuse(OptionKey::FONT, SetupError::TallFont));
    }
    Ok(font)
}

fn without_tall_font() -> String {
    let controllers = CONTROLLERS.iter().filter(|controller| !controller.has_tall_font);
    let mut chips: Vec<&str> = controllers.map(|controller| controller.chip).collect();
    chips.dedup();
    chips.join(" or ")
}
