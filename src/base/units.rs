//! Times and clocks, as people write them in options.

use std::ops::RangeInclusive;
use std::time::Duration;

use jiff::SignedDuration;

const PERIODS: RangeInclusive<Duration> = Duration::from_millis(10)..=Duration::from_secs(10_000_000);
const MIN_HZ: u32 = 1000;

#[derive(Debug, thiserror::Error)]
pub enum UnitError {
    #[error("give a time like 10s, 500ms or 2m, or 0 for never")]
    Period,
    #[error("give a clock from {MIN_HZ} to {max} Hz, like 100000 or 100k")]
    Clock { max: u32 },
}

/// A number, and the letters that follow it in lower case.
fn number_and_unit(text: &str) -> Option<(f64, String)> {
    let unit_start = text.find(char::is_alphabetic).unwrap_or(text.len());
    let (number, unit) = text.split_at(unit_start);
    Some((number.trim().parse().ok()?, unit.to_lowercase()))
}

/// With no unit, seconds.
pub fn period(text: &str) -> Result<Duration, UnitError> {
    let (number, unit) = number_and_unit(text).ok_or(UnitError::Period)?;
    let unit = if unit.is_empty() { "s" } else { &unit };
    // The number is printed afresh, since jiff takes neither ".5" nor "5.".
    let parsed = format!("{number}{unit}").parse::<SignedDuration>();
    match parsed.and_then(Duration::try_from) {
        Ok(period) if period.is_zero() || PERIODS.contains(&period) => Ok(period),
        _ => Err(UnitError::Period),
    }
}

pub fn hertz(text: &str, max: u32) -> Result<u32, UnitError> {
    let (number, unit) = number_and_unit(text).ok_or(UnitError::Clock { max })?;
    let factor = match unit.as_str() {
        "" | "hz" => 1.0,
        "k" | "khz" => 1e3,
        "m" | "mhz" => 1e6,
        _ => return Err(UnitError::Clock { max }),
    };
    // The conversion saturates, so what is out of range stays so.
    let hz = (number * factor).round() as u32;
    if (MIN_HZ..=max).contains(&hz) { Ok(hz) } else { Err(UnitError::Clock { max }) }
}
