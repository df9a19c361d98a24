//! What time does to the wanted state: whose turn it is, and what has expired.

use std::time::{Duration, Instant};

use super::{ClosedDialog, Page, PageId, Screen};

/// How long `enter` pauses the turns. A pause that is forgotten must not hide the other pages for good.
const PAUSE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub page: PageId,
    pub since: Instant,
    /// Since when other pages have been waiting.
    contested: Option<Instant>,
    paused_until: Option<Instant>,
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
        Self { page: PageId::TOP, since: now, contested: None, paused_until: None }
    }
}

impl Screen {
    /// Lets time pass. Call it before looking at the state.
    pub fn advance(&mut self, now: Instant) {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        for page in self.all_pages_mut().filter(|page| is_due(page.expiry())) {
            page.clear(now);
        }
        self.remove_pages_where(|page| is_due(page.lifetime.deadline()), now);
        if is_due(self.alert_end()) {
            self.dismiss(now);
        }
        if is_due(self.greeting_until) {
            self.uncover_restored_text(now);
        }

        let rivals = self.rivals();
        self.turn.contested = (rivals.len() > 1).then(|| self.turn.contested.unwrap_or(now));
        self.turn.paused_until.take_if(|end| *end <= now || rivals.len() < 2);
        if !rivals.contains(&self.turn.page) || is_due(self.turn_end()) {
            let next = after(self.turn.page, &rivals).unwrap_or(PageId::TOP);
            if next != self.turn.page {
                self.turn = Turn { page: next, since: now, paused_until: None, ..self.turn };
            }
        }
        if (!rivals.is_empty() && self.greeting_until.is_none()) || self.alert.is_some() {
            self.greeting = None;
        }

        let is_covered = self.alert.is_some() || self.page(self.turn.page).is_some_and(Page::is_modal);
        if let Some(dialog) = &mut self.closed_dialog
            && (is_covered || is_due(dialog.leaves_glass_at()))
        {
            dialog.leave_glass();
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

    /// Has the glass show what the files say, if it still shows a dialog that has closed.
    pub fn stop_waiting_for_dialog(&mut self) {
        if let Some(dialog) = self.closed_dialog.as_mut().filter(|dialog| dialog.on_glass().is_some()) {
            dialog.leave_glass();
            self.revision += 1;
        }
    }

    pub fn turns_are_paused(&self) -> bool {
        self.turn.paused_until.is_some()
    }

    /// Starts a page's turn, unless it is absent, blank or outranked, or a modal page is showing.
    pub(super) fn request_turn(&mut self, request: &TurnRequest, now: Instant) {
        self.uncover_restored_text(now);
        let rivals = self.rivals();
        let is_modal = self.page(self.turn.page).is_some_and(Page::is_modal);
        let page = match request {
            TurnRequest::Next => after(self.turn.page, &rivals),
            TurnRequest::Previous => before(self.turn.page, &rivals),
            TurnRequest::Top => Some(PageId::TOP),
            // Space around a value is passed over, but a name may have its own.
            TurnRequest::Page(name) => self.find_page(name).or_else(|| self.find_page(name.trim_end())),
        };
        if let Some(page) = page.filter(|page| rivals.contains(page) && !is_modal) {
            self.turn = Turn { page, since: now, ..self.turn };
            self.revision += 1;
        }
    }

    /// Pauses or resumes the turns. A page that is alone cannot be paused: it would keep out those that come later.
    pub(super) fn toggle_pause(&mut self, now: Instant) {
        if self.closed_dialog.as_ref().is_some_and(|dialog: &ClosedDialog| dialog.is_double_press(now)) {
            return;
        }
        if self.turns_are_paused() {
            self.turn = Turn { since: now, paused_until: None, ..self.turn };
        } else if self.turn.contested.is_some() {
            self.turn.paused_until = Some(now + PAUSE);
        }
    }

    /// The pages that take turns: those with the highest priority, or only the newest modal one of them.
    fn rivals(&self) -> Vec<PageId> {
        let rank = |page: &Page| (page.settings.priority, page.lifetime.modal_order());
        let waiting = || self.all_pages().filter(|(_, page)| page.wants_turn());
        let highest = waiting().map(|(_, page)| rank(page)).max();
        waiting().filter(|(_, page)| Some(rank(page)) == highest).map(|(id, _)| id).collect()
    }

    pub(super) fn alert_end(&self) -> Option<Instant> {
        let end = self.alert.as_ref()?.since + self.settings().alert_time.unless_zero()?;
        Some(self.after_scrolling(end))
    }

    pub(super) fn turn_end(&self) -> Option<Instant> {
        let contested = self.turn.contested.filter(|_| self.alert.is_none())?;
        if self.turns_are_paused() {
            return self.turn.paused_until;
        }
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
