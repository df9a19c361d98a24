//! Two usual ways to drive a display, on the same emulated I²C bus at 100 kHz. Both write every cell of every frame.

use std::cell::RefCell;
use std::convert::Infallible;
use std::time::Duration;

use embedded_hal_02::blocking::delay::{DelayMs, DelayUs};
use embedded_hal_02::blocking::i2c::Write;
use hd44780_driver::HD44780;
use lcdfs::internals::emulator::{Board, Chip, Harness, HostInterface, Panel, RomChart};

use crate::workloads::{FRAMES, Workload};

const BIT: Duration = Duration::from_micros(10);
const ROW_STARTS: [u8; 4] = [0x00, 0x40, 0x14, 0x54];

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub clocks: u32,
    pub calls: u32,
    pub time: Duration,
}

struct Bus(RefCell<(Board, Cost)>);

impl Bus {
    fn new(workload: &Workload, native: bool) -> Self {
        let (cols, rows) = (workload.cols, workload.rows());
        let data = [None, None, None, None, Some(4), Some(5), Some(6), Some(7)];
        let backpack =
            HostInterface::Pcf8574(Harness { rs: 0, rw: Some(1), e: 2, e2: None, data, lights: vec![(3, false)] });
        let (chip, interface) =
            if native { (Chip::Rw1063At210k, HostInterface::I2c) } else { (Chip::Hd44780, backpack) };
        let board = Board::new(chip, Panel { cols, rows, split: false, tall: false, chart: RomChart::A00 }, interface);
        Self(RefCell::new((board, Cost { time: Duration::from_millis(50), ..Cost::default() })))
    }

    fn send(&self, bytes: &[u8]) {
        let (board, cost) = &mut *self.0.borrow_mut();
        let clocks = 11 + 9 * bytes.len() as u32;
        board.i2c_write(cost.time, BIT, bytes);
        cost.clocks += clocks;
        cost.calls += 1;
        cost.time += BIT * clocks;
    }

    fn wait(&self, micros: u64) {
        self.0.borrow_mut().1.time += Duration::from_micros(micros);
    }

    /// The cost of one frame, where `draw` puts a row at an address. The glass must show each frame.
    fn measure(&self, workload: &Workload, mut draw: impl FnMut(u8, &str)) -> Cost {
        let before = self.0.borrow().1;
        for frame in &workload.frames[1..] {
            for (address, row) in ROW_STARTS.into_iter().zip(frame) {
                draw(address, row);
            }
            assert_eq!(self.0.borrow().0.glass().text(), *frame);
        }
        let Cost { clocks, calls, time } = self.0.borrow().1;
        let frames = FRAMES as u32;
        Cost {
            clocks: (clocks - before.clocks) / frames,
            calls: (calls - before.calls) / frames,
            time: time.saturating_sub(before.time) / frames,
        }
    }
}

/// A transaction for each byte, as the sample code in the I²C modules' datasheets has it.
pub fn datasheet(workload: &Workload, native: bool) -> Cost {
    let bus = Bus::new(workload, native);
    let strobe = |rs: u8, nibble: u8| [nibble | 0x0c | rs, nibble | 0x08 | rs];
    let send = |rs: u8, byte: u8| {
        if native {
            bus.send(&[rs << 6, byte]);
        } else {
            bus.send(&[&[0x08 | rs][..], &strobe(rs, byte & 0xf0), &strobe(rs, byte << 4)].concat());
        }
    };
    for nibble in [0x30, 0x30, 0x30, 0x20].into_iter().filter(|_| !native) {
        bus.send(&[&[0x0a, 0x08][..], &strobe(0, nibble)].concat());
        bus.wait(5000);
    }
    let function_set = if native { 0x38 } else { 0x28 };
    for instruction in [function_set, 0x0c, 0x06] {
        send(0, instruction);
    }
    bus.measure(workload, |address, row| {
        send(0, 0x80 | address);
        for code in row.bytes() {
            send(1, code);
        }
    })
}

/// The crate knows only the PCF8574.
pub fn hd44780_driver(workload: &Workload) -> Cost {
    let bus = Bus::new(workload, false);
    let mut lcd = HD44780::new_i2c(&bus, 0x27, &mut &bus).unwrap();
    bus.measure(workload, |address, row| {
        lcd.set_cursor_pos(address, &mut &bus).and_then(|()| lcd.write_str(row, &mut &bus)).unwrap();
    })
}

impl Write for &Bus {
    type Error = Infallible;

    fn write(&mut self, _address: u8, bytes: &[u8]) -> Result<(), Infallible> {
        self.send(bytes);
        Ok(())
    }
}

impl DelayUs<u16> for &Bus {
    fn delay_us(&mut self, micros: u16) {
        self.wait(micros.into());
    }
}

impl DelayMs<u8> for &Bus {
    fn delay_ms(&mut self, millis: u8) {
        self.wait(1000 * u64::from(millis));
    }
}
