//! The kernel's side of the files. This is the only module that imports fuser.
//!
//! One thread serves all requests, so one that has to wait is put aside with its reply, and the main loop or a
//! thread of `pictures` answers it.

mod callbacks;
mod mount;
mod mount_table;
mod pictures;
mod premounted;

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::time::Instant;

use fuser::{Errno, PollNotifier, ReplyData, ReplyEmpty, ReplyWrite, RequestId};
use parking_lot::{Mutex, MutexGuard};

pub use self::mount::{Mount, MountError, Target, prepare, remove_dead_mounts};
use self::pictures::PictureWork;
pub use self::premounted::Premounted;
use crate::base::events::{EventSource, Next};
use crate::files::{self, Error, Fs, HandleId, Ticket};
use crate::pixels::decode::PictureError;
use crate::screen::Refusal;

fn errno(error: &Error) -> Errno {
    match error {
        Error::Refused(Refusal::Invalid(_)) => Errno::EINVAL,
        Error::Refused(Refusal::Unsupported(..)) => Errno::EOPNOTSUPP,
        Error::Refused(Refusal::TooLong)
        | Error::Picture(PictureError::TooLarge)
        | Error::TooManyPictureBytes
        | Error::TooManyPatches => Errno::EFBIG,
        Error::Refused(Refusal::Full(_)) => Errno::ENOSPC,
        Error::Refused(Refusal::Exists) => Errno::EEXIST,
        Error::Refused(Refusal::Gone) | Error::NotFound => Errno::ENOENT,
        Error::NotPermitted(_) | Error::NoSuchRow(_) => Errno::EPERM,
        Error::ReadOnly => Errno::EACCES,
        Error::TooManyOpen => Errno::ENFILE,
        Error::NotOpen => Errno::EBADF,
        Error::Picture(_) | Error::Unreachable | Error::Ended => Errno::EIO,
    }
}

/// The reply to an `fsync`, a `close` or a write, which may have to wait.
enum SyncReply {
    Empty(ReplyEmpty),
    Write(ReplyWrite, u32),
}

impl SyncReply {
    fn answer(self, outcome: files::Result<()>) {
        match (self, outcome) {
            (Self::Empty(reply), Ok(())) => reply.ok(),
            (Self::Write(reply, length), Ok(())) => reply.written(length),
            (Self::Empty(reply), Err(error)) => reply.error(errno(&error)),
            (Self::Write(reply, _), Err(error)) => reply.error(errno(&error)),
        }
    }
}

/// A read of `keys` that waits for a press.
struct BlockedRead {
    request: RequestId,
    handle: HandleId,
    size: usize,
    reply: ReplyData,
}

struct Inner {
    fs: Fs,
    /// Those who wait for a frame to reach the display.
    awaiting_frame: Vec<(Ticket, SyncReply)>,
    awaiting_key: Vec<BlockedRead>,
    /// Those who wait in `poll` for a file to change.
    polling: BTreeMap<HandleId, PollNotifier>,
    pictures: PictureWork,
    /// How the connection to the kernel has ended, if it has.
    disconnected: Option<io::Result<()>>,
}

/// The files, shared between the thread that answers the kernel and the one that keeps time.
#[derive(Clone)]
pub struct Files(Arc<Mutex<Inner>>);

impl Files {
    pub fn new(fs: Fs) -> Self {
        let inner = Inner {
            fs,
            awaiting_frame: Vec::new(),
            awaiting_key: Vec::new(),
            polling: BTreeMap::new(),
            pictures: PictureWork::default(),
            disconnected: None,
        };
        Self(Arc::new(Mutex::new(inner)))
    }

    /// Answers those whose wait is over. Returns when to call this again, unless there is news before.
    pub fn tick(&self) -> Option<Instant> {
        let Inner { fs, awaiting_frame, awaiting_key, polling, .. } = &mut *self.lock();
        let now = Instant::now();
        let due = fs.tick(polling.keys().any(|&id| fs.watches_screen(id)), now);
        for read in std::mem::take(awaiting_key) {
            match fs.read_keys(read.handle, read.size, now) {
                Some(bytes) => read.reply.data(&bytes),
                None => awaiting_key.push(read),
            }
        }
        for (ticket, reply) in std::mem::take(awaiting_frame) {
            match fs.outcome(&ticket, now) {
                Some(outcome) => reply.answer(outcome),
                None => awaiting_frame.push((ticket, reply)),
            }
        }
        for id in fs.with_news(polling.keys().copied(), now) {
            if let Some(Err(error)) = polling.remove(&id).map(PollNotifier::notify) {
                log::debug!("cannot wake a poller: {error}");
            }
        }
        awaiting_frame.iter().map(|(ticket, _)| ticket.deadline).chain(due).min()
    }

    /// Lets all that has been collected take effect, and refuses writes from now on.
    pub fn end(&self) {
        self.lock().fs.end(Instant::now());
    }

    pub fn has_key_readers(&self) -> bool {
        self.lock().fs.has_key_readers()
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.0.lock()
    }
}

/// Stops the loop when the files have been unmounted.
impl EventSource for Files {
    fn handle(&mut self, _is_ready: bool) -> io::Result<Next> {
        let disconnected = self.lock().disconnected.take();
        match disconnected {
            Some(outcome) => outcome.map(|()| Next::Stop),
            None => Ok(Next::Sleep(self.tick())),
        }
    }
}
