//! What the wanted state shows at a given time: which rows, how far they have scrolled, and with what light.

use std::time::Instant;

use super::notice::Raised;
use super::scrolling::View;
use super::value::{Overflow, Switch};
use super::{Light, PageId, Percent, Row, Screen};
use crate::base::grid::{CursorStyle, Glyphs, Position};
use crate::text::{Cell, CellSource, SlotBudget};

/// What the glass is to show at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scene {
    /// Row by row.
    pub cells: Vec<Cell>,
    pub sources: Vec<CellSource>,
    pub pinned: Glyphs,
    pub cursor: Position,
    pub cursor_style: CursorStyle,
    pub on: bool,
    pub contrast: Option<Percent>,
    pub light: Option<Light>,
    /// The light when it neither flashes nor has timed out, for a display that saves each level.
    pub steady_light: Option<Light>,
    /// How often a user has asked for the display to be initialised again.
    pub resets: u64,
}

enum Showing<'a> {
    Notice(&'static str, &'a Raised),
    Page(PageId),
}

impl Screen {
    pub fn scene(&self, now: Instant) -> Scene {
        let page = match self.showing() {
            Showing::Page(page) => Some(page),
            Showing::Notice(..) => None,
        };
        let shift = |row: Vec<Cell>| if page == Some(PageId::TOP) { self.shifted(row) } else { row };
        let cells: Vec<Cell> = self.showing_view().cells(now).into_iter().flat_map(shift).collect();
        let cursor = page.and_then(|page| self.visible_cursor(page));
        Scene {
            sources: cells.iter().map(|cell| self.charset.source(cell)).collect(),
            cells,
            pinned: self.pinned,
            cursor: cursor.unwrap_or_default().position,
            cursor_style: cursor.unwrap_or_default().style,
            on: self.is_on(),
            contrast: self.features.contrast.map(|_| self.settings().contrast),
            light: self.features.backlight.map(|_| self.light(now)),
            steady_light: self.features.backlight.map(|_| self.settings().backlight.dimmed(self.settings().brightness)),
            resets: self.resets,
        }
    }

    fn is_on(&self) -> bool {
        match &self.farewell {
            Some(farewell) => !farewell.dark || !farewell.notice.text.is_empty(),
            None => self.settings().display == Switch::On,
        }
    }

    pub(super) fn light(&self, now: Instant) -> Light {
        let settings = self.settings();
        let (light, brightness) = if self.farewell.as_ref().is_some_and(|farewell| farewell.dark) {
            (Light::OFF, Percent::ZERO)
        } else if now < self.flash_until && !settings.backlight.lit().contains(&true) {
            (Light::ON, settings.brightness)
        } else if now >= self.flash_until && self.dark_at().is_some_and(|time| time <= now) {
            (settings.backlight, settings.idle_brightness.min(settings.brightness))
        } else {
            (settings.backlight, settings.brightness)
        };
        light.dimmed(brightness)
    }

    /// The cells of a page before anything moves, row by row, whether it is showing or not.
    pub fn page_cells(&self, page: PageId, now: Instant) -> Vec<Cell> {
        let mut rows: Vec<Row> = self.page_view(page).rows.to_vec();
        for row in &mut rows {
            row.fit(&self.charset);
        }
        View { rows: &rows, step: None, ..self.page_view(page) }.cells(now).concat()
    }

    /// The cells of the top level as `at` and `cells` address them, which is before they wrap.
    pub fn addressed_cells(&self) -> Vec<Cell> {
        self.top.rows.iter().flat_map(|row| row.text.fitted(&self.charset).window(self.features.size.cols, 0)).collect()
    }

    /// The next time after `now` at which the scene may change by itself.
    pub fn next_change(&self, now: Instant) -> Option<Instant> {
        let movements = if self.is_on() { self.showing_view().movements() } else { Vec::new() };
        let steps = movements.into_iter().filter_map(|movement| movement.next_step(now));
        let ends = [self.alert_end(), self.turn_end(), self.dark_at(), Some(self.flash_until)].into_iter().flatten();
        let expiries = self.all_pages().filter_map(|(_, page)| page.expiry());
        steps.chain(ends).chain(expiries).chain(self.greeting_until).filter(|&time| time > now).min()
    }

    /// What is showing, for `status`.
    pub fn showing_name(&self) -> String {
        match self.showing() {
            Showing::Notice(name, _) => name.into(),
            Showing::Page(PageId::TOP) => "top".into(),
            Showing::Page(id) => format!("pages/{}", self.page(id).map_or("", |page| &page.name)),
        }
    }

    /// Fits the rows in view to the charset, and romanises those whose letters do not fit the slots.
    pub(super) fn fit_rows_in_view(&mut self) {
        let budget = SlotBudget { slots: self.features.slots, pinned: &self.pinned };
        let rows = match (&mut self.farewell, &mut self.alert, &mut self.greeting) {
            (Some(farewell), ..) => &mut farewell.notice.rows,
            (_, Some(notice), _) | (.., Some(notice)) => &mut notice.rows,
            _ => &mut self.pages.get_mut(&self.turn.page).unwrap_or(&mut self.top).rows,
        };
        let texts =
            self.alphabets.choose(rows.iter().map(|row| &row.text), &self.charset, self.features.size.cols, budget);
        for (row, text) in rows.iter_mut().zip(texts) {
            row.set_text(text);
        }
    }

    fn showing(&self) -> Showing<'_> {
        match (&self.farewell, &self.alert, &self.greeting) {
            (Some(farewell), ..) => Showing::Notice("exit text", &farewell.notice),
            (_, Some(alert), _) => Showing::Notice("alert", alert),
            (.., Some(greeting)) => Showing::Notice("start text", greeting),
            _ => Showing::Page(self.turn.page),
        }
    }

    fn showing_view(&self) -> View<'_> {
        match self.showing() {
            Showing::Notice(_, notice) => self.notice_view(notice),
            Showing::Page(page) => self.page_view(page),
        }
    }

    pub(super) fn notice_view<'a>(&self, notice: &'a Raised) -> View<'a> {
        let first = notice.rows.iter().map(|row| row.since).fold(notice.since, Ord::min);
        self.view(&notice.rows, Overflow::Scroll, first)
    }

    pub(super) fn page_view(&self, page: PageId) -> View<'_> {
        let page = self.page(page).unwrap_or(&self.top);
        self.view(&page.rows, page.settings.overflow, self.turn.since)
    }

    /// `end`, or later if what is in view has not been shown whole by then. Text that arrives after `end` cannot
    /// put it off for ever.
    pub(super) fn after_scrolling(&self, end: Instant) -> Instant {
        let movements = self.showing_view().movements();
        movements.into_iter().filter_map(|movement| movement.shown_whole(end)).fold(end, Ord::max)
    }

    fn dark_at(&self) -> Option<Instant> {
        Some(self.lit_at + self.settings().backlight_timeout.unless_zero()?)
    }
}
