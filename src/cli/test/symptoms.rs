//! What can look wrong on the test card of a pixel display, and the option that cures each symptom on this one.

use crate::hardware::bus::SpiMode;
use crate::hardware::displays::pixel::{PanelSetup, Setup, SpiSetup, mipi, oled};
use crate::pixels::frame::Rotation;

/// Clockwise.
const EDGES: [&str; 4] = ["top", "right", "bottom", "left"];
// The places in `EDGES` of the RAM's first row and first column.
const FIRST_ROW: usize = 0;
const FIRST_COLUMN: usize = 3;

pub fn explanation(setup: &Setup) -> String {
    let contents = if setup.panel.has_colour() {
        "red, green and blue beside their names"
    } else {
        "an unbroken slanting line, if there is room"
    };
    let mut lines = vec![
        "The glass should now show a line of one dot along all four edges, on black.".into(),
        format!("Inside it are TOP LEFT, {}, and {contents}.\n", setup.resolution()),
    ];
    lines.extend(setup.panel.spi().map(of_spi).unwrap_or_default());
    if let PanelSetup::Oled(oled) = &setup.panel {
        lines.extend(of_oled(oled, setup.rotation_to_ram()));
    } else if let PanelSetup::Mipi(mipi) = &setup.panel {
        lines.extend(of_colour_lcd(mipi, setup.rotation_to_ram()));
    }
    let degrees = |turn: Rotation| 90 * setup.rotation.then(turn) as usize;
    lines.push(format!(
        "Upside down: --rotate {}. Its top is on the left: --rotate {}. On the right: --rotate {}.\n",
        degrees(Rotation::Half),
        degrees(Rotation::Quarter),
        degrees(Rotation::ThreeQuarters),
    ));
    lines.join("\n")
}

fn of_spi(link: &SpiSetup) -> Vec<String> {
    let other_mode = if link.mode == SpiMode::Zero { SpiMode::Three } else { SpiMode::Zero } as u8;
    vec![
        format!(
            "Nothing: check dc and reset in --pins, and the chip select of --bus. Then try --spi-mode {other_mode}."
        ),
        format!("Stray dots, or a torn picture: shorten the wires, or try --bus-hz {}k.", link.hz.div_ceil(2000)),
    ]
}

fn of_oled(setup: &oled::Setup, rotation: Rotation) -> Vec<String> {
    let mut lines = Vec::new();
    if setup.controller.name == "ssd1306" {
        lines.push("No line at one edge, and a stripe of junk at the opposite one: use --module sh1106.".into());
    } else {
        lines.push("Nothing at all: try --module ssd1306, which starts that chip's charge pump.".into());
    }
    lines.push("Rows missing, or dark lines between them: change between --module ssd1306 and ssd1306-128x32.".into());
    lines.push("Only a part of it, on small glass: choose its size from \"lcdfs modules\".".into());
    if setup.controller.ram_width > setup.glass.resolution.width {
        lines.push(of_offset("column-offset", setup.column_offset, FIRST_COLUMN, rotation));
    }
    lines
}

fn of_colour_lcd(setup: &mipi::Setup, rotation: Rotation) -> Vec<String> {
    let (glass, ram) = (setup.glass, setup.controller.ram);
    let other_setting = |is_on: bool| if is_on { "off" } else { "on" };
    let inversion = format!("--invert {}", other_setting(glass.is_inverted));
    let order = format!("--colour-order {}", if glass.is_bgr { "rgb" } else { "bgr" });
    let mut lines = vec![
        "No light at all: give its backlight in --pins, with :low after the line if need be.".into(),
        format!("RED is blue: {order}."),
        format!("RED is cyan, on white: {inversion}."),
        format!("RED is yellow, on white: {inversion} {order}."),
        format!("Mirror writing: --mirror {}.", other_setting(glass.is_mirrored)),
        "Much is cut off, or much of the glass is junk: give its --resolution.".into(),
    ];
    if ram.width > glass.resolution.width {
        lines.push(of_offset("column-offset", glass.column_offset, FIRST_COLUMN, rotation));
    }
    if ram.height > glass.resolution.height {
        lines.push(of_offset("row-offset", glass.row_offset, FIRST_ROW, rotation));
    }
    lines
}

/// Too small an offset puts the picture's edge before the first column or row that the glass shows.
fn of_offset(option: &str, offset: usize, edge_of_ram: usize, rotation: Rotation) -> String {
    let edge = |turns: usize| EDGES[(edge_of_ram + EDGES.len() - rotation as usize + turns) % EDGES.len()];
    let raise = format!("No line at the card's {}: raise --{option} from {offset}.", edge(0));
    if offset == 0 { raise } else { format!("{raise} None at its {}: lower it.", edge(2)) }
}
