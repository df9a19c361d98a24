//! The filters that are lcdfs's own: meters, big figures and units.

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Environment, Error, State, Value};

use super::numbers::{defined, not_a_number, quoted};
use crate::clients::meter::{self, Scale};
use crate::clients::show::fault::bad_value;
use crate::clients::show::guards::LONGEST_LIST;
use crate::clients::show::scope::Scope;
use crate::text;

pub const NAMES: &[&str] =
    &["bar", "spark", "big", "bytes", "duration", "from_json", "center", "truncate", "color", "reverse_video"];

/// How many histories one `spark` or `graph` in a loop may keep.
const MOST_PASSES: usize = 64;

pub fn add(environment: &mut Environment<'_>) {
    environment.add_filter("bar", bar);
    environment.add_filter("big", big);
    environment.add_filter("bytes", bytes);
    environment.add_filter("duration", duration);
    environment.add_filter("from_json", from_json);
    // The plain name is left for `map('spark')`. No filter stands at the very start of a template.
    add_spark(environment, "spark".into(), 0);
}

/// What the `spark` at `site` is called in the rewritten template.
pub fn spark_name(site: usize) -> String {
    format!("_spark_{site}")
}

pub fn add_spark(environment: &mut Environment<'_>, name: String, site: usize) {
    environment.add_filter(name, move |state: &State<'_, '_>, value: &Value, width: Option<Value>, options: Kwargs| {
        spark(&*Scope::of(state)?, site, value, width, &options)
    });
}

/// A number, or text that spells one with or without a percent sign.
pub fn number(value: &Value) -> Result<f64, Error> {
    meter::number(&defined(value)?.to_string()).map_err(|_| not_a_number(value))
}

/// The width, given in its place or by name. It is the display's unless given.
fn cells(scope: &Scope, width: Option<Value>, options: &Kwargs) -> Result<usize, Error> {
    let Some(width) = width.or(options.get("width")?) else { return Ok(scope.size().cols) };
    // `cols - 10` is below zero on a small display.
    Ok(number(&width)?.clamp(0.0, u8::MAX.into()) as usize)
}

fn end_of_scale(options: &Kwargs, name: &str) -> Result<Option<f64>, Error> {
    options.get::<Option<Value>>(name)?.as_ref().map(number).transpose()
}

fn empty_scale(_: meter::EmptyScale) -> Error {
    bad_value("min must be below max")
}

#[expect(clippy::needless_pass_by_value, reason = "the engine passes it so")]
fn bar(state: &State<'_, '_>, value: &Value, width: Option<Value>, options: Kwargs) -> Result<String, Error> {
    let width = cells(&*Scope::of(state)?, width, &options)?;
    let min = end_of_scale(&options, "min")?.unwrap_or(Scale::PERCENT.min());
    let max = end_of_scale(&options, "max")?.unwrap_or(Scale::PERCENT.max());
    let track = options.get::<Option<Value>>("track")?.filter(Value::is_true);
    let track = track.and_then(|track| track.as_str().unwrap_or(meter::TRACK).chars().next());
    options.assert_all_used()?;
    Ok(Scale::new(min, max).map_err(empty_scale)?.bar(number(value)?, width, track))
}

fn spark(scope: &Scope, site: usize, value: &Value, width: Option<Value>, options: &Kwargs) -> Result<String, Error> {
    let width = cells(scope, width, options)?;
    let min = end_of_scale(options, "min")?;
    let max = end_of_scale(options, "max")?;
    options.assert_all_used()?;
    let series = Series::of(scope, site, value, width)?;
    let line = series.scale(min, max)?.sparkline(&series.numbers);
    Ok(format!("{line:>width$}"))
}

/// What a `spark` or a `graph` shows.
pub struct Series {
    pub numbers: Vec<f64>,
    /// Or else they are a history.
    pub is_list: bool,
}

impl Series {
    /// The last `width` items of `value` if it is a list, or else of its history.
    pub fn of(scope: &Scope, site: usize, value: &Value, width: usize) -> Result<Self, Error> {
        let is_list = matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable);
        let mut numbers = if is_list {
            value.try_iter()?.take(LONGEST_LIST).map(|item| number(&item)).collect::<Result<_, _>>()?
        } else {
            history(scope, site, number(value)?, width)?
        };
        meter::keep_last(&mut numbers, width);
        Ok(Self { numbers, is_list })
    }

    pub fn scale(&self, min: Option<f64>, max: Option<f64>) -> Result<Scale, Error> {
        Scale::fitting(&self.numbers, min, max).map_err(empty_scale)
    }
}

/// The last `width` values that have come this way. Between ticks, `newest` takes the place of the last.
fn history(scope: &Scope, site: usize, newest: f64, width: usize) -> Result<Vec<f64>, Error> {
    let mut attempt = scope.attempt();
    let call = attempt.next_call(site);
    if call.pass > MOST_PASSES {
        return Err(bad_value(format!("a spark or a graph in a loop keeps at most {MOST_PASSES} histories")));
    }
    let history = attempt.histories.entry(call).or_default();
    if !scope.moment.is_tick {
        history.pop();
    }
    history.push(newest);
    meter::keep_last(history, width);
    Ok(history.clone())
}

#[expect(clippy::needless_pass_by_value, reason = "the engine passes it so")]
fn big(state: &State<'_, '_>, text: String, rows: Option<usize>, options: Kwargs) -> Result<String, Error> {
    let rows = rows.or(options.get("rows")?).unwrap_or(2);
    options.assert_all_used()?;
    let refuse = |c: char| bad_value(format!("there is no big {c:?}; use digits, spaces and : . - % ° C F"));
    let figure = text::big(&text, rows).map_err(refuse)?.join("\n");
    Scope::of(state)?.attempt().big_figures.insert(figure.clone());
    Ok(figure)
}

/// In powers of 1024 like `ls -h`, and in at most four cells.
fn bytes(value: &Value) -> Result<String, Error> {
    let mut amount = number(value)?;
    let mut unit = 'B';
    for larger in "KMGTPE".chars() {
        if amount.abs() < 999.5 {
            break;
        }
        amount /= 1024.0;
        unit = larger;
    }
    let decimals = usize::from(unit != 'B' && amount.abs() < 9.95);
    Ok(format!("{amount:.decimals$}{unit}"))
}

/// Seconds as their two largest units.
fn duration(value: &Value) -> Result<String, Error> {
    let signed = number(value)?;
    let sign = if signed <= -1.0 { "-" } else { "" };
    let seconds = signed.abs() as u64;
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86400);
    Ok(match (days, hours, minutes) {
        (1.., _, _) => format!("{sign}{days}d {}h", hours % 24),
        (_, 1.., _) => format!("{sign}{hours}h {}m", minutes % 60),
        (_, _, 1..) => format!("{sign}{minutes}m {}s", seconds % 60),
        _ => format!("{sign}{seconds}s"),
    })
}

fn from_json(text: &str) -> Result<Value, Error> {
    serde_json::from_str(text).map_err(|error| bad_value(format!("{} is not JSON: {error}", quoted(&text.into()))))
}
