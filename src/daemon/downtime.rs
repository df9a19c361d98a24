//! Counts the time for which lcdfs was stopped against the `ttl_ms` of restored pages.
//!
//! A board with no clock of its own boots in the past, and learns the time later. So the downtime is worked out again
//! whenever the clock is set. It never shrinks, so no clock gives a page more time than it had left.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

use crate::base::events::{EventSource, Next};
use crate::screen::Screen;
use crate::screen::shared::Shared;

#[derive(Clone, Copy, Debug)]
pub(super) struct Downtime {
    saved_at: SystemTime,
    restored_at: Instant,
    /// How much the pages have been aged by so far.
    counted: Duration,
}

impl Downtime {
    pub fn new(saved_at: SystemTime, restored_at: Instant) -> Self {
        Self { saved_at, restored_at, counted: Duration::ZERO }
    }

    /// `date` is what the system's clock says at `now`.
    pub fn count(&mut self, screen: &mut Screen, now: Instant, date: SystemTime) {
        let since_save = date.duration_since(self.saved_at).unwrap_or_default();
        let stopped = since_save.saturating_sub(now.saturating_duration_since(self.restored_at));
        let uncounted = stopped.saturating_sub(self.counted);
        self.counted += uncounted;
        screen.age_restored_pages(self.restored_at, uncounted, now);
    }
}

/// Counts the downtime again each time that the system's clock is set.
pub(super) struct ClockWatch {
    timer: TimerFd,
    downtime: Downtime,
    shared: Arc<Shared>,
}

impl ClockWatch {
    pub fn new(downtime: Downtime, shared: Arc<Shared>) -> io::Result<Self> {
        let timer = TimerFd::new(ClockId::CLOCK_REALTIME, TimerFlags::TFD_CLOEXEC | TimerFlags::TFD_NONBLOCK)?;
        // Setting the clock makes such a timer readable: timerfd_create(2). Its own time is of no account.
        let flags = TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;
        timer.set(Expiration::OneShot(TimeSpec::new(i32::MAX.into(), 0)), flags)?;
        let mut watch = Self { timer, downtime, shared };
        // The clock may have been set since the state was restored.
        watch.count();
        Ok(watch)
    }

    fn count(&mut self) {
        let (now, date) = (Instant::now(), SystemTime::now());
        self.shared.edit(now, |state| self.downtime.count(&mut state.screen, now, date));
    }
}

impl EventSource for ClockWatch {
    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.timer.as_fd()]
    }

    fn handle(&mut self, is_ready: bool) -> io::Result<Next> {
        if is_ready {
            // The read fails with ECANCELED when the clock was set, which is the news itself.
            _ = nix::unistd::read(&self.timer, &mut [0; 8]);
            self.count();
        }
        Ok(Next::Sleep(None))
    }
}
