//! Contacts that close and open at set times, as emulated GPIO lines, the plate and a PCF8574 all see them.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use super::tap::Tap;
use crate::hardware::bus::{Address, BusError, Edge, Host, InputLine, InputLines, LineName, Result};

/// Bit n of a mask is GPIO line n, or pin n of an expander.
#[derive(Default)]
pub struct Switches {
    /// From when on which contacts are closed, in order of time.
    changes: Vec<(Instant, u64)>,
    /// The GPIO chip has no interrupts.
    pub lacks_edges: bool,
    /// So many of the next edges are lost.
    pub edges_to_lose: usize,
    /// The GPIO chip or the PCF8574 is not there.
    pub unplugged: bool,
    /// Where a PCF8574 is, and its latch.
    pub expander: Option<(Address, u8)>,
    /// The plate's pins that read low while they have no pull-up.
    pub float_low: u16,
}

impl Switches {
    /// Changes must be made in order of time.
    pub fn set(&mut self, bit: u32, is_closed: bool, at: Instant) {
        let others = self.closed(at) & !(1 << bit);
        self.changes.push((at, others | u64::from(is_closed) << bit));
    }

    pub fn closed(&self, at: Instant) -> u64 {
        self.changes[..self.changes_until(at)].last().map_or(0, |&(_, closed)| closed)
    }

    pub fn next_change(&self, after: Instant) -> Option<Instant> {
        self.changes.get(self.changes_until(after)).map(|&(at, _)| at)
    }

    fn changes_until(&self, until: Instant) -> usize {
        self.changes.partition_point(|&(at, _)| at <= until)
    }
}

pub struct SwitchedLines {
    tap: Tap,
    lines: Vec<InputLine>,
    /// How many changes it has told of, and the levels after them.
    told: usize,
    told_levels: u64,
}

impl SwitchedLines {
    pub fn open(tap: Tap, lines: &[InputLine]) -> Result<Self> {
        let told = tap.switches().changes_until(tap.clock().now());
        let mut opened = Self { tap, lines: lines.into(), told, told_levels: 0 };
        opened.told_levels = opened.levels()?;
        Ok(opened)
    }

    fn levels_when(&self, closed: u64) -> u64 {
        let is_high = |line: &InputLine| {
            let LineName::Offset(offset) = line.name else { panic!("the emulated lines have no names") };
            (closed >> offset & 1 != 0) == line.active_high
        };
        self.lines.iter().enumerate().map(|(n, line)| u64::from(is_high(line)) << n).sum()
    }
}

impl InputLines for SwitchedLines {
    fn levels(&mut self) -> Result<u64> {
        let switches = self.tap.switches();
        if switches.unplugged {
            return Err(BusError::Unplugged);
        }
        Ok(self.levels_when(switches.closed(self.tap.clock().now())))
    }

    fn has_edges(&self) -> bool {
        !self.tap.switches().lacks_edges
    }

    fn take_edges(&mut self) -> Result<Vec<Edge>> {
        let mut switches = self.tap.switches();
        if switches.unplugged {
            return Err(BusError::Unplugged);
        }
        let mut edges = Vec::new();
        let happened = switches.changes_until(self.tap.clock().now());
        for &(at, closed) in &switches.changes[self.told..happened] {
            let levels = self.levels_when(closed);
            for line in (0..self.lines.len()).filter(|line| (levels ^ self.told_levels) >> line & 1 != 0) {
                edges.push(Edge { line, rising: levels >> line & 1 != 0, at });
            }
            self.told_levels = levels;
        }
        self.told = happened;
        let lost = switches.edges_to_lose.min(edges.len());
        switches.edges_to_lose -= lost;
        Ok(edges.split_off(lost))
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }
}
