//! The hint for a flag that does not exist. clap's own would offer `--rom` for `--rows`, so it is replaced by the one
//! that a configuration file's keys get.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command, Error, Parser};

use crate::config::NearestName;

pub fn parse<T: Parser>(arguments: &[OsString]) -> Result<T, Error> {
    T::try_parse_from(arguments).map_err(|mut error| {
        let mut command = T::command();
        command.build();
        let subcommand = arguments.get(1).and_then(|name| command.find_subcommand(name));
        if let Some(subcommand) = subcommand
            && error.kind() == ErrorKind::UnknownArgument
        {
            replace_hint(&mut error, subcommand);
        }
        error
    })
}

fn replace_hint(error: &mut Error, subcommand: &Command) {
    let Some(ContextValue::String(typed)) = error.get(ContextKind::InvalidArg) else { return };
    let known = subcommand.get_arguments().filter_map(Arg::get_long);
    let nearest = NearestName::to(typed.trim_start_matches('-'), known);
    let flags: Vec<String> = nearest.names().iter().map(|name| format!("--{name}")).collect();
    if error.remove(ContextKind::SuggestedArg).is_some() {
        // The usage line would still show the flag that clap had suggested.
        error.remove(ContextKind::Usage);
    }
    if !flags.is_empty() {
        error.insert(ContextKind::SuggestedArg, ContextValue::Strings(flags));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::Cli;

    fn refusal(flag: &str) -> String {
        parse::<Cli>(&["lcdfs", "test", flag, "x"].map(OsString::from)).err().unwrap().to_string()
    }

    #[test]
    fn a_hint_names_only_what_a_slip_could_stand_for() {
        assert!(refusal("--adress").contains("'--address'"));
        assert!(refusal("--model").contains("'--module'"));
        assert!(!refusal("--rows").contains("--rom"));
    }
}
