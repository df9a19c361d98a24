//! A program in a session of its own, on a pseudo-terminal.

use std::ffi::{CString, OsString};
use std::fs::File;
use std::io::{self, PipeReader, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::thread::{self, JoinHandle};

use nix::fcntl::{FcntlArg, FdFlag, OFlag, fcntl};
use nix::pty::{OpenptyResult, Winsize, openpty};
use nix::spawn::{PosixSpawnAttr, PosixSpawnFileActions, PosixSpawnFlags, posix_spawnp};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::stat::Mode;
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::{Pid, ttyname};

use super::RunError;
use crate::base::grid::Size;

/// Every system has its description, and `Terminal` does what that says, but for side margins and memory lock.
const TERM: &str = "TERM=xterm";

pub struct Program {
    master: File,
    /// While this is open the master never fails, whatever the program closes.
    _slave: File,
    /// Reaches its end when the program has.
    ended: PipeReader,
    waiter: JoinHandle<u8>,
}

impl Program {
    pub fn start(command: &[OsString], size: Size) -> Result<Self, RunError> {
        let OpenptyResult { master, slave } = open_terminal(size).map_err(RunError::Terminal)?;
        let slave_path = ttyname(&slave).map_err(|error| RunError::Terminal(error.into()))?;
        let cannot_start = |source| RunError::Start { program: command.first().cloned().unwrap_or_default(), source };
        let (ended, held_until_the_end) = io::pipe().map_err(cannot_start)?;
        let pid = spawn(command, &slave_path).map_err(cannot_start)?;
        let wait = move || {
            let status = wait_for(pid);
            drop(held_until_the_end);
            status
        };
        let waiter = thread::Builder::new().name("waiter".into()).spawn(wait).map_err(cannot_start)?;
        Ok(Self { master: master.into(), _slave: slave.into(), ended, waiter })
    }

    pub fn output(&self) -> BorrowedFd<'_> {
        self.master.as_fd()
    }

    pub fn ended(&self) -> BorrowedFd<'_> {
        self.ended.as_fd()
    }

    /// Some of what it has printed. It never blocks.
    pub fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut buffer = [0; 4096];
        match self.master.read(&mut buffer) {
            Ok(count) => Ok(buffer[..count].to_vec()),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(Vec::new()),
            Err(error) => Err(error),
        }
    }

    /// Input is lost once a program that does not read has filled the terminal's buffer, as at any terminal.
    pub fn send(&mut self, input: &str) {
        _ = self.master.write_all(input.as_bytes());
    }

    pub fn exit_status(self) -> u8 {
        self.waiter.join().unwrap_or(1)
    }
}

fn open_terminal(size: Size) -> io::Result<OpenptyResult> {
    let window = Winsize { ws_row: size.rows as u16, ws_col: size.cols as u16, ws_xpixel: 0, ws_ypixel: 0 };
    let terminal = openpty(&window, None)?;
    for end in [&terminal.master, &terminal.slave] {
        fcntl(end, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
    }
    fcntl(&terminal.master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    Ok(terminal)
}

/// `std::process::Command` can start a session only through `unsafe`.
fn spawn(command: &[OsString], terminal: &Path) -> io::Result<Pid> {
    let mut attributes = PosixSpawnAttr::init()?;
    let new_session = PosixSpawnFlags::from_bits_retain(libc::POSIX_SPAWN_SETSID.into());
    attributes.set_flags(new_session | PosixSpawnFlags::POSIX_SPAWN_SETSIGDEF)?;
    // Rust ignores the first and nohup the second, and a program inherits that.
    attributes.set_sigdefault(&SigSet::from_iter([Signal::SIGPIPE, Signal::SIGHUP]))?;

    // The first terminal that a session's leader opens becomes the session's own (credentials(7)).
    let mut actions = PosixSpawnFileActions::init()?;
    actions.add_open(libc::STDIN_FILENO, terminal, OFlag::O_RDWR, Mode::empty())?;
    actions.add_dup2(libc::STDIN_FILENO, libc::STDOUT_FILENO)?;
    actions.add_dup2(libc::STDIN_FILENO, libc::STDERR_FILENO)?;

    let arguments = command.iter().map(|word| CString::new(word.as_bytes())).collect::<Result<Vec<_>, _>>()?;
    let program = arguments.first().ok_or(io::ErrorKind::NotFound)?;
    Ok(posix_spawnp(program, &actions, &attributes, &arguments, &environment()?)?)
}

/// Ours, without what describes the terminal that lcdfs itself was started in.
fn environment() -> io::Result<Vec<CString>> {
    let mut variables = vec![CString::new(TERM)?];
    for (name, value) in std::env::vars_os() {
        if !matches!(name.to_str(), Some("TERM" | "TERMCAP" | "COLORTERM" | "COLUMNS" | "LINES")) {
            variables.push(CString::new([name.as_bytes(), b"=", value.as_bytes()].concat())?);
        }
    }
    Ok(variables)
}

/// As a shell reports it: 128 plus the signal that ended it.
fn wait_for(pid: Pid) -> u8 {
    match waitpid(pid, None) {
        Ok(WaitStatus::Exited(_, status)) => status as u8,
        Ok(WaitStatus::Signaled(_, signal, _)) => 128 + signal as u8,
        _ => 1,
    }
}
