//! Every option, declared once for the command line, the configuration file, the profiles and the manual.

use std::sync::LazyLock;

use crate::screen::{PageId, Setting};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct OptionKey {
    pub name: &'static str,
    /// What its value is called. A switch has none.
    pub value: Option<&'static str>,
    pub help: &'static str,
}

impl OptionKey {
    /// Its help, without the default.
    pub fn purpose(self) -> &'static str {
        self.help
            .rsplit_once(" [default")
            .filter(|_| self.help.ends_with(']'))
            .map_or(self.help, |(purpose, _)| purpose)
    }

    /// Whether it may be repeated on the command line, and is a list in a file.
    pub fn is_list(self) -> bool {
        [Self::KEYS, Self::SHOW, Self::LCDPROC_OPTIONS].contains(&self)
    }
}

macro_rules! keys {
    ($($key:ident $name:literal $value:expr, $help:literal;)*) => {
        impl OptionKey {
            $(pub const $key: Self = Self { name: $name, value: $value, help: $help };)*
            const DECLARED: &[Self] = &[$(Self::$key),*];
        }
    };
}

keys! {
    MOUNTPOINT "mountpoint" Some("MOUNTPOINT"), "Folder to mount on, made if need be [default: /mnt/lcd; /mnt/NAME for an enabled NAME]";
    MODULE "module" Some("NAME"), "A profile from \"lcdfs modules\", or the display's part number";
    BUS "bus" Some("DEVICE"), "/dev/i2c-1, /dev/spidev0.0, /dev/gpiochip0, /dev/ttyUSB0, /dev/fb1, a name from \"lcdfs probe\", or sim";
    ADDRESS "address" Some("0x27"), "7-bit I2C address [default: the profile's]";
    BUS_HZ "bus-hz" Some("N"),
        "I2C: the speed that the bus already has [default: the adapter's, else 400k]. SPI: the speed to use";
    BAUD "baud" Some("N"), "Serial: the display's speed [default: the profile's; detected on a Crystalfontz]";
    SPI_MODE "spi-mode" Some("0|3"), "Pixel display on SPI: 3 if it has no CS pin, 0 if the bus lacks 3 [default: the profile's, else 0]";
    SHORT_MESSAGES "short-messages" None, "I2C: send at most 24 bytes at a time, and never a repeated start";
    PINS "pins" Some("rs=25,e=24,..."), "Lines or expander bits for rs rw e e2 d0..d7 backlight red green blue. A pixel display on SPI has dc reset backlight";
    GPIOCHIP "gpiochip" Some("DEVICE"), "Chip for --pins and --keys when the bus is SPI or I2C [default: a Raspberry Pi's header, else /dev/gpiochip0]";
    CONTROLLER "controller" Some("NAME"), "The chip, like hd44780 or aip31068; a wrong name lists them all [default: the profile's]";
    SIZE "size" Some("20x4"),
        "Columns x rows. If half of a 16x1 stays blank, give 16x1-linear [default: the profile's]";
    ROTATE "rotate" Some("DEGREES"), "Pixel display: turns the picture clockwise by 0, 90, 180 or 270 [default: 0]";
    COLUMN_OFFSET "column-offset" Some("N"), "Pixel display: the first column of its RAM that the glass shows [default: the usual one; 2 on an SH1106]";
    ROW_OFFSET "row-offset" Some("N"), "Colour display: the first row of its RAM that the glass shows [default: the usual one]";
    RESOLUTION "resolution" Some("240x240"), "Colour display: its dots across and down, before --rotate [default: the profile's; a framebuffer tells its own]";
    INVERT "invert" Some("on|off"), "Colour display: change this if black shows as white [default: the usual one]";
    COLOUR_ORDER "colour-order" Some("rgb|bgr"), "Colour display: change this if red shows as blue [default: the usual one]";
    MIRROR "mirror" Some("on|off"), "Colour display: change this if text shows in mirror writing [default: the usual one]";
    FONT "font" Some("NAME"),
        "5x8, or 5x10 on a one-row display. Pixel display: 6x8, 8x16, 12x16, 12x24, 16x32 or 24x48, or one for each row [default: 5x8; 6x8 on an OLED; in colour, the tallest with 20 columns]";
    ROM "rom" Some("NAME"),
        "Character set: a00, a02, cyrillic, western, st7032, us2066 or crystalfontz [default: the profile's]";
    SLOTS "slots" Some("N"), "Glyph slots, for a controller that has fewer than 8";
    TIMING_MARGIN "timing-margin" Some("X"), "Multiplies the time allowed for each instruction [default: 1.45]";
    CONTRAST_CONTROL "contrast-control" Some("DEVICE"),
        "What drives the contrast pin V0: pwm:CHIP:CHANNEL, mcp4725:[BUS:]ADDRESS or none";
    CONTRAST_RANGE "contrast-range" Some("40..0"),
        "The output of a PWM channel or DAC in --contrast-control, in percent, at contrast 0 and 100 [default: 40..0]";
    BACKLIGHT_CONTROL "backlight-control" Some("DEVICE"), "What drives the light: pwm:CHIP:CHANNEL, led:NAME, backlight:NAME, a chip, or none";
    BACKLIGHT_RANGE "backlight-range" Some("0..100"),
        "The output of a PWM channel, LED or DAC in --backlight-control, in percent, at backlight 0 and 100 [default: 0..100]";
    CONTRAST "contrast" Some("N"), "Starting contrast, 0 to 100 [default: the profile's]";
    BACKLIGHT "backlight" Some("VALUE"), "Starting light: on, off, 0 to 100, or #rrggbb [default: on]";
    KEYS "keys" Some("SOURCE"), "Where presses come from: plate, gpio:up=5,..., pcf8574:0x21:up=0,..., evdev:NAME, terminal, soft or none. May be repeated";
    KEYMAP "keymap" Some("up=B,..."), "Matrix Orbital: the letter that each key sends [default: the profile's]";
    REFRESH "refresh" Some("10s"), "How often the display is checked and repaired; 0 means never [default: 10s]";
    MAX_FPS "max-fps" Some("N"), "Most frames drawn in a second [default: 64]";
    WAIT "wait" None, "Mount even if the display does not answer yet";
    STATE "state" Some("FILE|none"), "Keep what was written across restarts [default: none; /var/lib/lcdfs/NAME.state for an enabled NAME]";
    START_TEXT "start-text" Some("TEXT"), "Shown until a page has text, and for up to 10 s over saved text; \\n starts a new row";
    ON_EXIT "on-exit" Some("keep|clear|off"),
        "What stays on the display at exit; off is clear and dark [default: keep; off on an OLED]";
    EXIT_TEXT "exit-text" Some("TEXT"), "Text to leave on the display at exit; \\n starts a new row";
    OWNER "owner" Some("USER"), "Owner of the files [default: you, also under sudo]";
    GROUP "group" Some("GROUP"), "Group of the files [default: yours]";
    MODE "mode" Some("0660"), "Permissions of the files [default: 0660]";
    SHOW "show" Some("system|music|FILE"), "Also run \"lcdfs show\" with this template, as a service. It may be repeated";
    LCDPROC "lcdproc" None, "Also run \"lcdfs lcdproc\", as a service; --lcdproc=ADDRESS:PORT says where it listens";
    LCDPROC_OPTIONS "lcdproc-options" Some("OPTIONS"), "Run that service with these options of \"lcdfs lcdproc\", like \"--no-heartbeat\"";
    VERBOSE "verbose" None, "Log each instruction sent, by its datasheet name";
}

impl OptionKey {
    /// Only an enabled display acts on these.
    pub const OF_CLIENTS: [Self; 3] = [Self::SHOW, Self::LCDPROC, Self::LCDPROC_OPTIONS];

    /// Those above, and one for each setting of the top level.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<OptionKey>> = LazyLock::new(|| {
            OptionKey::DECLARED.iter().copied().chain(OptionKey::of_settings().iter().map(|&(key, _)| key)).collect()
        });
        &ALL
    }

    /// A setting that is declared above, like `contrast`, is left out: its starting value depends on the hardware.
    pub fn of_settings() -> &'static [(Self, Setting)] {
        static KEYS: LazyLock<Vec<(OptionKey, Setting)>> = LazyLock::new(|| {
            let of_top_level = Setting::ALL.iter().filter(|&&setting| PageId::TOP.has(setting));
            let keys = of_top_level.map(|&setting| (OptionKey::of_setting(setting), setting));
            keys.filter(|(key, _)| OptionKey::DECLARED.iter().all(|declared| declared.name != key.name)).collect()
        });
        &KEYS
    }

    fn of_setting(setting: Setting) -> Self {
        Self { name: setting.name().replace('_', "-").leak(), value: Some("VALUE"), help: setting.help() }
    }
}
