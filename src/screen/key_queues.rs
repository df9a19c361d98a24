//! The presses that readers of each page's `keys` have yet to take.

use std::collections::{BTreeMap, VecDeque};

use super::page::PageId;
use crate::base::key::Key;

/// A reader that is further behind than this loses its oldest.
const KEPT: usize = 64;

/// The presses that went to one page. Its readers share them, and each knows how far it has got.
#[derive(Debug, Default)]
struct Queue {
    readers: usize,
    newest: VecDeque<Key>,
    count: u64,
}

/// How far one reader has got.
#[derive(Debug)]
pub struct KeyReader {
    pub page: PageId,
    taken: u64,
}

/// A page has a queue while it has readers.
#[derive(Debug, Default)]
pub struct KeyQueues {
    queues: BTreeMap<PageId, Queue>,
    delivered: u64,
}

impl KeyQueues {
    /// It gets the page's presses from now on, until [`Self::remove_reader`].
    pub fn add_reader(&mut self, page: PageId) -> KeyReader {
        let queue = self.queues.entry(page).or_default();
        queue.readers += 1;
        KeyReader { page, taken: queue.count }
    }

    pub fn remove_reader(&mut self, reader: &KeyReader) {
        if let Some(queue) = self.queues.get_mut(&reader.page) {
            queue.readers -= 1;
        }
        self.queues.retain(|_, queue| queue.readers > 0);
    }

    pub(super) fn has_readers(&self, page: PageId) -> bool {
        self.queues.contains_key(&page)
    }

    pub(super) fn deliver(&mut self, page: PageId, key: Key) {
        let Some(queue) = self.queues.get_mut(&page) else { return };
        if queue.newest.len() == KEPT {
            queue.newest.pop_front();
        }
        queue.newest.push_back(key);
        queue.count += 1;
        self.delivered += 1;
    }

    /// How many presses have gone to readers.
    pub(super) fn delivered(&self) -> u64 {
        self.delivered
    }

    pub fn has_press_for(&self, reader: &KeyReader) -> bool {
        self.queues.get(&reader.page).is_some_and(|queue| queue.count > reader.taken)
    }

    pub fn take(&self, reader: &mut KeyReader) -> Option<Key> {
        let queue = self.queues.get(&reader.page)?;
        let behind = (queue.count - reader.taken).min(queue.newest.len() as u64);
        let key = queue.newest.get(queue.newest.len() - behind as usize)?;
        reader.taken = queue.count - behind + 1;
        Some(key.clone())
    }
}
