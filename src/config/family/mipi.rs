//! The options of a colour LCD on SPI: its controller, its glass and its maker's registers.

use super::spi_link::{self, Wired};
use super::{Family, Resolved, pixel};
use crate::base::grid::Slot;
use crate::config::profile::{LinkKind, Profile};
use crate::config::{ConfigError, OptionKey, Options, aliases, values};
use crate::hardware::bus::{BusName, FLASH_WRITE_ENABLE};
use crate::hardware::displays::pixel::PanelSetup;
use crate::hardware::displays::pixel::mipi::{CONTROLLERS, Controller, Glass, Register, Setup};
use crate::pixels::frame::{Resolution, Rotation};

/// The commands below this are MIPI's, and are the driver's affair.
const FIRST_REGISTER: u8 = 0xb0;

#[derive(Debug, thiserror::Error)]
enum SetupError {
    #[error("lcdfs drives colour displays only over SPI")]
    NotSpi,
    #[error("give st7789, st7735 or ili9341")]
    NoController,
    #[error("an {name} has {ram} dots at most")]
    TooLarge { name: String, ram: Resolution },
    #[error("{0:?} should be a command from b0 to ff and its parameters, in hexadecimal, like \"c5 3e 28\"")]
    Register(String),
    #[error("{0:?} has the lone parameter 06, which would unlock a flash; add 00, which the display ignores")]
    UnlocksFlash(String),
}

pub(super) fn resolve(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    if profile.link != LinkKind::Spi {
        return Err(options.refuse(OptionKey::MODULE, SetupError::NotSpi));
    }
    let controller = controller(options)?;
    let resolution = options.get_with(OptionKey::RESOLUTION, values::resolution)?;
    let resolution = resolution.unwrap_or(controller.usual_glass[0].resolution);
    // RAM is higher than wide, so wide glass lies on its side.
    let usual_orientation = if resolution.width > resolution.height { Rotation::Quarter } else { Rotation::None };
    let glass = glass(options, controller, resolution.rotated(usual_orientation))?;
    let orientation = options.choice(OptionKey::ORIENTATION, &pixel::ROTATIONS)?.unwrap_or(usual_orientation);
    let registers = options.get_with(OptionKey::REGISTERS, parse_registers)?.unwrap_or_default();
    let Wired { link, light } = spi_link::resolve(options, profile, bus)?;
    let gpiochip = Some(link.gpiochip.clone());
    let setup = pixel::resolve(options, PanelSetup::Mipi(Setup { link, controller, glass, orientation, registers }))?;
    Ok(Resolved {
        size: setup.size,
        family: Family::Pixel(setup),
        slots: Slot::COUNT,
        address: None,
        gpiochip,
        contrast_chip: None,
        light,
    })
}

fn controller(options: &Options) -> Result<&'static Controller, ConfigError> {
    let choices = CONTROLLERS.map(|controller| (controller.name, controller));
    let parse = |text: &str| values::choice(aliases::controller(text).unwrap_or(text), &choices);
    let given = options.get_with(OptionKey::CONTROLLER, parse)?;
    given.ok_or_else(|| options.refuse(OptionKey::CONTROLLER, SetupError::NoController))
}

/// `resolution` is in the directions of the RAM.
fn glass(options: &Options, controller: &Controller, resolution: Resolution) -> Result<Glass, ConfigError> {
    let ram = controller.ram;
    if resolution.width > ram.width || resolution.height > ram.height {
        let too_large = SetupError::TooLarge { name: controller.name.to_uppercase(), ram };
        return Err(options.refuse(OptionKey::RESOLUTION, too_large));
    }
    let usual = controller.glass(resolution);
    let offset = |key: OptionKey, spare: usize| options.get_with(key, |text| values::within(text, 0..=spare));
    Ok(Glass {
        resolution,
        column_offset: offset(OptionKey::COLUMN_OFFSET, ram.width - resolution.width)?.unwrap_or(usual.column_offset),
        row_offset: offset(OptionKey::ROW_OFFSET, ram.height - resolution.height)?.unwrap_or(usual.row_offset),
        is_inverted: options.switch_or(OptionKey::INVERT, usual.is_inverted)?,
        is_bgr: options.choice(OptionKey::COLOUR_ORDER, &[("rgb", false), ("bgr", true)])?.unwrap_or(usual.is_bgr),
        is_mirrored: options.switch_or(OptionKey::MIRROR, usual.is_mirrored)?,
    })
}

fn parse_registers(text: &str) -> Result<Vec<Register>, SetupError> {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(parse_register).collect()
}

fn parse_register(line: &str) -> Result<Register, SetupError> {
    let words = line.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let parse = |word: &str| u8::from_str_radix(word.to_lowercase().trim_start_matches("0x"), 16).ok();
    match words.map(parse).collect::<Option<Vec<u8>>>().as_deref() {
        Some([_, FLASH_WRITE_ENABLE]) => Err(SetupError::UnlocksFlash(line.into())),
        Some([command @ FIRST_REGISTER..=u8::MAX, parameters @ ..]) => {
            Ok(Register { command: *command, parameters: parameters.into() })
        }
        _ => Err(SetupError::Register(line.into())),
    }
}
