//! One source with its reader and its last value: when it is read again, and when its failure is logged.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use minijinja::Value;
use nix::sys::eventfd::EventFd;

use super::background::Background;
use super::command::Runner;
use super::follow::Follower;
use super::source::{Read, Reading, ShellCommand, Source};
use super::{files, machine, network, picture, sensors};
use crate::text::NOT_UTF8;

/// After this long, a file, a disk or a sensor that has not answered counts as failed.
const FILE_TIMEOUT: Duration = Duration::from_secs(2);
/// The same for a picture, which may be a photograph on a slow board.
const PICTURE_TIMEOUT: Duration = Duration::from_secs(30);
/// A source that comes and goes is logged at most so often.
const LOG_EVERY: Duration = Duration::from_secs(3600);
/// How soon, between two ticks, a command may run again with other arguments, and a picture be looked at again.
const SHORTEST_RERUN: Duration = Duration::from_millis(100);
const SYSFS_CLASSES: &str = "/sys/class";

/// How new a value must be.
#[derive(Clone, Copy)]
pub struct Freshness {
    pub now: Instant,
    /// `None` if any value will do.
    pub max_age: Option<Duration>,
    /// For one that is read in the background. After this the last value serves.
    pub wait_until: Instant,
}

enum Reader {
    /// The kernel answers these from memory.
    Direct(Read),
    Background(Background),
    Follower(Follower),
}

impl Reader {
    fn start(source: &Source, answered: &Arc<EventFd>) -> io::Result<Self> {
        let background =
            |mut read: Read| Background::start(move |_| read(), FILE_TIMEOUT, answered.clone()).map(Self::Background);
        Ok(match source.clone() {
            Source::Host => Self::Direct(Box::new(machine::host)),
            Source::Ip => Self::Direct(Box::new(network::own_address)),
            Source::Uptime => Self::Direct(Box::new(machine::uptime)),
            Source::Cpu => Self::Direct(machine::cpu()),
            Source::Memory => Self::Direct(Box::new(machine::memory)),
            Source::MemoryInfo => Self::Direct(Box::new(machine::memory_info)),
            Source::Load => Self::Direct(Box::new(machine::load)),
            Source::Temperature => Self::Direct(sensors::processor(SYSFS_CLASSES.into())),
            Source::Net(interface) => Self::Direct(network::interface(interface)),
            // A 1-Wire probe takes 750 ms to answer.
            Source::Sensor(name) => background(sensors::named(SYSFS_CLASSES.into(), name))?,
            Source::Disk(path) => background(Box::new(move || files::disk(&path)))?,
            Source::DiskInfo(path) => background(Box::new(move || files::disk_info(&path)))?,
            Source::File(path) => background(Box::new(move || Ok(files::read_text(&path)?.into())))?,
            Source::Picture(path, fitted_to) => {
                let mut read = picture::reader(path, fitted_to);
                Self::Background(Background::start(move |_| read(), PICTURE_TIMEOUT, answered.clone())?)
            }
            Source::Run(ShellCommand { script, .. }, options) => {
                let mut runner = Runner::default();
                let run = move |arguments| runner.run(&ShellCommand { script: script.clone(), arguments }, options);
                // The runner ends it at its time-out, unless it is stuck in the kernel.
                Self::Background(Background::start(run, options.timeout + FILE_TIMEOUT, answered.clone())?)
            }
            Source::Follow(command) => Self::Follower(Follower::start(command, answered.clone())?),
        })
    }
}

pub struct Entry {
    /// `None` until it is first needed, and while the system refuses it a thread.
    reader: Option<Reader>,
    pub value: Option<Value>,
    /// When a template last wanted the value.
    pub used: Instant,
    /// When the last reading began.
    asked: Option<Instant>,
    /// Whether that reading was of the same command with other arguments.
    pub has_new_arguments: bool,
    is_failing: bool,
    logged: Option<Instant>,
    has_logged_bad_bytes: bool,
}

