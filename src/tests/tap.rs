//! A host that wraps the simulator, to spoil its traffic, record it, press its buttons, or make it hang from a
//! look-alike machine.

mod port;

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::Duration;

pub use self::port::ReplyFault;
use self::port::TappedPort;
use super::switches::{SwitchedLines, Switches};
use crate::hardware::bus::kernel::Machine;
use crate::hardware::bus::{
    Abilities, Address, BusError, BusKind, BusName, ClaimKey, Clock, Framebuffer, GpioLines, Host, HostDimmer,
    I2cAdapter, I2cDevice, InputLine, InputLines, LineName, Result, SerialPort, Spi, SpiMode, max_spi_frame,
};
use crate::hardware::keys::PLATE_BUTTON_BITS;
use crate::sim::bus::Sim;

/// What tests can make go wrong on the bus.
#[derive(Default)]
pub struct Faults {
    pub unplugged: bool,
    /// Every I²C call fails with EIO, as a missing acknowledge does on some adapters.
    pub is_dead: bool,
    /// So many more bytes or pin changes get through, and then one call fails.
    pub cut_after: Option<usize>,
    /// A longer I²C message is cut off there, with EIO.
    pub eio_over: Option<usize>,
    /// This I²C message arrives, and is not acknowledged.
    pub unacknowledged: Option<Vec<u8>>,
    /// So many more I²C reads are right, and then one has every bit wrong.
    pub misread_after: Option<usize>,
    /// Bits that are low in every I²C read, as a pin that feeds a transistor's base is.
    pub reads_low: u8,
    pub reads_high: u8,
    /// What the adapter refuses, without declaring it.
    pub limits: Option<Abilities>,
    /// The other I²C devices that answer, and what was written to each.
    pub neighbours: Vec<(Address, Vec<Vec<u8>>)>,
    /// So many more answers on a serial port are right, and then one is not.
    pub spoilt_reply: Option<(usize, ReplyFault)>,
    /// A USB port that was open has gone, and come back.
    pub port_is_stale: bool,
    /// What a serial display has sent, and the host has yet to get.
    pub late_reply: Vec<u8>,
    /// Names are looked up on this machine, where the display is on this node.
    pub machine: Option<(Machine, &'static str)>,
}

/// An I²C call that fails.
struct Failure {
    /// What reaches the device first.
    sent: Vec<Vec<u8>>,
    errno: i32,
}

impl Failure {
    fn at_once(errno: i32) -> Self {
        Self { sent: Vec::new(), errno }
    }

    /// After `length` bytes of the message at `index`.
    fn within(messages: &[Vec<u8>], index: usize, length: usize, errno: i32) -> Self {
        let mut sent = messages[..=index].to_vec();
        sent[index].truncate(length);
        Self { sent, errno }
    }
}

impl Faults {
    /// How an I²C call fails, if it does. It writes `messages`, and may then read.
    fn i2c_failure(&mut self, to: Address, is_present: bool, messages: &[Vec<u8>], reads: bool) -> Option<Failure> {
        if self.is_dead {
            return Some(Failure::at_once(libc::EIO));
        }
        let limits = self.limits.unwrap_or(Abilities::FULL);
        let max_messages = if limits.repeated_start { 42 } else { 1 };
        if messages.len() + usize::from(reads) > max_messages {
            return Some(Failure::at_once(libc::EOPNOTSUPP));
        }
        if messages.iter().any(|message| message.len() > limits.max_length) {
            return Some(Failure::at_once(libc::EINVAL));
        }
        if let Some((_, written)) = self.neighbours.iter_mut().find(|(address, _)| *address == to) {
            written.extend_from_slice(messages);
        } else if self.unplugged || !is_present {
            return Some(Failure::at_once(libc::ENXIO));
        }
        for (index, message) in messages.iter().enumerate() {
            if let Some(limit) = self.eio_over.filter(|&limit| limit < message.len()) {
                return Some(Failure::within(messages, index, limit, libc::EIO));
            }
            if let Some(left) = self.cut_after.take_if(|left| *left < message.len()) {
                return Some(Failure::within(messages, index, left, libc::EREMOTEIO));
            }
            self.cut_after = self.cut_after.map(|left| left - message.len());
        }
        let is_unacknowledged = self.unacknowledged.as_ref().is_some_and(|message| messages.contains(message));
        is_unacknowledged.then(|| Failure { sent: messages.into(), errno: libc::EIO })
    }

