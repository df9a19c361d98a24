//! What the kernel tells the main loop: signals, and device nodes that come and go.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, InotifyEvent};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use crate::base::events::{EventSource, Next};
use crate::hardware::bus::BusKind;
use crate::screen::shared::Shared;

/// Stops the loop at a signal that asks for the end.
pub(super) struct Signals(SignalFd);

impl Signals {
    /// Call it before any thread starts, so that all of them inherit the signal mask.
    pub fn block() -> io::Result<Self> {
        let mut signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
        if !is_ignored(Signal::SIGHUP) {
            signals.add(Signal::SIGHUP);
        }
        signals.thread_block()?;
        Ok(Self(SignalFd::with_flags(&signals, SfdFlags::SFD_CLOEXEC | SfdFlags::SFD_NONBLOCK)?))
    }
}

impl EventSource for Signals {
    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.0.as_fd()]
    }

    fn handle(&mut self, is_ready: bool) -> io::Result<Next> {
        Ok(if is_ready && self.0.read_signal()?.is_some() { Next::Stop } else { Next::Sleep(None) })
    }
}

/// Tells the worker when the node of a bus comes or goes.
pub(super) struct Hotplug {
    inotify: Inotify,
    shared: Arc<Shared>,
}

impl Hotplug {
    pub fn watch(shared: Arc<Shared>) -> Option<Self> {
        let watched = Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK).and_then(|inotify| {
            inotify.add_watch("/dev", AddWatchFlags::IN_CREATE | AddWatchFlags::IN_DELETE)?;
            Ok(Self { inotify, shared })
        });
        if let Err(error) = &watched {
            log::warn!("cannot watch /dev, so unplugging is noticed only at the next transfer: {error}");
        }
        watched.ok()
    }
}

impl EventSource for Hotplug {
    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.inotify.as_fd()]
    }

    fn handle(&mut self, is_ready: bool) -> io::Result<Next> {
        // An event with no name says that others were lost.
        let may_be_bus =
            |event: &InotifyEvent| event.name.as_ref().is_none_or(|name| name.to_str().and_then(BusKind::of).is_some());
        if is_ready && self.inotify.read_events().unwrap_or_default().iter().any(may_be_bus) {
            self.shared.devices_changed();
        }
        Ok(Next::Sleep(None))
    }
}

/// A blocked signal is queued even if it is ignored, so `nohup` has to be asked about.
fn is_ignored(signal: Signal) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as u32 - 1) & 1 != 0)
}
