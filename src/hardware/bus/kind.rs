//! The kinds of bus, and the names of their device nodes.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusKind {
    I2c,
    Spi,
    Gpio,
    Serial,
    Framebuffer,
}

impl BusKind {
    pub const ALL: [Self; 5] = [Self::I2c, Self::Spi, Self::Gpio, Self::Serial, Self::Framebuffer];

    /// The kind of a node in `/dev`, by its name.
    pub fn of(node: &str) -> Option<Self> {
        let numbered = |rest: &str| !rest.is_empty() && rest.chars().all(|c| c.is_ascii_digit() || c == '.');
        let starts_with = |prefix: &str| node.strip_prefix(prefix).is_some_and(numbered);
        Self::ALL.into_iter().find(|kind| match kind {
            Self::I2c => starts_with("i2c-"),
            Self::Spi => starts_with("spidev"),
            Self::Gpio => starts_with("gpiochip"),
            Self::Serial => is_port_name(node),
            Self::Framebuffer => starts_with("fb"),
        })
    }

    pub fn how_to_enable(self) -> &'static str {
        match self {
            Self::I2c => {
                "plug the adapter in or enable I2C (Raspberry Pi: \"sudo raspi-config nonint do_i2c 0\"), load its \
                 device nodes with \"sudo modprobe i2c-dev\", and see what there is with \"lcdfs probe\""
            }
            Self::Spi => {
                "enable SPI (Raspberry Pi: \"sudo raspi-config nonint do_spi 0\"), and see what there is with \
                 \"lcdfs probe\""
            }
            Self::Serial => "plug the display in, and see which ports there are with \"lcdfs probe\"",
            Self::Framebuffer => {
                "load the display's kernel driver (Raspberry Pi: its dtoverlay= in config.txt), and see which \
                 framebuffers there are with \"lcdfs probe\""
            }
            Self::Gpio => "see which GPIO chips there are with \"lcdfs probe\"",
        }
    }
}

impl fmt::Display for BusKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::I2c => "I2C",
            Self::Spi => "SPI",
            Self::Gpio => "GPIO",
            Self::Serial => "serial",
            Self::Framebuffer => "fbdev",
        })
    }
}

/// Whether this name in `/dev` is a serial port's, like `ttyUSB0`, `ttyS1` or `ttymxc2`. `tty1` is a screen.
pub(super) fn is_port_name(node: &str) -> bool {
    let Some(rest) = node.strip_prefix("tty") else { return false };
    let driver = rest.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_numbered = driver.len() < rest.len();
    is_numbered && !driver.is_empty() && driver.chars().all(|c| c.is_ascii_alphabetic())
}
