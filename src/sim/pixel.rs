//! The emulated pixel display that matches a configured one. Its glass is turned so that the picture is upright.

use std::sync::Arc;

use super::SIMULATED_I2C_HZ;
use super::bus::Sim;
use super::emulator::{Board, ColourChip, ColourPanel, OledChip, OledPanel, SpiPins, VideoMemory, VideoMode};
use crate::hardware::bus::Clock;
use crate::hardware::displays::pixel::{LinkSetup, PanelSetup, Setup, SpiSetup, mipi, oled};
use crate::pixels::frame::Resolution;

/// In the order of [`SpiSetup::lines`].
const PINS: SpiPins = SpiPins { dc: 0, reset: Some(1) };

pub(super) fn build(setup: &Setup, clock: Arc<dyn Clock>) -> Sim {
    let quarter_turns = setup.rotation_to_ram() as usize;
    match &setup.panel {
        PanelSetup::Oled(oled) => {
            let panel = oled_panel(oled, quarter_turns);
            match &oled.link {
                LinkSetup::I2c { address, hz, .. } => {
                    Sim::new(Board::oled(panel), Some(*address), Vec::new(), hz.unwrap_or(SIMULATED_I2C_HZ), clock)
                }
                LinkSetup::Spi(link) => on_spi(Board::oled_on_spi(panel, PINS), link, clock),
            }
        }
        PanelSetup::Mipi(mipi) => on_spi(Board::colour(colour_panel(mipi, quarter_turns), PINS), &mipi.link, clock),
        PanelSetup::Framebuffer(framebuffer) => {
            let memory = VideoMemory::new(xrgb8888(framebuffer.resolution), quarter_turns);
            Sim::new(Board::framebuffer(memory), None, Vec::new(), SIMULATED_I2C_HZ, clock)
        }
    }
}

/// The one mode that every DRM driver has.
fn xrgb8888(Resolution { width, height }: Resolution) -> VideoMode {
    VideoMode { width, height, bits_per_dot: 32, stride: width * 4, first_row: 0, masks: [0xff_0000, 0xff00, 0xff, 0] }
}

fn on_spi(board: Board, link: &SpiSetup, clock: Arc<dyn Clock>) -> Sim {
    Sim::new(board, None, link.lines(), SIMULATED_I2C_HZ, clock)
}

fn oled_panel(setup: &oled::Setup, quarter_turns: usize) -> OledPanel {
    OledPanel {
        chip: match setup.controller.name {
            "sh1106" => OledChip::Sh1106,
            "ssd1309" => OledChip::Ssd1309,
            _ => OledChip::Ssd1306,
        },
        width: setup.glass.resolution.width,
        height: setup.glass.resolution.height,
        first_column: setup.column_offset,
        quarter_turns,
    }
}

fn colour_panel(setup: &mipi::Setup, quarter_turns: usize) -> ColourPanel {
    let glass = setup.glass;
    ColourPanel {
        chip: match setup.controller.name {
            "st7735" => ColourChip::St7735,
            "ili9341" => ColourChip::Ili9341,
            _ => ColourChip::St7789,
        },
        width: glass.resolution.width,
        height: glass.resolution.height,
        first_column: glass.column_offset,
        first_row: glass.row_offset,
        needs_inversion: glass.is_inverted,
        is_bgr: glass.is_bgr,
        is_mirrored: glass.is_mirrored,
        quarter_turns,
    }
}
