//! Remembers what I²C adapters have turned out not to do, from one connection to the next.
//!
//! EOPNOTSUPP and EINVAL mean that nothing was sent. EIO does not: it is how the MCP2221, FT260 and CH341 fail a long
//! write part-way, but also how some adapters report a missing acknowledge. So such a write is never sent again here.
//! Its error goes up, the display is resynchronised, and messages are kept short on trial.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::hook::I2cHook;
use super::i2c::is_refusal;
use super::{Abilities, Address, BusName, Clock, I2cAdapter, I2cDevice};

/// Lengths to try after EIO. 60 bytes fill one report of the MCP2221 and FT260.
const LENGTHS_AFTER_EIO: [usize; 2] = [60, Abilities::SHORT.max_length];
/// How long messages stay short before a long one gets another chance.
const TRIAL_TIME: Duration = Duration::from_secs(600);
/// After this many failures of long writes, with no success between, they get no more chances.
const MAX_FAILED_TRIALS: u32 = 3;

/// Keeps a host's I²C devices to the limits that they have met before.
pub struct KnownLimits {
    short_messages: bool,
    has_drawn: bool,
    devices: Vec<KnownDevice>,
}

struct KnownDevice {
    bus: BusName,
    address: Address,
    limits: SharedLimits,
}

impl KnownLimits {
    /// With `short_messages`, every transfer is one short message that ends with STOP.
    pub fn new(short_messages: bool) -> Self {
        Self { short_messages, has_drawn: false, devices: Vec::new() }
    }

    fn limits(&mut self, bus: &BusName, address: Address) -> SharedLimits {
        let known = self.devices.iter().find(|device| device.bus == *bus && device.address == address);
        if let Some(device) = known {
            return device.limits.clone();
        }
        let certain = if self.short_messages { Abilities::SHORT } else { Abilities::FULL };
        let limits = Limits { certain, is_starting: !self.has_drawn, trial: None };
        let limits = Arc::new(Mutex::new(limits));
        self.devices.push(KnownDevice { bus: bus.clone(), address, limits: limits.clone() });
        limits
    }
}

impl I2cHook for KnownLimits {
    fn wrap(&mut self, device: I2cDevice, bus: &BusName, clock: Arc<dyn Clock>) -> I2cDevice {
        let limits = self.limits(bus, device.address);
        let adapter = LimitedAdapter { adapter: device.adapter, limits, clock, short_messages: self.short_messages };
        I2cDevice { adapter: Box::new(adapter), ..device }
    }

    fn for_new_thread(&self) -> Self {
        Self::new(self.short_messages)
    }

    fn end_frame(&mut self) {
        self.has_drawn = true;
        for device in &self.devices {
            device.limits.lock().is_starting = false;
        }
    }
}

type SharedLimits = Arc<Mutex<Limits>>;

struct Limits {
    /// From the options, and from refusals.
    certain: Abilities,
    /// The first frame goes in short messages, since an error in it would end lcdfs.
    is_starting: bool,
    trial: Option<LengthTrial>,
}

/// Messages are kept short for a while, on the guess that an EIO came from their length.
#[derive(Clone, Copy)]
struct LengthTrial {
    max_length: usize,
    /// The shortest message that has failed. The trial ends when one of that length gets through.
    failed_length: usize,
    failures: u32,
    ends_at: Instant,
    /// Whether the device has taken a write since the failure.
    has_answered: bool,
}

impl Limits {
    fn abilities(&self, now: Instant) -> Abilities {
        if self.is_starting {
            return self.certain.within(Abilities::SHORT);
        }
        match self.trial {
            Some(trial) if trial.failures >= MAX_FAILED_TRIALS || now < trial.ends_at => {
                self.certain.within(Abilities { max_length: trial.max_length, repeated_start: false })
            }
            _ => self.certain,
        }
    }

    fn note_success(&mut self, length: usize) {
        self.trial.take_if(|trial| length >= trial.failed_length);
        if let Some(trial) = &mut self.trial {
            trial.has_answered = true;
        }
    }

    fn note_failure(&mut self, length: usize, error: &io::Error, now: Instant) {
        let shorter = LENGTHS_AFTER_EIO.into_iter().find(|&shorter| shorter < length);
        if let (Some(libc::EIO), Some(max_length)) = (error.raw_os_error(), shorter) {
            // If the limit on trial was itself too long, the count starts again.
            let earlier = self.trial.filter(|trial| trial.max_length <= max_length);
            let first =
                LengthTrial { max_length, failed_length: length, failures: 0, ends_at: now, has_answered: false };
            let earlier = earlier.unwrap_or(first);
            log::debug!("a write of {length} bytes failed; keeping to {}", earlier.max_length);
            self.trial = Some(LengthTrial {
                max_length: earlier.max_length,
                failed_length: earlier.failed_length.min(length),
                failures: earlier.failures + 1,
                ends_at: now + TRIAL_TIME,
                has_answered: false,
            });
        } else {
            // Short transfers fail too, so the device had simply gone.
            self.trial.take_if(|trial| trial.failures == 1 && !trial.has_answered);
        }
    }
}

struct LimitedAdapter {
    adapter: Box<dyn I2cAdapter>,
    limits: SharedLimits,
    clock: Arc<dyn Clock>,
    short_messages: bool,
}

impl I2cAdapter for LimitedAdapter {
    fn write(&mut self, messages: &[Vec<u8>]) -> io::Result<()> {
        let outcome = self.adapter.write(messages);
        let length = messages.iter().map(Vec::len).max().unwrap_or(0);
        let mut limits = self.limits.lock();
        match &outcome {
            Ok(()) => limits.note_success(length),
            Err(error) if is_refusal(error) => {
                limits.certain = limits.certain.after_refusal(messages).unwrap_or(limits.certain);
            }
            Err(error) => limits.note_failure(length, error, self.clock.now()),
        }
        outcome
    }

    fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
        if self.short_messages && register.is_some() {
            return Err(io::Error::from_raw_os_error(libc::EOPNOTSUPP));
        }
        let outcome = self.adapter.read(register);
        if let Some(error) = outcome.as_ref().err().filter(|error| !is_refusal(error)) {
            self.limits.lock().note_failure(1, error, self.clock.now());
        }
        outcome
    }

    fn known_limits(&self) -> Abilities {
        self.limits.lock().abilities(self.clock.now())
    }
}
