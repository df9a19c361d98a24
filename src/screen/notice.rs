//! Text that covers the pages: an alert, and the texts at start and exit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::features::Features;
use super::grid::Grid;
use super::quota::User;
use super::row::Row;
use crate::base::grid::Font;
use crate::pixels::frame::Resolution;
use crate::text::{Alphabets, Charset, SlotBudget, Text};

/// How long the start text covers restored text.
const START_TEXT_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placing {
    /// In the rows of a new page.
    AsRows,
    /// The same on a character display. On a pixel display it is centred, in the largest font in which it fits.
    AsAlert,
}

/// Text that has been wrapped for the whole glass.
#[derive(Clone, Debug)]
pub struct Notice {
    /// As it reads back.
    pub text: Arc<str>,
    /// Before they were wrapped.
    lines: Arc<[Text]>,
    placing: Placing,
    pub(super) grid: Grid,
    rows: Vec<Text>,
}

impl Notice {
    pub(super) fn new(
        text: &str,
        placing: Placing,
        charset: &Charset,
        features: &Features,
        budget: SlotBudget,
    ) -> Self {
        let (mut lines, read_back) = Text::parse_lines(text, charset);
        // Lines beyond the glass all end up in its last row, so they can be kept as one.
        let most_rows = features.largest_size().rows;
        if lines.len() > most_rows + 1 {
            let rest = lines.split_off(most_rows);
            lines.push(Text::joined(&rest));
        }
        let text = read_back.trim_end_matches('\n').into();
        let unwrapped = Self { text, lines: lines.into(), placing, grid: features.starting_grid(), rows: Vec::new() };
        unwrapped.wrapped(charset, features, budget)
    }

    pub(super) fn wrapped(self, charset: &Charset, features: &Features, budget: SlotBudget) -> Self {
        let glass = features.pixels.filter(|_| self.placing == Placing::AsAlert);
        let (grid, rows) =
            glass.and_then(|glass| self.centred(glass.resolution, charset, budget)).unwrap_or_else(|| {
                let grid = features.starting_grid();
                let rows = Text::wrap(&self.lines_for(&grid, charset, budget), &grid.formats(charset));
                (grid, rows)
            });
        Self { grid, rows, ..self }
    }

    /// `None` if it is blank. What fits in no font takes the smallest, and scrolls.
    fn centred(&self, glass: Resolution, charset: &Charset, budget: SlotBudget) -> Option<(Grid, Vec<Text>)> {
        let mut grids = Font::ALL.into_iter().filter_map(|font| Grid::filled(font, glass));
        let smallest = grids.next()?;
        let fits = |grid: &Grid| {
            let lines = self.lines_for(grid, charset, budget);
            let (_, left_over) = Text::flow(&lines, &grid.formats(charset));
            left_over.iter().all(Text::is_blank) && !lines.iter().any(|line| line.has_word_wider_than(grid.size().cols))
        };
        let grid = grids.take_while(fits).last().unwrap_or(smallest);

        let mut rows = Text::wrap(&self.lines_for(&grid, charset, budget), &grid.formats(charset));
        rows.truncate(rows.iter().rposition(|row| !row.is_blank())? + 1);
        let widths = rows.iter().map(|row| if row.has_tabs() { grid.size().cols } else { row.marked_width() });
        Some((grid.centred(widths, glass)?, rows))
    }

    /// Romanising makes words longer, so it comes before they are wrapped.
    fn lines_for(&self, grid: &Grid, charset: &Charset, budget: SlotBudget) -> Vec<Text> {
        Alphabets::default().choose(&*self.lines, &grid.charset(0, charset), grid.size().cols, budget)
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
