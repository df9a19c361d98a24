//! A client's screen: its options, and the page that it wants.

use std::time::{Duration, Instant};

use super::backlight::Backlight;
use super::draw::Drawing;
use super::ids::PageId;
use super::limits;
use super::options::Override;
use super::reply::{Limit, Outbox, Refusal};
use super::time::{self, Clock, Speed, Stopwatch};
use super::widget::Widgets;
use super::words::{leading_number, undashed};
use crate::base::grid::{CursorStyle, Position, Size};
use crate::clients::common::{Page, Piece, Ruler};

const OPTIONS: [&str; 11] = [
    "name",
    "wid",
    "hgt",
    "priority",
    "duration",
    "timeout",
    "heartbeat",
    "backlight",
    "cursor",
    "cursor_x",
    "cursor_y",
];

/// Each is the priority of its pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Background = -10,
    Info = 0,
    Foreground = 10,
    Alert = 100,
    Input = 900,
}

/// A page's `priority` and `duration_ms`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turns {
    pub priority: i32,
    pub duration_ms: u32,
}

impl Turns {
    /// Once it shows it stays, until it is outranked.
    pub fn endless(class: Class) -> Self {
        Self { priority: class as i32, duration_ms: Page::ENDLESS_TURN_MS }
    }
}

pub struct Screen {
    pub page: PageId,
    pub id: String,
    pub widgets: Widgets,
    pub backlight: Backlight,
    pub shown: Stopwatch,
    /// `None` is hidden.
    class: Option<Class>,
    turn_ticks: i64,
    /// When `shown` reads this, the screen is deleted.
    timeout: Option<Duration>,
    /// `None` is the display's.
    cols: Option<i64>,
    rows: Option<i64>,
    has_heartbeat: bool,
    cursor: Position,
    cursor_style: CursorStyle,
}

impl Screen {
    pub fn new(page: PageId, id: String, turn: Duration) -> Self {
        Self {
            page,
            id,
            widgets: Widgets::default(),
            backlight: Backlight::default(),
            shown: Stopwatch::default(),
            class: Some(Class::Info),
            turn_ticks: time::ticks_in(turn),
            timeout: None,
            cols: None,
            rows: None,
            has_heartbeat: true,
            cursor: Position::default(),
            cursor_style: CursorStyle::OFF,
        }
    }

    /// Each option gets a reply of its own, and so does each word that is none.
    pub fn set_options(&mut self, words: &[&str], display: Size, outbox: &mut Outbox, now: Instant) {
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let option = undashed(word);
            if !OPTIONS.contains(&option) {
                outbox.refuse(&Refusal::BadScreenOption);
                continue;
            }
            let value = words.next().ok_or_else(|| Refusal::NoScreenValue(option.into()));
            let result = value.and_then(|value| self.set_option(option, value, display, now));
            // LCDd follows this one error with `success`.
            let succeeds_anyway = result == Err(Refusal::BadBacklight);
            outbox.answer(result);
            if succeeds_anyway {
                outbox.succeed();
            }
        }
    }

    fn set_option(&mut self, option: &str, value: &str, display: Size, now: Instant) -> Result<(), Refusal> {
        let number = leading_number(value);
        let index_within = |count: i64| (1..=count).contains(&number).then(|| number as usize - 1);
        match (option, value) {
            ("priority", _) => self.class = class(value)?,
            ("duration", _) if number > 0 => self.turn_ticks = number,
            ("timeout", _) if number > 0 => self.timeout = Some(self.shown.elapsed(now) + time::ticks(number)),
            ("wid" | "hgt", _) if number > limits::FRAME_SIZE => return Err(Limit::FrameSize.into()),
            ("wid", _) if number > 0 => self.cols = Some(number),
            ("hgt", _) if number > 0 => self.rows = Some(number),
            ("heartbeat", "on" | "open" | "off") => self.has_heartbeat = value != "off",
            ("backlight", _) => self.backlight = self.backlight.changed_by(value).ok_or(Refusal::BadBacklight)?,
            ("cursor", "off" | "on" | "block" | "under") => {
                self.cursor_style = CursorStyle { underline: value == "under", blink: matches!(value, "on" | "block") };
            }
            ("cursor_x", _) => {
                let cols = self.cols.unwrap_or(display.cols as i64);
                self.cursor.col = index_within(cols).ok_or(Refusal::CursorOutside)?;
            }
            ("cursor_y", _) => {
                let rows = self.rows.unwrap_or(display.rows as i64);
                self.cursor.row = index_within(rows).ok_or(Refusal::CursorOutside)?;
            }
            // Clients rely on other values succeeding, such as `-heartbeat slash`.
            _ => {}
        }
        Ok(())
    }

    /// `None` while it is hidden.
    pub fn turns(&self, is_paused: bool) -> Option<Turns> {
        let class = self.class?;
        if is_paused || !matches!(class, Class::Info | Class::Foreground) {
            return Some(Turns::endless(class));
        }
        let duration_ms = time::ticks(self.turn_ticks).as_millis().try_into().unwrap_or(Page::ENDLESS_TURN_MS);
        Some(Turns { priority: class as i32, duration_ms })
    }

    pub fn draw(&self, display: Size, heartbeat: Override, clock: &mut Clock, ruler: &mut dyn Ruler) -> Vec<Piece> {
        let height = self.rows.unwrap_or(display.rows as i64);
        let mut drawing = Drawing::new(display, clock, ruler);
        drawing.screen(&self.widgets, height, Speed((self.turn_ticks / height).max(1)));
        if heartbeat.is_on().unwrap_or(self.has_heartbeat) {
            drawing.heartbeat();
        }
        drawing.into_pieces()
    }

    pub fn cursor(&self, display: Size) -> Option<(Position, CursorStyle)> {
        let is_in_view = self.cursor.row < display.rows && self.cursor.col < display.cols;
        (is_in_view && self.cursor_style != CursorStyle::OFF).then_some((self.cursor, self.cursor_style))
    }

    /// When it is deleted, if it goes on showing.
    pub fn expiry(&self) -> Option<Instant> {
        self.shown.time_of(self.timeout?)
    }
}

fn class(word: &str) -> Result<Option<Class>, Refusal> {
    match (word, leading_number(word)) {
        ("hidden", _) => Ok(None),
        ("background", _) | (_, 192..) => Ok(Some(Class::Background)),
        ("info", _) | (_, 65..) => Ok(Some(Class::Info)),
        ("foreground", _) | (_, 1..) => Ok(Some(Class::Foreground)),
        ("alert", _) => Ok(Some(Class::Alert)),
        ("input", _) => Ok(Some(Class::Input)),
        _ => Err(Refusal::BadPriority),
    }
}