    /// What the host gets of a byte that an I²C device sends.
    fn spoil_read(&mut self, byte: u8) -> u8 {
        let noise = if self.misread_after == Some(0) { 0xff } else { 0 };
        self.misread_after = self.misread_after.and_then(|left| left.checked_sub(1));
        (byte ^ noise) & !self.reads_low | self.reads_high
    }

    /// Counts one call on SPI or GPIO, and says whether it gets through.
    fn admit_call(&mut self) -> Result<()> {
        let is_cut = self.cut_after == Some(0);
        self.cut_after = self.cut_after.and_then(|left| left.checked_sub(1));
        if is_cut || self.unplugged {
            return Err(BusError::Failed { device: "sim".into(), source: io::Error::from_raw_os_error(libc::ENODEV) });
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Recording {
    /// Off at first, since some tests run for hours of bus time.
    pub is_on: bool,
    /// The lengths of each I²C call's messages. A read is a message of 1.
    pub i2c_calls: Vec<Vec<usize>>,
    pub spi_frames: Vec<Vec<u8>>,
}

#[derive(Clone)]
pub struct Tap {
    sim: Sim,
    faults: Arc<Mutex<Faults>>,
    recording: Arc<Mutex<Recording>>,
    switches: Arc<Mutex<Switches>>,
    /// Stands for another thread, which gets the bus after each I²C write.
    pub between_writes: Arc<OnceLock<Box<dyn Fn() + Send + Sync>>>,
}

impl Tap {
    pub fn new(sim: Sim) -> Self {
        Self {
            sim,
            faults: Arc::default(),
            recording: Arc::default(),
            switches: Arc::default(),
            between_writes: Arc::default(),
        }
    }

    pub fn faults(&self) -> MutexGuard<'_, Faults> {
        self.faults.lock().unwrap()
    }

    pub fn recording(&self) -> MutexGuard<'_, Recording> {
        self.recording.lock().unwrap()
    }

    pub fn switches(&self) -> MutexGuard<'_, Switches> {
        self.switches.lock().unwrap()
    }

    fn record(&self, add: impl FnOnce(&mut Recording)) {
        let mut recording = self.recording();
        if recording.is_on {
            add(&mut recording);
        }
    }
}

impl Host for Tap {
    fn i2c(&mut self, bus: &BusName, address: Address) -> Result<I2cDevice> {
        if let Some((machine, node)) = &self.faults().machine {
            assert_eq!(machine.locate(BusKind::I2c, bus)?.to_str(), Some(*node));
        }
        let device = self.sim.i2c(bus, address)?;
        let adapter = TappedAdapter { inner: device.adapter, address, tap: self.clone() };
        Ok(I2cDevice { adapter: Box::new(adapter), ..device })
    }

    fn spi(&mut self, bus: &BusName, hz: u32, mode: SpiMode) -> Result<Box<dyn Spi>> {
        let inner = self.sim.spi(bus, hz, mode)?;
        Ok(Box::new(TappedSpi { inner, tap: self.clone() }))
    }

    fn serial(&mut self, bus: &BusName, baud: u32) -> Result<Box<dyn SerialPort>> {
        if self.faults().unplugged {
            return Err(BusError::Unplugged);
        }
        self.faults().port_is_stale = false;
        let inner = self.sim.serial(bus, baud)?;
        Ok(Box::new(TappedPort { inner, tap: self.clone() }))
    }

    fn framebuffer(&mut self, bus: &BusName) -> Result<Box<dyn Framebuffer>> {
        self.faults().admit_call()?;
        self.sim.framebuffer(bus)
    }

    fn lines(&mut self, chip: &BusName, lines: &[LineName], levels: u64) -> Result<Box<dyn GpioLines>> {
        self.faults().admit_call()?;
        let inner = self.sim.lines(chip, lines, levels)?;
        Ok(Box::new(TappedLines { inner, tap: self.clone() }))
    }

    fn input_lines(&mut self, _chip: &BusName, lines: &[InputLine]) -> Result<Box<dyn InputLines>> {
        Ok(Box::new(SwitchedLines::open(self.clone(), lines)?))
    }

