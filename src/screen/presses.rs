//! Where a press of a key goes, and the presses that readers of `keys` have yet to take.

use std::collections::VecDeque;
use std::time::Instant;

use super::{PageId, Screen, TurnRequest};
use crate::base::key::Key;

/// A reader that is further behind than this loses its oldest.
const KEPT: usize = 64;

/// The presses that went to one page. Its readers share them, and each knows how far it has got.
#[derive(Clone, Debug, Default)]
pub(super) struct Presses {
    readers: usize,
    newest: VecDeque<Key>,
    count: u64,
}

/// How far one reader has got.
#[derive(Debug)]
pub struct KeyReader {
    page: PageId,
    taken: u64,
}

impl Presses {
    fn push(&mut self, key: Key) {
        if self.newest.len() == KEPT {
            self.newest.pop_front();
        }
        self.newest.push_back(key);
        self.count += 1;
    }
}

impl Screen {
    /// Gives the press to the first that has a use for it.
    pub fn press(&mut self, key: Key, now: Instant) {
        self.revision += 1;
        let was_lit = self.light(now).lit().contains(&true);
        self.lit_at = now;
        // Whoever presses a key to light dark glass cannot see what else it would do.
        if !was_lit && self.light(now).lit().contains(&true) {
            return;
        }
        if self.alert.is_some() {
            return self.dismiss(now);
        }
        let has_readers = |id: &PageId| self.page(*id).is_some_and(|page| page.presses.readers > 0);
        if let Some(page) = [self.turn.page, PageId::TOP].into_iter().find(has_readers).and_then(|id| self.page_mut(id))
        {
            page.presses.push(key);
            self.news_for_key_readers += 1;
            return;
        }
        match key {
            Key::Down | Key::Right => self.request_turn(&TurnRequest::Next, now),
            Key::Up | Key::Left => self.request_turn(&TurnRequest::Previous, now),
            Key::Enter => self.toggle_pause(now),
            Key::Back | Key::Other(_) => {}
        }
    }

    /// Changes whenever a reader of keys may have something to read, or has come to its end.
    pub fn news_for_key_readers(&self) -> u64 {
        self.news_for_key_readers
    }

    /// It gets the page's presses from now on, until [`Self::remove_key_reader`].
    pub fn add_key_reader(&mut self, page: PageId) -> Option<KeyReader> {
        let presses = &mut self.page_mut(page)?.presses;
        presses.readers += 1;
        Some(KeyReader { page, taken: presses.count })
    }

    pub fn remove_key_reader(&mut self, reader: &KeyReader) {
        if let Some(page) = self.page_mut(reader.page) {
            page.presses.readers -= 1;
        }
    }

    /// Whether `reader` has nothing to take yet, but may have later.
    pub fn awaits_press(&self, reader: &KeyReader) -> bool {
        self.page(reader.page).is_some_and(|page| page.presses.count == reader.taken)
    }

    pub fn take_press(&self, reader: &mut KeyReader) -> Option<Key> {
        let presses = &self.page(reader.page)?.presses;
        let behind = (presses.count - reader.taken).min(presses.newest.len() as u64);
        let key = presses.newest.get(presses.newest.len() - behind as usize)?;
        reader.taken = presses.count - behind + 1;
        Some(key.clone())
    }
}
