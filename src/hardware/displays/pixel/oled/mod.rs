//! One-colour OLEDs as a [`Panel`]: the SSD1306 and its kin. A byte of their RAM is a column of eight dots, with bit 0
//! on top, and a row of such bytes is a page.

mod controller;

use std::ops::Range;
use std::time::Duration;

use self::controller::Command;
pub use self::controller::{CONTROLLERS, Controller, GLASS_SIZES, Glass};
use super::link::{Link, LinkSetup};
use super::panel::Panel;
use crate::base::verification::Verification;
use crate::hardware::bus::Result;
use crate::pixels::changes::{Changes, WriteCost};
use crate::pixels::frame::{Area, BLACK, Frame, Rotation};

const PAGE_HEIGHT: usize = 8;

const DISPLAY_OFF: Command = ("Set display off", &[0xae]);
const DISPLAY_ON: Command = ("Set display on", &[0xaf]);
/// What the datasheets call it.
const SET_BRIGHTNESS: &str = "Set contrast control";
const WINDOW_MODE: Command = ("Set memory addressing mode: horizontal", &[0x20, 0x00]);
/// The window is opened fully first, since the datasheet has page mode wrap at the "column end address" too.
const PAGE_MODE: [Command; 3] = [
    ("Set column address", &[0x21, 0, 127]),
    ("Set page address", &[0x22, 0, 7]),
    ("Set memory addressing mode: page", &[0x20, 0x02]),
];
/// After this many frames in a row that were cheaper in windows, the next is likely to be so too. Until then each frame
/// ends in page mode, which is the cheaper for a small change.
const TALL_FRAMES_TO_STAY: u8 = 3;
/// In the status byte.
const STATUS_OFF: u8 = 0x40;
/// The chips need 3 µs. u8g2 allows this much, for the slow reset circuits of cheap modules.
const RESET_RECOVERY: Duration = Duration::from_millis(100);

/// One OLED, and how to reach it.
#[derive(Clone, Debug)]
pub struct Setup {
    pub link: LinkSetup,
    pub controller: &'static Controller,
    pub glass: &'static Glass,
    /// The first column of RAM that the glass shows.
    pub column_offset: usize,
    /// What makes a picture upright on its board.
    pub orientation: Rotation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Addressing {
    /// A write stays on one page, and is cheap to begin.
    Page,
    /// A write fills a window of several pages.
    Window,
}

/// What the status byte has been seen to tell. Some clones and adapters give no status, or a constant one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StatusBit {
    Useless,
    /// It said "on" when the glass was, and might do so always.
    SaidOn,
    /// It said "off", and "on" once the glass had been switched on.
    Proven,
}

pub(super) struct OledPanel {
    setup: Setup,
    link: Box<dyn Link>,
    addressing: Addressing,
    /// How many of the last frames in a row were cheaper in windows.
    tall_frames: u8,
    status_bit: StatusBit,
}

impl OledPanel {
    pub fn new(setup: &Setup, link: Box<dyn Link>) -> Self {
        Self {
            setup: setup.clone(),
            link,
            addressing: Addressing::Page,
            tall_frames: 0,
            status_bit: StatusBit::Useless,
        }
    }

    fn send(&mut self, commands: &[Command<'_>], data: &[u8]) -> Result<()> {
        let mut command_bytes = Vec::new();
        for (name, bytes) in commands {
            log::debug!("{name} {bytes:02x?}");
            command_bytes.extend_from_slice(bytes);
        }
        if !data.is_empty() {
            log::debug!("Write data {data:02x?}");
        }
        self.link.write(&command_bytes, data)
    }

    /// `None` if the link cannot be read.
    fn says_it_is_on(&mut self) -> Result<Option<bool>> {
        Ok(self.link.read_status()?.map(|status| status & STATUS_OFF == 0))
    }

    /// The commands that change to `addressing`, if any are needed.
    fn change_to(&self, addressing: Addressing) -> &'static [Command<'static>] {
        match (self.addressing, addressing) {
            (Addressing::Page, Addressing::Window) => &[WINDOW_MODE],
            (Addressing::Window, Addressing::Page) => &PAGE_MODE,
            _ => &[],
        }
    }

