//! The names and functions that a template sees, and what one attempt at rendering it has done so far.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use minijinja::value::{Kwargs, Object, Rest, ValueOrKwargs, from_args};
use minijinja::{Environment, Error, State, Value};

use super::error::{Fault, misuse};
use super::nesting;
use super::sources::{Freshness, LONGEST_TIME, ShellCommand, Source, Sources};
use crate::base::grid::Size;

pub const NAMES: &[&str] = &[
    "host",
    "ip",
    "cols",
    "rows",
    "time",
    "uptime",
    "cpu",
    "memory",
    "disk",
    "load",
    "temperature",
    "net",
    "file",
    "run",
];

const COMMAND_EVERY: Duration = Duration::from_secs(10);
const COMMAND_TIMEOUT: Duration = Duration::from_secs(10);
/// The shortest time that a template may ask for.
const SHORTEST_TIME: Duration = Duration::from_millis(50);
pub const TIME_RANGE: &str = "a number of seconds from 0.05 to 86400";

/// When and for what a template is rendered.
#[derive(Clone, Copy)]
pub struct Moment {
    pub size: Size,
    pub time: Timestamp,
    pub freshness: Freshness,
    /// Whether `spark` moves on by a column.
    pub is_tick: bool,
}

impl Moment {
    /// A source that was not read just now is read, and waited for up to `wait`.
    pub fn now(size: Size, wait: Duration) -> Self {
        let now = Instant::now();
        let freshness = Freshness { now, max_age: SHORTEST_TIME / 2, wait_until: now + wait };
        Self { size, time: Timestamp::now(), freshness, is_tick: false }
    }
}

/// Which `spark` of the template, and which pass of the loops around it.
type SparkId = (usize, usize);
pub type Histories = BTreeMap<SparkId, Vec<f64>>;

#[derive(Debug, Default)]
pub struct Attempt {
    /// Expressions are numbered as they are reached. These failed in earlier attempts.
    pub skipped: BTreeSet<usize>,
    pub reached: usize,
    /// The expressions that are being evaluated, innermost last.
    pub open: Vec<usize>,
    pub has_missed_a_source: bool,
    pub has_read_outside_text: bool,
    pub histories: Histories,
    /// How often each `spark` has been reached.
    pub spark_passes: BTreeMap<usize, usize>,
    /// By [`super::nesting`].
    pub values_checked: usize,
}

impl Attempt {
    /// The next one, which leaves out `failed` too. What that would have read is still the cause of later errors.
    pub fn without(mut self, failed: usize) -> Self {
        self.skipped.insert(failed);
        let Self { skipped, has_missed_a_source, has_read_outside_text, .. } = self;
        Self { skipped, has_missed_a_source, has_read_outside_text, ..Self::default() }
    }
}

pub struct Scope {
    pub sources: Arc<Sources>,
    pub moment: Moment,
    /// Every string in quotes in the template.
    pub literals: Arc<BTreeSet<String>>,
    pub attempt: Mutex<Attempt>,
}

impl std::fmt::Debug for Scope {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scope").finish_non_exhaustive()
    }
}

impl Object for Scope {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let source = match key.as_str()? {
            "_scope" => return Some(Value::from_dyn_object(self.clone())),
            "cols" => return Some(self.moment.size.cols.into()),
            "rows" => return Some(self.moment.size.rows.into()),
            "host" => Source::Host,
            "ip" => Source::Ip,
            "uptime" => Source::Uptime,
            "cpu" => Source::Cpu,
            "memory" => Source::Memory,
            "load" => Source::Load,
            "temperature" => Source::Temperature,
            _ => return None,
        };
        Some(self.read(&source))
    }
}

impl Scope {
    pub fn of(state: &State<'_, '_>) -> Result<Arc<Self>, Error> {
        let scope = state.lookup("_scope").and_then(|scope| scope.downcast_object());
        scope.ok_or_else(|| misuse("names that start with _ are lcdfs's own; choose another"))
    }

