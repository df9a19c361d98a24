//! The emulated glass that matches a character display's options.

use super::emulator::{Panel, RomChart};
use crate::base::grid::{DotMatrix, Size};
use crate::hardware::displays::{hd44780, serial};
use crate::text::Rom;

pub fn hd44780(setup: &hd44780::Setup) -> Panel {
    let geometry = setup.protocol.geometry;
    let Size { cols, rows } = geometry.size();
    let tall = setup.protocol.font == DotMatrix::Dots5x10;
    Panel { cols, rows, split: geometry.is_split(), tall, chart: chart(setup.rom) }
}

pub fn serial(setup: &serial::Setup) -> Panel {
    let Size { cols, rows } = setup.size;
    Panel { cols, rows, split: false, tall: false, chart: chart(setup.rom) }
}

fn chart(rom: Rom) -> RomChart {
    match rom {
        Rom::A00 => RomChart::A00,
        Rom::A02 => RomChart::A02,
        Rom::Cyrillic => RomChart::Cyrillic,
        Rom::Western => RomChart::Western,
        Rom::St7032 => RomChart::St7032,
        Rom::Us2066 => RomChart::Us2066,
        Rom::Crystalfontz => RomChart::Crystalfontz,
    }
}