    fn for_new_thread(&self) -> Box<dyn Host> {
        Box::new(self.clone())
    }

    fn clock(&self) -> Arc<dyn Clock> {
        self.sim.clock()
    }

    fn claim(&mut self, bus: &BusName, claim_key: &ClaimKey) -> Result<()> {
        self.sim.claim(bus, claim_key)
    }

    fn keep_claim(&mut self) -> bool {
        self.sim.keep_claim()
    }

    fn dim(&mut self, output: &HostDimmer, levels: [f64; 3]) -> Result<()> {
        self.sim.dim(output, levels)
    }

    fn end_frame(&mut self) {
        self.sim.end_frame();
    }

    fn figures(&self) -> Vec<(&'static str, u64)> {
        self.sim.figures()
    }
}

struct TappedAdapter {
    inner: Box<dyn I2cAdapter>,
    address: Address,
    tap: Tap,
}

impl TappedAdapter {
    /// If this is the PCF8574 that has buttons, and it is plugged in.
    fn expander_latch(&self) -> Option<u8> {
        let switches = self.tap.switches();
        let (address, latch) = switches.expander?;
        (address == self.address && !switches.unplugged).then_some(latch)
    }

    /// Records a call. If it is to fail, this sends what gets through of it, which counts as a call even if empty.
    fn admit(&mut self, messages: &[Vec<u8>], reads: bool) -> io::Result<()> {
        let lengths = messages.iter().map(Vec::len).chain(reads.then_some(1));
        self.tap.record(|recording| recording.i2c_calls.push(lengths.collect()));
        let is_present = self.tap.sim.address == Some(self.address) || self.expander_latch().is_some();
        let failure = self.tap.faults().i2c_failure(self.address, is_present, messages, reads);
        let Some(Failure { sent, errno }) = failure else { return Ok(()) };
        self.inner.write(&sent)?;
        Err(io::Error::from_raw_os_error(errno))
    }
}

impl I2cAdapter for TappedAdapter {
    fn write(&mut self, messages: &[Vec<u8>]) -> io::Result<()> {
        self.admit(messages, false)?;
        self.inner.write(messages)?;
        if self.expander_latch().is_some() {
            self.tap.switches().expander = messages.concat().pop().map(|latch| (self.address, latch));
        }
        if let Some(other_thread) = self.tap.between_writes.get() {
            other_thread();
        }
        Ok(())
    }

    fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
        let pointer = register.map(|register| vec![register]);
        self.admit(pointer.as_slice(), true)?;
        let closed = self.tap.switches().closed(self.tap.clock().now());
        let float_low = self.tap.switches().float_low;
        self.tap.sim.state().board.set_buttons(closed as u16 & u16::from(PLATE_BUTTON_BITS), float_low);
        let byte = self.inner.read(register)?;
        let byte = self.expander_latch().map_or(byte, |latch| latch & !closed as u8);
        Ok(self.tap.faults().spoil_read(byte))
    }
}

struct TappedSpi {
    inner: Box<dyn Spi>,
    tap: Tap,
}

impl Spi for TappedSpi {
    fn write(&mut self, bytes: &[u8], gap: Duration) -> Result<()> {
        assert!(bytes.len() <= max_spi_frame(gap), "spidev would refuse {} bytes", bytes.len());
        self.tap.record(|recording| recording.spi_frames.push(bytes.into()));
        self.tap.faults().admit_call()?;
        self.inner.write(bytes, gap)
    }

    fn write_stream(&mut self, bytes: &[u8]) -> Result<()> {
        assert_ne!(bytes, [0x06], "that would unlock a flash");
        self.tap.record(|recording| recording.spi_frames.push(bytes.into()));
        self.tap.faults().admit_call()?;
        self.inner.write_stream(bytes)
    }
}

struct TappedLines {
    inner: Box<dyn GpioLines>,
    tap: Tap,
}

impl GpioLines for TappedLines {
    fn set(&mut self, levels: u64) -> Result<()> {
        self.tap.faults().admit_call()?;
        self.inner.set(levels)
    }

    fn set_directions(&mut self, inputs: u64, levels: u64) -> Result<()> {
        self.tap.faults().admit_call()?;
        self.inner.set_directions(inputs, levels)
    }

    fn get(&mut self) -> Result<u64> {
        self.inner.get()
    }
}
