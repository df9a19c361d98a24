//! What `bar`, `spark` and `big` share: numbers, scales, and input from arguments or a pipe.

use std::io::{self, Read};

use clap::{Arg, ArgMatches};

use super::Failure;
use crate::config::ConfigError;

const MAX_INPUT: u64 = 1 << 20;

/// A finite number, with or without a percent sign.
pub(super) fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().trim_end_matches('%').parse::<f64>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| "give a number, like 42 or 3.5".into())
}

/// Where `value` lies from `min` to `max`, as a fraction.
pub(super) fn scale(min: f64, max: f64) -> Result<impl Fn(f64) -> f64, ConfigError> {
    if min < max {
        Ok(move |value| (value - min) / (max - min))
    } else {
        Err(ConfigError("--min must be below --max".into()))
    }
}

pub(super) fn number_option(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name("N").value_parser(number).allow_negative_numbers(true).help(help)
}

/// The words of argument `name`, or else of standard input.
pub(super) fn words(matches: &ArgMatches, name: &str) -> Result<String, Failure> {
    if let Some(words) = matches.get_many::<String>(name) {
        return Ok(words.cloned().collect::<Vec<_>>().join(" "));
    }
    let mut bytes = Vec::new();
    io::stdin()
        .take(MAX_INPUT + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Failure::Other(format!("cannot read standard input: {error}")))?;
    if bytes.len() as u64 > MAX_INPUT {
        return Err(Failure::Other("standard input is over 1 MiB; pass it through tail first".into()));
    }
    Ok(crate::text::decode(&bytes).trim_end_matches(['\r', '\n']).into())
}
