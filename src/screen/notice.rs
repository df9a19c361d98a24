//! Text that covers the pages: an alert, and the texts at start and exit.

use std::sync::Arc;
use std::time::Instant;

use super::{Row, Screen};
use crate::screen::quota::User;
use crate::text::{Alphabets, SlotBudget, Text};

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

impl Notice {
    pub(super) fn raised(self, author: User, now: Instant) -> Raised {
        let rows = self.rows.into_iter().map(|text| Row::new(text, now)).collect();
        Raised { text: self.text, lines: self.lines, author, rows, since: now }
    }
}

impl Screen {
    /// `text`, wrapped for this display.
    pub fn notice(&self, text: &str) -> Notice {
        let (mut lines, read_back) = Text::parse_lines(text, &self.charset);
        // Lines beyond the glass all end up in its last row, so they can be kept as one.
        let rows = self.features.size.rows;
        if lines.len() > rows + 1 {
            let rest = lines.split_off(rows);
            lines.push(Text::joined(&rest));
        }
        self.wrap_notice(read_back.trim_end_matches('\n').into(), lines.into())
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
