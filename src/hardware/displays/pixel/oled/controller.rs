//! What sets the controllers of one-colour OLEDs apart, and the glass that they come with.

use crate::pixels::frame::Resolution;

/// A command's name in the datasheet, and its bytes. Parameters are sent as commands too.
pub(super) type Command<'a> = (&'static str, &'a [u8]);

#[derive(Debug, PartialEq, Eq)]
pub struct Controller {
    /// As `--controller` takes it.
    pub name: &'static str,
    /// Columns of RAM.
    pub ram_width: usize,
    /// Whether it has horizontal addressing mode beside page addressing mode.
    pub(super) has_windows: bool,
    /// After these it takes commands, whatever it was sent before.
    pub(super) resynchronise: &'static [Command<'static>],
    /// Its own part of the start-up.
    pub(super) setup: &'static [Command<'static>],
}

pub const CONTROLLERS: [&Controller; 3] = [&SSD1306, &SSD1309, &SH1106];

/// They end any half-sent command, of which the SSD1306's longest takes six parameters.
const NO_OPERATIONS: Command = ("No operation", &[0xe3; 6]);

/// The figures are those that luma.oled and Adafruit's driver agree on. An SSD1315 takes the same.
const SSD1306: Controller = Controller {
    name: "ssd1306",
    ram_width: 128,
    has_windows: true,
    resynchronise: &[NO_OPERATIONS],
    setup: &[
        ("Deactivate scroll", &[0x2e]),
        ("Set display clock", &[0xd5, 0x80]),
        ("Set pre-charge period", &[0xd9, 0xf1]),
        ("Set VCOMH deselect level", &[0xdb, 0x40]),
        ("Charge pump setting", &[0x8d, 0x14]),
    ],
};

/// It has no charge pump, and its scrolling commands take seven parameters. The figures are u8g2's.
const SSD1309: Controller = Controller {
    name: "ssd1309",
    ram_width: 128,
    has_windows: true,
    resynchronise: &[("No operation", &[0xe3; 7]), ("Set command lock: unlock", &[0xfd, 0x12])],
    setup: &[
        ("Deactivate scroll", &[0x2e]),
        ("Set display clock", &[0xd5, 0xa0]),
        ("Set pre-charge period", &[0xd9, 0xd3]),
        ("Set VCOMH deselect level", &[0xdb, 0x20]),
    ],
};

/// The figures are the datasheet's reset values. It sets DC-DC only while the display is off, but a repair repeats that
/// setting while it is on.
const SH1106: Controller = Controller {
    name: "sh1106",
    ram_width: 132,
    has_windows: false,
    resynchronise: &[NO_OPERATIONS],
    setup: &[
        ("End read-modify-write", &[0xee]),
        ("Set display clock", &[0xd5, 0x50]),
        ("Set pre-charge period", &[0xd9, 0x22]),
        ("Set VCOM deselect level", &[0xdb, 0x35]),
        ("Set DC-DC on", &[0xad, 0x8b]),
        ("Set pump voltage", &[0x32]),
    ],
};

/// A size of glass, and how it is attached to its controller.
#[derive(Debug, PartialEq, Eq)]
pub struct Glass {
    pub resolution: Resolution,
    /// The first of 128 columns of RAM that it shows.
    pub first_column: usize,
    /// Its own part of the start-up.
    pub(super) setup: &'static [Command<'static>],
}

/// All rows are on one side of the chip.
const SEQUENTIAL_ROWS: Command = ("Set COM pins hardware configuration", &[0xda, 0x02]);
/// The rows are on either side in turn.
const ALTERNATE_ROWS: Command = ("Set COM pins hardware configuration", &[0xda, 0x12]);
/// For glass that has no resistor to set the current of its dots.
const INTERNAL_IREF: Command = ("Internal IREF setting", &[0xad, 0x30]);

/// The ssd1306 crate agrees with luma.oled on these, and with u8g2 on 72x40, which luma.oled lacks.
pub static GLASS_SIZES: [Glass; 6] = [
    glass(128, 64, 0, &[ALTERNATE_ROWS]),
    glass(128, 32, 0, &[SEQUENTIAL_ROWS]),
    glass(96, 16, 0, &[SEQUENTIAL_ROWS]),
    glass(72, 40, 28, &[ALTERNATE_ROWS, INTERNAL_IREF]),
    glass(64, 48, 32, &[ALTERNATE_ROWS]),
    glass(64, 32, 32, &[ALTERNATE_ROWS]),
];

const fn glass(width: usize, height: usize, first_column: usize, setup: &'static [Command<'static>]) -> Glass {
    Glass { resolution: Resolution { width, height }, first_column, setup }
}
