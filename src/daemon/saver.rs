//! Saves the state on a thread of its own, since a disk may be slow, full or gone.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant, SystemTime};

use super::save_schedule::SaveSchedule;
use super::state_file::StateFile;
use crate::base::events::{EventSource, Next};
use crate::screen::Screen;
use crate::screen::shared::Shared;

enum Message {
    Changed,
    SaveAndEnd,
}

/// The main loop's side, which never waits for the disk.
pub(super) struct Saver {
    shared: Arc<Shared>,
    /// The screen's, when the thread was last told of a change.
    revision: u64,
    /// The same. A page can expire, or be kept alive with the text that it has, within one revision.
    expiries: Vec<Instant>,
    messages: Sender<Message>,
    /// Closes when the thread ends.
    ended: Receiver<()>,
}

impl Saver {
    pub fn start(file: StateFile, shared: Arc<Shared>) -> io::Result<Self> {
        let (messages, inbox) = mpsc::channel();
        let (alive, ended) = mpsc::channel();
        let screen = shared.lock().screen.clone();
        let mut writer = Writer { file, shared: shared.clone(), saved: Contents::of(&screen), is_failing: false };
        std::thread::Builder::new().name("state".into()).spawn(move || {
            writer.run(&inbox);
            drop::<Sender<()>>(alive);
        })?;
        Ok(Self { shared, revision: screen.revision(), expiries: screen.expiries().collect(), messages, ended })
    }

    /// Has the thread save whatever is pending, and end.
    pub fn finish(&self) {
        _ = self.messages.send(Message::SaveAndEnd);
    }

    pub fn wait(&self, timeout: Duration) {
        if self.ended.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
            log::warn!("the disk is too slow to save the state before exit; the last one saved is kept");
        }
    }
}

impl EventSource for Saver {
    fn handle(&mut self, _is_ready: bool) -> io::Result<Next> {
        let now = Instant::now();
        let state = self.shared.lock();
        let revision = state.screen.revision();
        let expiries: Vec<Instant> = state.screen.expiries().filter(|&expiry| expiry > now).collect();
        drop(state);
        if revision != self.revision || expiries != self.expiries {
            self.revision = revision;
            self.expiries = expiries;
            _ = self.messages.send(Message::Changed);
        }
        Ok(Next::Sleep(self.expiries.iter().min().copied()))
    }
}

/// What a save holds, in a form that the mere passing of time does not change.
#[derive(PartialEq, Eq)]
struct Contents {
    text: Option<String>,
    expiries: Vec<Instant>,
}

impl Contents {
    fn of(screen: &Screen) -> Self {
        Self { text: screen.save().ok(), expiries: screen.expiries().collect() }
    }
}

/// The thread's side.
struct Writer {
    file: StateFile,
    shared: Arc<Shared>,
    /// What the file has.
    saved: Contents,
    is_failing: bool,
}

impl Writer {
    fn run(&mut self, inbox: &Receiver<Message>) {
        let mut schedule = SaveSchedule::default();
        loop {
            match receive(inbox, schedule.due()) {
                Ok(Message::Changed) => schedule.note_change(Instant::now()),
                Err(RecvTimeoutError::Timeout) => self.save_if_changed(&mut schedule),
                Ok(Message::SaveAndEnd) => return self.save_at_exit(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn save_if_changed(&mut self, schedule: &mut SaveSchedule) {
        let screen = self.shared.at(Instant::now()).screen.clone();
        let contents = Contents::of(&screen);
        if contents == self.saved {
            self.is_failing = false;
            return schedule.note_nothing_to_save();
        }
        self.save(&screen, contents);
        schedule.note_save(Instant::now());
        if self.is_failing {
            schedule.note_change(Instant::now());
        }
    }

    /// A page that is to expire is saved even if it has not changed, since it has less time left.
    fn save_at_exit(&mut self) {
        let screen = self.shared.at(Instant::now()).screen.clone();
        let contents = Contents::of(&screen);
        if contents != self.saved || !contents.expiries.is_empty() {
            self.save(&screen, contents);
        }
    }

    fn save(&mut self, screen: &Screen, contents: Contents) {
        let text = screen.save_with_times(Instant::now(), SystemTime::now()).map_err(io::Error::other);
        match text.and_then(|text| self.file.save(&text)) {
            Ok(()) => {
                self.saved = contents;
                self.is_failing = false;
            }
            Err(error) => self.report(&error),
        }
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

/// Once `deadline` has passed it times out even if there are messages, so that a flood of them cannot put off a save.
fn receive(inbox: &Receiver<Message>, deadline: Option<Instant>) -> Result<Message, RecvTimeoutError> {
    let Some(deadline) = deadline else { return Ok(inbox.recv()?) };
    let time_left = deadline.checked_duration_since(Instant::now()).ok_or(RecvTimeoutError::Timeout)?;
    inbox.recv_timeout(time_left)
}
