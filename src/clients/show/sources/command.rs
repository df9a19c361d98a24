//! The commands of `run(…)`, which print something and end.

use std::process::ExitStatus;
use std::time::{Duration, Instant};

use super::files::{MOST_BYTES, decode};
use super::process::{Process, ProcessGroup};
use super::source::{Reading, RunOptions, ShellCommand, SourceError};

/// Runs one source's command each time, in a process group that it keeps between runs.
#[derive(Default)]
pub struct Runner {
    group: Option<ProcessGroup>,
}

impl Runner {
    pub fn run(&mut self, command: &ShellCommand, options: RunOptions) -> Reading {
        let group = self.group.take().map_or_else(ProcessGroup::new, Ok)?;
        let mut process = group.spawn(command)?;
        let status = match finish(&mut process, options.timeout) {
            Ok(status) => status,
            Err(error) => {
                group.kill(process);
                return Err(error);
            }
        };
        // The signal that killed the command may have killed the group's watchdog too.
        self.group = status.code().map(|_| group);
        if options.check && !status.success() {
            return Err(SourceError::RunFailed(process.exit(status)));
        }
        Ok(decode(&process.stdout.bytes)?.into())
    }
}

fn finish(process: &mut Process, timeout: Duration) -> Result<ExitStatus, SourceError> {
    let deadline = Instant::now() + timeout;
    let mut pause = Duration::from_millis(1);
    loop {
        if process.stdout.is_open() {
            process.read(Some(deadline), None)?;
        } else {
            // A command has nearly always ended when its output does, so this seldom repeats.
            process.read(Some(deadline.min(Instant::now() + pause)), None)?;
            pause = (pause * 2).min(Duration::from_millis(250));
        }
        if process.stdout.bytes.len() > MOST_BYTES {
            return Err(SourceError::TooLarge);
        }
        if let Some(status) = process.status()? {
            return Ok(status);
        }
        if Instant::now() >= deadline {
            return Err(SourceError::Timeout(timeout));
        }
    }
}
