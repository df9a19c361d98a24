//! Stands in for the displays and keypads of the VM test.

mod cp2112;
mod keypad;
mod serial;
mod spi;

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;

#[derive(Parser)]
enum Hardware {
    /// A USB adapter with displays on its I²C bus and its GPIO lines
    Cp2112 { folder: PathBuf },
    /// An input device with keys and a knob
    Keypad { name: String },
    /// A display at the far end of a serial line
    Serial { port: PathBuf, folder: PathBuf },
    /// A character display that is played the SPI transfers on standard input
    Spi,
    /// A Pirate Audio board that is played the same
    PirateAudio,
}

fn main() -> Result<(), Box<dyn Error>> {
    match Hardware::parse() {
        Hardware::Cp2112 { folder } => Ok(cp2112::run(folder)?),
        Hardware::Keypad { name } => keypad::run(&name),
        Hardware::Serial { port, folder } => serial::run(&port, &folder),
        Hardware::Spi => spi::character_display(),
        Hardware::PirateAudio => spi::pirate_audio(),
    }
}
