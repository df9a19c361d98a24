//! `lcdfs spark`.

use clap::{Arg, ArgMatches, Command, value_parser};

use super::filter::{number, number_option, scale, words};
use super::{Outcome, print};
use crate::config::ConfigError;
use crate::text;

pub fn command() -> Command {
    Command::new("spark")
        .visible_alias("sparkline")
        .about("Print a sparkline: a column for each number")
        .after_help("Example: lcdfs spark 3 1 4 1 5 9 > /mnt/lcd/line1")
        .arg(
            Arg::new("NUMBER").num_args(1..).allow_negative_numbers(true).help("The numbers [default: standard input]"),
        )
        .arg(
            Arg::new("width")
                .long("width")
                .value_name("CELLS")
                .value_parser(value_parser!(u8).range(1..))
                .help("Show only so many of the last"),
        )
        .arg(number_option("min", "The value of the lowest column [default: the least number]"))
        .arg(number_option("max", "The value of the highest column [default: the greatest number]"))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let words = words(matches, "NUMBER")?;
    let words = words.split_whitespace().map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty());
    let parse =
        |word: &str| number(word).map_err(|cure| ConfigError(format!("{word:.40?}: {cure}, with spaces between")));
    let numbers = words.map(parse).collect::<Result<Vec<f64>, _>>()?;
    let numbers =
        &numbers[matches.get_one::<u8>("width").map_or(0, |&width| numbers.len().saturating_sub(width.into()))..];
    let (min, max) = (matches.get_one("min").copied(), matches.get_one("max").copied());
    // An end that is not given lies beyond the other, so that equal numbers make a flat line.
    let low =
        min.unwrap_or_else(|| numbers.iter().copied().fold(max.map_or(f64::MAX.next_down(), f64::next_down), f64::min));
    let scale = scale(low, max.unwrap_or_else(|| numbers.iter().copied().fold(low.next_up(), f64::max)))?;
    print(&format!("{}\n", text::sparkline(&numbers.iter().copied().map(scale).collect::<Vec<_>>())))
}
