//! `line0`… and `screen`: which of the lines written are shown, and when.

use std::collections::VecDeque;

use super::Moment;
use super::lines::Sink;
use crate::screen::{Edit, PageId, Refusal, Row, Screen};
use crate::text::Text;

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
}

impl Sink for OneRow {
    fn line(&mut self, line: &str, _screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        line.clone_into(self.last.get_or_insert_default());
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        // The empty line that `printf '\r50%%'` begins with would be a blank flash.
        let last = self.last.take().filter(|line| !line.is_empty() || begun.is_empty());
        edits.extend(last.map(|line| Edit::Row(self.page, self.row, Text::parse(&line, screen.face()))));
        Ok(())
    }

    fn settle(&mut self, begun: &str, is_new: bool, moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        if begun.is_empty() {
            return Ok(Vec::new());
        }
        let text = Text::parse(begun, screen.face());
        // Not before the release, or an appender would mix its bytes with those of a writer that is still at work.
        let leave = (moment == Moment::Release).then(|| Edit::LeaveUnfinished(self.page, self.row, text.clone()));
        Ok(is_new.then_some(Edit::Row(self.page, self.row, text)).into_iter().chain(leave).collect())
    }
}

/// `screen` shows the last lines that fit, from the top.
#[derive(Clone)]
pub(super) struct AllRows {
    page: PageId,
    /// The last screenful of finished lines, and those since.
    lines: VecDeque<String>,
    /// Lines since the last whole screenful.
    extra: usize,
    /// The last screenful that the current write has completed.
    screenful: Option<Vec<String>>,
    completed: bool,
    /// Whether the rows that have not been reached are yet to go blank.
    rest_is_stale: bool,
}

impl AllRows {
    /// Goes on below the last of `rows` that has text.
    pub fn below(page: PageId, rows: &[Row]) -> Self {
        let filled = rows.iter().rposition(|row| !row.text.is_blank()).map_or(0, |last| last + 1);
        let lines = rows[..filled].iter().map(|row| row.text.as_str().into()).collect();
        let extra = filled.checked_rem(rows.len()).unwrap_or(0);
        Self { page, lines, extra, screenful: None, completed: false, rest_is_stale: false }
    }

    /// Sets aside the last whole screenful, if the current write has completed one.
    fn keep_screenful(&mut self, rows: usize) {
        if std::mem::take(&mut self.completed) {
            self.screenful = Some(self.lines.iter().rev().skip(self.extra).take(rows).rev().cloned().collect());
        }
    }

    fn show<'a>(&self, lines: impl Iterator<Item = &'a str>, screen: &Screen) -> Vec<Edit> {
        lines.enumerate().map(|(row, line)| Edit::Row(self.page, row, Text::parse(line, screen.face()))).collect()
    }
}

impl Sink for AllRows {
    fn line(&mut self, line: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        let rows = screen.features().geometry.rows();
        self.lines.push_back(line.into());
        self.extra = (self.extra + 1) % rows;
        if self.extra == 0 {
            self.lines.drain(..self.lines.len().saturating_sub(rows));
            self.completed = true;
        }
        Ok(())
    }

    fn form_feed(&mut self, screen: &Screen) -> bool {
        self.keep_screenful(screen.features().geometry.rows());
        (self.lines, self.extra) = (VecDeque::new(), 0);
        true
    }

    fn write_ended(&mut self, _begun: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.keep_screenful(screen.features().geometry.rows());
        let screenful = self.screenful.take();
        edits.extend(self.show(screenful.iter().flatten().map(String::as_str), screen));
        self.rest_is_stale = true;
        Ok(())
    }

    fn settle(&mut self, begun: &str, is_new: bool, moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        let rows = screen.features().geometry.rows();
        let lines: Vec<&str> =
            self.lines.iter().map(String::as_str).chain((!begun.is_empty()).then_some(begun)).collect();
        let shown = &lines[lines.len().saturating_sub(rows)..];
        let unseen = is_new && (self.extra > 0 || !begun.is_empty());
        let mut edits = if unseen { self.show(shown.iter().copied(), screen) } else { Vec::new() };
        if moment != Moment::Pause && std::mem::take(&mut self.rest_is_stale) {
            edits.extend((shown.len()..rows).map(|row| Edit::Row(self.page, row, Text::default())));
        }
        Ok(edits)
    }

    fn is_pending(&self) -> bool {
        self.extra > 0
    }

    fn held(&self) -> usize {
        self.lines.iter().map(String::len).sum()
    }
}
