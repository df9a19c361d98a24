//! What a frame costs on an SSD1306, beside the `ssd1306` crate on the same emulated bus.

use std::cell::Cell;
use std::convert::Infallible;
use std::fmt::Write;
use std::os::unix::fs::FileExt;
use std::time::Duration;

use embedded_graphics::mono_font::MonoTextStyleBuilder;
use embedded_graphics::mono_font::ascii::FONT_6X10;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use embedded_graphics::text::{Baseline, Text};
use embedded_hal::i2c::{ErrorType, I2c, Operation};
use lcdfs::internals::emulator::{Board, OledChip, OledPanel};
use ssd1306::prelude::*;
use ssd1306::{I2CDisplayInterface, Ssd1306};

use crate::workloads::{self, FRAMES, Workload};
use crate::{Daemon, heading};

#[derive(Clone, Copy, Default)]
struct Traffic {
    clocks: u64,
    calls: u64,
}

/// Clocks and calls for one frame. `draw` shows a frame, and returns all the traffic so far.
fn per_frame(workload: &Workload, mut draw: impl FnMut(&[String]) -> Traffic) -> String {
    let totals: Vec<Traffic> = workload.frames.iter().map(|frame| draw(frame)).collect();
    let mean = |count: fn(&Traffic) -> u64| (count(&totals[FRAMES]) - count(&totals[0])) as f64 / FRAMES as f64;
    format!("{:.0} / {:.1}", mean(|traffic| traffic.clocks), mean(|traffic| traffic.calls))
}

struct Bus<'a> {
    board: Board,
    traffic: &'a Cell<Traffic>,
}

impl<'a> Bus<'a> {
    fn new(traffic: &'a Cell<Traffic>) -> Self {
        let panel = OledPanel { chip: OledChip::Ssd1306, width: 128, height: 64, first_column: 0, quarter_turns: 0 };
        Self { board: Board::oled(panel), traffic }
    }
}

impl ErrorType for Bus<'_> {
    type Error = Infallible;
}

impl I2c for Bus<'_> {
    fn transaction(&mut self, _address: u8, operations: &mut [Operation<'_>]) -> Result<(), Infallible> {
        for operation in operations {
            let Operation::Write(bytes) = operation else { unreachable!("the crate only writes") };
            self.board.i2c_write(Duration::ZERO, Duration::from_micros(10), bytes);
            assert_eq!(self.board.take_violations(), [""; 0]);
            let Traffic { clocks, calls } = self.traffic.get();
            self.traffic.set(Traffic { clocks: clocks + 11 + 9 * bytes.len() as u64, calls: calls + 1 });
        }
        Ok(())
    }
}

fn lcdfs(workload: &Workload) -> String {
    let lcd = Daemon::quiet("--module ssd1306 --refresh 0");
    let screen = lcd.writer("screen");
    let cost = per_frame(workload, |frame| {
        screen.write_all_at((frame.join("\n") + "\n").as_bytes(), 0).unwrap();
        screen.sync_all().unwrap();
        Traffic { clocks: lcd.count("bus_clocks"), calls: lcd.count("bus_calls") }
    });
    assert_eq!(lcd.count("violations"), 0);
    cost
}

/// The crate's frame buffer, in lcdfs's font and cells. It sends the box around all that was drawn.
/// With `only_changes` the program draws just the cells that differ, and else it clears the buffer and draws all.
fn buffered(workload: &Workload, only_changes: bool) -> String {
    let traffic = Cell::default();
    let interface = I2CDisplayInterface::new(Bus::new(&traffic));
    let mut display =
        Ssd1306::new(interface, DisplaySize128x64, DisplayRotation::Rotate0).into_buffered_graphics_mode();
    display.init().unwrap();
    let style = MonoTextStyleBuilder::new().font(&FONT_6X10).text_color(BinaryColor::On);
    let style = style.background_color(BinaryColor::Off).build();
    let mut shown = vec![vec![b' '; workload.cols]; workload.rows()];
    per_frame(workload, |frame| {
        if !only_changes {
            display.clear_buffer();
        }
        for (row, text) in frame.iter().enumerate() {
            let needs_drawing = |&col: &usize| !only_changes || shown[row][col] != text.as_bytes()[col];
            for col in (0..workload.cols).filter(needs_drawing) {
                let corner = Point::new(6 * col as i32, 8 * row as i32);
                let letter = Text::with_baseline(&text[col..=col], corner - Point::new(0, 1), style, Baseline::Top);
                letter.draw(&mut display.clipped(&Rectangle::new(corner, Size::new(6, 8)))).unwrap();
            }
            shown[row] = text.clone().into_bytes();
        }
        display.flush().unwrap();
        traffic.get()
    })
}

/// The crate's own text mode, which has 16 cells of 8x8 dots to a row.
fn terminal(workload: &Workload) -> String {
    if workload.cols > 16 {
        return "too wide".into();
    }
    let traffic = Cell::default();
    let interface = I2CDisplayInterface::new(Bus::new(&traffic));
    let mut display = Ssd1306::new(interface, DisplaySize128x64, DisplayRotation::Rotate0).into_terminal_mode();
    display.init().unwrap();
    per_frame(workload, |frame| {
        display.set_position(0, 0).unwrap();
        for c in frame.concat().chars() {
            display.write_char(c).unwrap();
        }
        traffic.get()
    })
}

pub fn run() {
    heading("SSD1306: clocks / calls | lcdfs | Crate, changed cells | Crate, text mode | Crate, whole buffer");
    for workload in workloads::all() {
        let costs = [lcdfs(&workload), buffered(&workload, true), terminal(&workload), buffered(&workload, false)];
        println!("| {} | {} |", workload.name, costs.join(" | "));
    }
}
