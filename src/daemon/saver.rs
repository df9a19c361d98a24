//! Saves the state on a thread of its own, since a disk may be slow, full or gone.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::state_file::StateFile;
use crate::base::events::{EventSource, Next};
use crate::screen::shared::Shared;

/// From a change to its save, unless the last save was less than [`INTERVAL`] ago.
const SOON: Duration = Duration::from_millis(500);
/// Flash wears out.
const INTERVAL: Duration = Duration::from_secs(60);

enum Request {
    SaveSoon,
    SaveAndEnd,
}

/// The main loop's side, which never waits for the disk.
pub(super) struct Saver {
    shared: Arc<Shared>,
    /// The screen's, when a save was last requested.
    revision: u64,
    requests: Sender<Request>,
    /// Closes when the thread ends.
    ended: Receiver<()>,
}

impl Saver {
    pub fn start(file: StateFile, shared: Arc<Shared>) -> io::Result<Self> {
        let (requests, inbox) = mpsc::channel();
        let (alive, ended) = mpsc::channel();
        let screen = shared.lock().screen.clone();
        let mut writer = Writer { file, shared: shared.clone(), saved: screen.save().ok(), is_failing: false };
        std::thread::Builder::new().name("state".into()).spawn(move || {
            writer.run(&inbox);
            drop::<Sender<()>>(alive);
        })?;
        Ok(Self { shared, revision: screen.revision(), requests, ended })
    }

    pub fn finish(&self) {
        _ = self.requests.send(Request::SaveAndEnd);
    }

    pub fn wait(&self, patience: Duration) {
        if self.ended.recv_timeout(patience) == Err(RecvTimeoutError::Timeout) {
            log::warn!("the disk is too slow to save the state before exit; the last one saved is kept");
        }
    }
}

impl EventSource for Saver {
    fn handle(&mut self, _is_ready: bool) -> io::Result<Next> {
        let revision = self.shared.lock().screen.revision();
        if revision != self.revision {
            self.revision = revision;
            _ = self.requests.send(Request::SaveSoon);
        }
        Ok(Next::Sleep(None))
    }
}

/// The thread's side.
struct Writer {
    file: StateFile,
    shared: Arc<Shared>,
    /// What the file has.
    saved: Option<String>,
    is_failing: bool,
}

impl Writer {
    fn run(&mut self, inbox: &Receiver<Request>) {
        let mut due: Option<Instant> = None;
        let mut earliest = Instant::now();
        loop {
            let request = match due.map(|due| due.checked_duration_since(Instant::now())) {
                Some(Some(time)) => inbox.recv_timeout(time),
                Some(None) => Err(RecvTimeoutError::Timeout),
                None => inbox.recv().map_err(RecvTimeoutError::from),
            };
            match request {
                Ok(Request::SaveSoon) => due = due.or(Some(earliest.max(Instant::now() + SOON))),
                Err(RecvTimeoutError::Timeout) => {
                    if self.save() {
                        earliest = Instant::now() + INTERVAL;
                    }
                    due = self.is_failing.then_some(earliest);
                }
                Ok(Request::SaveAndEnd) => {
                    self.save();
                    return;
                }
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    /// Returns whether there was a change to save, whether that worked or not.
    fn save(&mut self) -> bool {
        let screen = self.shared.at(Instant::now()).screen.clone();
        let text = screen.save().map_err(io::Error::other);
        if text.as_ref().is_ok_and(|text| self.saved.as_ref() == Some(text)) {
            self.is_failing = false;
            return false;
        }
        match text.and_then(|text| self.file.save(&text).map(|()| text)) {
            Ok(text) => {
                self.saved = Some(text);
                self.is_failing = false;
            }
            Err(error) => self.report(&error),
        }
        true
    }

    fn report(&mut self, error: &io::Error) {
        let path = self.file.path().display();
        let message = format!("cannot save the state in {path}: {error}; free some space, or change --state");
        if !self.is_failing {
            log::warn!("{message}");
        }
        self.is_failing = true;
        self.shared.report_error(message);
    }
}
