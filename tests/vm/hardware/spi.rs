//! Plays the SPI transfers that `board.c` has recorded, from standard input, into an emulated display. It prints the
//! glass, or fails with what the host did wrong.

use std::error::Error;
use std::time::Duration;

use lcdfs::internals::emulator::{
    Board, Chip, ColourChip, ColourPanel, Glass, HostInterface, Panel, RomChart, SpiPins,
};

/// An MC21605G12W, with RS on line 0.
pub fn character_display() -> Result<(), Box<dyn Error>> {
    let panel = Panel { cols: 16, rows: 2, split: false, tall: false, chart: RomChart::A00 };
    let board = Board::new(Chip::Rw1063At540k, panel, HostInterface::Spi { rs: 0 });
    print!("{}", play(board, 0)?.plain());
    Ok(())
}

/// Prints the colour in the middle of each quarter of the glass.
pub fn pirate_audio() -> Result<(), Box<dyn Error>> {
    let panel = ColourPanel {
        chip: ColourChip::St7789,
        width: 240,
        height: 240,
        first_column: 0,
        first_row: 0,
        needs_inversion: true,
        is_bgr: false,
        is_mirrored: false,
        quarter_turns: 0,
    };
    let raster = play(Board::colour(panel, SpiPins { dc: 9, reset: None }), 1)?.raster.ok_or("it has no dots")?;
    let colours = [(60, 60), (180, 60), (60, 180), (180, 180)].map(|(x, y)| raster.colour(x, y));
    println!("{}", colours.map(|[red, green, blue]| format!("{red:02x}{green:02x}{blue:02x}")).join(" "));
    Ok(())
}

fn play(mut board: Board, chip_select: u8) -> Result<Glass, Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        let line = line?;
        let [nanos, hz, mode, selected, levels, hex] = line.split(' ').collect::<Vec<_>>()[..] else {
            return Err("a line must have six fields".into());
        };
        if selected.parse::<u8>()? != chip_select {
            return Err(format!("chip select {selected} is another device's").into());
        }
        let bytes = (0..hex.len()).step_by(2).map(|start| u8::from_str_radix(&hex[start..start + 2], 16));
        let bytes = bytes.collect::<Result<Vec<u8>, _>>()?;
        let at = Duration::from_nanos(nanos.parse()?);
        board.set_lines(at, levels.parse()?, u64::MAX);
        board.spi_write(at, Duration::from_secs(1) / hz.parse()?, mode.parse()?, &bytes);
    }
    let violations = board.take_violations();
    if !violations.is_empty() {
        return Err(violations.join("; ").into());
    }
    Ok(board.glass())
}
