//! `lcdfs disable`.

use clap::{ArgMatches, Command};

use super::{Outcome, options, print};

pub fn command() -> Command {
    Command::new("disable").about("Unmount an enabled display, and mount it no more").arg(options::name())
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let name = options::named(matches)?;
    let kept = name.disable()?;
    print(&format!("Its options are kept in {}; \"lcdfs enable {name}\" brings it back.\n", kept.display()))
}
