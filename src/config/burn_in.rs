//! The defaults that spare an OLED, whose dots fade with the time for which they are lit, and with how brightly.

use super::Family;
use crate::screen::{Features, Setting, Value};

/// After ten minutes without a key or an alert, a glow that can still be read.
const DIMMING: [(Setting, &str); 2] = [(Setting::BacklightTimeout, "600000"), (Setting::IdleBrightness, "10")];

/// Such a display goes dark at exit, unless an option says what is to stay on it.
pub(super) fn is_oled(family: &Family) -> bool {
    match family {
        Family::Pixel(setup) => setup.panel.is_oled(),
        Family::Hd44780(setup) => setup.protocol.controller.is_oled,
        Family::Serial(_) => false,
    }
}

/// Starting values for the top level, which options override.
pub(super) fn dimming(family: &Family, features: &Features) -> Vec<Value> {
    let has_one_level = matches!(family, Family::Hd44780(setup) if !setup.protocol.controller.sets_own_brightness());
    if !is_oled(family) || has_one_level {
        return Vec::new();
    }
    // They are refused if the control of the light has been switched off.
    DIMMING.into_iter().filter_map(|(setting, text)| setting.parse(text, features).ok()?).collect()
}
