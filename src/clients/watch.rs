//! Shows the glass in a terminal, and passes the terminal's keys on to the display.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Seek};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;

use nix::sys::signal::{SigSet, Signal, raise};
use nix::sys::signalfd::SignalFd;
use nix::unistd::geteuid;

use super::{ClientError, Mount, wait_for_input};
use crate::base::key::terminal::Terminal;
use crate::pixels::render::{LiveView, Picture};
use crate::text::printable;

pub struct Watcher {
    mount: Mount,
    screen: File,
    view: LiveView,
    keyboard: Option<Keyboard>,
}

impl Watcher {
    pub fn new(mount: Mount) -> Result<Self, ClientError> {
        let path = mount.path().join("screen");
        let screen = File::open(&path).map_err(|error| ClientError::on(&path, error))?;
        let keyboard = if may_press(&mount) { Keyboard::open().map_err(ClientError::Wait)? } else { None };
        Ok(Self { mount, screen, view: LiveView::default(), keyboard })
    }

    pub fn passes_keys(&self) -> bool {
        self.keyboard.is_some()
    }

    /// Waits for the glass to change, except at first. Gives a picture for a terminal, and the rows for anything else.
    pub fn next_frame(&mut self) -> Result<String, ClientError> {
        loop {
            let mut files = vec![self.screen.as_fd()];
            if let Some(keyboard) = &self.keyboard {
                files.push(keyboard.signals.as_fd());
                files.extend(keyboard.terminal.as_ref().map(Terminal::as_fd));
            }
            let ready = wait_for_input(&files, None)?;
            if let Some(keyboard) = &mut self.keyboard {
                if ready[1] {
                    keyboard.handle_signal().map_err(ClientError::Wait)?;
                } else if ready.get(2) == Some(&true) {
                    keyboard.pass_keys(&self.mount)?;
                }
            }
            if ready[0] {
                return self.read_frame().map_err(|error| ClientError::on(self.mount.path(), error));
            }
        }
    }

    fn read_frame(&mut self) -> io::Result<String> {
        // Reading it also makes the next poll wait.
        self.screen.rewind()?;
        let text = io::read_to_string(&self.screen)?;
        if io::stdout().is_terminal() {
            let png = fs::read(self.mount.path().join("screen.png"))?;
            return Ok(self.view.draw(&Picture::from_png(&png)?));
        }
        let rows: String = text.lines().map(|row| printable(row) + "\n").collect();
        Ok(rows + "\n")
    }
}

/// Only root and the mount's owner may, and only if the display has keys.
fn may_press(mount: &Mount) -> bool {
    let user = geteuid();
    fs::metadata(mount.path().join("keys")).is_ok_and(|keys| user.is_root() || user.as_raw() == keys.uid())
}

/// The terminal's keys, and the signals after which its mode must be restored or set again.
struct Keyboard {
    /// `None` while this process is in the background.
    terminal: Option<Terminal>,
    signals: SignalFd,
}

impl Keyboard {
    fn open() -> nix::Result<Option<Self>> {
        let Some(terminal) = Terminal::open() else { return Ok(None) };
        let caught = SigSet::from_iter([Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM, Signal::SIGCONT]);
        caught.thread_block()?;
        Ok(Some(Self { terminal: Some(terminal), signals: SignalFd::new(&caught)? }))
    }

    fn pass_keys(&mut self, mount: &Mount) -> Result<(), ClientError> {
        match self.terminal.as_mut().map(Terminal::read) {
            Some(Ok(keys)) => keys.iter().try_for_each(|key| mount.set("keys", key))?,
            // The terminal has hung up.
            _ => self.terminal = None,
        }
        Ok(())
    }

    fn handle_signal(&mut self) -> nix::Result<()> {
        let Some(caught) = self.signals.read_signal()? else { return Ok(()) };
        let signal = Signal::try_from(caught.ssi_signo as i32)?;
        self.terminal = None;
        if signal != Signal::SIGCONT {
            // With the terminal restored, it may end the process as it would have.
            SigSet::from(signal).thread_unblock()?;
            raise(signal)?;
        }
        self.terminal = Terminal::open();
        Ok(())
    }
}
