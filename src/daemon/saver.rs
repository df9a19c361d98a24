//! Keeps the `--state` file, on a thread of its own, since a disk may be slow, full or gone.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::disk::{self, beside};
use crate::display::Shared;
use crate::screen::Screen;

const SOON: Duration = Duration::from_millis(500);
/// Flash wears out.
const INTERVAL: Duration = Duration::from_secs(60);
/// Several times what the limits on text and glyphs allow.
const MAX_SIZE: u64 = 8 << 20;

enum Nudge {
    Changed,
    Finish,
}

pub(super) struct Saver {
    shared: Arc<Shared>,
    generation: u64,
    nudges: Sender<Nudge>,
    /// Closes when the thread ends.
    ended: Receiver<()>,
}

impl Saver {
    pub fn start(file: PathBuf, shared: Arc<Shared>) -> io::Result<Self> {
        let ((nudges, inbox), (alive, ended)) = (mpsc::channel(), mpsc::channel());
        let (generation, saved) = {
            let state = shared.lock();
            (state.generation(), state.screen.save().ok())
        };
        // A link to the file stays a link.
        let mut keeper =
            Keeper { file: file.canonicalize().unwrap_or(file), shared: shared.clone(), saved, failing: false };
        std::thread::Builder::new().name("state".into()).spawn(move || {
            keeper.run(&inbox);
            drop::<Sender<()>>(alive);
        })?;
        Ok(Self { shared, generation, nudges, ended })
    }

    pub fn notice_changes(&mut self) {
        if std::mem::replace(&mut self.generation, self.shared.lock().generation()) != self.generation {
            _ = self.nudges.send(Nudge::Changed);
        }
    }

    pub fn finish(&self) {
        _ = self.nudges.send(Nudge::Finish);
    }

    pub fn wait(&self, deadline: Instant) {
        if self.ended.recv_timeout(deadline.saturating_duration_since(Instant::now())) == Err(RecvTimeoutError::Timeout)
        {
            log::warn!("the disk is too slow to save the state before exit; the last one saved is kept");
        }
    }
}

struct Keeper {
    file: PathBuf,
    shared: Arc<Shared>,
    saved: Option<String>,
    failing: bool,
}

impl Keeper {
    fn run(&mut self, inbox: &Receiver<Nudge>) {
        let (mut due, mut earliest): (Option<Instant>, Instant) = (None, Instant::now());
        loop {
            let nudge = match due.map(|due| due.checked_duration_since(Instant::now())) {
                Some(Some(time)) => inbox.recv_timeout(time),
                Some(None) => Err(RecvTimeoutError::Timeout),
                None => inbox.recv().map_err(RecvTimeoutError::from),
            };
            match nudge {
                Ok(Nudge::Changed) => due = due.or(Some(earliest.max(Instant::now() + SOON))),
                Err(RecvTimeoutError::Timeout) => {
                    if self.save() {
                        earliest = Instant::now() + INTERVAL;
                    }
                    due = self.failing.then_some(earliest);
                }
                Ok(Nudge::Finish) => {
                    self.save();
                    return;
                }
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    /// Returns whether the disk was troubled.
    fn save(&mut self) -> bool {
        let screen = self.shared.at(Instant::now()).screen.clone();
        let written = match screen.save() {
            Ok(text) if self.saved.as_ref() == Some(&text) => Ok(false),
            Ok(text) => replace(&self.file, &text).map(|()| self.saved = Some(text)).map(|()| true),
            Err(error) => Err(io::Error::other(error)),
        };
        let was_failing = std::mem::replace(&mut self.failing, written.is_err());
        written.unwrap_or_else(|error| {
            let message = format!(
                "cannot save the state in {}: {error}; free some space, or change --state",
                self.file.display()
            );
            log::log!(if was_failing { log::Level::Debug } else { log::Level::Warn }, "{message}");
            self.shared.lock().report.last_error = Some(message);
            self.shared.announce();
            true
        })
    }
}

/// What users wrote is for its readers alone.
fn replace(file: &Path, text: &str) -> io::Result<()> {
    disk::replace(file, text.as_bytes(), 0o600)
}

/// Restores `file` into `screen`. What cannot be restored whole is kept under another name, and the reason returned.
pub(super) fn restore(file: &Path, screen: &mut Screen) -> Option<String> {
    let mut text = String::new();
    let restored = match File::open(file).and_then(|it| it.take(MAX_SIZE).read_to_string(&mut text)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
        Err(error) => Err(error.to_string()),
        Ok(_) => screen.restored(&text, Instant::now()),
    };
    let unused = |stem: &str| {
        let names = (0..).map(|n| beside(file, &if n == 0 { stem.into() } else { format!("{stem}{n}") }));
        names.take(1000).find(|name| name.symlink_metadata().is_err()).unwrap_or_else(|| beside(file, stem))
    };
    let (problem, aside, kept) = match restored {
        Ok((restored, left_out)) => {
            *screen = restored;
            left_out.first()?;
            let (problem, aside) = (format!("has what this display lacks ({})", left_out.join(", ")), unused("whole"));
            let kept = replace(&aside, &text).and_then(|()| replace(file, &screen.save().map_err(io::Error::other)?));
            (problem, aside, kept)
        }
        Err(why) => {
            let aside = unused("damaged");
            let kept = fs::rename(file, &aside);
            (format!("cannot be used ({why})"), aside, kept)
        }
    };
    let message = match kept {
        Ok(()) => format!("the state in {} {problem}; it is kept as {}", file.display(), aside.display()),
        Err(error) => format!("the state in {} {problem}, and cannot be set aside: {error}", file.display()),
    };
    log::warn!("{message}");
    Some(message)
}
