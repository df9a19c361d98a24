//! `lcdfs bar`.

use clap::{Arg, ArgMatches, Command, value_parser};

use super::filter::{number, number_option, scale, words};
use super::{Outcome, print};
use crate::config::ConfigError;
use crate::text;

pub fn command() -> Command {
    Command::new("bar")
        .about("Print a horizontal bar, to one dot")
        .after_help("Example: echo \"CPU $(lcdfs bar 42 --width 10)\" > /mnt/lcd/line0")
        .arg(Arg::new("VALUE").allow_negative_numbers(true).help("The number to show [default: standard input]"))
        .arg(
            Arg::new("width")
                .long("width")
                .value_name("CELLS")
                .value_parser(value_parser!(u8).range(1..))
                .help("Cells to fill [default: 16]"),
        )
        .arg(number_option("min", "The value of an empty bar [default: 0]"))
        .arg(number_option("max", "The value of a full bar [default: 100]"))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let scale = scale(*matches.get_one("min").unwrap_or(&0.0), *matches.get_one("max").unwrap_or(&100.0))?;
    let value = words(matches, "VALUE")?;
    let value = number(&value).map_err(|cure| ConfigError(format!("{value:.40?}: {cure}")))?;
    print(&format!("{}\n", text::bar(scale(value), (*matches.get_one::<u8>("width").unwrap_or(&16)).into())))
}
