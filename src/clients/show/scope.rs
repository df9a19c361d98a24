//! What one attempt at rendering a template can see, and what it has done so far.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::{Timestamp, ZonedDateTime};
use minijinja::value::Object;
use minijinja::{Error, State, Value};
use parking_lot::{Mutex, MutexGuard};

use super::display::Display;
use super::fault::mistake;
use super::shapes::Shape;
use super::sources::{Freshness, LONGEST_TIME, Source, Sources};
use crate::base::grid::{FontList, Size};

/// The names that give the value of a source.
pub const SOURCE_NAMES: [(&str, Source); 8] = [
    ("host", Source::Host),
    ("ip", Source::Ip),
    ("uptime", Source::Uptime),
    ("cpu", Source::Cpu),
    ("memory", Source::Memory),
    ("memory_info", Source::MemoryInfo),
    ("load", Source::Load),
    ("temperature", Source::Temperature),
];
type Measure = fn(&Scope) -> Value;
/// The names that tell of the display.
pub const DISPLAY_NAMES: [(&str, Measure); 5] = [
    ("cols", |scope| scope.size().cols.into()),
    ("rows", |scope| scope.size().rows.into()),
    ("width", |scope| scope.moment.display.width().into()),
    ("height", |scope| scope.moment.display.height().into()),
    ("has_color", |scope| scope.moment.display.has_colour().into()),
];

/// The shortest time that a template may ask for.
const SHORTEST_TIME: Duration = Duration::from_millis(50);
pub const TIME_RANGE: &str = "a number of seconds from 0.05 to 86400";

/// When and for what a template is rendered.
#[derive(Clone, Copy)]
pub struct Moment {
    pub display: Display,
    pub time: Timestamp,
    pub freshness: Freshness,
    /// Whether `spark` and `graph` move on by a column.
    pub is_tick: bool,
}

impl Moment {
    /// A source that was not read just now is read, and waited for up to `wait`.
    pub fn now(display: Display, wait: Duration) -> Self {
        let now = Instant::now();
        let freshness = Freshness { now, max_age: Some(SHORTEST_TIME / 2), wait_until: now + wait };
        Self { display, time: Timestamp::now(), freshness, is_tick: false }
    }
}

/// Tells one call from all others, so that it can find what it kept in the last rendering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Call {
    /// Where it is in the template's text.
    pub site: usize,
    /// How often loops and macros have led there, from 1.
    pub pass: usize,
}

pub type Histories = BTreeMap<Call, Vec<f64>>;

pub struct SourceUse {
    pub source: Source,
    pub had_value: bool,
}

/// What all attempts at one rendering share.
#[derive(Default)]
pub struct Progress {
    /// Expressions are numbered as they are reached. These have failed in earlier attempts.
    pub skipped: BTreeSet<usize>,
    pub sources_used: Vec<SourceUse>,
    /// Whether it has used a source, the time or the display's size, any of which may be to blame for an error.
    pub has_used_data: bool,
    /// What each `run` and `follow` last stood for, in this rendering or an earlier one.
    pub commands: BTreeMap<Call, Source>,
}

pub struct OpenExpression {
    pub number: usize,
    /// Where in [`Progress::sources_used`] its own sources begin.
    pub first_source: usize,
}

/// All but its `progress` is thrown away if it fails.
#[derive(Default)]
pub struct Attempt {
    pub progress: Progress,
    pub expressions_reached: usize,
    /// Those that are being evaluated, innermost last.
    pub open: Vec<OpenExpression>,
    /// The names whose `set` was skipped.
    pub failed_names: BTreeSet<String>,
    pub histories: Histories,
    /// How often each site has been reached.
    pub passes: BTreeMap<usize, usize>,
    /// What `big` has given.
    pub big_figures: BTreeSet<String>,
    pub shapes: Vec<Shape>,
    /// Those of the last `set font`.
    pub fonts: Option<FontList>,
    /// How many values have been checked for their size.
    pub values_checked: usize,
}

impl Attempt {
    pub fn next_call(&mut self, site: usize) -> Call {
        let passes = self.passes.entry(site).or_default();
        *passes += 1;
        Call { site, pass: *passes }
    }

    /// The sources that may be to blame for a failure: those of the open expression, or else all so far.
    pub fn suspects(&self) -> &[SourceUse] {
        let all = &self.progress.sources_used[..];
        let own = &all[self.open.last().map_or(0, |open| open.first_source)..];
        if own.is_empty() { all } else { own }
    }
}

pub struct Scope {
    pub sources: Arc<Sources>,
    pub moment: Moment,
    attempt: Mutex<Attempt>,
}

impl std::fmt::Debug for Scope {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scope").finish_non_exhaustive()
    }
}

impl Object for Scope {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let wanted = key.as_str()?;
        if wanted == "_scope" {
            return Some(Value::from_dyn_object(self.clone()));
        }
        if let Some((_, measure)) = DISPLAY_NAMES.iter().find(|(name, _)| *name == wanted) {
            self.attempt().progress.has_used_data = true;
            return Some(measure(self));
        }
        let (_, source) = SOURCE_NAMES.into_iter().find(|(name, _)| *name == wanted)?;
        Some(self.read(source))
    }
}

impl Scope {
    pub fn new(sources: Arc<Sources>, moment: Moment, attempt: Attempt) -> Self {
        Self { sources, moment, attempt: Mutex::new(attempt) }
    }

    pub fn of(state: &State<'_, '_>) -> Result<Arc<Self>, Error> {
        let scope = state.lookup("_scope").and_then(|scope| scope.downcast_object());
        scope.ok_or_else(|| mistake("names that start with _ are lcdfs's own; choose another"))
    }

    pub fn attempt(&self) -> MutexGuard<'_, Attempt> {
        self.attempt.lock()
    }

    /// In the fonts that have been set so far.
    pub fn size(&self) -> Size {
        self.moment.display.size_in(self.attempt().fonts.as_ref())
    }

    /// Undefined while it fails.
    pub fn read(&self, source: Source) -> Value {
        let value = self.sources.read(&source, self.moment.freshness);
        let progress = &mut self.attempt().progress;
        progress.has_used_data = true;
        progress.sources_used.push(SourceUse { source, had_value: value.is_some() });
        value.unwrap_or(Value::UNDEFINED)
    }

    pub fn local_time(&self) -> ZonedDateTime {
        self.attempt().progress.has_used_data = true;
        self.moment.time.to_zoned_datetime(self.sources.time_zone())
    }
}

/// A number of seconds in [`TIME_RANGE`].
pub fn seconds(value: &Value) -> Option<Duration> {
    let seconds = f64::try_from(value.clone()).ok().filter(|_| value.is_number())?;
    Duration::try_from_secs_f64(seconds).ok().filter(|time| (SHORTEST_TIME..=LONGEST_TIME).contains(time))
}
