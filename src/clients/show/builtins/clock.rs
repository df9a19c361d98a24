//! The time: `time`, and `now` with its kin as Home Assistant has them.

use std::fmt;
use std::sync::Arc;

use jiff::fmt::strtime::{self, BrokenDownTime, Config, PosixCustom};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use minijinja::value::{Object, ObjectRepr, from_args};
use minijinja::{Environment, Error, ErrorKind, State, Value};

use super::numbers::as_float;
use crate::clients::show::fault::{bad_value, mistake};
use crate::clients::show::scope::Scope;

pub fn add(environment: &mut Environment<'_>) {
    environment.add_function("time", time);
    environment.add_function("now", now);
    environment.add_function("utcnow", utcnow);
    environment.add_function("as_timestamp", as_timestamp);
    environment.add_filter("as_timestamp", as_timestamp);
    environment.add_filter("timestamp_custom", timestamp_custom);
}

fn time(state: &State<'_, '_>, format: Option<&str>) -> Result<String, Error> {
    let format = format.unwrap_or("%H:%M");
    strtime::format(format, &Scope::of(state)?.local_time()).map_err(|error| bad_format(format, &error))
}

fn bad_format(format: &str, error: &jiff::Error) -> Error {
    mistake(format!("{format:?} is no format of time: {error}; write %% for a percent sign"))
}

fn now(state: &State<'_, '_>) -> Result<Value, Error> {
    Ok(Value::from_object(DateTime(Scope::of(state)?.local_time())))
}

fn utcnow(state: &State<'_, '_>) -> Result<Value, Error> {
    Ok(Value::from_object(DateTime(Scope::of(state)?.local_time().timestamp().to_zoned_datetime(TimeZone::UTC))))
}

/// Seconds since 1970, of `now()` or of a time in ISO 8601. One without an offset is local.
fn as_timestamp(state: &State<'_, '_>, value: &Value) -> Result<f64, Error> {
    let zone = Scope::of(state)?.sources.time_zone();
    let text = value.to_string();
    let local = |_| Ok(text.parse::<jiff::civil::DateTime>()?.to_zoned_datetime(zone)?.timestamp());
    let timestamp = text.parse::<Timestamp>().or_else(local);
    let timestamp =
        timestamp.map_err(|_: jiff::Error| bad_value("give as_timestamp a time like 2030-01-31T12:00:00Z"))?;
    Ok(timestamp.as_duration().as_secs_f64())
}

fn timestamp_custom(
    state: &State<'_, '_>,
    seconds: &Value,
    format: Option<&str>,
    is_local: Option<bool>,
) -> Result<String, Error> {
    let timestamp = SignedDuration::try_from_secs_f64(as_float(seconds)?).and_then(Timestamp::from_duration);
    let timestamp = timestamp.map_err(|_| bad_value("the time is out of range; give seconds since 1970"))?;
    let zone = if is_local.unwrap_or(true) { Scope::of(state)?.sources.time_zone() } else { TimeZone::UTC };
    DateTime(timestamp.to_zoned_datetime(zone)).strftime(format.unwrap_or("%Y-%m-%d %H:%M:%S"))
}

/// The part of Python's `datetime` that tells the time.
#[derive(Debug)]
struct DateTime(ZonedDateTime);

impl DateTime {
    fn strftime(&self, format: &str) -> Result<String, Error> {
        // Python's `%f` always has six digits.
        let with_digits = format.split("%%").map(|part| part.replace("%f", "%6f")).collect::<Vec<_>>().join("%%");
        let text =
            BrokenDownTime::from(&self.0).to_string_with_config(&Config::new().custom(PosixCustom::new()), with_digits);
        text.map_err(|error| bad_format(format, &error))
    }
}

impl Object for DateTime {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        Some(match key.as_str()? {
            "year" => self.0.year().into(),
            "month" => self.0.month().into(),
            "day" => self.0.day().into(),
            "hour" => self.0.hour().into(),
            "minute" => self.0.minute().into(),
            "second" => self.0.second().into(),
            "microsecond" => (self.0.subsec_nanosecond() / 1000).into(),
            _ => return None,
        })
    }

    fn call_method(self: &Arc<Self>, _: &mut State<'_, '_>, method: &str, args: &[Value]) -> Result<Value, Error> {
        Ok(match method {
            "strftime" => self.strftime(from_args::<(&str,)>(args)?.0)?.into(),
            "isoformat" => self.strftime("%FT%T.%f%:z")?.into(),
            "date" => self.strftime("%F")?.into(),
            "timestamp" => self.0.timestamp().as_duration().as_secs_f64().into(),
            "weekday" => self.0.weekday().to_monday_zero_offset().into(),
            "isoweekday" => self.0.weekday().to_monday_one_offset().into(),
            _ => return Err(ErrorKind::UnknownMethod.into()),
        })
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.strftime("%F %T.%f%:z").unwrap_or_default())
    }
}
