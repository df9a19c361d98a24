//! Poses as a CP2112 through `/dev/uhid`, so that the kernel's own driver makes an I²C adapter and a GPIO chip, and
//! puts three emulated displays behind them. Starting it is a hotplug, and ending it an unplug.
//!
//! `cp2112 FOLDER` keeps each glass, and the counts of the traffic, in a file there. A number in its file `grounded`
//! is a mask of the GPIO lines that a button pulls low.
//! The reports are those of Silicon Labs' AN495, and the events those of linux/uhid.h.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use lcdfs::internals::emulator::{Board, Chip, Harness, HostInterface, Panel, RomChart};
use nix::poll::{PollFd, PollFlags, poll};

const OUTPUT: u32 = 6;
const GET_REPORT: u32 = 9;
const GET_REPORT_REPLY: u32 = 10;
const CREATE2: u32 = 11;
const INPUT2: u32 = 12;
const SET_REPORT: u32 = 13;
const SET_REPORT_REPLY: u32 = 14;

const BIT: Duration = Duration::from_micros(10);
const NAMES: [&str; 3] = ["pcf8574", "rw1063", "gpio"];
const ADDRESSES: [u8; 2] = [0x27, 0x3c];

struct Bridge {
    uhid: File,
    folder: PathBuf,
    powered: Instant,
    boards: [Board; 3],
    levels: u8,
    outputs: u8,
    acknowledged: bool,
    read: u8,
    writes: u64,
    reads: u64,
    violations: Vec<String>,
}

fn boards() -> [Board; 3] {
    let panel = |cols: usize, rows: usize| Panel { cols, rows, split: false, tall: false, chart: RomChart::A00 };
    let data = [None, None, None, None, Some(4), Some(5), Some(6), Some(7)];
    let harness = Harness { rs: 0, rw: Some(1), e: 2, e2: None, data, lights: vec![(3, false)] };
    [
        Board::new(Chip::Hd44780, panel(20, 4), HostInterface::Pcf8574(harness.clone())),
        Board::new(Chip::Rw1063At210k, panel(20, 4), HostInterface::I2c),
        Board::new(Chip::Hd44780, panel(16, 2), HostInterface::Gpio(harness)),
    ]
}

/// One vendor collection that declares each report by its id, its length and its kind.
fn descriptor() -> Vec<u8> {
    let features = [(0x02, 4), (0x03, 1), (0x04, 2), (0x05, 2), (0x06, 13), (0x20, 1)].map(|(id, n)| (id, n, 0xb1));
    let outputs = [0x10, 0x11, 0x12, 0x14, 0x15, 0x17].map(|id| (id, 63, 0x91));
    let reports = features.into_iter().chain(outputs).chain([(0x13, 63, 0x81), (0x16, 63, 0x81)]);
    let head = [0x06, 0x00, 0xff, 0x09, 0x01, 0xa1, 0x01, 0x15, 0x00, 0x26, 0xff, 0x00, 0x75, 0x08];
    let reports = reports.flat_map(|(id, length, kind)| [0x85, id, 0x95, length, 0x09, 0x01, kind, 0x02]);
    head.into_iter().chain(reports).chain([0xc0]).collect()
}

impl Bridge {
    fn send(&self, kind: u32, parts: &[&[u8]]) -> io::Result<()> {
        (&self.uhid).write_all(&[&kind.to_ne_bytes()[..], &parts.concat()].concat())
    }

    fn plug_in(&self) -> io::Result<()> {
        const USB: u16 = 3;
        let descriptor = descriptor();
        let mut names = [0; 256];
        names[..6].copy_from_slice(b"CP2112");
        let ids = [0x10c4_u32, 0xea90, 0, 0].map(u32::to_ne_bytes).concat();
        self.send(CREATE2, &[&names, &(descriptor.len() as u16).to_ne_bytes(), &USB.to_ne_bytes(), &ids, &descriptor])
    }

