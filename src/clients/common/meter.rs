//! Numbers as bars and sparklines, for the commands and the template filters of those names.

use crate::text;

/// The middle dot is in the commonest ROMs, so a track takes no glyph slot.
pub const TRACK: &str = "·";

#[derive(Debug, thiserror::Error)]
#[error("give a number, like 42 or 3.5")]
pub struct NotANumber;

/// The lower end of a scale is not below the upper.
#[derive(Debug)]
pub struct EmptyScale;

/// A finite number, with or without a percent sign.
pub fn number(text: &str) -> Result<f64, NotANumber> {
    let digits = text.trim().trim_end_matches('%').trim_end();
    digits.parse().ok().filter(|number: &f64| number.is_finite()).ok_or(NotANumber)
}

/// The values of an empty and of a full meter.
#[derive(Clone, Copy)]
pub struct Scale {
    min: f64,
    max: f64,
}

impl Scale {
    pub const PERCENT: Self = Self { min: 0.0, max: 100.0 };

    pub fn new(min: f64, max: f64) -> Result<Self, EmptyScale> {
        if min < max { Ok(Self { min, max }) } else { Err(EmptyScale) }
    }

    /// An end that is not given is the least or the greatest of `numbers`. It lies beyond the other end, so that equal
    /// numbers make a flat line.
    pub fn fitting(numbers: &[f64], min: Option<f64>, max: Option<f64>) -> Result<Self, EmptyScale> {
        let below_max = max.unwrap_or(f64::MAX).next_down();
        let min = min.unwrap_or_else(|| numbers.iter().copied().fold(below_max, f64::min));
        let max = max.unwrap_or_else(|| numbers.iter().copied().fold(min.next_up(), f64::max));
        Self::new(min, max)
    }

    pub const fn min(self) -> f64 {
        self.min
    }

    pub const fn max(self) -> f64 {
        self.max
    }

    /// `track` fills the cells that the bar does not reach.
    pub fn bar(self, value: f64, width: usize, track: Option<char>) -> String {
        let bar = text::bar(self.fraction(value), width);
        bar.chars().map(|cell| if cell == ' ' { track.unwrap_or(cell) } else { cell }).collect()
    }

    pub fn sparkline(self, numbers: &[f64]) -> String {
        let fractions: Vec<f64> = numbers.iter().map(|&number| self.fraction(number)).collect();
        text::sparkline(&fractions)
    }

    /// From 0 to 1 for a value on the scale.
    pub fn fraction(self, value: f64) -> f64 {
        (value - self.min) / (self.max - self.min)
    }
}

/// Drops all but the last `width` numbers.
pub fn keep_last(numbers: &mut Vec<f64>, width: usize) {
    numbers.drain(..numbers.len().saturating_sub(width));
}
