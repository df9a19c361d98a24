//! What a [`Screen`] shows at a given time, and what time does to it: turns, expiry and scrolling.

use std::time::Instant;

use super::Screen;
use super::console::DisplayShift;
use super::dialog::ClosedDialog;
use super::grid::Grid;
use super::light::Light;
use super::notice::PostedNotice;
use super::page::{Page, PageId};
use super::row::Row;
use super::scene::Scene;
use super::scrolling::View;
use super::value::{Overflow, Switch};
use crate::base::grid::Style;
use crate::text::{Alphabets, Cell, Charset, SlotBudget, Text};

/// What a scene is made from.
struct Content<'a> {
    view: View<'a>,
    /// It gives the picture, the cursor and the light. A notice has none.
    page: Option<&'a Page>,
    shift: DisplayShift,
}

impl<'a> Content<'a> {
    fn unshifted(view: View<'a>, page: Option<&'a Page>) -> Self {
        Self { view, page, shift: DisplayShift::NONE }
    }

    /// Row by row. There are no styles if all cells are plain.
    fn cells(&self, now: Instant) -> (Vec<Cell>, Vec<Style>) {
        let (mut cells, mut styles) = (Vec::new(), Vec::new());
        for (row, (text, step)) in self.view.lines(now).into_iter().enumerate() {
            let cols = self.view.grid.cols(row);
            let row_styles = self.shift.styles(text.window_styles(cols, step));
            if !row_styles.is_empty() {
                styles.resize(cells.len(), Style::PLAIN);
                styles.extend(row_styles);
            }
            cells.extend(self.shift.row(text.window(cols, step)));
        }
        if !styles.is_empty() {
            styles.resize(cells.len(), Style::PLAIN);
        }
        (cells, styles)
    }
}

impl Screen {
    /// Lets time pass. Call it before looking at the state.
    pub fn advance(&mut self, now: Instant) {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        for page in self.pages.all_mut().filter(|page| is_due(page.expiry())) {
            page.clear(now);
        }
        self.take_out_pages(|_, page| is_due(page.lifetime.deadline()), now);
        if is_due(self.alert_end()) {
            self.dismiss_alert(now);
        }
        if is_due(self.notices.start_text_until) {
            self.uncover_restored_text(now);
        }

        let rivals = self.pages.rivals();
        self.turn.note_rivals(&rivals, now);
        if !rivals.contains(&self.turn.page) || is_due(self.turn_end()) {
            self.turn.pass_on(&rivals, now);
        }
        self.notices.end_start_text_if_due(!rivals.is_empty());

        let is_covered = self.notices.alert.is_some() || self.is_modal_turn();
        if let Some(dialog) = &mut self.closed_dialog
            && (is_covered || is_due(dialog.leaves_glass_at()))
        {
            dialog.leave_glass();
        }
        self.fit_rows_in_view();
    }

    /// The next time after `now` at which the scene may change by itself.
    pub fn next_change(&self, now: Instant) -> Option<Instant> {
        let movements = if self.is_on() { self.content_of_glass().view.movements() } else { Vec::new() };
        let mut times = vec![
            self.alert_end(),
            self.turn_end(),
            self.turn.paused_until,
            self.notices.start_text_until,
            self.closed_dialog.as_ref().and_then(ClosedDialog::leaves_glass_at),
        ];
        times.extend(movements.into_iter().map(|movement| movement.next_step(now)));
        let deadlines = self.pages.deadlines().chain(self.light_timer.deadlines(self.settings()));
        times.into_iter().flatten().chain(deadlines).filter(|&time| time > now).min()
    }

    /// What the glass is to show.
    pub fn scene(&self, now: Instant) -> Scene {
        self.compose(&self.content_of_glass(), now)
    }

    /// What the files that mirror the glass show. It differs from [`Self::scene`] while the glass waits for another
    /// dialog, and is blank while a page shows that the reader may not see.
    pub fn mirrored_scene(&self, may_see: impl Fn(&Page) -> bool, now: Instant) -> Scene {
        let content = self.showing_content();
        if content.page.is_none_or(may_see) {
            return self.compose(&content, now);
        }
        let blank_rows = vec![Row::new(Text::default(), now); self.features.size.rows];
        let grid = self.features.starting_grid();
        self.compose(&Content::unshifted(self.view(&blank_rows, &grid, Overflow::Clip, now), None), now)
    }

    /// The cells of a page before anything moves, row by row, whether it is showing or not.
    pub fn page_cells(&self, page: &Page, now: Instant) -> Vec<Cell> {
        let mut rows: Vec<Row> = page.rows_in_grid().to_vec();
        for (index, row) in rows.iter_mut().enumerate() {
            row.fit(&page.charset_of(index, &self.charset));
        }
        let view = View { rows: &rows, step: None, ..self.view_of(page, now) };
        Content::unshifted(view, None).cells(now).0
    }

    /// The cells of the top level as `at` and `cells` address them, which is before they wrap. Narrow rows are filled
    /// to the width of the widest.
    pub fn addressed_cells(&self) -> Vec<Cell> {
        let (rows, grid) = (self.pages.top.rows_in_grid(), &self.pages.top.grid);
        let window = |row: usize| rows[row].text.fitted(&grid.charset(row, &self.charset)).window(grid.cols(row), 0);
        let cells: Vec<Cell> = (0..rows.len()).flat_map(window).collect();
        grid.squared(&cells, grid.size(), &Cell::SPACE)
    }