impl Entry {
    pub fn new(now: Instant) -> Self {
        Self {
            reader: None,
            value: None,
            used: now,
            asked: None,
            has_new_arguments: false,
            is_failing: false,
            logged: None,
            has_logged_bad_bytes: false,
        }
    }

    pub fn is_busy(&self) -> bool {
        matches!(&self.reader, Some(Reader::Background(background)) if background.is_busy())
    }

    /// Reads the source, or starts to, unless its value is fresh enough.
    pub fn refresh(&mut self, source: &Source, freshness: Freshness, answered: &Arc<EventFd>) {
        if self.is_busy() || !self.is_due(source, freshness) {
            return;
        }
        let Freshness { now, wait_until, .. } = freshness;
        let is_first = self.asked.replace(now).is_none();
        let has_new_arguments = std::mem::take(&mut self.has_new_arguments);
        let reader = match self.reader.take().map_or_else(|| Reader::start(source, answered), Ok) {
            Ok(reader) => self.reader.insert(reader),
            Err(error) => return self.record(source, Err(error.into())),
        };
        let reading = match (reader, source) {
            (Reader::Direct(read), _) => Some(read()),
            (Reader::Background(background), Source::Run(command, _)) => {
                background.ask(command.arguments.clone(), if is_first || has_new_arguments { wait_until } else { now })
            }
            (Reader::Background(background), _) => background.ask(Vec::new(), wait_until),
            (Reader::Follower(follower), _) if is_first => {
                follower.newest(wait_until.min(Instant::now() + FILE_TIMEOUT))
            }
            (Reader::Follower(_), _) => None,
        };
        if let Some(reading) = reading {
            self.record(source, reading);
        }
    }

    fn is_due(&self, source: &Source, freshness: Freshness) -> bool {
        let Some(asked) = self.asked else { return true };
        let max_age = match source {
            _ if self.has_new_arguments => freshness.max_age.or(Some(SHORTEST_RERUN)),
            // News from another source, such as the next song, often comes with a new picture under the old name.
            Source::Picture(..) => freshness.max_age.or(Some(SHORTEST_RERUN)),
            Source::Run(_, options) => {
                // Ticks are not exactly apart, and one that is a little early must not be passed over.
                let allowance = (options.every / 4).min(Duration::from_millis(250));
                freshness.max_age.map(|max_age| max_age.max(options.every.saturating_sub(allowance)))
            }
            _ => freshness.max_age,
        };
        max_age.is_some_and(|max_age| freshness.now.saturating_duration_since(asked) >= max_age)
    }

    /// Takes in what has come from the background, if anything. Returns whether that calls for a rendering.
    pub fn take_answer(&mut self, source: &Source) -> bool {
        let reading = match &mut self.reader {
            Some(Reader::Background(background)) => background.answer(Instant::now()),
            Some(Reader::Follower(follower)) => follower.newest(Instant::now()),
            Some(Reader::Direct(_)) | None => None,
        };
        let Some(reading) = reading else { return false };
        let has_changed = reading.as_ref().ok() != self.value.as_ref();
        self.record(source, reading);
        has_changed || (self.has_new_arguments && !self.is_busy())
    }

    fn record(&mut self, source: &Source, reading: Reading) {
        if let Err(error) = &reading
            && !self.is_failing
            && self.logged.is_none_or(|logged| logged.elapsed() >= LOG_EVERY)
        {
            log::warn!("{source} has no value: {error}");
            self.logged = Some(Instant::now());
        }
        self.is_failing = reading.is_err();
        self.value = reading.ok();

        let text = self.value.as_ref().and_then(Value::as_str).unwrap_or_default();
        if !self.has_logged_bad_bytes && text.contains(char::REPLACEMENT_CHARACTER) {
            log::warn!("{source}: {NOT_UTF8}");
            self.has_logged_bad_bytes = true;
        }
    }
}
