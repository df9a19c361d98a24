//! Keypads, remotes, and the kernel's own buttons and encoders. One name may fit several devices, which come and go.

mod translate;

use std::os::fd::{AsFd, BorrowedFd};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use evdevil::EventReader;

use self::translate::{AbsoluteAxis, Translator, key_of};
use super::{Event, InputError, Reader, Result};
use crate::base::key::Key;
use crate::hardware::bus::BusError;
use crate::hardware::bus::kernel::{FolderWatch, InputName, InputNode, Machine};

/// How often to search while a device is missing. The watch does not see the links that udev makes, nor a grab that
/// ends.
const SEARCH_PERIOD: Duration = Duration::from_secs(1);
/// The most events read from one device in a turn, so that a flood from one starves no other.
const MAX_EVENTS: usize = 256;

pub(super) struct EvdevReader {
    machine: Machine,
    name: InputName,
    watch: FolderWatch,
    devices: Vec<Device>,
    /// The most devices that have been present at once.
    expected: usize,
    problem: Option<InputError>,
    search_at: Option<Instant>,
    /// Set while the crate has buffered events, for which no descriptor becomes readable.
    read_again_at: Option<Instant>,
}

struct Device {
    path: PathBuf,
    reader: EventReader,
    translator: Translator,
    has_back_button: bool,
}

impl EvdevReader {
    pub fn open(machine: Machine, name: InputName, now: Instant) -> Result<Self> {
        let mut reader = Self {
            machine,
            name,
            watch: FolderWatch::new()?,
            devices: Vec::new(),
            expected: 0,
            problem: None,
            search_at: None,
            read_again_at: None,
        };
        reader.search(now);
        match reader.problem.take_if(|problem| problem.is_fatal() && reader.devices.is_empty()) {
            Some(problem) => Err(problem),
            None => Ok(reader),
        }
    }

    fn search(&mut self, now: Instant) {
        self.problem = self.grab_new_devices().err();
        self.search_at = self.problem.is_some().then(|| now + SEARCH_PERIOD);
    }

    fn grab_new_devices(&mut self) -> Result<()> {
        // The watch comes first, so that no device can come unseen in between.
        let watched = self.machine.watch_input_nodes(&self.watch);
        let mut outcome = watched.map_err(InputError::from);
        for node in self.machine.input_nodes(&self.name)? {
            if self.devices.iter().all(|device| device.path != node.path) {
                match Device::grab(&node) {
                    Ok(device) => self.devices.push(device),
                    Err(error) => outcome = Err(error),
                }
            }
        }
        let present = self.devices.len();
        self.expected = self.expected.max(present);
        outcome?;
        if present < self.expected {
            return Err(InputError::DevicesMissing { present, expected: self.expected });
        }
        Ok(())
    }
}

impl Reader for EvdevReader {
    fn read(&mut self, now: Instant, events: &mut Vec<Event>) -> Result<()> {
        let mut has_lost_one = false;
        self.read_again_at = None;
        self.devices.retain_mut(|device| match device.read(now, events) {
            Ok(MAX_EVENTS) => {
                self.read_again_at = Some(now);
                true
            }
            Ok(_) => true,
            Err(_) => {
                device.translator.abandon_held_keys(events);
                has_lost_one = true;
                false
            }
        });
        let nodes_changed = self.watch.take_change();
        if has_lost_one || nodes_changed || self.search_at.is_some_and(|at| at <= now) {
            self.search(now);
        }
        Ok(())
    }

    fn deadline(&self) -> Option<Instant> {
        self.read_again_at.or(self.search_at)
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        let devices = self.devices.iter().map(|device| device.reader.as_fd());
        devices.chain([self.watch.as_fd()]).collect()
    }

    fn has_back_button(&self) -> bool {
        self.devices.iter().any(|device| device.has_back_button)
    }

    fn problem(&self) -> Option<&InputError> {
        self.problem.as_ref()
    }
}

impl Device {
    fn grab(node: &InputNode) -> Result<Self> {
        let reader = node.grab()?;
        Self::describe(node, reader).map_err(|error| BusError::io(&node.path, error).into())
    }

    fn describe(node: &InputNode, reader: EventReader) -> std::io::Result<Self> {
        let device = reader.evdev();
        let has_back_button = device.supported_keys()?.iter().any(|code| key_of(code) == Some(Key::Back));
        let relative_axes = device.supported_rel_axes()?.len();
        let mut absolute_axes = Vec::new();
        for axis in &device.supported_abs_axes()? {
            let info = device.abs_info(axis)?;
            let steps = i64::from(info.maximum()) - i64::from(info.minimum());
            absolute_axes.push(AbsoluteAxis { position: reader.abs_state(axis), steps });
        }
        let translator = Translator::new(relative_axes, &absolute_axes);
        Ok(Self { path: node.path.clone(), reader, translator, has_back_button })
    }

    /// Returns how many of the kernel's events it has taken.
    fn read(&mut self, now: Instant, events: &mut Vec<Event>) -> std::io::Result<usize> {
        let mut count = 0;
        for event in self.reader.events().take(MAX_EVENTS) {
            self.translator.translate(event?, now, events);
            count += 1;
        }
        Ok(count)
    }
}
