//! A source on a thread of its own. One that hangs keeps its thread, and is not asked again until it has answered.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::eventfd::EventFd;

use super::source::{Reading, SourceError};

pub struct Background {
    /// Each has the arguments for one reading, which only a command has any of. Dropping it ends the thread.
    requests: Sender<Vec<String>>,
    answers: Receiver<Reading>,
    timeout: Duration,
    /// When the reading under way is overdue.
    deadline: Option<Instant>,
}

impl Background {
    pub fn start(
        mut read: impl FnMut(Vec<String>) -> Reading + Send + 'static,
        timeout: Duration,
        answered: Arc<EventFd>,
    ) -> io::Result<Self> {
        let (requests, asked) = channel();
        let (answer, answers) = channel();
        thread::Builder::new().name("source".into()).spawn(move || {
            for arguments in asked {
                _ = answer.send(read(arguments));
                _ = answered.write(1);
            }
        })?;
        Ok(Self { requests, answers, timeout, deadline: None })
    }

    pub fn is_busy(&self) -> bool {
        self.deadline.is_some()
    }

    /// Starts a reading, and returns it if it is done by `wait_until`.
    pub fn ask(&mut self, arguments: Vec<String>, wait_until: Instant) -> Option<Reading> {
        _ = self.requests.send(arguments);
        self.deadline = Some(Instant::now() + self.timeout);
        self.answer(wait_until)
    }

    /// The reading under way, if it is done or overdue by `wait_until`.
    pub fn answer(&mut self, wait_until: Instant) -> Option<Reading> {
        let deadline = self.deadline?;
        let wait = wait_until.min(deadline).saturating_duration_since(Instant::now());
        match self.answers.recv_timeout(wait) {
            Ok(reading) => {
                self.deadline = None;
                Some(reading)
            }
            Err(_) => (Instant::now() >= deadline).then_some(Err(SourceError::Timeout(self.timeout))),
        }
    }
}
