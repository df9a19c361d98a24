//! The loop that joins the sockets, the model and the mount. It has one thread, which sleeps while nothing moves.
//!
//! It waits with epoll, since `poll` would ask the daemon about each of the mount's files again for every command.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::net::{TcpListener, TcpStream};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags, EpollTimeout};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::SignalFd;

use super::client_socket::{ClientSocket, is_transient};
use super::ids::ClientId;
use super::limits;
use super::model::Model;
use super::options::ServerOptions;
use super::pages::{Pages, grid};
use super::reply::Limit;
use super::token::Token;
use crate::clients::{ClientError, Mount};

/// After a failure to accept, such as for want of descriptors, the listener stays ready.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

#[derive(Debug, thiserror::Error)]
pub enum ServerError {
    #[error(
        "{0} is in use, most likely by LCDd or another lcdfs lcdproc; stop LCDd with \
         \"sudo systemctl disable --now lcdproc\", or choose another port with --listen"
    )]
    PortInUse(String),
    #[error("cannot listen on {address}: {source}; give an address of this machine and a port, like 127.0.0.1:13666")]
    Listen { address: String, source: io::Error },
    #[error("cannot wait for clients: {0}")]
    Wait(#[from] Errno),
}

enum MountState {
    Up(Box<Pages>),
    Down { retry_at: Instant },
}

pub struct Server {
    listener: TcpListener,
    epoll: Epoll,
    /// Each with what epoll waits for.
    connections: BTreeMap<ClientId, (ClientSocket, EpollFlags)>,
    model: Model,
    mount: PathBuf,
    mount_state: MountState,
}

impl Server {
    /// Listens at once, and then waits for the mount, since the greeting has its size.
    pub fn start(address: &str, mount: PathBuf, options: ServerOptions) -> Result<Self, ServerError> {
        let listener = listen(address).map_err(|source| match source.kind() {
            io::ErrorKind::AddrInUse => ServerError::PortInUse(address.into()),
            _ => ServerError::Listen { address: address.into(), source },
        })?;
        let found = Mount::wait_for(&mount);
        let model = Model::new(grid(&found).map_or(found.size(), |(size, _)| size), options);
        let epoll = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)?;
        epoll.add(&listener, EpollEvent::new(EpollFlags::EPOLLIN, Token::Listener.into()))?;
        let mount_state = MountState::Down { retry_at: Instant::now() };
        Ok(Self { listener, epoll, connections: BTreeMap::new(), model, mount, mount_state })
    }

    /// Returns at SIGINT or SIGTERM, which it catches so that its pages are gone by the time that it exits.
    pub fn run(mut self) -> Result<(), ServerError> {
        let stop_signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
        stop_signals.thread_block()?;
        let stop = SignalFd::new(&stop_signals)?;
        self.epoll.add(stop.as_fd(), EpollEvent::new(EpollFlags::EPOLLIN, Token::Stop.into()))?;

        let mut events = [EpollEvent::empty(); limits::CONNECTIONS];
        loop {
            let count = match self.epoll.wait(&mut events, self.timeout()) {
                Err(Errno::EINTR) => 0,
                other => other?,
            };
            for event in &events[..count] {
                match Token::from(event.data()) {
                    Token::Stop => return Ok(()),
                    Token::Listener => self.accept(),
                    Token::Showing => self.with_pages(|pages, model, _, now| pages.read_showing(model, now)),
                    Token::Keys => self.with_pages(Pages::read_keys),
                    Token::Client(id) => {
                        if let Some((connection, _)) = self.connections.get_mut(&id) {
                            connection.receive(&mut self.model);
                        }
                    }
                }
            }
            self.reconnect();
            // Before the replies, so that a key is read from the moment that its claim succeeds.
            self.with_pages(Pages::update);
            self.send()?;
        }
    }

    fn timeout(&self) -> EpollTimeout {
        let now = Instant::now();
        let of_mount = match &self.mount_state {
            MountState::Up(pages) => [pages.deadline(), self.model.next_change(now)],
            MountState::Down { retry_at } => [Some(*retry_at), None],
        };
        let of_clients = self.connections.values().map(|(connection, _)| connection.deadline());
        let Some(deadline) = of_mount.into_iter().chain(of_clients).flatten().min() else { return EpollTimeout::NONE };
        // Rounded up, or it would wake early and spin.
        let millis = deadline.saturating_duration_since(now).as_nanos().div_ceil(1_000_000);
        millis.try_into().unwrap_or(EpollTimeout::MAX)
    }

    fn accept(&mut self) {
        let accepted = self.listener.accept().and_then(|(socket, _)| self.admit(socket));
        if let Err(error) = accepted
            && !is_transient(&error)
        {
            log::warn!("cannot accept a client: {error}");
            thread::sleep(ACCEPT_PAUSE);
        }
    }

    fn admit(&mut self, mut socket: TcpStream) -> io::Result<()> {
        if self.connections.len() >= limits::CONNECTIONS {
            // A new socket has room for this, and its client may have left already.
            _ = socket.write_all(format!("huh? {}\n", Limit::Connections).as_bytes());
            return Ok(());
        }
        let mut connection = ClientSocket::new(socket, &mut self.model)?;
        let (id, interest) = (connection.id(), connection.interest());
        if let Err(error) = self.epoll.add(&connection, EpollEvent::new(interest, Token::Client(id).into())) {
            connection.leave(&mut self.model);
            return Err(error.into());
        }
        self.connections.insert(id, (connection, interest));
        Ok(())
    }

    fn send(&mut self) -> nix::Result<()> {
        let now = Instant::now();
        for (&id, (connection, interest)) in &mut self.connections {
            connection.send(&mut self.model, now);
            if connection.interest() != *interest {
                *interest = connection.interest();
                self.epoll.modify(&connection, &mut EpollEvent::new(*interest, Token::Client(id).into()))?;
            }
        }
        self.connections.retain(|_, (connection, _)| !connection.is_finished());
        Ok(())
    }

    fn reconnect(&mut self) {
        let MountState::Down { retry_at } = self.mount_state else { return };
        let now = Instant::now();
        // Clients go on changing their screens. A new mount gets them all, so these changes need not pile up.
        self.model.take_changed(now);
        if retry_at <= now {
            self.mount_state = match Pages::open(&self.mount, &mut self.model, &self.epoll) {
                Ok(pages) => MountState::Up(Box::new(pages)),
                Err(_) => MountState::Down { retry_at: now + Mount::RETRY },
            };
        }
    }

    /// If the mount fails, the clients stay, and hear that their screens no longer show.
    fn with_pages(&mut self, act: impl FnOnce(&mut Pages, &mut Model, &Epoll, Instant) -> Result<(), ClientError>) {
        let MountState::Up(pages) = &mut self.mount_state else { return };
        let now = Instant::now();
        if let Err(error) = act(pages, &mut self.model, &self.epoll, now) {
            log::warn!("{error}. Waiting for the display");
            self.mount_state = MountState::Down { retry_at: now + Mount::RETRY };
            self.model.set_showing(None, now);
        }
    }
}

fn listen(address: &str) -> io::Result<TcpListener> {
    let listener = TcpListener::bind(address)?;
    listener.set_nonblocking(true)?;
    let bound = listener.local_addr()?;
    if bound.ip().is_loopback() {
        log::info!("serving LCDproc's clients on {bound}");
    } else {
        log::warn!("serving LCDproc's clients on {bound}. There is no authentication: whoever reaches it can draw");
    }
    Ok(listener)
}
