//! `lcdfs spark`.

use clap::{Args, value_parser};

use super::filter::{FilterError, USUAL_WIDTH, display_width, follow, whole_input};
use super::{Outcome, print};
use crate::clients::MountArgs;
use crate::clients::meter::{Scale, keep_last, number};

/// Print a sparkline: a column for each number
#[derive(Args)]
#[command(after_help = "Example: lcdfs spark 3 1 4 1 5 9 > /mnt/lcd/line1")]
pub struct Spark {
    /// The numbers [default: standard input]
    #[arg(value_name = "NUMBER", allow_negative_numbers = true)]
    numbers: Vec<String>,
    /// Show only this many of the newest numbers [default: all, or with --follow the display's width]
    #[arg(long, value_name = "CELLS", value_parser = value_parser!(u8).range(1..))]
    width: Option<u8>,
    /// The value of the lowest column [default: the least number]
    #[arg(long, value_name = "N", value_parser = number, allow_negative_numbers = true)]
    min: Option<f64>,
    /// The value of the highest column [default: the greatest number]
    #[arg(long, value_name = "N", value_parser = number, allow_negative_numbers = true)]
    max: Option<f64>,
    /// Print the sparkline again for each line of standard input
    #[arg(long, conflicts_with = "numbers")]
    follow: bool,
    #[command(flatten)]
    mount: MountArgs,
}

impl Spark {
    pub fn run(self) -> Outcome {
        if self.follow {
            return self.follow_input();
        }
        let words = if self.numbers.is_empty() { whole_input()? } else { self.numbers.join(" ") };
        let mut numbers = parse_list(&words)?;
        if let Some(width) = self.width {
            keep_last(&mut numbers, width.into());
        }
        print(&self.draw(&numbers)?)
    }

    fn follow_input(&self) -> Outcome {
        // Bad ends are refused now, and not when the first line comes.
        self.draw(&[])?;
        let width = match self.width {
            Some(width) => width.into(),
            None => display_width(&self.mount)?.unwrap_or(USUAL_WIDTH),
        };
        let mut numbers = Vec::new();
        follow(|line| {
            numbers.extend(parse_list(line)?);
            keep_last(&mut numbers, width);
            self.draw(&numbers)
        })
    }

    fn draw(&self, numbers: &[f64]) -> Result<String, FilterError> {
        Ok(Scale::fitting(numbers, self.min, self.max)?.sparkline(numbers) + "\n")
    }
}

fn parse_list(text: &str) -> Result<Vec<f64>, FilterError> {
    let words = text.split_whitespace().map(|word| word.trim_end_matches(','));
    let parse = |word: &str| number(word).map_err(|source| FilterError::List { word: word.into(), source });
    words.filter(|word| !word.is_empty()).map(parse).collect()
}
