//! An OLED that answers, and the frame that it was last sent. After any error it is thrown away whole.
//!
//! Each message is a transfer of its own, as in the drivers that have met these controllers. That costs one clock more
//! than a repeated start, works on every adapter, and lets other devices at the bus between two pages.

use std::ops::Range;

use super::controller::Command;
use super::painter::{Frame, Page};
use super::{Setup, WIDTH};
use crate::hardware::bus::{Head, Host, I2cDevice, Message, Result};
use crate::hardware::displays::Start;

// The control bytes.
const COMMANDS: u8 = 0x00;
const ONE_COMMAND: u8 = 0x80;
const DATA: u8 = 0x40;

/// Another run on a page costs 56 clocks before its data, and a column 9. So this many are cheaper sent again.
const MAX_BRIDGED_COLUMNS: usize = 6;

/// They end any half-sent command, of which the longest takes six parameters.
const NO_OPERATIONS: Command = ("No operation", &[0xe3; 6]);
const DISPLAY_OFF: Command = ("Set display off", &[0xae]);
const DISPLAY_ON: Command = ("Set display on", &[0xaf]);
/// What the datasheets call it.
const SET_BRIGHTNESS: &str = "Set contrast control";

pub(super) struct Chip {
    device: I2cDevice,
    setup: Setup,
    shown: Frame,
    /// The page that the current repair rewrites next, if one is under way.
    next_page: Option<usize>,
}

impl Chip {
    /// Brings the display from any state to showing `frame`.
    pub fn open(host: &mut dyn Host, setup: &Setup, start: Start, frame: Frame) -> Result<Self> {
        let device = host.i2c(&setup.bus, setup.address)?;
        let mut this = Self { device, setup: setup.clone(), shown: frame, next_page: None };
        this.set_modes(start)?;
        this.next_page = Some(0);
        while this.next_page.is_some() {
            this.repair_next_part()?;
        }
        Ok(this)
    }

    /// Sends what differs from the last frame. Returns whether there was anything.
    pub fn draw(&mut self, frame: Frame) -> Result<bool> {
        if frame == self.shown {
            return Ok(false);
        }
        let old = std::mem::replace(&mut self.shown, frame);
        // The glass goes dark before its dots change, and lights after.
        if self.shown.brightness.is_none() && old.brightness.is_some() {
            self.send_commands(&[DISPLAY_OFF])?;
        }
        for (number, old_page) in old.pages.iter().enumerate() {
            let page = self.shown.pages[number];
            for (index, run) in changed_runs(old_page, &page).into_iter().enumerate() {
                let new_page = (index == 0).then_some(number);
                self.send_run(new_page, self.first_column() + run.start, &page[run])?;
            }
        }
        match (old.brightness, self.shown.brightness) {
            (None, Some(level)) => self.send_commands(&[(SET_BRIGHTNESS, &[0x81, level]), DISPLAY_ON])?,
            (Some(old), Some(level)) if old != level => self.send_commands(&[(SET_BRIGHTNESS, &[0x81, level])])?,
            _ => {}
        }
        Ok(true)
    }

    /// Of the current repair.
    pub fn parts_left(&self) -> u32 {
        self.next_page.map_or(0, |page| (self.shown.pages.len() - page) as u32)
    }

    /// A repair sets the modes, rewrites each page, and only then lights the glass: after a loss of power, RAM holds
    /// junk. On a healthy display every byte is the one that is there already.
    pub fn repair_next_part(&mut self) -> Result<()> {
        let Some(page) = self.next_page else {
            self.next_page = Some(0);
            return self.set_modes(Start::Warm);
        };
        // The spare columns of an SH1106 are blanked too, so that a wrong offset shows no junk.
        let mut columns = vec![0; self.setup.controller.ram_width];
        columns[self.first_column()..][..WIDTH].copy_from_slice(&self.shown.pages[page]);
        self.send_run(Some(page), 0, &columns)?;

        let is_last = page + 1 == self.shown.pages.len();
        self.next_page = (!is_last).then_some(page + 1);
        if is_last && self.shown.brightness.is_some() {
            self.send_commands(&[DISPLAY_ON])?;
        }
        Ok(())
    }

    /// Sets every register but the address. On an SSD1306 the segment re-map holds only for later writes.
    fn set_modes(&mut self, start: Start) -> Result<()> {
        let Setup { controller, height, upside_down, .. } = self.setup;
        let multiplex = [0xa8, height as u8 - 1];
        // Glass of 32 rows has them on one side of the chip, and that of 64 on both in turn.
        let com_pins = [0xda, if height > 32 { 0x12 } else { 0x02 }];
        let level = [0x81, self.shown.brightness.unwrap_or(0)];

        let mut commands = vec![NO_OPERATIONS];
        if start == Start::Cold || self.shown.brightness.is_none() {
            commands.push(DISPLAY_OFF);
        }
        commands.extend(controller.setup);
        commands.extend([
            (SET_BRIGHTNESS, &level[..]),
            ("Set multiplex ratio", &multiplex),
            ("Set COM pins hardware configuration", &com_pins),
            ("Set display offset", &[0xd3, 0x00]),
            ("Set display start line", &[0x40]),
            ("Set segment re-map", if upside_down { &[0xa0] } else { &[0xa1] }),
            ("Set COM output scan direction", if upside_down { &[0xc0] } else { &[0xc8] }),
            ("Entire display on: resume to RAM", &[0xa4]),
            ("Set normal display", &[0xa6]),
        ]);
        self.send_commands(&commands)
    }

    /// The column of RAM at the left edge of the picture.
    fn first_column(&self) -> usize {
        let Setup { controller, column_offset, upside_down, .. } = self.setup;
        if upside_down { controller.ram_width - WIDTH - column_offset } else { column_offset }
    }

    fn send_commands(&mut self, commands: &[Command<'_>]) -> Result<()> {
        let mut body = Vec::new();
        for (name, bytes) in commands {
            log::debug!("{name} {bytes:02x?}");
            body.extend_from_slice(bytes);
        }
        self.device.write(vec![Message { pairs: Vec::new(), head: Head::Fixed(COMMANDS), body }])
    }

    /// Writes `dots` from `column` on, on `page` or else on that of the last run. Both halves of the column are always
    /// sent: the SSD1306's datasheet has them set a start address, and does not say that it follows the pointer.
    fn send_run(&mut self, page: Option<usize>, column: usize, dots: &[u8]) -> Result<()> {
        let mut pairs = Vec::new();
        if let Some(page) = page {
            log::debug!("Set page address {page}");
            pairs.push([ONE_COMMAND, 0xb0 | page as u8]);
        }
        log::debug!("Set column address {column}, and write data {dots:02x?}");
        pairs.push([ONE_COMMAND, column as u8 & 0x0f]);
        pairs.push([ONE_COMMAND, 0x10 | column as u8 >> 4]);
        self.device.write(vec![Message { pairs, head: Head::Fixed(DATA), body: dots.to_vec() }])
    }
}

/// The cheapest runs that cover every column that differs.
fn changed_runs(old: &Page, new: &Page) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for column in (0..WIDTH).filter(|&column| old[column] != new[column]) {
        match runs.last_mut() {
            Some(run) if column - run.end <= MAX_BRIDGED_COLUMNS => run.end = column + 1,
            _ => runs.push(column..column + 1),
        }
    }
    runs
}
