//! What the wanted state shows at a given time: which rows, how far they have scrolled, and with what light.

use std::time::Instant;

use super::console::{shifted, shifted_cursor};
use super::notice::Raised;
use super::scrolling::View;
use super::value::{Overflow, Switch};
use super::{ClosedDialog, Light, Page, PageId, Percent, Row, Screen};
use crate::base::grid::{CursorStyle, Glyphs, Position};
use crate::text::{Cell, CellSource, SlotBudget, Text};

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

/// What a scene is made from.
struct Content<'a> {
    view: View<'a>,
    /// It gives the cursor and the light. A notice has none.
    page: Option<&'a Page>,
    /// Columns that the console has shifted the rows to the left.
    shift: usize,
}

impl Screen {
    /// What the glass is to show.
    pub fn scene(&self, now: Instant) -> Scene {
        self.compose(self.content_of_glass(), now)
    }

    /// What the files that mirror the glass show. It differs from [`Self::scene`] while the glass waits for another
    /// dialog, and is blank while a page shows that the reader may not see.
    pub fn mirrored_scene(&self, may_see: impl Fn(&Page) -> bool, now: Instant) -> Scene {
        let content = self.showing_content();
        if content.page.is_none_or(may_see) {
            return self.compose(content, now);
        }
        let blank_rows = vec![Row::new(Text::default(), now); self.features.size.rows];
        self.compose(Content { view: self.view(&blank_rows, Overflow::Clip, now), page: None, shift: 0 }, now)
    }

    fn compose(&self, Content { view, page, shift }: Content, now: Instant) -> Scene {
        let cells: Vec<Cell> = view.cells(now).into_iter().flat_map(|row| shifted(row, shift)).collect();
        let cursor = page.and_then(|page| shifted_cursor(page.settings.cursor, shift, view.size)).unwrap_or_default();
        let backlight = self.backlight_for(page);
        // A page that only darkens the light need not cost a saved level.
        let steady_light = if backlight.is_lit() { backlight } else { self.settings().backlight };
        Scene {
            sources: cells.iter().map(|cell| self.charset.source(cell)).collect(),
            cells,
            pinned: self.pinned,
            cursor: cursor.position,
            cursor_style: cursor.style,
            on: self.is_on(),
            contrast: self.features.contrast.map(|_| self.settings().contrast),
            light: self.features.backlight.map(|_| self.light_from(backlight, now)),
            steady_light: self.features.backlight.map(|_| steady_light.dimmed(self.settings().brightness)),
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
        self.light_from(self.backlight_for(self.content_of_glass().page), now)
    }

    fn backlight_for(&self, page: Option<&Page>) -> Light {
        page.and_then(|page| page.settings.page_backlight.0).unwrap_or(self.settings().backlight)
    }

    fn light_from(&self, backlight: Light, now: Instant) -> Light {
        let settings = self.settings();
        let (light, brightness) = if self.farewell.as_ref().is_some_and(|farewell| farewell.dark) {
            (Light::OFF, Percent::ZERO)
        } else if now < self.flash_until && !backlight.is_lit() {
            (Light::ON, settings.brightness)
        } else if now >= self.flash_until && self.dark_at().is_some_and(|time| time <= now) {
            (backlight, settings.idle_brightness.min(settings.brightness))
        } else {
            (backlight, settings.brightness)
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
        let movements = if self.is_on() { self.showing_content().view.movements() } else { Vec::new() };
        let steps = movements.into_iter().filter_map(|movement| movement.next_step(now));
        let ends = [self.alert_end(), self.turn_end(), self.dark_at(), Some(self.flash_until)].into_iter().flatten();
        let expiries = self.all_pages().flat_map(|(_, page)| [page.expiry(), page.lifetime.deadline()]).flatten();
        let dialog_end = self.closed_dialog.as_ref().and_then(ClosedDialog::leaves_glass_at);
        steps.chain(ends).chain(dialog_end).chain(self.greeting_until).chain(expiries).filter(|&time| time > now).min()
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

    /// `None` while a notice covers the pages.
    pub fn showing_page(&self) -> Option<PageId> {
        match self.showing() {
            Showing::Page(page) => Some(page),
            Showing::Notice(..) => None,
        }
    }

    fn showing_content(&self) -> Content<'_> {
        match self.showing() {
            Showing::Notice(_, notice) => Content { view: self.notice_view(notice), page: None, shift: 0 },
            Showing::Page(id) => {
                let shift = if id == PageId::TOP { self.shift } else { 0 };
                Content { view: self.page_view(id), page: self.page(id), shift }
            }
        }
    }

    fn content_of_glass(&self) -> Content<'_> {
        match self.closed_dialog.as_ref().and_then(ClosedDialog::on_glass) {
            Some((page, since)) => {
                Content { view: self.view(&page.rows, page.settings.overflow, *since), page: Some(page), shift: 0 }
            }
            None => self.showing_content(),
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
        let movements = self.showing_content().view.movements();
        movements.into_iter().filter_map(|movement| movement.shown_whole(end)).fold(end, Ord::max)
    }

    fn dark_at(&self) -> Option<Instant> {
        Some(self.lit_at + self.settings().backlight_timeout.unless_zero()?)
    }
}
