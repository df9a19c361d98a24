//! A host whose only display is an emulated one. Transfers take as long as they would on the wire.

mod framebuffer;
mod serial;

use std::io;
use std::os::fd::BorrowedFd;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

use crate::hardware::bus::{
    Abilities, Address, BusName, ClaimKey, Clock, Edge, Framebuffer, GpioLines, Host, HostDimmer, I2cAdapter,
    I2cDevice, InputLine, InputLines, LineName, Result, SerialPort, Spi, SpiMode,
};
use crate::sim::emulator::{Board, Glass};

const MAX_VIOLATION_MESSAGES: usize = 64;

/// The emulated board, and what is known of the traffic to it.
pub struct SimState {
    pub board: Board,
    /// The GPIO lines that the board's harness counts.
    lines: Vec<LineName>,
    levels: u64,
    outputs: u64,
    contrast: Option<u8>,
    light: Option<[u8; 3]>,
    pub calls: u64,
    /// Periods of SCL or SCLK, or bits sent to a serial port.
    pub clocks: u64,
    pub violations: u64,
    /// The messages of the first few violations.
    pub violation_messages: Vec<String>,
    watcher: Option<Box<dyn FnMut(Glass) + Send>>,
    /// Whether anything has happened since the watcher last got the glass, which is costly to draw in colour.
    has_news: bool,
}

#[derive(Clone)]
pub struct Sim {
    state: Arc<Mutex<SimState>>,
    clock: Arc<dyn Clock>,
    powered: Instant,
    /// Where the display is, if it is on I²C.
    pub address: Option<Address>,
    i2c_hz: u32,
}

impl Sim {
    pub fn new(
        board: Board,
        address: Option<Address>,
        lines: Vec<LineName>,
        i2c_hz: u32,
        clock: Arc<dyn Clock>,
    ) -> Self {
        let state = SimState {
            board,
            lines,
            levels: 0,
            outputs: 0,
            contrast: None,
            light: None,
            calls: 0,
            clocks: 0,
            violations: 0,
            violation_messages: Vec::new(),
            watcher: None,
            has_news: true,
        };
        Self { state: Arc::new(Mutex::new(state)), powered: clock.now(), clock, address, i2c_hz }
    }

    /// `watcher` gets the glass after each frame. It must not block.
    pub fn watch(&self, watcher: impl FnMut(Glass) + Send + 'static) {
        self.state().watcher = Some(Box::new(watcher));
    }

    pub fn state(&self) -> MutexGuard<'_, SimState> {
        self.state.lock()
    }

    /// The board's own time.
    pub fn uptime(&self) -> Duration {
        self.clock.now() - self.powered
    }

    pub fn glass(&self) -> Glass {
        let state = self.state();
        let mut glass = state.board.glass();
        if let Some(level) = state.light.and_then(|light| light.into_iter().max()) {
            glass.raster = glass.raster.map(|raster| raster.lit_by(level));
        }
        Glass { contrast: state.contrast.or(glass.contrast), light: state.light.or(glass.light), ..glass }
    }

    /// One bus call. `transfer` gets the time at its start, and returns how long it takes.
    fn call<T>(&self, transfer: impl FnOnce(&mut SimState, Duration) -> (T, Duration)) -> T {
        let start = self.uptime();
        let mut state = self.state();
        let (result, time) = transfer(&mut state, start);
        state.calls += 1;
        state.has_news = true;
        for violation in state.board.take_violations() {
            log::warn!("the simulated display objects: {violation}");
            state.violations += 1;
            if state.violation_messages.len() < MAX_VIOLATION_MESSAGES {
                state.violation_messages.push(violation);
            }
        }
        drop(state);
        self.clock.wait_until(self.powered + start + time);
        result
    }
}

impl Host for Sim {
    fn for_new_thread(&self) -> Box<dyn Host> {
        Box::new(self.clone())
    }

    fn clock(&self) -> Arc<dyn Clock> {
        self.clock.clone()
    }

    fn claim(&mut self, _bus: &BusName, _claim_key: &ClaimKey) -> Result<()> {
        Ok(())
    }

    fn keep_claim(&mut self) -> bool {
        true
    }

    fn i2c(&mut self, _bus: &BusName, address: Address) -> Result<I2cDevice> {
        let adapter = Box::new(Adapter { sim: self.clone(), address });
        Ok(I2cDevice { adapter, abilities: Abilities::FULL, hz: Some(self.i2c_hz), name: "sim".into(), address })
    }

    fn spi(&mut self, _bus: &BusName, hz: u32, mode: SpiMode) -> Result<Box<dyn Spi>> {
        Ok(Box::new(SpiDevice { sim: self.clone(), hz, mode: mode as u8 }))
    }

    fn serial(&mut self, _bus: &BusName, baud: u32) -> Result<Box<dyn SerialPort>> {
        Ok(Box::new(serial::Port::open(self.clone(), baud)))
    }

    fn framebuffer(&mut self, _bus: &BusName) -> Result<Box<dyn Framebuffer>> {
        Ok(Box::new(framebuffer::Device(self.clone())))
    }

