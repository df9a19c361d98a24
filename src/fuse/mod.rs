//! The kernel's side of the files. This is the only module that imports fuser, and it decides nothing.

mod callbacks;
mod mount;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use fuser::{Errno, PollNotifier, ReplyEmpty, ReplyWrite};

pub use self::mount::{MountError, Unmounter, prepare};
use crate::fs::{self, Error, Fs, HandleId, Ticket};
use crate::screen::Refusal;

fn errno(error: &Error) -> Errno {
    match error {
        Error::Refused(Refusal::Invalid(_)) => Errno::EINVAL,
        Error::Refused(Refusal::Unsupported(..)) => Errno::EOPNOTSUPP,
        Error::Refused(Refusal::TooLong) => Errno::EFBIG,
        Error::Refused(Refusal::Full(_)) => Errno::ENOSPC,
        Error::Refused(Refusal::Exists) => Errno::EEXIST,
        Error::Refused(Refusal::Gone) | Error::NotFound => Errno::ENOENT,
        Error::NotPermitted(_) => Errno::EPERM,
        Error::ReadOnly => Errno::EACCES,
        Error::TooManyOpen => Errno::ENFILE,
        Error::NotOpen => Errno::EBADF,
        Error::Unreachable => Errno::EIO,
    }
}

/// An answer that waits for the display.
enum Held {
    Fsync(ReplyEmpty),
    Write(ReplyWrite, u32),
}

impl Held {
    fn answer(self, outcome: fs::Result<()>) {
        match (self, outcome) {
            (Self::Fsync(reply), Ok(())) => reply.ok(),
            (Self::Write(reply, length), Ok(())) => reply.written(length),
            (Self::Fsync(reply), Err(error)) => reply.error(errno(&error)),
            (Self::Write(reply, _), Err(error)) => reply.error(errno(&error)),
        }
    }
}

struct Inner {
    fs: Fs,
    held: Vec<(Ticket, Held)>,
    polling: BTreeMap<HandleId, PollNotifier>,
}

/// The files, shared between the thread that answers the kernel and the one that keeps time.
#[derive(Clone)]
pub struct Files(Arc<Mutex<Inner>>);

impl Files {
    pub fn new(fs: Fs) -> Self {
        Self(Arc::new(Mutex::new(Inner { fs, held: Vec::new(), polling: BTreeMap::new() })))
    }

    /// Answers those whose wait is over. Returns when to call this again, unless there is news before.
    pub fn tick(&self, now: Instant) -> Option<Instant> {
        let Inner { fs, held, polling } = &mut *self.lock();
        let due = fs.tick(now);
        for (ticket, reply) in std::mem::take(held) {
            match fs.outcome(&ticket, now) {
                Some(outcome) => reply.answer(outcome),
                None => held.push((ticket, reply)),
            }
        }
        for (id, notifier) in std::mem::take(polling) {
            if fs.has_news(id, now) == Ok(false) {
                polling.insert(id, notifier);
            } else if let Err(error) = notifier.notify() {
                log::debug!("cannot wake a poller: {error}");
            }
        }
        held.iter().map(|(ticket, _)| ticket.deadline).chain(due).min()
    }

    pub fn settle_all(&self, now: Instant) {
        self.lock().fs.settle_all(now);
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
