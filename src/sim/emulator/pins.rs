//! The module's parallel pins: turns changes of level into reads and writes, and judges their order and timing.

use std::time::Duration;

use super::controller::Controller;
use super::parts::{Chip, Harness, mask};
use super::violations::Violations;

// The HD44780U's and RW1063's limits at 2.7 V, which are stricter than those at 5 V.
const ENABLE_HIGH: Duration = Duration::from_nanos(450);
const DATA_DELAY: Duration = Duration::from_nanos(360);

/// What the host or an expander does to each bit of the word.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Drive {
    pub levels: u64,
    /// The bits that are driven hard, and would fight the controller.
    pub strong: u64,
    /// The bits that are only pulled high.
    pub weak: u64,
}

/// Who raised E, which decides what counts as the host's violation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pulse {
    Host,
    /// A PCF8574 powers up all high. The transfer is not the host's, but the host can end it in good order.
    PowerOn,
    /// Left by an earlier program, with the other pins in a state that the host cannot be expected to know.
    #[allow(dead_code, reason = "only tests start from such a state")]
    Leftover,
}

#[derive(Clone, Copy, Debug)]
struct Enable {
    mask: u64,
    pulse: Pulse,
    /// When the host last raised it.
    rose: Option<Duration>,
}

impl Enable {
    fn since_rise(self, at: Duration) -> Option<Duration> {
        self.rose.map(|rose| at.saturating_sub(rose))
    }
}

/// For each controller, the RS and byte of what it just executed.
pub(super) type Executed = [Option<(bool, u8)>; 2];

#[derive(Clone, Debug)]
pub(super) struct Pins {
    rs: u64,
    rw: u64,
    data: [u64; 8],
    any_data: u64,
    enables: [Enable; 2],
    lights: Vec<(u8, bool)>,
    cycle: Duration,
    /// The levels of undriven bits: the controller pulls up all but E, and an undriven light stays off.
    floating: u64,
    levels: u64,
}

impl Pins {
    pub fn new(chip: Chip, harness: Harness) -> Pins {
        let optional = |bit: Option<u8>| bit.map_or(0, mask);
        let data = harness.data.map(optional);
        let enables = [mask(harness.e), optional(harness.e2)];
        let active_high = harness.lights.iter().filter(|(_, low)| !low).fold(0, |all, &(bit, _)| all | mask(bit));
        let floating = !(enables[0] | enables[1] | active_high);
        Pins {
            rs: mask(harness.rs),
            rw: optional(harness.rw),
            data,
            any_data: data.iter().fold(0, |all, line| all | line),
            enables: enables.map(|mask| Enable { mask, pulse: Pulse::Host, rose: None }),
            lights: harness.lights,
            cycle: chip.enable_cycle(),
            floating,
            levels: floating,
        }
    }

    /// Takes on levels without their edges having any effect.
    pub fn inherit(&mut self, drive: Drive, pulse: Pulse) {
        self.levels = self.resolve(drive);
        for enable in &mut self.enables {
            enable.pulse = pulse;
            enable.rose = None;
        }
    }

    pub fn drive(&mut self, at: Duration, drive: Drive, chips: &mut [Controller], log: &mut Violations) -> Executed {
        let old = self.levels;
        let new = self.resolve(drive);
        let changed = old ^ new;
        let mut executed = [None; 2];
        let mut talkers = 0;
        for (index, chip) in chips.iter_mut().enumerate().take(2) {
            let mut enable = self.enables[index];
            let was_high = old & enable.mask != 0;
            let is_high = new & enable.mask != 0;
            if is_high && !was_high {
                if let Some(cycle) = enable.since_rise(at).filter(|&time| time < self.cycle) {
                    log.report(at, format_args!("E cycle of {cycle:?}, under {:?}", self.cycle));
                }
                enable.pulse = Pulse::Host;
                enable.rose = Some(at);
                self.enables[index] = enable;
                if new & self.rw != 0 && new & self.rs != 0 {
                    chip.begin_ram_read(at, log);
                }
            }
            if (was_high || is_high) && matches!(enable.pulse, Pulse::Host | Pulse::PowerOn) {
                if changed & (self.rs | self.rw) != 0 {
                    let when = match (was_high, is_high) {
                        (false, _) => "as E rose",
                        (_, false) => "as E fell",
                        _ => "while E was high",
                    };
                    log.report(at, format_args!("RS or R/W changed {when}"));
                }
                if !is_high && old & self.rw == 0 && changed & self.any_data != 0 {
                    log.report(at, format_args!("data changed as E fell"));
                }
                if is_high && new & self.rw != 0 && drive.strong & self.any_data != 0 {
                    log.report(at, format_args!("host and controller both drive the data lines"));
                }
            }
            if was_high && !is_high {
                executed[index] = self.fall(at, enable, chip, log);
            }
            talkers += usize::from(is_high && new & self.rw != 0 && enable.pulse == Pulse::Host);
        }
        if talkers > 1 {
            log.report(at, format_args!("both controllers drive the data lines"));
        }
        self.levels = new;
        executed
    }

    /// The word as the host reads it, with what a controller puts on the data lines.
    pub fn sample(&self, at: Duration, chips: &[Controller], log: &mut Violations) -> u64 {
        let mut word = self.levels;
        for (enable, chip) in self.enables.iter().zip(chips) {
            if self.levels & enable.mask == 0 || self.levels & self.rw == 0 {
                continue;
            }
            if let Some(delay) = enable.since_rise(at).filter(|&time| time < DATA_DELAY) {
                log.report(at, format_args!("data sampled {delay:?} after E rose, under {DATA_DELAY:?}"));
            }
            let byte = chip.output(at, self.levels & self.rs != 0);
            for (bit, line) in self.data.iter().enumerate() {
                if (byte >> bit) & 1 == 0 {
                    word &= !line;
                }
            }
        }
        word
    }

    pub fn light(&self) -> Option<[u8; 3]> {
        let level = |&(bit, active_low): &(u8, bool)| {
            let is_low = self.levels & mask(bit) == 0;
            if is_low == active_low { 255 } else { 0 }
        };
        match self.lights.as_slice() {
            [] => None,
            [red, green, blue, ..] => Some([red, green, blue].map(level)),
            [only, ..] => Some([level(only); 3]),
        }
    }

    /// The data pins that are not connected, as bits of DB7 to DB0.
    #[cfg(test)]
    pub fn unconnected(&self) -> u8 {
        self.byte(0)
    }

    /// Ends a transfer, with the levels from before the edge.
    fn fall(&self, at: Duration, enable: Enable, chip: &mut Controller, log: &mut Violations) -> Option<(bool, u8)> {
        if let Some(width) = enable.since_rise(at).filter(|&time| time < ENABLE_HIGH) {
            log.report(at, format_args!("E high for {width:?}, under {ENABLE_HIGH:?}"));
        }
        let rs = self.levels & self.rs != 0;
        if self.levels & self.rw != 0 {
            chip.end_read(at, rs);
            return None;
        }
        let mut excused = Violations::default();
        let log = if enable.pulse == Pulse::Host { log } else { &mut excused };
        chip.write(at, rs, self.byte(self.levels), log).map(|byte| (rs, byte))
    }

    fn resolve(&self, drive: Drive) -> u64 {
        (drive.levels & drive.strong) | ((self.floating | drive.weak) & !drive.strong)
    }

    fn byte(&self, levels: u64) -> u8 {
        self.data.iter().rev().fold(0, |byte, &line| (byte << 1) | u8::from(levels & line == line))
    }
}
