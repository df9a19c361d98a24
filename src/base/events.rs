//! One loop that sleeps until any of a list of sources has something to do.

use std::io;
use std::ops::ControlFlow;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::time::Instant;

use nix::sys::eventfd::{EfdFlags, EventFd};

use crate::base::wait::until_readable;

/// What a source asks of the loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// To be called again at this time, if there is one and nothing happens before.
    Sleep(Option<Instant>),
    Stop,
}

/// None may wait for a bus, a disk or a terminal.
pub trait EventSource {
    /// Those that wake the loop when they can be read, or have failed.
    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }

    /// Called at the start, and after each wake-up, whoever it was for. `is_ready` says whether any of this source's
    /// descriptors was among the causes.
    fn handle(&mut self, is_ready: bool) -> io::Result<Next>;
}

impl<F: FnMut() -> Next> EventSource for F {
    fn handle(&mut self, _is_ready: bool) -> io::Result<Next> {
        Ok(self())
    }
}

/// Calls `sources` in their order, until one of them stops the loop.
pub fn run(sources: &mut [&mut dyn EventSource]) -> io::Result<()> {
    let mut ready = vec![false; sources.len()];
    while let ControlFlow::Continue(until) = handle_all(sources, &ready)? {
        ready = wait(sources, until)?;
    }
    Ok(())
}

fn handle_all(sources: &mut [&mut dyn EventSource], ready: &[bool]) -> io::Result<ControlFlow<(), Option<Instant>>> {
    let mut earliest = None;
    for (source, &is_ready) in sources.iter_mut().zip(ready) {
        match source.handle(is_ready)? {
            Next::Sleep(until) => earliest = until.into_iter().chain(earliest).min(),
            Next::Stop => return Ok(ControlFlow::Break(())),
        }
    }
    Ok(ControlFlow::Continue(earliest))
}

/// Returns for each source whether it is ready.
fn wait(sources: &[&mut dyn EventSource], until: Option<Instant>) -> io::Result<Vec<bool>> {
    let mut owners = Vec::new();
    let mut descriptors = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        for descriptor in source.descriptors() {
            owners.push(index);
            descriptors.push(descriptor);
        }
    }
    let timeout = until.map(|until| until.saturating_duration_since(Instant::now()));
    let readable = until_readable(&descriptors, timeout)?;
    let mut ready = vec![false; sources.len()];
    for (owner, is_readable) in owners.into_iter().zip(readable) {
        ready[owner] |= is_readable;
    }
    Ok(ready)
}

/// Lets other threads wake the loop. It goes before the sources that look for their news.
#[derive(Clone)]
pub struct Waker(Arc<EventFd>);

impl Waker {
    pub fn new() -> io::Result<Self> {
        Ok(Self(Arc::new(EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?)))
    }

    pub fn wake(&self) {
        // It can only fail if its counter is full, and then the loop is woken anyway.
        _ = self.0.write(1);
    }

    /// For a thread that waits for it outside a loop.
    pub fn reset(&self) {
        // It can only fail if nobody has woken it.
        _ = self.0.read();
    }
}

impl EventSource for Waker {
    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.0.as_fd()]
    }

    fn handle(&mut self, is_ready: bool) -> io::Result<Next> {
        if is_ready {
            self.0.read()?;
        }
        Ok(Next::Sleep(None))
    }
}
