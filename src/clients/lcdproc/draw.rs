//! Draws widgets as ordinary text, for which the daemon finds the glyphs.

use std::iter;

use super::canvas::Canvas;
use super::time::{Clock, Speed};
use super::widget::{Area, Point, Scrolling, Shape, Widgets};
use crate::base::grid::Size;
use crate::clients::common::{Piece, Ruler};
use crate::text;

/// The dots of a cell, as the greeting gives them.
pub const CELL_WIDTH: i64 = 5;
pub const CELL_HEIGHT: i64 = 8;

const BLOCK: char = '█';
/// Two blocks and a space on each side of a title.
const TITLE_MARGINS: i64 = 6;
const NARROWEST_TITLE: i64 = 8;
/// Kodi and MythTV set big digits three columns apart, so a digit must bring its own gap.
const BIG_DIGIT_COLS: usize = 2;
/// The rows of a big digit as it comes, and at most. Any taller, it is too thin to be read.
const BIG_DIGIT_ROWS: usize = 4;
const TALLEST_BIG_DIGIT: usize = 8;

pub struct Drawing<'a> {
    canvas: Canvas,
    clock: &'a mut Clock,
    ruler: &'a mut dyn Ruler,
}

/// The part of a frame, or of the screen, that is in view.
#[derive(Clone, Copy)]
struct Window {
    area: Area,
    /// Rows that have gone out at the top.
    scrolled: i64,
}

impl Window {
    /// Where a child's cell is on the display, if its row is in view. A coordinate of 0 hides it.
    fn place(self, at: Point) -> Option<Point> {
        let row = at.y - self.scrolled;
        let is_in_view = at.x > 0 && (1..=self.area.rows()).contains(&row);
        is_in_view.then_some(Point { x: self.area.left + at.x - 1, y: self.area.top + row - 1 })
    }
}

impl<'a> Drawing<'a> {
    pub fn new(size: Size, clock: &'a mut Clock, ruler: &'a mut dyn Ruler) -> Self {
        Self { canvas: Canvas::new(size), clock, ruler }
    }

    pub fn into_pieces(self) -> Vec<Piece> {
        self.canvas.into_pieces()
    }

    /// A screen is a frame that fills the display.
    pub fn screen(&mut self, widgets: &Widgets, height: i64, speed: Speed) {
        let area = Area { left: 1, top: 1, right: self.canvas.cols(), bottom: self.canvas.rows() };
        self.frame(widgets, area, height, speed);
    }

    pub fn heartbeat(&mut self) {
        let heart = if self.clock.is_in_last(2, 8) { '♡' } else { '♥' };
        self.canvas.put(self.canvas.cols(), 1, [heart]);
    }

    fn frame(&mut self, widgets: &Widgets, area: Area, height: i64, speed: Speed) {
        if height <= 0 || area.rows() <= 0 || area.cols() <= 0 {
            return;
        }
        let hidden_rows = height - area.rows();
        let scrolled = if hidden_rows > 0 { self.clock.round(speed, hidden_rows + 1) } else { 0 };
        for widget in &widgets.0 {
            if let Some(shape) = &widget.shape {
                self.shape(shape, &widget.children, Window { area, scrolled });
            }
        }
    }

