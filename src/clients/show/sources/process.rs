//! Starting a template's commands so that none outlives this process, and collecting what they print.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Instant;

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use super::source::{Exit, ShellCommand};
use crate::base::wait::until_readable;
use crate::text;

/// So many bytes of a command's standard error are kept for the log.
const LONGEST_COMPLAINT: usize = 200;

/// Kills its process group at the end of its input. The kernel closes that pipe even if this process gets SIGKILL.
const WATCHDOG: &str = "trap '' HUP INT QUIT TERM TTIN TTOU; read -r line; kill -s KILL 0";

/// A process group that is killed when this is dropped, and when this process ends in any way.
pub struct ProcessGroup {
    watchdog: Child,
}

impl ProcessGroup {
    pub fn new() -> io::Result<Self> {
        let mut watchdog = Command::new("/bin/sh");
        watchdog.args(["-c", WATCHDOG, "lcdfs-watchdog"]).process_group(0);
        watchdog.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self { watchdog: watchdog.spawn()? })
    }

    pub fn spawn(&self, command: &ShellCommand) -> io::Result<Process> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", &command.script, "sh"]).args(&command.arguments).process_group(self.id().as_raw());
        let mut child = shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        Ok(Process { stdout: Pipe::new(child.stdout.take()), stderr: Pipe::new(child.stderr.take()), child })
    }

    /// Kills `process` with all else in the group.
    pub fn kill(self, mut process: Process) {
        drop(self);
        // It may have left the group.
        _ = process.child.kill();
        _ = process.child.wait();
    }

    fn id(&self) -> Pid {
        Pid::from_raw(self.watchdog.id() as i32)
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        _ = killpg(self.id(), Signal::SIGKILL);
        _ = self.watchdog.wait();
    }
}

pub struct Process {
    child: Child,
    pub stdout: Pipe,
    stderr: Pipe,
}

impl Process {
    /// Waits for output until `deadline`, and collects it. Returns whether `interrupt` is ready.
    pub fn read(&mut self, deadline: Option<Instant>, interrupt: Option<BorrowedFd<'_>>) -> io::Result<bool> {
        let open: Vec<&mut Pipe> = [&mut self.stdout, &mut self.stderr].into_iter().filter(|it| it.is_open()).collect();
        let mut files: Vec<_> = open.iter().filter_map(|pipe| Some(pipe.file.as_ref()?.as_fd())).collect();
        files.extend(interrupt);
        let timeout = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let ready = until_readable(&files, timeout)?;
        let is_interrupted = ready.get(open.len()) == Some(&true);
        for (pipe, is_ready) in open.into_iter().zip(ready) {
            if is_ready {
                pipe.read_once()?;
            }
        }
        self.stderr.bytes.truncate(LONGEST_COMPLAINT);
        Ok(is_interrupted)
    }

    /// `None` while it runs, or has output to come.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        if self.stdout.is_open() { Ok(None) } else { self.child.try_wait() }
    }

    pub fn exit(&self, status: ExitStatus) -> Exit {
        let complaint = text::decode(&self.stderr.bytes).text.lines().next().unwrap_or_default().into();
        Exit { status, complaint }
    }
}

pub struct Pipe {
    /// `None` after its end.
    file: Option<File>,
    pub bytes: Vec<u8>,
}

impl Pipe {
    fn new(pipe: Option<impl Into<OwnedFd>>) -> Self {
        Self { file: pipe.map(|pipe| File::from(pipe.into())), bytes: Vec::new() }
    }

    pub fn is_open(&self) -> bool {
        self.file.is_some()
    }

    fn read_once(&mut self) -> io::Result<()> {
        /// All that a pipe holds, by pipe(7).
        const CAPACITY: usize = 64 << 10;
        let Some(file) = &mut self.file else { return Ok(()) };
        let mut buffer = vec![0; CAPACITY];
        let count = file.read(&mut buffer)?;
        if count == 0 {
            self.file = None;
        }
        self.bytes.extend(&buffer[..count]);
        Ok(())
    }
}
