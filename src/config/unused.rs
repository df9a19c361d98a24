//! Options that cannot apply to the display that the others describe. They are warned about and not refused, so that
//! a saved configuration keeps starting.

use super::control::{BACKLIGHT, CONTRAST};
use super::module::Hardware;
use super::{Family, KeySources, OptionKey, Options};
use crate::hardware::bus::BusKind;
use crate::hardware::displays::serial::Maker;
use crate::hardware::light::{Control, Controls};

/// A warning for each. `contrast_chip` is the display's chip, if that sets its own contrast.
pub(super) fn warnings(
    options: &Options,
    hardware: &Hardware,
    keys: &KeySources,
    contrast_chip: Option<&str>,
) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut ignore = |key: OptionKey, reason: &str| {
        if let Some(mention) = options.mention(key)
            && options.is_given(key)
            && !mention.text.trim().eq_ignore_ascii_case("none")
        {
            warnings.push(format!("{mention}: ignored, as {reason}"));
        }
    };
    let Controls { contrast, backlight } = &hardware.controls;
    let is_i2c_chip = |control: &Control| matches!(control, Control::Mcp4725(..) | Control::LedDriver(..));
    let has_i2c_control = contrast.iter().chain(backlight).any(is_i2c_chip);

    if hardware.bus_kind != BusKind::Gpio && hardware.gpiochip.is_none() && keys.gpiochip().is_none() {
        ignore(OptionKey::GPIOCHIP, "this display uses no GPIO line");
    }
    if hardware.bus_kind != BusKind::I2c {
        ignore(OptionKey::ADDRESS, "this module is not on I2C; behind a backpack it is --module pcf8574");
    }
    if hardware.bus_kind != BusKind::I2c && !has_i2c_control {
        ignore(OptionKey::SHORT_MESSAGES, "this module is not on I2C");
    }
    if hardware.bus_kind == BusKind::Gpio {
        ignore(OptionKey::BUS_HZ, "GPIO has no clock; --timing-margin slows it");
    }
    let is_graphic = matches!(hardware.family, Family::Pixel(_));
    if is_graphic {
        for key in
            [OptionKey::PINS, OptionKey::FONT, OptionKey::SLOTS, OptionKey::TIMING_MARGIN, OptionKey::CONTRAST_CONTROL]
        {
            ignore(key, "that is not for a graphic OLED");
        }
        ignore(OptionKey::CONTRAST, "an OLED has none; see --brightness");
    } else {
        ignore(OptionKey::ROTATE, "only a graphic OLED can be turned");
        ignore(OptionKey::COLUMN_OFFSET, "that is for an SH1106");
    }
    if hardware.bus_kind == BusKind::Serial {
        for key in
            [OptionKey::BUS_HZ, OptionKey::PINS, OptionKey::CONTROLLER, OptionKey::FONT, OptionKey::TIMING_MARGIN]
        {
            ignore(key, "a display on a serial port drives its controller itself; the port's speed is --baud");
        }
    } else {
        ignore(OptionKey::BAUD, "this module is not on a serial port");
    }
    if hardware.family.serial().is_none_or(|setup| setup.maker != Maker::MatrixOrbital) {
        ignore(OptionKey::KEYMAP, "only a Matrix Orbital's keypad sends letters");
    }
    if let Some(chip) = contrast_chip {
        ignore(OptionKey::CONTRAST_CONTROL, &format!("an {chip} sets its own contrast"));
    }
    if contrast_chip.is_some() || !CONTRAST.has_range(options) {
        ignore(OptionKey::CONTRAST_RANGE, "that needs a PWM channel or DAC in --contrast-control");
    }
    if !BACKLIGHT.has_range(options) {
        ignore(OptionKey::BACKLIGHT_RANGE, "that needs a PWM channel, LED or DAC in --backlight-control");
    }
    if contrast.is_none() && !is_graphic {
        ignore(OptionKey::CONTRAST, "this display has no such control; see --contrast-control");
    }
    if backlight.is_none() {
        ignore(OptionKey::BACKLIGHT, "this display has no such control; see --backlight-control");
    }
    warnings
}
