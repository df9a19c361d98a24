//! How rows that are too long move: sideways, or wrapped and upwards.

use std::time::{Duration, Instant};

use super::grid::Grid;
use super::row::Row;
use super::value::Overflow;
use crate::text::{Charset, Text, Wrapped};

/// How long a row that is too long shows its start.
const START_WAIT: Duration = Duration::from_secs(1);
/// A step upwards brings a whole row to read, so it takes this many steps sideways.
const STEPS_A_ROW: u32 = 4;
/// Rows that are written within this time count as written together.
const TOGETHER: Duration = Duration::from_millis(50);

/// Something that waits at its start, and then moves step by step.
#[derive(Clone, Copy)]
pub(super) struct Movement {
    start: Instant,
    /// Never zero.
    step: Duration,
    /// After so many its end is in view.
    steps_to_end: usize,
}

impl Movement {
    fn steps(self, now: Instant) -> usize {
        let moving = now.checked_duration_since(self.start + START_WAIT);
        moving.map_or(0, |time| (time.as_nanos() / self.step.as_nanos()) as usize + 1)
    }

    /// Of the step that follows `steps`.
    fn time_after(self, steps: usize) -> Option<Instant> {
        let millis = (self.step.as_millis() as u64).checked_mul(steps as u64)?;
        self.start.checked_add(START_WAIT + Duration::from_millis(millis))
    }

    pub fn next_step(self, now: Instant) -> Option<Instant> {
        self.time_after(self.steps(now))
    }

    /// When it has been shown whole, had it started no later than `latest_start`.
    pub fn shown_whole(self, latest_start: Instant) -> Option<Instant> {
        Self { start: self.start.min(latest_start), ..self }.time_after(self.steps_to_end)
    }
}

/// Rows, and all that decides how they move.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    /// One for each row of the grid.
    pub rows: &'a [Row],
    pub grid: &'a Grid,
    pub charset: &'a Charset,
    pub overflow: Overflow,
    /// `None` if nothing moves.
    pub step: Option<Duration>,
    /// Nothing moves before it comes into view.
    pub since: Instant,
}

impl<'a> View<'a> {
    /// The text in each row of the grid, and how many steps it has moved sideways.
    pub fn lines(self, now: Instant) -> Vec<(Text, usize)> {
        let steps = |movement: Option<Movement>| movement.map_or(0, |movement| movement.steps(now));
        let rows = 0..self.rows.len();
        if self.overflow != Overflow::Wrap {
            return rows.map(|row| (self.rows[row].text.clone(), steps(self.sideways(row)))).collect();
        }
        if let Some(flowed) = self.flowed() {
            return rows.map(|row| (flowed.get(row).cloned().unwrap_or_default(), 0)).collect();
        }
        // The top stays for two steps, since there is a whole screenful to read.
        let first = (steps(self.upwards()) % (self.hidden_lines() + 2)).saturating_sub(1);
        rows.map(|row| (self.wrapped_line(first + row).fitted(&self.grid.charset(row, self.charset)), 0)).collect()
    }

    pub fn movements(self) -> Vec<Movement> {
        (0..self.rows.len()).filter_map(|row| self.sideways(row)).chain(self.upwards()).collect()
    }

    /// When a row should count as having started to move, once it has `text`. Only an update keeps its place.
    pub fn start_after_change(self, index: usize, text: &Text, now: Instant) -> Instant {
        let Some(row) = self.rows.get(index) else { return now };
        let cols = self.grid.cols(index);
        if *text == row.text {
            return row.since;
        }
        if row.text.overflow(cols) == 0 || !text.is_update_of(&row.text) {
            return now;
        }
        let period = row.text.period(cols);
        match self.sideways(index) {
            // Loops of the old length must not be counted again in the new.
            Some(movement) if text.period(cols) != period => {
                let in_whole_loops = movement.steps(now) / period * period;
                movement.time_after(in_whole_loops).and_then(|time| time.checked_sub(START_WAIT)).unwrap_or(now)
            }
            _ => row.since,
        }
    }

    fn sideways(self, index: usize) -> Option<Movement> {
        let row = &self.rows[index];
        let steps_to_end = row.text.overflow(self.grid.cols(index));
        let moves = self.overflow == Overflow::Scroll && steps_to_end > 0;
        moves.then_some(Movement { start: row.since.max(self.since), step: self.step?, steps_to_end })
    }

    fn upwards(self) -> Option<Movement> {
        if self.overflow != Overflow::Wrap || self.hidden_lines() == 0 || self.flowed().is_some() {
            return None;
        }
        let broken = self.rows.iter().filter(|row| row.wrapped(self.wrapped_cols()).len() > 1);
        let start = broken.map(|row| row.since).fold(self.since, Ord::max);
        Some(Movement { start, step: self.step? * STEPS_A_ROW, steps_to_end: self.hidden_lines() + 1 })
    }

    /// Down to the last that has text.
    fn filled_rows(self) -> &'a [Row] {
        &self.rows[..self.rows.iter().rposition(|row| !row.text.is_blank()).map_or(0, |last| last + 1)]
    }

    /// In a grid that mixes fonts, the text broken at the width of each row that it reaches, if it all fits so.
    fn flowed(self) -> Option<Vec<Text>> {
        if !self.grid.mixes_fonts() {
            return None;
        }
        let texts: Vec<Text> = self.filled_rows().iter().map(|row| row.text.clone()).collect();
        // Long text is costly to count again. In another font, characters may take half as many cells.
        if texts.iter().map(Text::width).sum::<usize>() > 2 * self.grid.size().cells() {
            return None;
        }
        let (flowed, left_over) = Text::flow(&texts, &self.grid.formats(self.charset));
        left_over.is_empty().then_some(flowed)
    }

    /// Lines that move upwards pass through every row.
    fn wrapped_cols(self) -> usize {
        self.grid.cols(self.grid.narrowest_row())
    }

    /// The lines of each row.
    fn wrapped(self) -> impl Iterator<Item = Wrapped> {
        let cols = self.wrapped_cols();
        self.filled_rows().iter().map(move |row| row.wrapped(cols))
    }

    fn hidden_lines(self) -> usize {
        self.wrapped().map(|lines| lines.len()).sum::<usize>().saturating_sub(self.rows.len())
    }

    fn wrapped_line(self, mut index: usize) -> Text {
        for mut lines in self.wrapped() {
            let count = lines.len();
            if let Some(line) = lines.nth(index) {
                return line;
            }
            index -= count;
        }
        Text::default()
    }
}

/// Has the rows that are as long as the one just written, and were written together with it, move in step with it.
pub(super) fn align(rows: &mut [Row], written: usize, now: Instant) {
    let width = rows[written].text.width();
    let belongs = |row: &Row| row.text.width() == width && now.saturating_duration_since(row.written) <= TOGETHER;
    let since = rows.iter().filter(|row| belongs(row)).map(|row| row.since).max().unwrap_or(now);
    for row in rows.iter_mut().filter(|row| belongs(row)) {
        row.since = since;
    }
}

pub(super) fn restart(rows: &mut [Row], now: Instant) {
    for row in rows {
        row.since = now;
    }
}
