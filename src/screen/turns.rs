//! Whose turn it is on the glass, among the pages that are rivals for it.

use std::time::{Duration, Instant};

use super::page::PageId;

/// How long `enter` pauses the turns. A pause that is forgotten must not hide the other pages for good.
const PAUSE: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TurnRequest {
    Next,
    Previous,
    Top,
    Page(String),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub page: PageId,
    pub since: Instant,
    /// Since when other pages have been waiting.
    contested_since: Option<Instant>,
    pub paused_until: Option<Instant>,
}

impl Turn {
    pub fn new(now: Instant) -> Self {
        Self { page: PageId::TOP, since: now, contested_since: None, paused_until: None }
    }

    pub fn note_rivals(&mut self, rivals: &[PageId], now: Instant) {
        let is_contested = rivals.len() > 1;
        self.contested_since = is_contested.then(|| self.contested_since.unwrap_or(now));
        self.paused_until.take_if(|end| *end <= now || !is_contested);
    }

    /// When a turn of this length is over. `None` while no other page waits, or the turns are paused.
    pub fn end(&self, length: Duration) -> Option<Instant> {
        let contested_since = self.contested_since.filter(|_| self.paused_until.is_none())?;
        Some(contested_since.max(self.since + length))
    }

    pub fn give_to(&mut self, page: PageId, now: Instant) {
        self.page = page;
        self.since = now;
    }

    /// Gives the turn to the next of `rivals`, or with none to the top level.
    pub fn pass_on(&mut self, rivals: &[PageId], now: Instant) {
        let next = self.next(rivals).unwrap_or(PageId::TOP);
        if next != self.page {
            self.give_to(next, now);
            self.paused_until = None;
        }
    }

    /// A page that is alone cannot be paused: it would keep out those that come later.
    pub fn toggle_pause(&mut self, now: Instant) {
        if self.paused_until.take().is_some() {
            self.since = now;
        } else if self.contested_since.is_some() {
            self.paused_until = Some(now + PAUSE);
        }
    }

    /// After the last comes the first.
    pub fn next(&self, rivals: &[PageId]) -> Option<PageId> {
        rivals.iter().find(|&&rival| rival > self.page).or(rivals.first()).copied()
    }

    pub fn previous(&self, rivals: &[PageId]) -> Option<PageId> {
        rivals.iter().rfind(|&&rival| rival < self.page).or(rivals.last()).copied()
    }
}
