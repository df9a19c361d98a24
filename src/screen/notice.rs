//! Text that covers the pages: an alert, and the texts at start and exit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::quota::User;
use super::row::Row;
use crate::base::grid::Size;
use crate::text::{Alphabets, Charset, SlotBudget, Text};

/// How long the start text covers restored text.
const START_TEXT_TIME: Duration = Duration::from_secs(10);

/// Text that has been wrapped for the whole glass.
#[derive(Clone, Debug)]
pub struct Notice {
    /// As it reads back.
    pub text: Arc<str>,
    /// Before they were wrapped.
    lines: Arc<[Text]>,
    rows: Vec<Text>,
}

impl Notice {
    pub(super) fn new(text: &str, charset: &Charset, size: Size, budget: SlotBudget) -> Self {
        let (mut lines, read_back) = Text::parse_lines(text, charset);
        // Lines beyond the glass all end up in its last row, so they can be kept as one.
        if lines.len() > size.rows + 1 {
            let rest = lines.split_off(size.rows);
            lines.push(Text::joined(&rest));
        }
        let unwrapped = Self { text: read_back.trim_end_matches('\n').into(), lines: lines.into(), rows: Vec::new() };
        unwrapped.wrapped(charset, size, budget)
    }

    pub(super) fn wrapped(self, charset: &Charset, size: Size, budget: SlotBudget) -> Self {
        // Romanising makes words longer, so it comes before they are wrapped.
        let shown = Alphabets::default().choose(&*self.lines, charset, size.cols, budget);
        Self { rows: Text::wrap(&shown, size.cols, size.rows), ..self }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.rows.iter().all(Text::is_blank)
    }
}

/// A notice that is up.
#[derive(Clone, Debug)]
pub(super) struct PostedNotice {
    pub notice: Notice,
    pub author: User,
    pub rows: Vec<Row>,
    /// When it was last written.
    pub since: Instant,
}

impl PostedNotice {
    pub fn new(notice: Notice, author: User, now: Instant) -> Self {
        let rows = notice.rows.iter().map(|text| Row::new(text.clone(), now)).collect();
        Self { notice, author, rows, since: now }
    }
}

/// The notices that are up. Each covers those that are declared after it.
#[derive(Clone, Debug, Default)]
pub(super) struct Notices {
    exit_text: Option<PostedNotice>,
    pub alert: Option<PostedNotice>,
    start_text: Option<PostedNotice>,
    /// Until then, or until a write, the start text covers the pages that were restored.
    pub start_text_until: Option<Instant>,
    /// Whether the light goes out with the exit text.
    pub is_dark: bool,
}

impl Notices {
    pub fn set_start_text(&mut self, notice: Notice, covers_pages: bool, now: Instant) {
        self.start_text = Some(PostedNotice::new(notice, User::ROOT, now));
        self.start_text_until = covers_pages.then_some(now + START_TEXT_TIME);
    }

    /// The start text goes for good once there is something else to show.
    pub fn end_start_text_if_due(&mut self, pages_have_text: bool) {
        if self.alert.is_some() || pages_have_text && self.start_text_until.is_none() {
            self.start_text = None;
        }
    }

    pub fn set_exit_text(&mut self, notice: Notice, is_dark: bool, now: Instant) {
        self.exit_text = Some(PostedNotice::new(notice, User::ROOT, now));
        self.is_dark = is_dark;
    }

    /// At exit, whether the display is left switched on.
    pub fn leaves_display_on(&self) -> Option<bool> {
        self.exit_text.as_ref().map(|exit| !self.is_dark || !exit.notice.text.is_empty())
    }

    /// The one that shows, and what `showing` calls it.
    pub fn topmost(&self) -> Option<(&'static str, &PostedNotice)> {
        let all = [("exit text", &self.exit_text), ("alert", &self.alert), ("start text", &self.start_text)];
        all.into_iter().find_map(|(name, notice)| Some((name, notice.as_ref()?)))
    }

    pub fn topmost_mut(&mut self) -> Option<&mut PostedNotice> {
        self.exit_text.as_mut().or(self.alert.as_mut()).or(self.start_text.as_mut())
    }
}
