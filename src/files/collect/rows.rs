//! `line0`… and `screen`: which of the lines written are shown, and when.

use std::collections::VecDeque;

use super::Moment;
use super::lines::Sink;
use crate::screen::{Edit, PageId, Refusal, Row, Screen};
use crate::text::{Draft, Text};

/// A row shows the last line written to it.
#[derive(Clone)]
pub(super) struct OneRow {
    page: PageId,
    row: usize,
    /// The last line that the current write has ended. Only that one is worth parsing.
    last: Option<(String, Draft)>,
    draft: Draft,
}

impl OneRow {
    pub fn new(page: PageId, row: usize, begun: &Text) -> Self {
        Self { page, row, last: None, draft: Draft::continuing(begun) }
    }
}

impl Sink for OneRow {
    fn line(&mut self, line: &str, _screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.last = Some((line.into(), std::mem::take(&mut self.draft)));
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        // The empty line that `printf '\r50%%'` begins with would be a blank flash.
        let last = self.last.take().filter(|(line, _)| !line.is_empty() || begun.is_empty());
        edits.extend(last.map(|(line, draft)| Edit::Row(self.page, self.row, draft.text(&line, screen.charset()))));
        self.draft.advance(begun, screen.charset());
        Ok(())
    }

    fn settle(&mut self, begun: &str, is_new: bool, moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        let mut edits = Vec::new();
        if is_new && !begun.is_empty() {
            edits.push(Edit::Row(self.page, self.row, self.draft.text(begun, screen.charset())));
        }
        // Not before the release, or an appender would mix its bytes with those of a writer that is still at work.
        if moment == Moment::Release && !begun.is_empty() {
            edits.push(Edit::LeaveUnfinished(self.page, self.row));
        }
        Ok(edits)
    }
}

/// `screen` shows the last lines that fit, from the top.
#[derive(Clone)]
pub(super) struct AllRows {
    page: PageId,
    /// The last screenful of finished lines, and those since. Each is parsed as it ends, by the write that ends it.
    lines: VecDeque<Text>,
    /// Lines since the last whole screenful.
    extra: usize,
    /// The last screenful that the current write has completed.
    screenful: Option<Vec<Text>>,
    completed: bool,
    /// Whether the rows that have not been reached are yet to go blank.
    rest_is_stale: bool,
    draft: Draft,
}

impl AllRows {
    /// Goes on below the last of `rows` that has text.
    pub fn below(page: PageId, rows: &[Row]) -> Self {
        let filled = rows.iter().rposition(|row| !row.text.is_blank()).map_or(0, |last| last + 1);
        let lines = rows[..filled].iter().map(|row| row.text.clone()).collect();
        let extra = filled.checked_rem(rows.len()).unwrap_or(0);
        Self { page, lines, extra, screenful: None, completed: false, rest_is_stale: false, draft: Draft::default() }
    }

    /// Sets aside the last whole screenful, if the current write has completed one.
    fn keep_screenful(&mut self, rows: usize) {
        if std::mem::take(&mut self.completed) {
            self.screenful = Some(self.lines.iter().rev().skip(self.extra).take(rows).rev().cloned().collect());
        }
    }

    fn show(&self, lines: impl IntoIterator<Item = Text>) -> Vec<Edit> {
        lines.into_iter().enumerate().map(|(row, text)| Edit::Row(self.page, row, text)).collect()
    }
}

impl Sink for AllRows {
    fn line(&mut self, line: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        let rows = screen.features().size.rows;
        self.lines.push_back(std::mem::take(&mut self.draft).text(line, screen.charset()));
        self.extra = (self.extra + 1) % rows;
        if self.extra == 0 {
            self.lines.drain(..self.lines.len().saturating_sub(rows));
            self.completed = true;
        }
        Ok(())
    }

    fn form_feed(&mut self, screen: &Screen) -> bool {
        self.keep_screenful(screen.features().size.rows);
        self.lines.clear();
        self.extra = 0;
        self.draft = Draft::default();
        true
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.keep_screenful(screen.features().size.rows);
        let screenful = self.screenful.take();
        edits.extend(self.show(screenful.into_iter().flatten()));
        self.rest_is_stale = true;
        self.draft.advance(begun, screen.charset());
        Ok(())
    }

    fn settle(&mut self, begun: &str, is_new: bool, moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        let rows = screen.features().size.rows;
        let finished = self.lines.len().min(rows - usize::from(!begun.is_empty()));
        let reached = finished + usize::from(!begun.is_empty());
        let mut edits = Vec::new();
        if is_new && (self.extra > 0 || !begun.is_empty()) {
            let unfinished = (!begun.is_empty()).then(|| self.draft.text(begun, screen.charset()));
            edits = self.show(self.lines.range(self.lines.len() - finished..).cloned().chain(unfinished));
        }
        if moment != Moment::Pause && std::mem::take(&mut self.rest_is_stale) {
            edits.extend((reached..rows).map(|row| Edit::Row(self.page, row, Text::default())));
        }
        Ok(edits)
    }

    fn is_pending(&self) -> bool {
        self.extra > 0
    }

    fn held(&self) -> usize {
        self.lines.iter().map(|line| line.as_str().len()).sum()
    }
}
