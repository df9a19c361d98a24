//! What chips' markings, makers and other programs call the things that lcdfs has its own names for.
//!
//! A name is here only if it means one thing. Case, hyphens and underscores do not count.

use super::OptionKey;
use crate::text::Rom;

/// Hitachi's, Sitronix's and Sunplus's mask numbers, Winstar's letters, and the names in RPLCD and LCDproc. LCDproc's
/// three Cyrillic maps differ only in the encoding of their input.
const ROMS: [(Rom, &str); 5] = [
    (Rom::A00, "japanese hd44780ua00 hd44780-default 0a st0a st7066u-0a splc780d-01 splc780d-001a jt jp"),
    (Rom::A02, "hd44780ua02 hd44780-euro"),
    (Rom::Cyrillic, "russian splc780d-02 splc780d-002a ct cp hd44780-koi8-r hd44780-cp1251 hd44780-8859-5"),
    (Rom::Western, "0b st0b st7066-0b st7066u-0b splc780d-03 splc780d-003a et ep sed1278f-0b"),
    (Rom::St7032, "st7032i st7032-0d st7036"),
];

const CONTROLLERS: [(&str, &str); 9] = [
    ("hd44780", "hd44780u st7066 st7066u"),
    ("splc780", "splc780c splc780d"),
    ("aip31068", "aip31068l"),
    ("us2066", "ssd1311"),
    ("ws0010", "rs0010"),
    ("ssd1306", "ssd1315"),
    ("st7789", "st7789v st7789v2 st7789v3 st7789vw"),
    ("st7735", "st7735r st7735s"),
    ("ili9341", "ili9341v"),
];

/// Another name for a profile.
#[derive(Clone, Copy)]
pub(super) struct ModuleAlias {
    pub profile: &'static str,
    /// What the name tells beyond the profile.
    pub option: Option<(OptionKey, &'static str)>,
}

const fn same_as(profile: &'static str) -> ModuleAlias {
    ModuleAlias { profile, option: None }
}

const MODULES: [(ModuleAlias, &str); 13] = [
    (same_as("pcf8574"), "pcf8574t pcf8574ts pcf8574p pcf8574n"),
    (
        ModuleAlias { profile: "pcf8574", option: Some((OptionKey::ADDRESS, "0x3f")) },
        "pcf8574a pcf8574at pcf8574ats pcf8574ap pcf8574an",
    ),
    (same_as("pcf8574-mjkdz"), "mjkdz gy-i2clcd"),
    (same_as("hd44780"), "hd44780u st7066 st7066u"),
    (ModuleAlias { profile: "hd44780", option: Some((OptionKey::CONTROLLER, "splc780")) }, "splc780 splc780c splc780d"),
    (same_as("aip31068"), "aip31068l"),
    (same_as("st7032"), "st7032-3v3 st7032-3.3v"),
    (same_as("st7036"), "st7036-3v3 st7036-3.3v"),
    (same_as("us2066"), "ssd1311"),
    (same_as("ssd1306"), "ssd1315 ssd1306-128x64"),
    (same_as("st7789"), "st7789v st7789v2 st7789v3 st7789vw"),
    (same_as("st7735"), "st7735r st7735s"),
    (same_as("ili9341"), "ili9341v"),
];

/// These run on 3.3 V or 5 V. On 5 V the settings for 3.3 V would overdrive the booster, so neither is assumed.
const OF_EITHER_SUPPLY: [(&str, &str); 2] =
    [("st7032", "st7032i aqm0802 aqm0802a aqm1602 aqm1602a aqm1602xa"), ("st7036", "st7036i")];

pub(super) fn rom(name: &str) -> Option<Rom> {
    look_up(name, &ROMS)
}

pub(super) fn controller(name: &str) -> Option<&'static str> {
    look_up(name, &CONTROLLERS)
}

pub(super) fn module(name: &str) -> Option<ModuleAlias> {
    look_up(name, &MODULES)
}

pub(super) fn chip_of_either_supply(name: &str) -> Option<&'static str> {
    look_up(name, &OF_EITHER_SUPPLY)
}

fn look_up<T: Copy>(name: &str, table: &[(T, &str)]) -> Option<T> {
    let plain = |name: &str| name.to_lowercase().replace(['-', '_'], "");
    let wanted = plain(name);
    let row = table.iter().find(|(_, names)| names.split(' ').any(|name| plain(name) == wanted));
    row.map(|&(meaning, _)| meaning)
}
