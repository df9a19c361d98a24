//! `lcdfs bar`.

use clap::{Args, value_parser};

use super::filter::{FilterError, USUAL_WIDTH, display_width, follow};
use super::{Outcome, print};
use crate::clients::MountArgs;
use crate::clients::meter::{Scale, TRACK, number};

/// Print a horizontal bar, exact to one dot
#[derive(Args)]
#[command(after_help = "Example: echo \"CPU $(lcdfs bar 42 --width 10)\" > /mnt/lcd/line0")]
pub struct Bar {
    /// The number to show [default: each line of standard input]
    #[arg(allow_negative_numbers = true)]
    value: Option<String>,
    /// Cells to fill [default: the display's width, or 16 with none mounted]
    #[arg(long, value_name = "CELLS", value_parser = value_parser!(u8).range(1..))]
    width: Option<u8>,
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
    #[command(flatten)]
    mount: MountArgs,
}

impl Bar {
    pub fn run(self) -> Outcome {
        let scale = Scale::new(self.min, self.max).map_err(FilterError::from)?;
        let width = match self.width {
            Some(width) => width.into(),
            None => display_width(&self.mount)?.unwrap_or(USUAL_WIDTH),
        };
        let draw = |word: &str| {
            let value = number(word).map_err(|source| FilterError::Value { word: word.into(), source })?;
            Ok(scale.bar(value, width, self.track) + "\n")
        };
        match &self.value {
            Some(word) => print(&draw(word)?),
            None => follow(draw),
        }
    }
}