    fn lines(&mut self, _chip: &BusName, lines: &[LineName], levels: u64) -> Result<Box<dyn GpioLines>> {
        let bit = |line: &LineName| self.state().lines.iter().position(|wired| wired == line).map_or(0, |n| 1 << n);
        let mut group = Group { bits: lines.iter().map(bit).collect(), sim: self.clone(), inputs: 0 };
        group.set(levels)?;
        Ok(Box::new(group))
    }

    fn input_lines(&mut self, _chip: &BusName, lines: &[InputLine]) -> Result<Box<dyn InputLines>> {
        let levels = lines.iter().enumerate().map(|(n, line)| u64::from(!line.active_high) << n).sum();
        Ok(Box::new(IdleInputs { levels }))
    }

    fn dim(&mut self, output: &HostDimmer, levels: [f64; 3]) -> Result<()> {
        self.state().has_news = true;
        match output {
            HostDimmer::SimulatedContrast => self.state().contrast = Some((levels[0] * 100.0).round() as u8),
            _ => self.state().light = Some(levels.map(|level| (level * 255.0).round() as u8)),
        }
        Ok(())
    }

    fn end_frame(&mut self) {
        let has_news = std::mem::take(&mut self.state().has_news);
        if !has_news || self.state().watcher.is_none() {
            return;
        }
        let glass = self.glass();
        if let Some(watcher) = &mut self.state().watcher {
            watcher(glass);
        }
    }

    fn figures(&self) -> Vec<(&'static str, u64)> {
        let state = self.state();
        vec![("bus_calls", state.calls), ("bus_clocks", state.clocks), ("violations", state.violations)]
    }
}

struct Adapter {
    sim: Sim,
    address: Address,
}

impl Adapter {
    /// Writes `messages`, then reads a byte if `reading`, all in one call.
    fn transfer(&self, messages: &[Vec<u8>], reading: bool) -> u8 {
        let bit = Duration::from_secs(1) / self.sim.i2c_hz;
        let is_display = self.sim.address == Some(self.address);
        self.sim.call(|state, start| {
            let mut clocks = 0;
            let mut byte = 0xff;
            for message in messages {
                if is_display {
                    state.board.i2c_write(start + bit * clocks, bit, message);
                }
                clocks += 10 + 9 * message.len() as u32;
            }
            if reading {
                if is_display {
                    byte = state.board.i2c_read(start + bit * (clocks + 10));
                }
                clocks += 19;
            }
            // The STOP.
            clocks += 1;
            state.clocks += u64::from(clocks);
            (byte, bit * clocks)
        })
    }
}

impl I2cAdapter for Adapter {
    fn write(&mut self, messages: &[Vec<u8>]) -> io::Result<()> {
        self.transfer(messages, false);
        Ok(())
    }

    fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
        let pointer = register.map(|register| vec![register]);
        Ok(self.transfer(pointer.as_slice(), true))
    }
}

struct SpiDevice {
    sim: Sim,
    hz: u32,
    mode: u8,
}

impl Spi for SpiDevice {
    fn write(&mut self, bytes: &[u8], gap: Duration) -> Result<()> {
        let bit = Duration::from_secs(1) / self.hz;
        let step = bit * 8 + gap;
        self.sim.call(|state, start| {
            for (n, &byte) in (0..).zip(bytes) {
                state.board.spi_write(start + step * n, bit, self.mode, &[byte]);
            }
            state.clocks += 8 * bytes.len() as u64;
            (Ok(()), step * bytes.len() as u32)
        })
    }

    fn write_stream(&mut self, bytes: &[u8]) -> Result<()> {
        let clocks = 8 * bytes.len() as u32;
        self.sim.call(|state, start| {
            state.board.spi_write(start, Duration::from_secs(1) / self.hz, self.mode, bytes);
            state.clocks += u64::from(clocks);
            (Ok(()), Duration::from_secs(clocks.into()) / self.hz)
        })
    }
}

/// Buttons that nobody presses.
struct IdleInputs {
    levels: u64,
}

impl InputLines for IdleInputs {
    fn levels(&mut self) -> Result<u64> {
        Ok(self.levels)
    }

    fn has_edges(&self) -> bool {
        true
    }

    fn take_edges(&mut self) -> Result<Vec<Edge>> {
        Ok(Vec::new())
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }
}

struct Group {
    sim: Sim,
    /// Each line's bit in the harness.
    bits: Vec<u64>,
    inputs: u64,
}

impl Group {
    /// From bits of this group to bits of the harness.
    fn spread(&self, mask: u64) -> u64 {
        self.bits.iter().enumerate().map(|(n, bit)| bit * (mask >> n & 1)).sum()
    }
}

impl GpioLines for Group {
    fn set(&mut self, levels: u64) -> Result<()> {
        let others = !self.spread(u64::MAX);
        self.sim.call(|state, now| {
            state.levels = state.levels & others | self.spread(levels);
            state.outputs = state.outputs & others | self.spread(!self.inputs);
            state.board.set_lines(now, state.levels, state.outputs);
            (Ok(()), Duration::ZERO)
        })
    }

    fn set_directions(&mut self, inputs: u64, levels: u64) -> Result<()> {
        self.inputs = inputs;
        self.set(levels)
    }

    fn get(&mut self) -> Result<u64> {
        let levels = self.sim.call(|state, now| (state.board.get_lines(now), Duration::ZERO));
        Ok(self.bits.iter().enumerate().map(|(n, bit)| u64::from(levels & bit != 0) << n).sum())
    }
}
