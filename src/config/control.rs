//! `--contrast-control` and `--backlight-control`, with their ranges.

use std::time::Duration;

use super::error::Cause;
use super::{ConfigError, OptionKey, Options};
use crate::hardware::bus::{Address, BacklightName, BusKind, BusName, HostDimmer, PwmChip};
use crate::hardware::light::{Control, Controls, LED_DRIVERS, OutputRange};

#[derive(Debug, thiserror::Error)]
enum ControlError {
    #[error("give pwm:CHIP:CHANNEL, mcp4725:ADDRESS, mcp4725:BUS:ADDRESS or none")]
    NoContrastControl,
    #[error(
        "give pwm:CHIP:CHANNEL, led:NAME, backlight:NAME, none, or CHIP[:BUS]:ADDRESS for mcp4725, {}",
        led_driver_names()
    )]
    NoBacklightControl,
    #[error(
        "give pwm:CHIP:CHANNEL, like pwm:0:1 for /sys/class/pwm/pwmchip0/pwm1, or with the chip's device, like \
         pwm:fe20c000.pwm:1"
    )]
    Pwm,
    #[error("the display is not on I2C, so name the chip's bus too, like mcp4725:/dev/i2c-1:0x60")]
    NoBus,
    #[error("{0} is the display's own address")]
    OwnAddress(Address),
    #[error("give two percentages, for the settings 0 and 100, like 40..0")]
    Range,
    #[error("--pins has a light already; give one or the other")]
    TwoLights,
    #[error("the backlight is on that too; give each its own")]
    SharedDevice,
}

/// Where the display is.
pub(super) struct DisplayPlace<'a> {
    pub bus: &'a BusName,
    pub bus_kind: BusKind,
    pub address: Option<Address>,
    /// Whether it has a V0 that something else could drive.
    pub has_contrast_pin: bool,
}

/// The controls that the options name, or else the display's `own`.
pub(super) fn resolve(options: &Options, display: &DisplayPlace<'_>, own: Controls) -> Result<Controls, ConfigError> {
    let has_light_lines = matches!(own.backlight, Some(Control::Lines { .. }));
    if has_light_lines && options.is_given(OptionKey::BACKLIGHT_CONTROL) {
        return Err(options.refuse(OptionKey::BACKLIGHT_CONTROL, ControlError::TwoLights));
    }
    let contrast = match own.contrast {
        None if display.has_contrast_pin => CONTRAST.resolve(options, display, None)?,
        own => own,
    };
    let backlight = BACKLIGHT.resolve(options, display, own.backlight)?;
    let contrast_device = contrast.as_ref().and_then(Control::device);
    let backlight_device = backlight.as_ref().and_then(Control::device);
    if contrast_device.is_some() && contrast_device == backlight_device {
        return Err(options.refuse(OptionKey::CONTRAST_CONTROL, ControlError::SharedDevice));
    }
    Ok(Controls { contrast, backlight })
}

/// What sets the two controls apart.
struct ControlOptions {
    control: OptionKey,
    range: OptionKey,
    default_range: OutputRange,
    pwm_period: Duration,
    simulated: HostDimmer,
}

/// Lower V0 is darker, and glass is blank long before V0 reaches half of VDD. 50 kHz is easily filtered.
const CONTRAST: ControlOptions = ControlOptions {
    control: OptionKey::CONTRAST_CONTROL,
    range: OptionKey::CONTRAST_RANGE,
    default_range: OutputRange { at_0: 0.4, at_100: 0.0 },
    pwm_period: Duration::from_micros(20),
    simulated: HostDimmer::SimulatedContrast,
};

/// 1 kHz does not flicker, and suits any transistor.
const BACKLIGHT: ControlOptions = ControlOptions {
    control: OptionKey::BACKLIGHT_CONTROL,
    range: OptionKey::BACKLIGHT_RANGE,
    default_range: OutputRange::FULL,
    pwm_period: Duration::from_millis(1),
    simulated: HostDimmer::SimulatedBacklight,
};

impl ControlOptions {
    /// The control that the user names, or else `own`, or else the profile's.
    fn resolve(
        &self,
        options: &Options,
        display: &DisplayPlace<'_>,
        own: Option<Control>,
    ) -> Result<Option<Control>, ConfigError> {
        let is_given = options.is_given(self.control);
        let mut control = own;
        if let Some(text) = options.raw(self.control)
            && (is_given || control.is_none())
        {
            let parsed = self.parse(text.trim(), display);
            control = parsed.map_err(|cause| self.refuse(options, cause))?;
        }
        if let Some(Control::Output(_, range) | Control::Mcp4725(_, _, range)) = &mut control {
            *range = options.get_with(self.range, parse_range)?.unwrap_or(*range);
        }

        // The simulator stands in for any other device, and has a control unless it is told otherwise.
        let is_turned_off = is_given && control.is_none();
        let is_built_in = matches!(control, Some(Control::BuiltIn));
        if *display.bus == BusName::Sim && !is_turned_off && !is_built_in {
            return Ok(Some(Control::Output(self.simulated.clone(), OutputRange::FULL)));
        }
        Ok(control)
    }

