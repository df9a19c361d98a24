//! The emulator's own tests, and a small host that drives it by the book.

mod backpacks;
mod datasheets;
mod drivers;
mod faults;
mod glass;
mod violations;

use std::time::Duration;

use super::{Board, Chip, Cursor, Glass, Harness, HostInterface, Panel, RomChart};

// The host's GPIO lines. DB0 to DB7 are the low byte.
const DATA: u64 = 0xff;
const RS: u64 = 1 << 8;
const RW: u64 = 1 << 9;
const E: u64 = 1 << 10;
const E2: u64 = 1 << 11;

/// One clock at 100 kHz.
const CLOCK: Duration = Duration::from_micros(10);

fn panel(cols: usize, rows: usize) -> Panel {
    Panel { cols, rows, split: false, tall: false, chart: RomChart::A00 }
}

fn gpio(width: u8) -> HostInterface {
    let data = [0, 1, 2, 3, 4, 5, 6, 7].map(|bit| (bit >= 8 - width).then_some(bit));
    HostInterface::Gpio(Harness { rs: 8, rw: Some(9), e: 10, e2: Some(11), data, lights: Vec::new() })
}

/// The common PCF8574 backpack's wiring, moved up by `first` bits.
fn backpack(first: u8) -> Harness {
    let data = [0, 1, 2, 3, 4, 5, 6, 7].map(|bit| (bit >= 4).then_some(first + bit));
    Harness { rs: first, rw: Some(first + 1), e: first + 2, e2: None, data, lights: vec![(first + 3, false)] }
}

struct Host {
    board: Board,
    now: Duration,
    enable: u64,
    nibbles: bool,
}

impl Host {
    /// A host that has waited out the power-on reset.
    fn new(chip: Chip, panel: Panel, interface: HostInterface) -> Host {
        Host { board: Board::new(chip, panel, interface), now: Duration::from_millis(40), enable: E, nibbles: false }
    }

    /// An HD44780 on eight data lines, switched on in the mode that suits its glass.
    fn ready(panel: Panel) -> Host {
        let mut host = Host::new(Chip::Hd44780, panel, gpio(8));
        let lines = if panel.rows > 1 || panel.split { 0x08 } else { 0 };
        host.commands(&[0x30 | lines | if panel.tall { 0x04 } else { 0 }, 0x0c]);
        host
    }

    fn wait(&mut self, micros: u64) {
        self.now += Duration::from_micros(micros);
    }

    /// Holds the lines for some nanoseconds, letting go of the data lines in a read.
    fn hold(&mut self, levels: u64, nanos: u64) {
        self.board.set_lines(self.now, levels, if levels & RW == 0 { !0 } else { !DATA });
        self.now += Duration::from_nanos(nanos);
    }

    /// One pulse of E. Returns the data lines as they were before it fell.
    fn strobe(&mut self, levels: u64) -> u8 {
        self.hold(levels, 300);
        self.hold(levels | self.enable, 600);
        let data = self.board.get_lines(self.now) as u8;
        self.hold(levels, 300);
        data
    }

    /// One byte either way, with no wait after it.
    fn transfer(&mut self, control: u64, byte: u8) -> u8 {
        let first = self.strobe(control | u64::from(byte));
        if self.nibbles { (first & 0xf0) | (self.strobe(control | u64::from(byte << 4)) >> 4) } else { first }
    }

    fn send(&mut self, control: u64, bytes: &[u8]) {
        for &byte in bytes {
            self.transfer(control, byte);
            self.wait(if control == 0 && byte < 4 { 3000 } else { 70 });
        }
    }

    fn commands(&mut self, bytes: &[u8]) {
        self.send(0, bytes);
    }

    fn data(&mut self, bytes: &[u8]) {
        self.send(RS, bytes);
    }

    fn status(&mut self) -> u8 {
        self.transfer(RW, 0)
    }

    fn read(&mut self) -> u8 {
        let byte = self.transfer(RW | RS, 0);
        self.wait(70);
        byte
    }

    /// Hitachi's initialisation by instruction for a 4-bit interface.
    fn initialise_4_bits(&mut self) {
        for (nibble, micros) in [(0x30, 4100), (0x30, 100), (0x30, 100), (0x20, 100)] {
            self.strobe(nibble);
            self.wait(micros);
        }
        self.nibbles = true;
        self.commands(&[0x28, 0x08, 0x01, 0x06, 0x0c]);
    }

    fn i2c(&mut self, bytes: &[u8]) {
        self.board.i2c_write(self.now, CLOCK, bytes);
        self.now += CLOCK * (11 + 9 * bytes.len() as u32);
    }

    /// The glass shows these rows, trailing spaces aside, and the host has done nothing wrong.
    #[track_caller]
    fn assert_glass(&mut self, rows: &[&str]) {
        assert_eq!(self.board.take_violations(), [""; 0]);
        assert_eq!(self.board.glass().text().iter().map(|row| row.trim_end()).collect::<Vec<_>>(), rows);
    }

    /// There is exactly one violation, and it says this.
    #[track_caller]
    fn assert_violation(&mut self, words: &str) {
        let found = self.board.take_violations();
        assert!(matches!(found.as_slice(), [only] if only.contains(words)), "wanted {words:?}, found {found:?}");
    }
}
