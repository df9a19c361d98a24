//! `lcdfs big`.

use clap::{Arg, ArgMatches, Command};

use super::filter::words;
use super::{Outcome, print};
use crate::config::ConfigError;
use crate::text;

pub fn command() -> Command {
    Command::new("big")
        .about("Print digits two or four rows high")
        .after_help("Example: lcdfs big 12:34 > /mnt/lcd/screen")
        .arg(
            Arg::new("TEXT")
                .num_args(1..)
                .allow_negative_numbers(true)
                .help("Digits, spaces and : . - % ° C F [default: standard input]"),
        )
        .arg(Arg::new("rows").long("rows").value_name("N").value_parser(["2", "4"]).help("Their height [default: 2]"))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let rows = matches.get_one::<String>("rows").and_then(|rows| rows.parse().ok()).unwrap_or(2);
    let refuse = |c: char| ConfigError(format!("there is no big {c:?}; use digits, spaces and : . - % ° C F"));
    print(&(text::big(&words(matches, "TEXT")?, rows).map_err(refuse)?.join("\n") + "\n"))
}