    /// As in LCDd, only strings, horizontal bars and frames count from the corner of their frame.
    fn shape(&mut self, shape: &Shape, children: &Widgets, window: Window) {
        match *shape {
            Shape::String { at, ref text } => {
                if let Some(at) = window.place(Point { x: at.x.min(window.area.cols()), ..at }) {
                    self.canvas.put(at.x, at.y, text.iter().copied());
                }
            }
            Shape::Hbar { at, dots } => {
                if let Some(at) = window.place(at) {
                    self.canvas.put(at.x, at.y, hbar(dots));
                }
            }
            Shape::Pbar { at, width, permille, ref begin, ref end } => {
                if let Some(at) = window.place(at) {
                    let labels = self.ruler.width(&begin.iter().chain(end).collect::<String>()) as i64;
                    self.canvas.put(at.x, at.y, pbar(width, width - labels, permille, begin, end));
                }
            }
            Shape::Frame { area, height, speed } => self.frame(children, nested(area, window.area), height, speed),
            Shape::Title(ref text) => self.title(text),
            Shape::Scroller { area, scrolling, speed, ref text } => self.scroller(area, scrolling, speed, text),
            Shape::Vbar { at, dots } => self.vbar(at, dots),
            Shape::Icon { at: Point { x: 0, .. }, .. } | Shape::Num { x: 0, .. } => {}
            Shape::Icon { at, text } => self.canvas.put(at.x, at.y, text.chars()),
            Shape::Num { x, number } => self.num(x, number),
        }
    }

    fn title(&mut self, text: &[char]) {
        if self.canvas.cols() < NARROWEST_TITLE {
            return;
        }
        let room = self.canvas.cols() - TITLE_MARGINS;
        let last_offset = self.last_offset(text, room);
        let mut offset = 0;
        if last_offset > 0 {
            // It moves a character a tick, and rests at each end for as many ticks as it has columns.
            let (ticks, one_way) = (self.clock.steps(Speed(1)), last_offset + room);
            let moved = (ticks % one_way).min(last_offset);
            let is_returning = ticks / one_way % 2 == 1;
            offset = if is_returning { last_offset - moved } else { moved };
        }
        let start = [BLOCK, BLOCK, ' '].into_iter().chain(part(text, offset, room));
        self.canvas.put(1, 1, start.chain([' ']).chain(iter::repeat(BLOCK)));
        if last_offset > 0 {
            self.canvas.put(self.canvas.cols() - 2, 1, [' ', BLOCK, BLOCK]);
        }
    }

    fn scroller(&mut self, area: Area, scrolling: Scrolling, speed: Speed, text: &[char]) {
        let cols = area.cols();
        if cols <= 0 {
            return;
        }
        let last_offset = self.last_offset(text, cols);
        match scrolling {
            _ if last_offset == 0 => self.put_within(area, area.top, text.iter().copied()),
            Scrolling::BackAndForth => {
                let offset = self.clock.back_and_forth(speed, last_offset);
                self.put_within(area, area.top, part(text, offset, cols));
            }
            Scrolling::Marquee => {
                let gap = cols / 2;
                let period = gap + text.len() as i64;
                let offset = self.clock.round(speed, period);
                let index = |col: i64| usize::try_from((offset + col) % period - gap).ok();
                self.put_within(area, area.top, (0..cols).map(|col| index(col).map_or(' ', |index| text[index])));
            }
            Scrolling::Vertical => {
                let lines = self.lines(text, cols);
                let hidden_rows = lines.len() as i64 - area.rows();
                let scrolled = if hidden_rows > 0 { self.clock.back_and_forth(speed, hidden_rows) } else { 0 };
                for (y, line) in (area.top..=area.bottom).zip(lines.into_iter().skip(scrolled as usize)) {
                    self.put_within(area, y, line.iter().copied());
                }
            }
        }
    }

    fn put_within(&mut self, area: Area, y: i64, text: impl IntoIterator<Item = char>) {
        self.canvas.put(area.left, y, text);
        self.canvas.stop_text_at(area.right + 1, y);
    }

    /// How many characters must scroll out on the left for the end of `text` to show in `cols` cells.
    fn last_offset(&mut self, text: &[char], cols: i64) -> i64 {
        let mut in_view = text.len().min(cols as usize);
        // In a box that is wider than the glass, the end never shows.
        if cols <= self.canvas.cols() {
            let end: String = text[text.len() - in_view..].iter().collect();
            in_view = self.ruler.end_within(&end, cols as usize).chars().count();
        }
        text.len().saturating_sub(in_view.max(1)) as i64
    }