    /// If the profile's chip is where the display is said to be, it is `--address` that is wrong.
    fn refuse(&self, options: &Options, cause: Cause) -> ConfigError {
        let is_clash = matches!(cause.downcast_ref(), Some(ControlError::OwnAddress(_)));
        let key = if is_clash && !options.is_given(self.control) { OptionKey::ADDRESS } else { self.control };
        options.refuse(key, cause)
    }

    fn parse(&self, text: &str, display: &DisplayPlace<'_>) -> Result<Option<Control>, Cause> {
        let range = self.default_range;
        let (kind, rest) = text.split_once(':').unwrap_or((text, ""));
        let is_light = self.control == OptionKey::BACKLIGHT_CONTROL;
        let control = match kind.to_lowercase().as_str() {
            "none" if rest.is_empty() => return Ok(None),
            "pwm" => {
                let output = parse_pwm(rest, self.pwm_period).ok_or(ControlError::Pwm)?;
                Control::Output(output, range)
            }
            "mcp4725" => {
                let (bus, address) = parse_chip_place(rest, None, display)?;
                Control::Mcp4725(bus, address, range)
            }
            _ if !is_light => return Err(ControlError::NoContrastControl.into()),
            "led" if is_file_name(rest) => Control::Output(HostDimmer::Led(rest.into()), range),
            "backlight" if is_file_name(rest) => {
                Control::Output(HostDimmer::Backlight(BacklightName::Named(rest.into())), range)
            }
            chip => {
                let driver = LED_DRIVERS.iter().find(|driver| driver.name == chip);
                let driver = driver.ok_or(ControlError::NoBacklightControl)?;
                let (bus, address) = parse_chip_place(rest, Address::new(driver.address), display)?;
                Control::LedDriver(bus, address, driver)
            }
        };
        Ok(Some(control))
    }
}

fn led_driver_names() -> String {
    LED_DRIVERS.map(|driver| driver.name).join(", ")
}

fn is_file_name(text: &str) -> bool {
    !text.contains('/') && !matches!(text, "" | "." | "..")
}

/// `CHIP:CHANNEL`, where the chip is a number, `pwmchipN`, or a device with or without `device:` before it.
fn parse_pwm(text: &str, period: Duration) -> Option<HostDimmer> {
    let (chip, channel) = text.rsplit_once(':')?;
    let number = chip.strip_prefix("pwmchip").unwrap_or(chip);
    let device = chip.strip_prefix("device:").unwrap_or(chip);
    let is_device_name = !device.is_empty() && !device.contains(|c: char| c == '/' || c.is_control());
    let chip = match number.parse() {
        Ok(number) => PwmChip::Number(number),
        Err(_) if is_device_name => PwmChip::Device(device.into()),
        Err(_) => return None,
    };
    Some(HostDimmer::Pwm { chip, channel: channel.parse().ok()?, period })
}

/// `ADDRESS` on the display's bus, or `BUS:ADDRESS`. A chip that has a `usual` address needs none.
fn parse_chip_place(
    text: &str,
    usual: Option<Address>,
    display: &DisplayPlace<'_>,
) -> Result<(BusName, Address), Cause> {
    let may_share_bus = display.bus_kind == BusKind::I2c || *display.bus == BusName::Sim;
    let (bus, address) = match text.rsplit_once(':') {
        Some((bus, address)) => (bus.parse::<BusName>()?, address),
        None if may_share_bus => (display.bus.clone(), text),
        None => return Err(ControlError::NoBus.into()),
    };
    let address = match usual {
        Some(usual) if address.is_empty() => usual,
        _ => address.parse::<Address>()?,
    };
    if bus == *display.bus && display.address == Some(address) {
        return Err(ControlError::OwnAddress(address).into());
    }
    Ok((bus, address))
}

fn parse_range(text: &str) -> Result<OutputRange, ControlError> {
    let ends = text.split_once("..").or_else(|| text.split_once([':', '-']));
    let (at_0, at_100) = ends.ok_or(ControlError::Range)?;
    Ok(OutputRange { at_0: parse_fraction(at_0)?, at_100: parse_fraction(at_100)? })
}

fn parse_fraction(percentage: &str) -> Result<f64, ControlError> {
    match percentage.trim().trim_end_matches('%').parse::<f64>() {
        Ok(percent) if (0.0..=100.0).contains(&percent) => Ok(percent / 100.0),
        _ => Err(ControlError::Range),
    }
}
