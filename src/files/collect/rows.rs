//! `line0`… and `screen`: which of the lines written are shown, and when.

use std::collections::VecDeque;

use super::lines::Sink;
use super::moment::Moment;
use super::reach::Reach;
use crate::screen::{Edit, PageId, Refusal, Row, Screen};
use crate::text::{self, Text};

/// A row shows the last line written to it.
#[derive(Clone)]
pub(super) struct OneRow {
    page: PageId,
    row: usize,
    /// The last line that the current write has ended. Only that one is worth parsing.
    last: Option<String>,
}

impl OneRow {
    pub fn new(page: PageId, row: usize) -> Self {
        Self { page, row, last: None }
    }

    fn show(&self, line: &str, screen: &Screen) -> Edit {
        Edit::Row(self.page, self.row, Text::parse(line, screen.charset()))
    }
}

impl Sink for OneRow {
    fn line(&mut self, line: &str, _screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        line.clone_into(self.last.get_or_insert_default());
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        // The empty line that `printf '\r50%%'` begins with would be a blank flash.
        let last = self.last.take().filter(|line| !line.is_empty() || begun.is_empty());
        edits.extend(last.map(|line| self.show(&line, screen)));
        Ok(())
    }

    fn settle(&mut self, begun: &str, is_new: bool, moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        let mut edits = Vec::new();
        if is_new && !begun.is_empty() {
            edits.push(self.show(begun, screen));
        }
        // Not before the release, or an appender would mix its bytes with those of a writer that is still at work.
        if moment == Moment::Release && !begun.is_empty() {
            edits.push(Edit::LeaveUnfinished(self.page, self.row));
        }
        Ok(edits)
    }
}

/// A finished line of `screen`. Those that the same write pushes off again are never parsed.
#[derive(Clone)]
enum Line {
    Written(String),
    Parsed(Text),
}

impl Line {
    fn parse(&mut self, screen: &Screen) -> Text {
        let text = match self {
            Self::Written(line) => Text::parse(line, screen.charset()),
            Self::Parsed(text) => return text.clone(),
        };
        *self = Self::Parsed(text.clone());
        text
    }

    fn len(&self) -> usize {
        match self {
            Self::Written(line) => line.len(),
            Self::Parsed(text) => text.as_str().len(),
        }
    }
}

/// `screen` shows the last lines that fit, from the top.
#[derive(Clone)]
pub(super) struct AllRows {
    reach: Reach,
    rows: usize,
    /// The last screenful of finished lines, and those since.
    lines: VecDeque<Line>,
    /// Lines since the last whole screenful.
    extra: usize,
    /// Blank lines that would push others off, and so count only once text follows them.
    trailing_blanks: usize,
    /// Whether the current write has completed a screenful since it last started at the top.
    has_completed: bool,
    /// The last screenful that the current write has completed before that.
    screenful: Option<Vec<Line>>,
    /// Whether the rows that have not been reached are yet to go blank.
    rest_is_stale: bool,
}

impl AllRows {
    /// Goes on below the last of `old_rows` that has text.
    pub fn below(reach: Reach, old_rows: &[Row], screen: &Screen) -> Self {
        let rows = reach.size(screen).rows;
        let filled = old_rows.iter().take(rows).rposition(|row| !row.text.is_blank()).map_or(0, |last| last + 1);
        Self {
            reach,
            rows,
            lines: old_rows[..filled].iter().map(|row| Line::Parsed(row.text.clone())).collect(),
            extra: filled % rows,
            trailing_blanks: 0,
            has_completed: false,
            screenful: None,
            rest_is_stale: false,
        }
    }

    /// The page's fonts may change while the file is open.
    fn follow_fonts(&mut self, screen: &Screen) {
        let rows = self.reach.size(screen).rows;
        if rows != self.rows {
            self.rows = rows;
            self.lines.drain(..self.lines.len().saturating_sub(rows));
            self.extra = self.lines.len() % rows;
        }
    }

    fn is_trailing_blank(&self, line: &str) -> bool {
        self.lines.len() >= self.rows && text::is_blank(line)
    }

    fn push(&mut self, line: &str) {
        self.lines.push_back(Line::Written(line.into()));
        self.extra = (self.extra + 1) % self.rows;
        if self.extra == 0 {
            self.lines.drain(..self.lines.len().saturating_sub(self.rows));
            self.has_completed = true;
        }
    }

    fn push_trailing_blanks(&mut self) {
        // Whole screenfuls of them beyond the first change nothing.
        let count = std::mem::take(&mut self.trailing_blanks);
        for _ in 0..count.min(self.rows + count % self.rows) {
            self.push("");
        }
    }

    /// Sets aside the last whole screenful, if the current write has completed one.
    fn keep_screenful(&mut self) {
        if std::mem::take(&mut self.has_completed) {
            self.screenful = Some(self.lines.iter().rev().skip(self.extra).take(self.rows).rev().cloned().collect());
        }
    }

    fn show(&self, texts: impl IntoIterator<Item = Text>) -> Vec<Edit> {
        texts.into_iter().enumerate().map(|(row, text)| Edit::Row(self.reach.page, row, text)).collect()
    }
}

impl Sink for AllRows {
    fn line(&mut self, line: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.follow_fonts(screen);
        if self.is_trailing_blank(line) {
            self.trailing_blanks = self.trailing_blanks.saturating_add(1);
        } else {
            self.push_trailing_blanks();
            self.push(line);
        }
        Ok(())
    }

    fn form_feed(&mut self) -> bool {
        self.keep_screenful();
        self.lines.clear();
        self.extra = 0;
        self.trailing_blanks = 0;
        true
    }

    fn write_ended(&mut self, _begun: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        // Each write pays for its own lines, so that the one which completes a screenful costs no more.
        for line in &mut self.lines {
            line.parse(screen);
        }
        self.keep_screenful();
        if let Some(mut screenful) = self.screenful.take() {
            edits.extend(self.show(screenful.iter_mut().map(|line| line.parse(screen))));
        }
        self.rest_is_stale = true;
        Ok(())
    }

    fn settle(&mut self, begun: &str, is_new: bool, moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        self.follow_fonts(screen);
        let has_begun = !begun.is_empty() && !self.is_trailing_blank(begun);
        if has_begun {
            self.push_trailing_blanks();
            // A screenful that they complete is already out of date.
            self.has_completed = false;
        }
        let finished = self.lines.len().min(self.rows - usize::from(has_begun));
        let mut edits = Vec::new();
        if is_new && (self.extra > 0 || has_begun) {
            let first = self.lines.len() - finished;
            let mut texts: Vec<Text> = self.lines.range_mut(first..).map(|line| line.parse(screen)).collect();
            texts.extend(has_begun.then(|| Text::parse(begun, screen.charset())));
            edits = self.show(texts);
        }
        if moment != Moment::Pause && std::mem::take(&mut self.rest_is_stale) {
            let reached = finished + usize::from(has_begun);
            // Those that no longer fit too, or smaller fonts would bring back pieces of an older screen.
            let rest = reached..screen.features().largest_size().rows;
            edits.extend(rest.map(|row| Edit::Row(self.reach.page, row, Text::default())));
        }
        Ok(edits)
    }

    fn is_pending(&self) -> bool {
        self.extra > 0
    }

    fn buffered(&self) -> usize {
        self.lines.iter().map(Line::len).sum()
    }
}
