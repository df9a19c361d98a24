//! `lcdfs bar`.

use clap::{Args, value_parser};

use super::filter::{FilterError, follow};
use super::{Outcome, print};
use crate::clients::meter::{Scale, TRACK, number};

/// Print a horizontal bar, exact to one dot
#[derive(Args)]
#[command(after_help = "Example: echo \"CPU $(lcdfs bar 42 --width 10)\" > /mnt/lcd/line0")]
pub struct Bar {
    /// The number to show [default: each line of standard input]
    #[arg(allow_negative_numbers = true)]
    value: Option<String>,
    /// Cells to fill
    #[arg(long, value_name = "CELLS", default_value_t = 16, value_parser = value_parser!(u8).range(1..))]
    width: u8,
    /// The value of an empty bar
    #[arg(long, value_name = "N", default_value_t = Scale::PERCENT.min())]
    #[arg(value_parser = number, allow_negative_numbers = true)]
    min: f64,
    /// The value of a full bar
    #[arg(long, value_name = "N", default_value_t = Scale::PERCENT.max())]
    #[arg(value_parser = number, allow_negative_numbers = true)]
    max: f64,
    /// Fill the empty cells with dots or with this character, so that the bar's full length shows
    #[arg(long, value_name = "CHARACTER", num_args = 0..=1, require_equals = true, default_missing_value = TRACK)]
    track: Option<char>,
}

impl Bar {
    pub fn run(self) -> Outcome {
        let scale = Scale::new(self.min, self.max).map_err(FilterError::from)?;
        let draw = |word: &str| {
            let value = number(word).map_err(|source| FilterError::Value { word: word.into(), source })?;
            Ok(scale.bar(value, self.width.into(), self.track) + "\n")
        };
        match &self.value {
            Some(word) => print(&draw(word)?),
            None => follow(draw),
        }
    }
}