    fn serve_one(&mut self) -> io::Result<()> {
        let mut event = [0; 4380];
        let length = self.uhid.read(&mut event)?;
        let body = &event[4..length];
        let now = self.powered.elapsed();
        match u32::from_ne_bytes([event[0], event[1], event[2], event[3]]) {
            OUTPUT => self.transfer(body, now),
            GET_REPORT => {
                let report = match body[4] {
                    0x02 => vec![0x02, self.outputs, 0xff, 0, 0],
                    0x03 => vec![0x03, self.boards[2].get_lines(now) as u8 & !self.grounded()],
                    0x05 => vec![0x05, 0x0c, 2],
                    0x06 => [&[0x06][..], &[0; 13]].concat(),
                    other => vec![other, 0],
                };
                self.send(GET_REPORT_REPLY, &[&body[..4], &[0; 2], &(report.len() as u16).to_ne_bytes(), &report])
            }
            SET_REPORT => {
                match body[8..11] {
                    [0x02, outputs, _] => self.outputs = outputs,
                    [0x04, levels, mask] => self.levels = self.levels & !mask | levels & mask,
                    _ => {}
                }
                self.boards[2].set_lines(now, self.levels.into(), self.outputs.into());
                self.send(SET_REPORT_REPLY, &[&body[..4], &[0; 2]])
            }
            _ => Ok(()),
        }
    }

    fn grounded(&self) -> u8 {
        let text = fs::read_to_string(self.folder.join("grounded")).unwrap_or_default();
        text.trim().parse().unwrap_or(0)
    }

    fn transfer(&mut self, report: &[u8], now: Duration) -> io::Result<()> {
        let board = ADDRESSES.iter().position(|&address| address == report[1] >> 1);
        let answer = match report[0] {
            0x14 => {
                let bytes = &report[3..][..report[2].into()];
                if let Some(board) = board {
                    self.boards[board].i2c_write(now, BIT, bytes);
                }
                self.acknowledged = board.is_some();
                self.writes += 1;
                std::thread::sleep(BIT * (11 + 9 * bytes.len() as u32));
                return Ok(());
            }
            0x10 | 0x11 => {
                // An RW1063 only receives.
                self.acknowledged = board == Some(0);
                self.reads += 1;
                self.read = if self.acknowledged { self.boards[0].i2c_read(now) } else { 0 };
                return Ok(());
            }
            0x12 => vec![0x13, 2, 1, self.read],
            0x15 if self.acknowledged => vec![0x16, 2, 5, 0, 0, 0, 0],
            0x15 => vec![0x16, 3, 0, 0, 0, 0, 0],
            _ => return Ok(()),
        };
        self.send(INPUT2, &[&(answer.len() as u16).to_ne_bytes(), &answer])
    }

    fn report(&mut self) -> Report {
        self.violations.extend(self.boards.iter_mut().flat_map(Board::take_violations));
        let traffic = format!("writes: {}\nreads: {}\noutputs: {}\n", self.writes, self.reads, self.outputs);
        let glasses = NAMES.into_iter().zip(self.boards.iter().map(|board| board.glass().plain()));
        glasses.chain([("traffic", traffic), ("violations", self.violations.join("\n"))]).collect()
    }
}

/// The name and the text of each file.
type Report = Vec<(&'static str, String)>;

/// Writes the files on a thread of its own, since that can take longer than the driver waits for an answer.
fn publisher(folder: PathBuf) -> Sender<Report> {
    let (sender, reports) = mpsc::channel::<Report>();
    std::thread::spawn(move || -> io::Result<()> {
        for (name, text) in reports.into_iter().flatten() {
            fs::write(folder.join("new"), text)?;
            fs::rename(folder.join("new"), folder.join(name))?;
        }
        Ok(())
    });
    sender
}

pub fn run(folder: PathBuf) -> io::Result<()> {
    let publisher = publisher(folder.clone());
    let mut bridge = Bridge {
        uhid: File::options().read(true).write(true).open("/dev/uhid")?,
        folder,
        powered: Instant::now(),
        boards: boards(),
        levels: 0,
        outputs: 0,
        acknowledged: false,
        read: 0,
        writes: 0,
        reads: 0,
        violations: Vec::new(),
    };
    bridge.plug_in()?;
    loop {
        bridge.serve_one()?;
        // Only in a pause: the driver waits just 50 ms for an answer.
        if poll(&mut [PollFd::new(bridge.uhid.as_fd(), PollFlags::POLLIN)], 60_u8)? == 0 {
            publisher.send(bridge.report()).map_err(|_| io::Error::other("the files cannot be written"))?;
        }
    }
}
