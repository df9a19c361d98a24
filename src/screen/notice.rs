//! Text that covers the pages: an alert, and the texts at start and exit.

use std::sync::Arc;
use std::time::Instant;

use super::{Row, Screen};
use crate::screen::quota::User;
use crate::text::{Alphabets, SlotBudget, Text};

/// The lines of a notice, as they are written.
#[derive(Clone, Debug, Default)]
pub struct NoticeLines {
    /// As it reads back, with every line ended.
    text: String,
    lines: Vec<Text>,
}

#[derive(Clone, Debug)]
pub struct Notice {
    /// As it reads back.
    pub(super) text: Arc<str>,
    /// Before they were wrapped.
    lines: Arc<[Text]>,
    rows: Vec<Text>,
}

/// A notice that is up.
#[derive(Clone, Debug)]
pub(super) struct Raised {
    pub text: Arc<str>,
    lines: Arc<[Text]>,
    pub author: User,
    pub rows: Vec<Row>,
    /// When it was last raised.
    pub since: Instant,
}

impl NoticeLines {
    pub fn push(&mut self, line: Text) {
        self.text.extend([line.as_str(), "\n"]);
        self.lines.push(line);
    }

    /// The lines beyond `rows` all end up in the last row, so they can be kept as one.
    pub fn join_beyond(&mut self, rows: usize) {
        if self.lines.len() > rows + 1 {
            let rest = self.lines.split_off(rows);
            self.lines.push(Text::joined(&rest));
            self.lines.shrink_to_fit();
        }
    }
}

impl Notice {
    pub(super) fn raised(self, author: User, now: Instant) -> Raised {
        let rows = self.rows.into_iter().map(|text| Row::new(text, now)).collect();
        Raised { text: self.text, lines: self.lines, author, rows, since: now }
    }
}

impl Screen {
    /// `text`, wrapped for this display.
    pub fn notice(&self, text: &str) -> Notice {
        let mut lines = NoticeLines::default();
        for line in text.split('\n') {
            lines.push(Text::parse(line, &self.charset));
        }
        self.notice_of(lines)
    }

    pub fn notice_of(&self, mut lines: NoticeLines) -> Notice {
        lines.join_beyond(self.features.size.rows);
        self.wrap_notice(lines.text.trim_end_matches('\n').into(), lines.lines.into())
    }

    fn wrap_notice(&self, text: Arc<str>, lines: Arc<[Text]>) -> Notice {
        let size = self.features.size;
        // Romanising makes words longer, so it comes before they are wrapped.
        let budget = SlotBudget { slots: self.features.slots, pinned: &self.pinned };
        let shown = Alphabets::default().choose(&*lines, &self.charset, size.cols, budget);
        Notice { text, lines, rows: Text::wrap(&shown, size.cols, size.rows) }
    }

    /// For when a character of the alert has come to take more or fewer cells.
    pub(super) fn wrap_alert_again(&mut self) {
        if let Some(alert) = self.alert.take() {
            self.alert = Some(self.wrap_notice(alert.text, alert.lines).raised(alert.author, alert.since));
        }
    }

    /// A blank notice dismisses the alert.
    pub(super) fn raise(&mut self, notice: Notice, author: User, now: Instant) {
        self.revision += 1;
        if notice.rows.iter().all(Text::is_blank) {
            return self.dismiss(now);
        }
        let mut alert = notice.raised(author, now);
        // An alert that is repeated lasts longer, but goes on scrolling from where it was.
        if let Some(old) = &self.alert {
            let view = self.notice_view(old);
            for (new, old) in alert.rows.iter_mut().zip(&old.rows) {
                new.since = view.start_after_change(old, &new.text, now);
            }
        }
        self.alert = Some(alert);
        self.lit_at = now;
    }

    pub(super) fn dismiss(&mut self, now: Instant) {
        if self.alert.take().is_some() {
            self.turn.since = now;
        }
    }
}