    /// `text` broken wherever `cols` cells are full.
    fn lines<'t>(&mut self, mut text: &'t [char], cols: i64) -> Vec<&'t [char]> {
        let mut lines = Vec::new();
        while !text.is_empty() {
            let mut length = text.len().min(cols as usize);
            if cols <= self.canvas.cols() {
                let start: String = text[..length].iter().collect();
                length = self.ruler.start_within(&start, cols as usize).chars().count();
            }
            let (line, rest) = text.split_at(length.max(1));
            lines.push(line);
            text = rest;
        }
        lines
    }

    fn vbar(&mut self, foot: Point, dots: i64) {
        for y in 1..=foot.y.min(self.canvas.rows()) {
            let lit = (dots - (foot.y - y) * CELL_HEIGHT).min(CELL_HEIGHT);
            if lit > 0 {
                let column = text::sparkline(&[(lit - 1) as f64 / (CELL_HEIGHT - 1) as f64]);
                self.canvas.put(foot.x, y, column.chars());
            }
        }
    }

    fn num(&mut self, x: i64, number: i64) {
        let sign = match number {
            0..=9 => number.to_string(),
            10 => ":".to_owned(),
            _ => return,
        };
        let height = self.canvas.rows() as usize;
        let rows = match height {
            1 => vec![sign],
            _ => heightened(text::big_within(&sign, height, BIG_DIGIT_COLS).unwrap_or_default(), height),
        };
        let top = 1 + height.saturating_sub(rows.len()) as i64 / 2;
        for (y, row) in (top..).zip(rows) {
            self.canvas.put(x, y, row.chars());
        }
    }
}

/// Lengthens the uprights of a four-row digit, until it has about three quarters of `height`.
fn heightened(digit: Vec<String>, height: usize) -> Vec<String> {
    let [top, upper, lower, bottom] = digit.as_slice() else { return digit };
    let upright = |cell: char| match cell {
        '▛' | '▌' => '▌',
        '▜' | '▐' => '▐',
        _ => ' ',
    };
    let added_to_each_half = (height * 3 / 4).clamp(BIG_DIGIT_ROWS, TALLEST_BIG_DIGIT) / 2 - BIG_DIGIT_ROWS / 2;
    let below = |row: &str| vec![row.chars().map(upright).collect::<String>(); added_to_each_half];
    [vec![top.clone()], below(top), vec![upper.clone(), lower.clone()], below(lower), vec![bottom.clone()]].concat()
}

/// A frame's area on the display. It reaches no further than the frame that it is in.
fn nested(area: Area, outer: Area) -> Area {
    let (dx, dy) = (outer.left - 1, outer.top - 1);
    let (right, bottom) = ((area.right + dx).min(outer.right), (area.bottom + dy).min(outer.bottom));
    Area { left: (area.left + dx).max(0), top: area.top + dy, right, bottom }
}

fn part(text: &[char], start: i64, length: i64) -> impl Iterator<Item = char> {
    text.get(start as usize..).unwrap_or_default().iter().copied().take(length as usize)
}

/// Only the cells that have a dot.
fn hbar(dots: i64) -> impl Iterator<Item = char> {
    let dots = dots.max(0);
    let tip = text::bar((dots % CELL_WIDTH) as f64 / CELL_WIDTH as f64, 1).trim().chars().next();
    iter::repeat_n(BLOCK, (dots / CELL_WIDTH) as usize).chain(tip)
}

/// The labels count towards `width`, and are left out if under two cells would remain.
fn pbar<'a>(
    width: i64,
    between_labels: i64,
    permille: i64,
    begin: &'a [char],
    end: &'a [char],
) -> impl Iterator<Item = char> + 'a {
    let (begin, end, cols) =
        if between_labels < 2 { (&[][..], &[][..], width.max(0)) } else { (begin, end, between_labels) };
    let dots = (permille.clamp(0, 1000) * cols * CELL_WIDTH + 500) / 1000;
    let bar = hbar(dots).chain(iter::repeat(' ')).take(cols as usize);
    begin.iter().copied().chain(bar).chain(end.iter().copied())
}
