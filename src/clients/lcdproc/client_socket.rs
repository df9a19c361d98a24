//! One client's socket. It never blocks, and holds a bounded amount however the client behaves.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use nix::sys::epoll::EpollFlags;
use nix::sys::socket::{setsockopt, sockopt};

use super::commands::Session;
use super::ids::ClientId;
use super::lines::LineSplitter;
use super::model::Model;

/// The bytes that are read from one client before the others have their turn.
const READ_SIZE: usize = 2048;
/// With this many bytes of replies unsent, a client's commands wait until it reads.
const BACKLOG: usize = 32 * 1024;
/// Some clients never read. After this long their commands run again, and their replies are dropped.
const READ_TIMEOUT: Duration = Duration::from_secs(5);
/// A client on another machine that has lost power is noticed after this and the kernel's probes.
const KEEPALIVE_SECONDS: u32 = 60;

pub struct ClientSocket {
    id: ClientId,
    socket: TcpStream,
    lines: LineSplitter,
    unsent: Vec<u8>,
    reading: Reading,
    /// `Closed` once it has left the model, and is only waiting for its last replies.
    session: Session,
}

/// How well the client reads its replies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    KeepsUp,
    Behind { until: Instant },
    NeverReads,
}

impl ClientSocket {
    pub fn new(socket: TcpStream, model: &mut Model) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        socket.set_nodelay(true)?;
        setsockopt(&socket, sockopt::SndBuf, &BACKLOG)?;
        setsockopt(&socket, sockopt::KeepAlive, &true)?;
        setsockopt(&socket, sockopt::TcpKeepIdle, &KEEPALIVE_SECONDS)?;
        let (id, lines) = (model.connect(), LineSplitter::default());
        Ok(Self { id, socket, lines, unsent: Vec::new(), reading: Reading::KeepsUp, session: Session::Open })
    }

    pub fn id(&self) -> ClientId {
        self.id
    }

    /// What to wait for.
    pub fn interest(&self) -> EpollFlags {
        let mut flags = EpollFlags::empty();
        flags.set(EpollFlags::EPOLLIN, self.takes_commands());
        flags.set(EpollFlags::EPOLLOUT, !self.unsent.is_empty());
        flags
    }

    pub fn deadline(&self) -> Option<Instant> {
        if let Reading::Behind { until } = self.reading { Some(until) } else { None }
    }

    pub fn is_finished(&self) -> bool {
        self.session == Session::Closed && (self.unsent.is_empty() || self.reading == Reading::NeverReads)
    }

    pub fn receive(&mut self, model: &mut Model) {
        if !self.takes_commands() {
            return;
        }
        let mut buffer = [0; READ_SIZE];
        let (lines, is_last) = match self.socket.read(&mut buffer) {
            Ok(count @ 1..) => (self.lines.push(&buffer[..count]), false),
            Err(error) if is_transient(&error) => return,
            // The end of the connection also ends its last line.
            _ => (self.lines.push(b"\n"), true),
        };
        let says_bye = lines.into_iter().any(|line| model.run_line(self.id, line, Instant::now()) == Session::Closed);
        if says_bye || is_last {
            self.leave(model);
        }
    }

    pub fn send(&mut self, model: &mut Model, now: Instant) {
        let output = model.take_output(self.id);
        if self.reading != Reading::NeverReads {
            self.unsent.extend(output);
        }
        if self.unsent.is_empty() {
            return;
        }
        match self.socket.write(&self.unsent) {
            Ok(count) => drop(self.unsent.drain(..count)),
            Err(error) if is_transient(&error) => {}
            // The next read fails too and ends the session, once the commands that came before have run.
            Err(_) => self.unsent.clear(),
        }
        let room = if self.session == Session::Closed { 1 } else { BACKLOG };
        self.reading = match self.reading {
            _ if self.unsent.len() < room => Reading::KeepsUp,
            Reading::KeepsUp => Reading::Behind { until: now + READ_TIMEOUT },
            Reading::Behind { until } if until <= now => Reading::NeverReads,
            unchanged => unchanged,
        };
    }

    pub fn leave(&mut self, model: &mut Model) {
        self.unsent.extend(model.disconnect(self.id));
        self.session = Session::Closed;
    }

    fn takes_commands(&self) -> bool {
        self.session == Session::Open && self.deadline().is_none()
    }
}

impl AsFd for ClientSocket {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

pub fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}