    /// What `showing` reads as.
    pub fn showing_name(&self) -> String {
        match self.notices.topmost() {
            Some((name, _)) => name.into(),
            None if self.turn.page == PageId::TOP => "top".into(),
            None => format!("pages/{}", self.page(self.turn.page).map_or("", |page| &page.name)),
        }
    }

    fn compose(&self, content: &Content, now: Instant) -> Scene {
        let &Content { view, page, shift } = content;
        let (cells, styles) = content.cells(now);
        let cursor = page.and_then(|page| shift.cursor(page.settings.cursor, view.grid)).unwrap_or_default();
        let settings = self.settings();
        // A page that only darkens the light need not cost a saved level.
        let steady_light = Some(self.backlight_for(page)).filter(|light| light.is_lit()).unwrap_or(settings.backlight);
        Scene {
            picture: page.and_then(|page| page.picture.clone()),
            sources: cells.iter().map(|cell| self.charset.source(cell)).collect(),
            grid: view.grid.clone(),
            cells,
            styles,
            pinned: self.pinned,
            cursor: cursor.position,
            cursor_style: cursor.style,
            on: self.is_on(),
            contrast: self.features.contrast.map(|_| settings.contrast),
            light: self.features.backlight.map(|_| self.light_for(page, now)),
            steady_light: self.features.backlight.map(|_| steady_light.dimmed(settings.brightness)),
            resets: self.resets,
        }
    }

    fn is_on(&self) -> bool {
        self.notices.leaves_display_on().unwrap_or(self.settings().display == Switch::On)
    }

    pub(super) fn is_lit(&self, now: Instant) -> bool {
        self.light_for(self.content_of_glass().page, now).is_lit()
    }

    fn light_for(&self, page: Option<&Page>, now: Instant) -> Light {
        if self.notices.is_dark {
            return Light::OFF;
        }
        self.light_timer.light(self.backlight_for(page), self.settings(), now)
    }

    fn backlight_for(&self, page: Option<&Page>) -> Light {
        page.and_then(|page| page.settings.page_backlight.0).unwrap_or(self.settings().backlight)
    }

    /// Fits the rows in view to the character set, and romanises those whose letters do not fit the slots.
    fn fit_rows_in_view(&mut self) {
        if self.showing_content().view.rows.iter().all(|row| row.text.is_ascii()) {
            self.alphabets = Alphabets::default();
            return;
        }
        let charset = &self.charset;
        let (rows, charsets): (_, Vec<Charset>) = match (self.notices.topmost_mut(), self.pages.get_mut(self.turn.page))
        {
            (Some(PostedNotice { notice, rows, .. }), _) => {
                let charsets = (0..rows.len()).map(|row| notice.grid.charset(row, charset)).collect();
                (rows, charsets)
            }
            (None, Some(page)) => {
                let charsets = (0..page.grid.size().rows).map(|row| page.charset_of(row, charset)).collect();
                (&mut page.rows, charsets)
            }
            (None, None) => return,
        };
        let budget = SlotBudget { slots: self.features.slots, pinned: &self.pinned };
        let texts = rows.iter().map(|row| &row.text).zip(charsets);
        let fitted = self.alphabets.choose_in_fonts(texts, self.features.size.cols, budget);
        for (row, text) in rows.iter_mut().zip(fitted) {
            row.set_text(text);
        }
    }

    fn showing_content(&self) -> Content<'_> {
        if let Some((_, notice)) = self.notices.topmost() {
            return Content::unshifted(self.notice_view(notice), None);
        }
        let id = self.turn.page;
        let shift = if id == PageId::TOP { self.shift } else { DisplayShift::NONE };
        Content { view: self.page_view(id), page: self.page(id), shift }
    }

    fn content_of_glass(&self) -> Content<'_> {
        match self.closed_dialog.as_ref().and_then(ClosedDialog::on_glass) {
            Some((page, since)) => Content::unshifted(self.view_of(page, *since), Some(page)),
            None => self.showing_content(),
        }
    }

    pub(super) fn notice_view<'a>(&'a self, notice: &'a PostedNotice) -> View<'a> {
        let first = notice.rows.iter().map(|row| row.since).fold(notice.since, Ord::min);
        self.view(&notice.rows, &notice.notice.grid, Overflow::Scroll, first)
    }

    pub(super) fn page_view(&self, page: PageId) -> View<'_> {
        self.view_of(self.page(page).unwrap_or(&self.pages.top), self.turn.since)
    }

    fn view_of<'a>(&'a self, page: &'a Page, since: Instant) -> View<'a> {
        self.view(page.rows_in_grid(), &page.grid, page.settings.overflow, since)
    }

    fn view<'a>(&'a self, rows: &'a [Row], grid: &'a Grid, overflow: Overflow, since: Instant) -> View<'a> {
        View { rows, grid, charset: &self.charset, overflow, step: self.settings().scroll_step.unless_zero(), since }
    }

    fn alert_end(&self) -> Option<Instant> {
        let end = self.notices.alert.as_ref()?.since + self.settings().alert_time.unless_zero()?;
        Some(self.after_scrolling(end))
    }

    fn turn_end(&self) -> Option<Instant> {
        let page = self.page(self.turn.page).filter(|_| self.notices.alert.is_none())?;
        Some(self.after_scrolling(self.turn.end(page.settings.duration.get())?))
    }

    /// `end`, or later if what is in view has not been shown whole by then. Text that arrives after `end` cannot
    /// put it off for ever.
    fn after_scrolling(&self, end: Instant) -> Instant {
        let movements = self.showing_content().view.movements();
        movements.into_iter().filter_map(|movement| movement.shown_whole(end)).fold(end, Ord::max)
    }
}
