//! Buttons and knobs on GPIO lines that report their edges. While nobody touches them, nothing is due.

use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use super::debounce::DEBOUNCE;
use super::decoder::Decoder;
use super::{Contacts, Event, Reader, Result};
use crate::hardware::bus::{Clock, InputLines};

/// Edges that come faster than the kernel can tell their direction may end on a wrong one. So the levels are read
/// this long after the last: longer than a knob bounces, and shorter than its transitions are apart.
const VERIFY_AFTER: Duration = Duration::from_millis(3);
/// For a pull-up to charge a long wire, or a capacitor across the contact, which would look like a release.
const PULL_UP_TIME: Duration = Duration::from_millis(5);

pub(super) struct EdgeReader {
    lines: Box<dyn InputLines>,
    decoder: Decoder,
    verify_at: Option<Instant>,
}

impl EdgeReader {
    pub fn open(mut lines: Box<dyn InputLines>, contacts: &Contacts, clock: &dyn Clock) -> Result<Self> {
        clock.wait_until(clock.now() + PULL_UP_TIME);
        lines.take_edges()?;
        let decoder = Decoder::new(contacts, lines.levels()?, DEBOUNCE);
        Ok(Self { lines, decoder, verify_at: None })
    }
}

impl Reader for EdgeReader {
    fn read(&mut self, now: Instant, events: &mut Vec<Event>) -> Result<()> {
        let is_verifying = self.verify_at.take_if(|at| *at <= now).is_some();
        let levels = if is_verifying { Some(self.lines.levels()?) } else { None };
        let edges = self.lines.take_edges()?;
        for edge in &edges {
            self.decoder.settle(edge.at, events);
            let others = self.decoder.levels & !(1 << edge.line);
            self.decoder.observe(others | u64::from(edge.rising) << edge.line, edge.at, events);
            self.verify_at = Some(edge.at + VERIFY_AFTER);
        }
        // Edges may be newer than the levels, and then those will be read again.
        if let Some(levels) = levels.filter(|_| edges.is_empty()) {
            self.decoder.observe(levels, now, events);
        }
        self.decoder.settle(now, events);
        Ok(())
    }

    fn deadline(&self) -> Option<Instant> {
        self.verify_at.into_iter().chain(self.decoder.deadline()).min()
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        self.lines.descriptors()
    }

    fn has_back_button(&self) -> bool {
        self.decoder.contacts.has_back_button()
    }
}
