//! Plays the SPI bytes that `board.c` has recorded, from standard input, into an emulated MC21605G12W. It prints the
//! glass, or fails with what the host did wrong.

use std::error::Error;
use std::time::Duration;

use crate::emulator::{Board, Chip, Front, Panel, RomChart};

pub fn run() -> Result<(), Box<dyn Error>> {
    let panel = Panel { cols: 16, rows: 2, split: false, tall: false, chart: RomChart::A00 };
    let mut board = Board::new(Chip::Rw1063At540k, panel, Front::Spi { rs: 0 });
    for line in std::io::stdin().lines() {
        let fields = line?.split(' ').map(str::parse).collect::<Result<Vec<u64>, _>>()?;
        let [nanos, hz, mode, rs, byte] = fields[..] else { return Err("a line must have five numbers".into()) };
        let at = Duration::from_nanos(nanos);
        board.set_lines(at, rs, 1);
        board.spi_write(at, Duration::from_secs(1) / hz.try_into()?, mode.try_into()?, &[byte.try_into()?]);
    }
    let violations = board.take_violations();
    if !violations.is_empty() {
        return Err(violations.join("; ").into());
    }
    print!("{}", board.glass().plain());
    Ok(())
}
