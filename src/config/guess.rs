//! What an I²C address is likely to be. An address alone never identifies a chip.

use crate::bus::Address;

/// What may be at `address`, and the profiles to try, likeliest first. `others` are all that answer on its bus.
pub fn guess(address: Address, others: &[Address]) -> (&'static str, Vec<&'static str>) {
    let lit = [(0x62, "grove-rgb-v4"), (0x30, "grove-rgb-v5"), (0x60, "waveshare-rgb"), (0x6b, "waveshare-lcd1602")];
    let lit = lit.into_iter().filter(|(chip, _)| others.iter().any(|other| other.get() == *chip)).map(|(_, name)| name);
    match address.get() {
        0x27 => ("a PCF8574 backpack", vec!["pcf8574"]),
        0x20 => ("an MCP23008, MCP23017 or PCF8574 backpack", vec!["mcp23008", "mcp23017", "pcf8574", "pcf8574-mjkdz"]),
        0x21..=0x26 => ("a PCF8574 or MCP23008 backpack with its jumpers set", vec!["pcf8574", "mcp23008"]),
        0x38..=0x3b => ("a PCF8574A backpack, or a sensor", vec!["pcf8574"]),
        0x3c | 0x3d => {
            ("an RW1063 module, a PCF8574A backpack, or an OLED (not supported)", vec!["mc21605c6w", "pcf8574"])
        }
        0x3e => ("an AiP31068 or ST7032 module", lit.chain(["st7032", "aip31068"]).collect()),
        0x3f => ("a PCF8574A backpack, or an RW1063 module", vec!["pcf8574", "mc21605c6w"]),
        0x2d | 0x30 | 0x6b => ("perhaps a display's backlight chip", vec![]),
        0x60..=0x67 => ("a display's backlight chip, or an MCP4725 for --contrast-control", vec![]),
        0x50..=0x57 => ("an EEPROM", vec![]),
        0x68 => ("a clock or a motion sensor", vec![]),
        _ => ("not a display", vec![]),
    }
}
