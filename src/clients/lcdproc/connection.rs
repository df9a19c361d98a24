//! One client's socket. It never blocks, and holds a bounded amount however the client behaves.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use nix::sys::epoll::EpollFlags;
use nix::sys::socket::{setsockopt, sockopt};

use super::commands::Session;
use super::lines::LineSplitter;
use super::model::{ClientId, Model};

/// What one client is heard for before the others have their turn.
const CHUNK: usize = 2048;
/// With this many bytes of replies unsent, it is not heard until it reads.
const BACKLOG: usize = 32 * 1024;
/// After this long it is taken for a client that never reads, as some do not. It is heard again, and loses its replies.
const PATIENCE: Duration = Duration::from_secs(5);
/// A client on another machine that has lost power is noticed after this and the kernel's probes.
const KEEPALIVE_SECONDS: u32 = 60;

pub struct Connection {
    id: ClientId,
    socket: TcpStream,
    lines: LineSplitter,
    unsent: Vec<u8>,
    pace: Pace,
    /// `Ends` once it has left the model, and is only waiting for its last replies.
    session: Session,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    KeepsUp,
    Behind { until: Instant },
    NeverReads,
}

impl Connection {
    pub fn new(socket: TcpStream, model: &mut Model) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        socket.set_nodelay(true)?;
        setsockopt(&socket, sockopt::SndBuf, &BACKLOG)?;
        setsockopt(&socket, sockopt::KeepAlive, &true)?;
        setsockopt(&socket, sockopt::TcpKeepIdle, &KEEPALIVE_SECONDS)?;
        let (id, lines) = (model.connect(), LineSplitter::default());
        Ok(Self { id, socket, lines, unsent: Vec::new(), pace: Pace::KeepsUp, session: Session::GoesOn })
    }

    pub fn id(&self) -> ClientId {
        self.id
    }

    /// What to wait for.
    pub fn interest(&self) -> EpollFlags {
        let mut flags = EpollFlags::empty();
        flags.set(EpollFlags::EPOLLIN, self.is_heard());
        flags.set(EpollFlags::EPOLLOUT, !self.unsent.is_empty());
        flags
    }

    pub fn deadline(&self) -> Option<Instant> {
        if let Pace::Behind { until } = self.pace { Some(until) } else { None }
    }

    pub fn is_finished(&self) -> bool {
        self.session == Session::Ends && (self.unsent.is_empty() || self.pace == Pace::NeverReads)
    }

    pub fn receive(&mut self, model: &mut Model) {
        if !self.is_heard() {
            return;
        }
        let mut buffer = [0; CHUNK];
        let (lines, is_last) = match self.socket.read(&mut buffer) {
            Ok(count @ 1..) => (self.lines.push(&buffer[..count]), false),
            Err(error) if is_passing(&error) => return,
            // The end of the connection also ends its last line.
            _ => (self.lines.push(b"\n"), true),
        };
        let says_bye = lines.into_iter().any(|line| model.run_line(self.id, line, Instant::now()) == Session::Ends);
        if says_bye || is_last {
            self.leave(model);
        }
    }

    pub fn send(&mut self, model: &mut Model, now: Instant) {
        let output = model.take_output(self.id);
        if self.pace != Pace::NeverReads {
            self.unsent.extend(output);
        }
        if self.unsent.is_empty() {
            return;
        }
        match self.socket.write(&self.unsent) {
            Ok(count) => drop(self.unsent.drain(..count)),
            Err(error) if is_passing(&error) => {}
            // Reading tells of it too, after the commands that came before.
            Err(_) => self.unsent.clear(),
        }
        let room = if self.session == Session::Ends { 1 } else { BACKLOG };
        self.pace = match self.pace {
            _ if self.unsent.len() < room => Pace::KeepsUp,
            Pace::KeepsUp => Pace::Behind { until: now + PATIENCE },
            Pace::Behind { until } if until <= now => Pace::NeverReads,
            unchanged => unchanged,
        };
    }

    pub fn leave(&mut self, model: &mut Model) {
        self.unsent.extend(model.disconnect(self.id));
        self.session = Session::Ends;
    }

    fn is_heard(&self) -> bool {
        self.session == Session::GoesOn && self.deadline().is_none()
    }
}

impl AsFd for Connection {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

pub fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}