    /// Writes `data` to an area of RAM, which in page mode is one page high. `last` was written just before.
    fn write(&mut self, addressing: Addressing, area: Area, last: Option<Area>, data: &[u8]) -> Result<()> {
        let address = address(addressing, area, last);
        let commands = [self.change_to(addressing), &[("Set address", &address)]].concat();
        self.addressing = addressing;
        self.send(&commands, data)
    }

    fn choose_addressing(&mut self, changes: Changes<'_>) -> (Addressing, Vec<Area>) {
        let (by_page, page_clocks) = self.plan(changes, Addressing::Page);
        if self.setup.controller.has_windows {
            let (by_window, window_clocks) = self.plan(changes, Addressing::Window);
            self.tall_frames = if window_clocks < page_clocks { self.tall_frames.saturating_add(1) } else { 0 };
            let there_and_back = self.link.clocks(length(&[WINDOW_MODE]) + length(&PAGE_MODE), 0);
            if self.tall_frames >= TALL_FRAMES_TO_STAY || window_clocks + there_and_back < page_clocks {
                return (Addressing::Window, by_window);
            }
        }
        (Addressing::Page, by_page)
    }

    /// The cheapest areas for `changes` with that addressing, and their clocks.
    fn plan(&self, changes: Changes<'_>, addressing: Addressing) -> (Vec<Area>, usize) {
        let clocks = |area: Area, last: Option<Area>| {
            self.link.clocks(address(addressing, area, last).len(), area.dots() / PAGE_HEIGHT)
        };
        let columns = |right: usize| Area { left: 0, top: 0, right, bottom: PAGE_HEIGHT };
        let column_clocks = clocks(columns(2), None) - clocks(columns(1), None);
        let overhead_clocks = clocks(columns(1), Some(columns(1))) - column_clocks;
        let areas = changes.areas(WriteCost {
            band_height: PAGE_HEIGHT,
            spans_bands: addressing == Addressing::Window,
            overhead: overhead_clocks * PAGE_HEIGHT / column_clocks,
        });
        let total = with_last(&areas).map(|(area, last)| clocks(area, last)).sum();
        (areas, total)
    }
}

impl Panel for OledPanel {
    fn reset(&mut self) -> Result<()> {
        self.link.reset(RESET_RECOVERY).map(drop)
    }

    fn switch_off(&mut self) -> Result<()> {
        self.send(&[self.setup.controller.resynchronise, &[DISPLAY_OFF]].concat(), &[])
    }

    fn set_modes(&mut self, brightness: u8) -> Result<()> {
        let Setup { controller, glass, .. } = self.setup;
        let level = [0x81, brightness];
        let multiplex = [0xa8, glass.resolution.height as u8 - 1];
        let mut commands = [controller.resynchronise, controller.setup, glass.setup].concat();
        if controller.has_windows {
            commands.push(WINDOW_MODE);
            commands.extend(PAGE_MODE);
        }
        commands.extend([
            (SET_BRIGHTNESS, &level[..]),
            ("Set multiplex ratio", &multiplex),
            ("Set display offset", &[0xd3, 0x00]),
            ("Set display start line", &[0x40]),
            ("Set segment re-map", &[0xa1]),
            ("Set COM output scan direction", &[0xc8]),
            ("Entire display on: resume to RAM", &[0xa4]),
            ("Set normal display", &[0xa6]),
        ]);
        self.addressing = Addressing::Page;
        self.send(&commands, &[])
    }

    /// The columns beside the glass are blanked too, so that a wrong offset shows no junk.
    fn rewrite(&mut self, frame: &Frame, rows: Range<usize>) -> Result<()> {
        let ram_width = self.setup.controller.ram_width;
        for top in rows.step_by(PAGE_HEIGHT) {
            let page = Area { left: 0, top, right: frame.resolution().width, bottom: top + PAGE_HEIGHT };
            let mut data = vec![0; self.setup.column_offset];
            data.extend(ram_bytes(frame, page));
            data.resize(ram_width, 0);
            self.write(self.addressing, Area { right: ram_width, ..page }, None, &data)?;
        }
        Ok(())
    }

