//! The options of a graphic OLED: controller, grid, orientation and the table of raw codes.

use super::hd44780::parse_rom;
use super::{Family, Resolved};
use crate::base::grid::{Size, Slot};
use crate::base::units;
use crate::config::error::Cause;
use crate::config::profile::{LinkKind, Profile};
use crate::config::{ConfigError, OptionKey, Options, values};
use crate::hardware::bus::BusName;
use crate::hardware::displays::oled::{CONTROLLERS, Setup, WIDTH};
use crate::hardware::light::Control;
use crate::text::Rom;

/// Fast mode plus. The datasheets stop at 400 kHz, but the clock is the adapter's affair.
const MAX_HZ: u32 = 1_000_000;
/// As on the narrowest LCD.
const MIN_COLS: usize = 8;

#[derive(Debug, thiserror::Error)]
enum SetupError {
    #[error("lcdfs drives graphic OLEDs only over I2C")]
    NotI2c,
    #[error("give ssd1306 or sh1106")]
    NoController,
    #[error("give the one that \"lcdfs probe\" finds, which is 0x3c or 0x3d")]
    NoAddress,
    #[error("this glass holds from {MIN_COLS}x1 to {largest}; up to {doubled} the dots are doubled")]
    Size { largest: Size, doubled: Size },
    #[error("an {0} has no spare columns; if the picture is two dots to the left, use --module sh1106")]
    NoSpareColumns(String),
}

pub(super) fn resolve(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    if profile.link != LinkKind::I2c {
        return Err(options.refuse(OptionKey::MODULE, SetupError::NotI2c));
    }
    let controller =
        options.choice(OptionKey::CONTROLLER, &CONTROLLERS.map(|controller| (controller.name, controller)))?;
    let controller = controller.ok_or_else(|| options.refuse(OptionKey::CONTROLLER, SetupError::NoController))?;
    let address =
        options.get(OptionKey::ADDRESS)?.ok_or_else(|| options.refuse(OptionKey::ADDRESS, SetupError::NoAddress))?;
    let height = options.choice(OptionKey::HEIGHT, &[("32", 32), ("64", 64)])?.unwrap_or(64);
    let size = options.get_with(OptionKey::SIZE, |text| parse_size(text, height))?;
    let size = size.unwrap_or(Setup::largest_size(height, 1));

    let spare_columns = controller.ram_width - WIDTH;
    let column_offset =
        options.get_with(OptionKey::COLUMN_OFFSET, |text| match values::within(text, 0..=spare_columns) {
            Err(_) if spare_columns == 0 => Err(SetupError::NoSpareColumns(controller.name.to_uppercase()).into()),
            offset => offset.map_err(Cause::from),
        })?;
    let setup = Setup {
        bus: bus.clone(),
        bus_hz: options.get_with(OptionKey::BUS_HZ, |text| units::hertz(text, MAX_HZ))?,
        address,
        controller,
        height,
        // Most glass is in the middle.
        column_offset: column_offset.unwrap_or(spare_columns / 2),
        upside_down: options.choice(OptionKey::ROTATE, &[("0", false), ("180", true)])?.unwrap_or(false),
        size,
        rom: options.get_with(OptionKey::ROM, parse_rom)?.unwrap_or(Rom::A00),
    };
    Ok(Resolved {
        family: Family::Oled(setup),
        size,
        slots: Slot::COUNT,
        address: Some(address),
        gpiochip: None,
        contrast_chip: None,
        light: Some(Control::BuiltIn),
    })
}

fn parse_size(text: &str, height: usize) -> Result<Size, Cause> {
    let given = values::size(text)?;
    let largest = Setup::largest_size(height, 1);
    let fits = (MIN_COLS..=largest.cols).contains(&given.size.cols) && (1..=largest.rows).contains(&given.size.rows);
    if !fits || !given.kind.is_empty() {
        return Err(SetupError::Size { largest, doubled: Setup::largest_size(height, 2) }.into());
    }
    Ok(given.size)
}
