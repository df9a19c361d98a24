//! Keeps contrast or the backlight at the level wanted. Their devices fail, and are tried again, apart from the text.

use std::time::{Duration, Instant};

use super::Control;
use crate::hardware::bus::{BusError, GpioLines, Host, HostDimmer, Message, Result};

const RETRY: Duration = Duration::from_secs(1);
/// A device that takes long to fail is left alone for this many times as long, to leave the time to the text.
const SLOW_FAILURE_FACTOR: u32 = 10;
const MCP4725_FULL_SCALE: f64 = 4095.0;

pub struct Dimmer {
    name: &'static str,
    control: Option<Control>,
    /// GPIO lines keep their level only while they are held. The other devices are opened for each change.
    held_lines: Option<Box<dyn GpioLines>>,
    sent: Option<[f64; 3]>,
    was_reset: bool,
    pub retry_at: Option<Instant>,
    /// As `status` shows it.
    pub error: Option<String>,
}

impl Dimmer {
    pub fn new(name: &'static str, control: Option<Control>) -> Self {
        Self { name, control, held_lines: None, sent: None, was_reset: false, retry_at: None, error: None }
    }

    /// Has the level sent again, in case the device has lost it.
    pub fn invalidate(&mut self) {
        self.sent = None;
    }

    /// Lines that were held on an unplugged chip stay dead when it is back.
    pub fn release_lines(&mut self) {
        self.held_lines = None;
        self.invalidate();
    }

    /// Returns whether anything was sent.
    pub fn set(&mut self, host: &mut dyn Host, levels: Option<[f64; 3]>) -> bool {
        let Some(levels) = levels else { return false };
        let clock = host.clock();
        let began = clock.now();
        let awaits_retry = self.retry_at.is_some_and(|retry_at| began < retry_at);
        if self.sent == Some(levels) || awaits_retry {
            return false;
        }
        match self.send(host, levels) {
            Ok(()) => self.note_success(levels),
            Err(error) => {
                let pause = RETRY.max((clock.now() - began) * SLOW_FAILURE_FACTOR);
                self.note_failure(&error, began + pause);
            }
        }
        true
    }

    fn note_success(&mut self, levels: [f64; 3]) {
        if self.error.is_some() {
            log::info!("the {} control works again", self.name);
        }
        self.error = None;
        self.sent = Some(levels);
        self.retry_at = None;
    }

    fn note_failure(&mut self, error: &BusError, retry_at: Instant) {
        let name = self.name;
        let message = match error {
            BusError::NoAnswer { device, address, source } => {
                format!("{name}: no chip answers at {address} on {device}: {source}; check --{name}-control")
            }
            error => format!("{name}: {error}"),
        };
        if self.error.is_none() {
            log::warn!("{message}");
        }
        self.error = Some(message);
        self.sent = None;
        self.retry_at = Some(retry_at);
    }

    fn send(&mut self, host: &mut dyn Host, levels: [f64; 3]) -> Result<()> {
        let highest = levels.into_iter().fold(0.0, f64::max);
        match &self.control {
            None | Some(Control::BuiltIn) => {}
            Some(Control::Lines { chip, lines, active_low }) => {
                let lights = if lines.len() == 1 { &[highest][..] } else { &levels };
                let line_levels = lit_mask(lights) ^ active_low;
                let mut held = match self.held_lines.take() {
                    Some(held) => held,
                    None => host.lines(chip, lines, line_levels)?,
                };
                held.set(line_levels)?;
                self.held_lines = Some(held);
            }
            Some(Control::Output(output @ HostDimmer::SimulatedBacklight, _)) => host.dim(output, levels)?,
            Some(Control::Output(output, range)) => host.dim(output, [range.output(highest); 3])?,
            Some(Control::Mcp4725(bus, address, range)) => {
                let code = (range.output(highest) * MCP4725_FULL_SCALE).round() as u16;
                // A fast write, which leaves the EEPROM alone.
                let [high, low] = code.to_be_bytes();
                host.i2c(bus, *address)?.write(vec![Message::to(high, low)])?;
            }
            Some(Control::LedDriver(bus, address, driver)) => {
                let mut device = host.i2c(bus, *address)?;
                if !self.was_reset {
                    driver.reset(&mut device, &*host.clock())?;
                }
                let levels = if driver.has_one_colour() { [highest; 3] } else { levels };
                driver.show(&mut device, levels)?;
                self.was_reset = true;
            }
        }
        Ok(())
    }
}

/// Bit n says whether light n is on at all.
fn lit_mask(levels: &[f64]) -> u64 {
    levels.iter().enumerate().map(|(light, &level)| u64::from(level > 0.0) << light).sum()
}