    fn switch_on(&mut self) -> Result<()> {
        // A display that refuses to be read still works.
        let before = self.says_it_is_on().ok().flatten();
        self.send(&[DISPLAY_ON], &[])?;
        let after = self.says_it_is_on().ok().flatten();
        self.status_bit = match (before, after) {
            (Some(false), Some(true)) => StatusBit::Proven,
            (_, Some(true)) => StatusBit::SaidOn,
            _ => StatusBit::Useless,
        };
        Ok(())
    }

    fn keep_on(&mut self) -> Result<bool> {
        if self.status_bit != StatusBit::Useless && self.says_it_is_on()? == Some(false) {
            return Ok(false);
        }
        if self.status_bit != StatusBit::Proven {
            self.send(&[DISPLAY_ON], &[])?;
        }
        Ok(true)
    }

    fn update(&mut self, changes: Changes<'_>) -> Result<()> {
        let (addressing, areas) = self.choose_addressing(changes);
        let offset = self.setup.column_offset;
        for (mut area, last) in with_last(&areas) {
            let mut data = ram_bytes(changes.new, area);
            if !self.link.can_send(&data) {
                area = one_column_wider(area);
                data = ram_bytes(changes.new, area);
            }
            let in_ram = Area { left: offset + area.left, right: offset + area.right, ..area };
            self.write(addressing, in_ram, last, &data)?;
        }
        if addressing == Addressing::Window && self.tall_frames < TALL_FRAMES_TO_STAY {
            self.addressing = Addressing::Page;
            self.send(&PAGE_MODE, &[])?;
        }
        Ok(())
    }

    fn set_brightness(&mut self, brightness: u8) -> Result<()> {
        self.send(&[(SET_BRIGHTNESS, &[0x81, brightness])], &[])
    }

    fn rows_per_part(&self) -> usize {
        PAGE_HEIGHT
    }

    fn streams(&self) -> bool {
        matches!(self.setup.link, LinkSetup::Spi(_))
    }

    fn verified_by(&self) -> Verification {
        self.link.verified_by()
    }
}

fn length(commands: &[Command<'_>]) -> usize {
    commands.iter().map(|(_, bytes)| bytes.len()).sum()
}

fn one_column_wider(area: Area) -> Area {
    match area.left.checked_sub(1) {
        Some(left) => Area { left, ..area },
        None => Area { right: area.right + 1, ..area },
    }
}

/// Each area, and the one before it.
fn with_last(areas: &[Area]) -> impl Iterator<Item = (Area, Option<Area>)> {
    areas.iter().copied().zip(std::iter::once(None).chain(areas.iter().copied().map(Some)))
}

/// The commands that begin a write to `area`, just after one to `last`.
fn address(addressing: Addressing, area: Area, last: Option<Area>) -> Vec<u8> {
    let [column, last_column] = [area.left, area.right - 1].map(|x| x as u8);
    let [page, last_page] = [area.top, area.bottom - 1].map(|y| (y / PAGE_HEIGHT) as u8);
    // Both halves of the column are always sent: the SSD1306's datasheet has them set a start address, and does not
    // say that it follows the pointer.
    let [low, high] = [column & 0x0f, 0x10 | column >> 4];
    match addressing {
        Addressing::Window => vec![0x21, column, last_column, 0x22, page, last_page],
        Addressing::Page if last.is_some_and(|last| last.top == area.top) => vec![low, high],
        Addressing::Page => vec![0xb0 | page, low, high],
    }
}

/// The dots of `area`, page by page.
fn ram_bytes(frame: &Frame, area: Area) -> Vec<u8> {
    let byte =
        |x: usize, top: usize| (0..PAGE_HEIGHT).map(|bit| u8::from(frame.dot(x, top + bit) != BLACK) << bit).sum();
    area.rows().step_by(PAGE_HEIGHT).flat_map(|top| area.columns().map(move |x| byte(x, top))).collect()
}
