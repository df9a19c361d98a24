//! The commands of `follow(…)`, which run for long and print a line whenever they have news.

use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::eventfd::EventFd;

use super::files::{MOST_BYTES, decode};
use super::process::{Process, ProcessGroup};
use super::source::{Reading, ShellCommand, SourceError};
use crate::base::wait::until_readable;

/// The pause after each read, so that a command that floods its pipe costs 20 updates a second and no more.
const READ_PAUSE: Duration = Duration::from_millis(50);
/// The least time from one start of the command to the next. It doubles with each failure in a row.
const SHORTEST_RESTART: Duration = Duration::from_secs(1);
const LONGEST_RESTART: Duration = Duration::from_secs(8);

/// A thread that keeps the command running until this is dropped.
pub struct Follower {
    lines: Receiver<Reading>,
    _stop: PipeWriter,
}

impl Follower {
    pub fn start(command: ShellCommand, answered: Arc<EventFd>) -> io::Result<Self> {
        let (stopped, stop) = io::pipe()?;
        let (sender, lines) = channel();
        let worker = Worker { command, lines: sender, answered, stopped };
        thread::Builder::new().name("follow".into()).spawn(move || worker.keep_running())?;
        Ok(Self { lines, _stop: stop })
    }

    /// The newest line or failure since the last call. If there is none, it waits for one until `wait_until`.
    pub fn newest(&self, wait_until: Instant) -> Option<Reading> {
        let first = self.lines.recv_timeout(wait_until.saturating_duration_since(Instant::now())).ok()?;
        self.lines.try_iter().last().or(Some(first))
    }
}

struct Worker {
    command: ShellCommand,
    lines: Sender<Reading>,
    answered: Arc<EventFd>,
    /// Readable once the [`Follower`] has been dropped.
    stopped: PipeReader,
}

impl Worker {
    fn keep_running(&self) {
        let mut spacing = SHORTEST_RESTART;
        loop {
            let started = Instant::now();
            match self.run_once() {
                Ok(()) => spacing = SHORTEST_RESTART,
                Err(error) => {
                    self.publish(Err(error));
                    spacing = (spacing * 2).min(LONGEST_RESTART);
                }
            }
            let pause = spacing.saturating_sub(started.elapsed());
            if until_readable(&[self.stopped.as_fd()], Some(pause)).is_ok_and(|ready| ready[0]) {
                return;
            }
        }
    }

    fn run_once(&self) -> Result<(), SourceError> {
        let group = ProcessGroup::new()?;
        let mut process = group.spawn(&self.command)?;
        let outcome = self.pass_on_lines(&mut process);
        group.kill(process);
        outcome
    }

    /// Until the command ends, or the follower is dropped.
    fn pass_on_lines(&self, process: &mut Process) -> Result<(), SourceError> {
        loop {
            let look_for_exit = (!process.stdout.is_open()).then(|| Instant::now() + READ_PAUSE);
            if process.read(look_for_exit, Some(self.stopped.as_fd()))? {
                return Ok(());
            }
            let has_ended = !process.stdout.is_open();
            if let Some(line) = take_last_line(&mut process.stdout.bytes, has_ended) {
                self.publish(decode(&line).map(Into::into));
            }
            if process.stdout.bytes.len() > MOST_BYTES {
                return Err(SourceError::TooLarge);
            }
            match process.status()? {
                Some(status) if status.success() => return Ok(()),
                Some(status) => return Err(SourceError::FollowFailed(process.exit(status))),
                None => thread::sleep(READ_PAUSE),
            }
        }
    }

    fn publish(&self, reading: Reading) {
        _ = self.lines.send(reading);
        _ = self.answered.write(1);
    }
}

/// Removes all whole lines from `output`, and returns the last. Once the output has ended, a line needs no line feed.
fn take_last_line(output: &mut Vec<u8>, has_ended: bool) -> Option<Vec<u8>> {
    let is_line_feed = |byte: &u8| *byte == b'\n';
    let length = if has_ended { output.len() } else { output.iter().rposition(is_line_feed)? + 1 };
    let last = output[..length].split_inclusive(is_line_feed).next_back()?.to_vec();
    output.drain(..length);
    Some(last)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_counts_once_it_is_whole() {
        let mut output = b"one\ntwo\nthr".to_vec();
        assert_eq!(take_last_line(&mut output, false).unwrap(), b"two\n");
        assert_eq!(take_last_line(&mut output, false), None);
        assert_eq!(take_last_line(&mut output, true).unwrap(), b"thr");
        assert_eq!(take_last_line(&mut output, true), None);
        assert_eq!(take_last_line(&mut b"one\n\n".to_vec(), false).unwrap(), b"\n");
    }
}
