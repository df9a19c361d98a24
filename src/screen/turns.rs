//! What time does to the wanted state: whose turn it is, and what has expired.

use std::time::Instant;

use super::{PageId, Screen};

#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub page: PageId,
    pub since: Instant,
    /// Since when other pages have been waiting.
    contested: Option<Instant>,
    /// A key has stopped the turns.
    held: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TurnRequest {
    Next,
    Previous,
    Top,
    Page(String),
}

impl Turn {
    pub fn new(now: Instant) -> Self {
        Self { page: PageId::TOP, since: now, contested: None, held: false }
    }
}

impl Screen {
    /// Lets time pass. Call it before looking at the state.
    pub fn advance(&mut self, now: Instant) {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        for page in self.all_pages_mut().filter(|page| is_due(page.expiry())) {
            page.clear(now);
        }
        if is_due(self.alert_end()) {
            self.dismiss(now);
        }
        if is_due(self.greeting_until) {
            self.uncover_restored_text(now);
        }

        let rivals = self.rivals();
        self.turn.contested = (rivals.len() > 1).then(|| self.turn.contested.unwrap_or(now));
        if !rivals.contains(&self.turn.page) || is_due(self.turn_end()) {
            let next = after(self.turn.page, &rivals).unwrap_or(PageId::TOP);
            if next != self.turn.page {
                self.turn = Turn { page: next, since: now, held: false, ..self.turn };
            }
        }
        if (!rivals.is_empty() && self.greeting_until.is_none()) || self.alert.is_some() {
            self.greeting = None;
        }

        self.fit_rows_in_view();
    }

    /// Lets the start text give way to the pages, whose turns begin now.
    pub(super) fn uncover_restored_text(&mut self, now: Instant) {
        if self.greeting_until.take().is_some() {
            self.turn.since = now;
            self.revision += 1;
        }
    }

    /// Starts a page's turn, unless it is absent, blank or outranked.
    pub(super) fn request_turn(&mut self, request: &TurnRequest, now: Instant) {
        self.uncover_restored_text(now);
        let rivals = self.rivals();
        let page = match request {
            TurnRequest::Next => after(self.turn.page, &rivals),
            TurnRequest::Previous => before(self.turn.page, &rivals),
            TurnRequest::Top => Some(PageId::TOP),
            // Space around a value is passed over, but a name may have its own.
            TurnRequest::Page(name) => self.find_page(name).or_else(|| self.find_page(name.trim_end())),
        };
        if let Some(page) = page.filter(|page| rivals.contains(page)) {
            self.turn = Turn { page, since: now, ..self.turn };
            self.revision += 1;
        }
    }

    /// Holds or resumes the turns. A page that is alone cannot be held: it would keep out those that come later.
    pub(super) fn toggle_hold(&mut self, now: Instant) {
        if self.turn.held {
            self.turn = Turn { since: now, held: false, ..self.turn };
        } else {
            self.turn.held = self.turn.contested.is_some();
        }
    }

    /// The pages that take turns: of those that are not blank, the ones with the highest priority.
    fn rivals(&self) -> Vec<PageId> {
        let filled = || self.all_pages().filter(|(_, page)| !page.is_blank());
        let highest = filled().map(|(_, page)| page.settings.priority).max();
        filled().filter(|(_, page)| Some(page.settings.priority) == highest).map(|(id, _)| id).collect()
    }

    pub(super) fn alert_end(&self) -> Option<Instant> {
        let end = self.alert.as_ref()?.since + self.settings().alert_time.unless_zero()?;
        Some(self.after_scrolling(end))
    }

    pub(super) fn turn_end(&self) -> Option<Instant> {
        let contested = self.turn.contested.filter(|_| self.alert.is_none() && !self.turn.held)?;
        let end = self.turn.since + self.page(self.turn.page)?.settings.duration.get();
        Some(self.after_scrolling(end.max(contested)))
    }
}

/// The first of `rivals` that follows `page`, round the end if need be.
fn after(page: PageId, rivals: &[PageId]) -> Option<PageId> {
    rivals.iter().find(|&&rival| rival > page).or(rivals.first()).copied()
}

fn before(page: PageId, rivals: &[PageId]) -> Option<PageId> {
    rivals.iter().rfind(|&&rival| rival < page).or(rivals.last()).copied()
}
