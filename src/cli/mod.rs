//! The command line: a file for each subcommand.

mod bar;
mod big;
mod filter;
mod modules;
mod mount;
mod options;
mod probe;
mod spark;
mod test;
mod watch;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{ArgMatches, Command};

use crate::bus::BusError;
use crate::config::ConfigError;
use crate::daemon::{DaemonError, output};

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Usage(#[from] ConfigError),
    #[error(transparent)]
    Daemon(#[from] DaemonError),
    #[error(transparent)]
    Bus(#[from] BusError),
    #[error("{0}")]
    Other(String),
    /// There is nothing more to say; this is the exit status.
    #[error("exit status {0}")]
    Quiet(u8),
}

type Outcome = Result<(), Failure>;
type Subcommand = (fn() -> Command, fn(&ArgMatches) -> Outcome);

const SUBCOMMANDS: &[Subcommand] = &[
    (mount::command, mount::run),
    (probe::command, probe::run),
    (test::command, test::run),
    (modules::command, modules::run),
    (watch::command, watch::run),
    (bar::command, bar::run),
    (spark::command, spark::run),
    (big::command, big::run),
];

fn command() -> Command {
    Command::new("lcdfs")
        .version(env!("CARGO_PKG_VERSION"))
        .about("A character LCD as files: echo hello > /mnt/lcd/line0")
        .after_help("Start with \"lcdfs probe\", or without a display: lcdfs mount /tmp/lcd --bus sim")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(SUBCOMMANDS.iter().map(|(command, _)| command()))
}

/// Runs the `lcdfs` command with the arguments of this process.
pub fn main() -> ExitCode {
    output::install();
    let matches = command().get_matches();
    let chosen =
        SUBCOMMANDS.iter().find_map(|(command, run)| Some((run, matches.subcommand_matches(command().get_name())?)));
    let status = match chosen.map_or(Ok(()), |(run, matches)| run(matches)) {
        Ok(()) => 0,
        Err(Failure::Quiet(status)) => status,
        Err(failure) => {
            log::error!("{failure}");
            if matches!(failure, Failure::Usage(_)) { 2 } else { 1 }
        }
    };
    log::logger().flush();
    ExitCode::from(status)
}

/// Prints to standard output. A reader that has left, as `head` does, ends the command quietly.
fn print(text: &str) -> Outcome {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::Quiet(0),
        _ => Failure::Other(format!("cannot write the output: {error}")),
    })
}
