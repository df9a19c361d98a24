//! The options of a one-colour OLED: its controller, its glass and its link.

use super::{Family, Resolved, pixel, spi_link};
use crate::base::grid::Slot;
use crate::base::units;
use crate::config::error::Cause;
use crate::config::profile::{LinkKind, Profile};
use crate::config::{ConfigError, OptionKey, Options, aliases, values};
use crate::hardware::bus::{BusKind, BusName};
use crate::hardware::displays::pixel::oled::{CONTROLLERS, Controller, GLASS_SIZES, Glass, Setup};
use crate::hardware::displays::pixel::{LinkSetup, PanelSetup};
use crate::hardware::light::Control;
use crate::pixels::frame::Resolution;

/// Fast mode plus. The datasheets stop at 400 kHz, but the clock is the adapter's affair.
const MAX_HZ: u32 = 1_000_000;
const LARGEST: Resolution = Resolution { width: 128, height: 64 };

#[derive(Debug, thiserror::Error)]
enum SetupError {
    #[error("lcdfs drives graphic OLEDs only over I2C and SPI")]
    OtherLink,
    #[error("an OLED has no backlight; its brightness is set over the bus")]
    NoBacklight,
    #[error("give ssd1306, ssd1309 or sh1106")]
    NoController,
    #[error("give the one that \"lcdfs probe\" finds, which is 0x3c or 0x3d")]
    NoAddress,
    #[error("lcdfs knows no OLED of {0}, but only {known}", known = known_glass())]
    UnknownGlass(Resolution),
    #[error("an {0} has no spare columns; if the picture is two dots to the left, use --module sh1106")]
    NoSpareColumns(String),
}

pub(super) fn resolve(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    let link = link(options, profile, bus)?;
    let controller = controller(options)?;
    let glass = glass(options)?;
    let column_offset = column_offset(options, controller, glass)?;
    let orientation = options.choice(OptionKey::ORIENTATION, &pixel::ROTATIONS)?.unwrap_or_default();
    let (address, gpiochip) = match &link {
        LinkSetup::I2c { address, .. } => (Some(*address), None),
        LinkSetup::Spi(link) => (None, Some(link.gpiochip.clone())),
    };
    let panel = PanelSetup::Oled(Setup { link, controller, glass, column_offset, orientation });
    let setup = pixel::resolve(options, panel)?;
    Ok(Resolved {
        size: setup.size,
        family: Family::Pixel(setup),
        slots: Slot::COUNT,
        address,
        gpiochip,
        contrast_chip: None,
        light: Some(Control::BuiltIn),
    })
}

/// The same OLEDs are sold for both buses. Where the name of `--bus` does not tell, a D/C pin does.
pub fn is_oled_wired_to_spi(given: &Options, profile: &Profile) -> bool {
    if profile.options.raw(OptionKey::FAMILY) != Some("oled") {
        return false;
    }
    let bus = given.get::<BusName>(OptionKey::BUS).ok().flatten();
    if let Some(kind) = bus.as_ref().and_then(BusName::kind) {
        return kind == BusKind::Spi;
    }
    given.raw(OptionKey::PINS).is_some_and(|pins| pins.to_lowercase().replace([' ', '/'], "").contains("dc="))
}

fn link(options: &Options, profile: &Profile, bus: &BusName) -> Result<LinkSetup, ConfigError> {
    match profile.link {
        LinkKind::I2c => {
            let address = options.get(OptionKey::ADDRESS)?;
            let address = address.ok_or_else(|| options.refuse(OptionKey::ADDRESS, SetupError::NoAddress))?;
            let hz = options.get_with(OptionKey::BUS_HZ, |text| units::hertz(text, MAX_HZ))?;
            Ok(LinkSetup::I2c { bus: bus.clone(), address, hz })
        }
        LinkKind::Spi => {
            let wired = spi_link::resolve(options, profile, bus)?;
            if wired.light.is_some() {
                return Err(options.refuse(OptionKey::PINS, SetupError::NoBacklight));
            }
            Ok(LinkSetup::Spi(wired.link))
        }
        _ => Err(options.refuse(OptionKey::MODULE, SetupError::OtherLink)),
    }
}

fn controller(options: &Options) -> Result<&'static Controller, ConfigError> {
    let choices = CONTROLLERS.map(|controller| (controller.name, controller));
    let parse = |text: &str| values::choice(aliases::controller(text).unwrap_or(text), &choices);
    let given = options.get_with(OptionKey::CONTROLLER, parse)?;
    given.ok_or_else(|| options.refuse(OptionKey::CONTROLLER, SetupError::NoController))
}

fn glass(options: &Options) -> Result<&'static Glass, ConfigError> {
    let width = options.get_with(OptionKey::WIDTH, |text| values::within(text, 1..=LARGEST.width))?;
    let height = options.get_with(OptionKey::HEIGHT, |text| values::within(text, 1..=LARGEST.height))?;
    let resolution = Resolution { width: width.unwrap_or(LARGEST.width), height: height.unwrap_or(LARGEST.height) };
    let glass = GLASS_SIZES.iter().find(|glass| glass.resolution == resolution);
    let culprit = if height.is_some() { OptionKey::HEIGHT } else { OptionKey::WIDTH };
    glass.ok_or_else(|| options.refuse(culprit, SetupError::UnknownGlass(resolution)))
}

fn known_glass() -> String {
    let sizes: Vec<String> = GLASS_SIZES.iter().map(|glass| glass.resolution.to_string()).collect();
    sizes.join(", ")
}

fn column_offset(options: &Options, controller: &Controller, glass: &Glass) -> Result<usize, ConfigError> {
    let spare_columns = controller.ram_width - glass.resolution.width;
    let given = options.get_with(OptionKey::COLUMN_OFFSET, |text| match values::within(text, 0..=spare_columns) {
        Err(_) if spare_columns == 0 => Err(SetupError::NoSpareColumns(controller.name.to_uppercase()).into()),
        offset => offset.map_err(Cause::from),
    })?;
    // Where RAM has more than 128 columns, most glass uses those in the middle.
    Ok(given.unwrap_or(glass.first_column + (controller.ram_width - LARGEST.width) / 2))
}
