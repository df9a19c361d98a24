//! Gathers a client's burst of commands, so that one update reaches the glass as one frame.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::ids::{ClientId, PageId};

/// Longer than a client on this machine takes from one reply to its next command, and too short to see.
const PAUSE: Duration = Duration::from_millis(1);
/// A client that never pauses is still drawn this often.
const LONGEST_BURST: Duration = Duration::from_millis(40);

struct Burst {
    began: Instant,
    due: Instant,
    pages: BTreeSet<PageId>,
}

/// The pages that are to be written again.
#[derive(Default)]
pub struct Changes {
    bursts: BTreeMap<ClientId, Burst>,
    urgent: BTreeSet<PageId>,
}

impl Changes {
    pub fn add_to_burst(&mut self, client: ClientId, page: PageId, now: Instant) {
        let burst = self.bursts.entry(client).or_insert(Burst { began: now, due: now, pages: BTreeSet::new() });
        burst.due = (now + PAUSE).min(burst.began + LONGEST_BURST);
        burst.pages.insert(page);
    }

    /// Makes `page` due at once. If it is in a burst, it waits for the end of that.
    pub fn add(&mut self, page: PageId) {
        if !self.bursts.values().any(|burst| burst.pages.contains(&page)) {
            self.urgent.insert(page);
        }
    }

    pub fn end_bursts(&mut self) {
        while let Some((_, burst)) = self.bursts.pop_first() {
            self.urgent.extend(burst.pages);
        }
    }

    pub fn next_due(&self, now: Instant) -> Option<Instant> {
        if self.urgent.is_empty() { self.bursts.values().map(|burst| burst.due).min() } else { Some(now) }
    }

    pub fn take_due(&mut self, now: Instant) -> BTreeSet<PageId> {
        let mut pages = std::mem::take(&mut self.urgent);
        for burst in self.bursts.values_mut().filter(|burst| burst.due <= now) {
            pages.append(&mut burst.pages);
        }
        self.bursts.retain(|_, burst| burst.due > now);
        pages
    }
}
