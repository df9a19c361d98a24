//! What sets the SSD1306 and the SH1106 apart. Both are driven in page mode, which is all that the SH1106 has.

/// A command's name in the datasheet, and its bytes. Parameters are sent as commands too.
pub(super) type Command<'a> = (&'static str, &'a [u8]);

#[derive(Debug, PartialEq, Eq)]
pub struct Controller {
    /// As `--controller` takes it.
    pub name: &'static str,
    /// Columns of RAM, of which the glass shows 128.
    pub ram_width: usize,
    /// Its own part of the start-up.
    pub(super) setup: &'static [Command<'static>],
}

pub const CONTROLLERS: [&Controller; 2] = [&SSD1306, &SH1106];

/// The figures are those that luma.oled and Adafruit's driver agree on.
const SSD1306: Controller = Controller {
    name: "ssd1306",
    ram_width: 128,
    setup: &[
        ("Deactivate scroll", &[0x2e]),
        ("Set memory addressing mode", &[0x20, 0x02]),
        ("Set display clock", &[0xd5, 0x80]),
        ("Set pre-charge period", &[0xd9, 0xf1]),
        ("Set VCOMH deselect level", &[0xdb, 0x40]),
        ("Charge pump setting", &[0x8d, 0x14]),
    ],
};

/// The figures are the datasheet's reset values.
const SH1106: Controller = Controller {
    name: "sh1106",
    ram_width: 132,
    setup: &[
        ("End read-modify-write", &[0xee]),
        ("Set display clock", &[0xd5, 0x50]),
        ("Set pre-charge period", &[0xd9, 0x22]),
        ("Set VCOM deselect level", &[0xdb, 0x35]),
        ("Set DC-DC on", &[0xad, 0x8b]),
        ("Set pump voltage", &[0x32]),
    ],
};