    pub fn attempt(&self) -> MutexGuard<'_, Attempt> {
        self.attempt.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Undefined while it fails.
    fn read(&self, source: &Source) -> Value {
        let value = self.sources.read(source, self.moment.freshness);
        self.attempt().has_missed_a_source |= value.is_none();
        value.unwrap_or(Value::UNDEFINED)
    }

    fn read_text(&self, source: &Source) -> Value {
        self.attempt().has_read_outside_text = true;
        let value = self.read(source);
        value.as_str().map_or(Value::UNDEFINED, |text| text.trim().into())
    }
}

pub fn add_functions(environment: &mut Environment<'_>) {
    environment.add_function("time", time);
    environment.add_function("disk", disk);
    environment.add_function("net", net);
    environment.add_function("file", file);
    environment.add_function("run", run);
    environment.add_function("_enter", enter);
    environment.add_function("_leave", leave);
    environment.add_function("_check_nesting", nesting::check);
}

/// A number of seconds in [`TIME_RANGE`].
pub fn seconds(value: &Value) -> Option<Duration> {
    let seconds = f64::try_from(value.clone()).ok().filter(|_| value.is_number())?;
    Duration::try_from_secs_f64(seconds).ok().filter(|time| (SHORTEST_TIME..=LONGEST_TIME).contains(time))
}

fn time(state: &State<'_, '_>, format: Option<&str>) -> Result<String, Error> {
    let scope = Scope::of(state)?;
    let format = format.unwrap_or("%H:%M");
    let local = scope.moment.time.to_zoned_datetime(scope.sources.time_zone());
    jiff::fmt::strtime::format(format, &local)
        .map_err(|error| misuse(format!("{format:?} is no format of time: {error}; write %% for a percent sign")))
}

fn disk(state: &State<'_, '_>, path: Option<&str>) -> Result<Value, Error> {
    Ok(Scope::of(state)?.read(&Source::Disk(path.unwrap_or("/").into())))
}

fn net(state: &State<'_, '_>, interface: &str) -> Result<Value, Error> {
    Ok(Scope::of(state)?.read(&Source::Net(interface.into())))
}

fn file(state: &State<'_, '_>, path: &str) -> Result<Value, Error> {
    Ok(Scope::of(state)?.read_text(&Source::File(path.into())))
}

fn run(state: &State<'_, '_>, script: &str, rest: Rest<ValueOrKwargs>) -> Result<Value, Error> {
    let scope = Scope::of(state)?;
    // The check at the start sees only calls by this name.
    if !scope.literals.contains(script) {
        return Err(misuse(Fault::ComputedCommand.to_string()));
    }
    let rest = rest.into_values();
    let (arguments, options): (&[Value], Kwargs) = from_args(&rest)?;
    let time = |name: &str, default: Duration| match options.get::<Option<Value>>(name)? {
        Some(value) => seconds(&value).ok_or_else(|| misuse(format!("{name} must be {TIME_RANGE}"))),
        None => Ok(default),
    };
    let every = time("every", COMMAND_EVERY)?;
    let timeout = time("timeout", COMMAND_TIMEOUT)?;
    options.assert_all_used()?;
    if arguments.iter().any(Value::is_undefined) {
        return Ok(Value::UNDEFINED);
    }
    let arguments = arguments.iter().map(Value::to_string).collect();
    Ok(scope.read_text(&Source::Command(ShellCommand { script: script.into(), arguments, every, timeout })))
}

/// Whether the next expression is to be evaluated.
fn enter(state: &State<'_, '_>) -> Result<bool, Error> {
    let scope = Scope::of(state)?;
    let mut attempt = scope.attempt();
    let number = attempt.reached;
    attempt.reached += 1;
    let is_wanted = !attempt.skipped.contains(&number);
    if is_wanted {
        attempt.open.push(number);
    }
    Ok(is_wanted)
}

fn leave(state: &State<'_, '_>, value: Value) -> Result<Value, Error> {
    Scope::of(state)?.attempt().open.pop();
    Ok(value)
}
