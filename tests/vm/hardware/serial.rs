//! An emulated CFA635 at the far end of a serial line, whose near end is QEMU's USB adapter.
//!
//! `serial PORT FOLDER` keeps the glass, the violations and the count of bytes received in files there. A file `press`
//! there, with a key's code in it, presses that key. A file `power` cuts the power for a moment.

use std::error::Error;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use std::time::{Duration, Instant};

use lcdfs::internals::emulator::{Panel, RomChart, SerialDisplay, SerialModel};

pub fn run(port: &Path, folder: &Path) -> Result<(), Box<dyn Error>> {
    let panel = Panel { cols: 20, rows: 4, split: false, tall: false, chart: RomChart::Crystalfontz };
    let mut display = SerialDisplay::new(SerialModel::Cfa635, panel);
    let mut port = serial2::SerialPort::open(port, display.baud)?;
    port.set_read_timeout(Duration::from_millis(100))?;

    let powered = Instant::now();
    let mut received = 0;
    let mut violations = Vec::new();
    loop {
        let mut buffer = [0; 256];
        let length = match port.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::TimedOut => 0,
            read => read?,
        };
        received += length;
        for &byte in &buffer[..length] {
            display.receive(powered.elapsed(), display.baud, byte);
        }
        if take(&folder.join("power")).is_some() {
            display.power_cycle(powered.elapsed());
        }
        if let Some(code) = take(&folder.join("press")) {
            display.set_key(code.trim().parse()?, true);
            display.set_key(code.trim().parse()?, false);
        }
        port.write_all(&display.take_output())?;
        // Files are slow under emulation, and an answer must not be late.
        if length == 0 {
            violations.extend(display.take_violations());
            let report = format!("{}received: {received}\nviolations: {violations:?}\n", display.glass().plain());
            fs::write(folder.join("new"), report)?;
            fs::rename(folder.join("new"), folder.join("glass"))?;
        }
    }
}

/// The text of `file`, which is removed. One that is empty is still being written.
fn take(file: &Path) -> Option<String> {
    let text = fs::read_to_string(file).ok().filter(|text| !text.is_empty())?;
    fs::remove_file(file).ok()?;
    Some(text)
}
