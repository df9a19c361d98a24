//! Keeps one source open, and turns what it reads into presses.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::holds::Holds;
use super::source::{NamedSource, SharedResources};
use super::{InputError, Listener, Reader, Result};
use crate::base::wait::until_readable;
use crate::hardware::bus::{Clock, Host};

const FIRST_RETRY: Duration = Duration::from_millis(50);
const LAST_RETRY: Duration = Duration::from_secs(1);

pub struct Supervisor {
    source: NamedSource,
    /// Its place among the display's sources.
    index: usize,
    host: Box<dyn Host>,
    clock: Arc<dyn Clock>,
    resources: SharedResources,
    reader: Option<Box<dyn Reader>>,
    holds: Holds,
    /// When the source was, or next will be, opened.
    open_at: Instant,
    retry_pause: Duration,
}

impl Supervisor {
    pub(super) fn new(source: NamedSource, index: usize, host: Box<dyn Host>, resources: SharedResources) -> Self {
        let clock = host.clock();
        let open_at = clock.now();
        let holds = Holds::default();
        Self { source, index, host, clock, resources, reader: None, holds, open_at, retry_pause: FIRST_RETRY }
    }

    pub(super) fn name(&self) -> &str {
        &self.source.name
    }

    pub(super) fn run(mut self, listener: &dyn Listener) {
        loop {
            match self.wait() {
                Ok(()) => self.step(listener),
                Err(error) => self.fail(&error, listener),
            }
        }
    }

    /// Does what is due. It may be called at any time.
    pub fn step(&mut self, listener: &dyn Listener) {
        if let Err(error) = self.try_step(listener) {
            self.fail(&error, listener);
        }
    }

    /// When to step again, even if the device has no news.
    pub fn deadline(&self) -> Option<Instant> {
        match &self.reader {
            Some(reader) => reader.deadline().into_iter().chain(self.holds.deadline()).min(),
            None => Some(self.open_at),
        }
    }

    pub(super) fn connect(&mut self) -> Result<()> {
        self.open_at = self.clock.now();
        self.reader = Some(self.source.source.open(self.host.for_new_thread(), &self.resources)?);
        Ok(())
    }

    /// Closes the source, which lets its adapter go if that is being unplugged, and plans the next try.
    pub(super) fn fail(&mut self, error: &InputError, listener: &dyn Listener) {
        let now = self.clock.now();
        let had_worked = self.reader.is_some() && now >= self.open_at + LAST_RETRY;
        if had_worked {
            self.retry_pause = FIRST_RETRY;
        }
        self.reader = None;
        self.holds = Holds::default();
        self.resources.back_buttons.set(self.index, false);
        self.open_at = now + self.retry_pause;
        self.retry_pause = LAST_RETRY.min(self.retry_pause * 2);
        listener.report(self.name(), Some(error));
    }

    fn try_step(&mut self, listener: &dyn Listener) -> Result<()> {
        if self.reader.is_none() && self.open_at <= self.clock.now() {
            self.connect()?;
        }
        let Some(reader) = &mut self.reader else { return Ok(()) };
        let mut events = Vec::new();
        reader.read(self.clock.now(), &mut events)?;

        let back_buttons = &self.resources.back_buttons;
        back_buttons.set(self.index, reader.has_back_button());
        let now = self.clock.now();
        for event in events {
            if let Some(key) = self.holds.apply(event, back_buttons.any()) {
                listener.press(key, now);
            }
        }
        if let Some(key) = self.holds.take_due(now) {
            listener.press(key, now);
        }
        match reader.problem() {
            Some(problem) => listener.report(&self.source.name, Some(problem)),
            None => listener.report(&self.source.name, None),
        }
        Ok(())
    }

    fn wait(&self) -> Result<()> {
        let descriptors = self.reader.as_ref().map(|reader| reader.descriptors()).unwrap_or_default();
        let timeout = self.deadline().map(|deadline| deadline.saturating_duration_since(self.clock.now()));
        until_readable(&descriptors, timeout).map_err(|error| InputError::System(error.into()))?;
        Ok(())
    }
}
