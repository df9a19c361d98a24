//! The rows of a menu. What is to move is left too long, for the daemon to scroll, and all else is cut to fit.

use unicode_segmentation::UnicodeSegmentation;

use super::field::Field;
use super::item::{Item, NumberStyle, Slider};
use super::list::Window;
use super::number::Number;
use super::plain::plain;
use super::romanised::WithRoomToRomanise;
use super::wrap::wrap;
use crate::base::grid::{CursorStyle, Font, Position, Size};
use crate::clients::common::meter::TRACK;
use crate::clients::common::{KEEP_SHOWING, Ruler};
use crate::text;

/// A narrower list needs all its cells for the labels.
const NARROWEST_WITH_ARROWS: usize = 12;
/// The wheel is only a help, so it must not crowd the question.
pub(super) const FEWEST_ROWS_WITH_WHEEL: usize = 4;
const ELLIPSIS: &str = "…";
/// A bar that shares its row is not worth showing in fewer cells.
const NARROWEST_BAR: usize = 4;
/// A title that shares its row is not worth showing in fewer cells.
const NARROWEST_TITLE: usize = 3;
/// The cells that a value with a cursor needs, to be read while it is entered.
const NARROWEST_FIELD: usize = 16;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct View {
    pub rows: Vec<String>,
    pub cursor: Option<Position>,
    /// Those of the rows, of which the last repeats. A character display has none.
    pub fonts: Vec<Font>,
}

impl View {
    /// As a page's `font` takes them.
    pub fn font_names(&self) -> String {
        let mut fonts = self.fonts.as_slice();
        while matches!(fonts, [.., before, last] if before == last) {
            fonts = &fonts[..fonts.len() - 1];
        }
        fonts.iter().map(Font::to_string).collect::<Vec<_>>().join(" ")
    }

    /// An underline leaves the character readable.
    pub fn cursor_with_style(&self) -> Option<(Position, CursorStyle)> {
        self.cursor.map(|position| (position, CursorStyle { underline: true, blink: false }))
    }
}

/// Makes the rows for a character display, or for one font of a pixel display.
pub(super) struct Layout<'a> {
    pub size: Size,
    /// A highlight takes the place of the marker there, and no letter has to be romanised for want of a slot.
    pub has_pixels: bool,
    pub ruler: &'a mut dyn Ruler,
}

impl Layout<'_> {
    /// `items` are those of `window`.
    pub fn list(&mut self, title: &str, items: &[&Item], window: &Window) -> View {
        let title = window.has_title.then(|| self.title(title));
        View { rows: title.into_iter().chain(self.list_rows(items, window)).collect(), ..View::default() }
    }

    pub fn title(&mut self, label: &str) -> String {
        self.cut(&plain(label), self.size.cols)
    }

    pub fn list_rows(&mut self, items: &[&Item], window: &Window) -> Vec<String> {
        let has_arrows = self.has_pixels || self.size.cols >= NARROWEST_WITH_ARROWS;
        let mut rows = Vec::new();
        for (index, (item, &id)) in items.iter().zip(&window.items).enumerate() {
            // A value would otherwise touch the end of the highlight.
            let margin = self.has_pixels.then_some(' ');
            let arrow = window.arrow(index).filter(|_| has_arrows).or(margin);
            rows.push(self.list_row(item, Some(id) == window.chosen, arrow));
        }
        rows
    }

    /// `arrow` goes into the last column.
    fn list_row(&mut self, item: &Item, is_chosen: bool, arrow: Option<char>) -> String {
        let (label, value) = item.label_and_value();
        let (label, value) = (plain(label), plain(&value));
        let label = label.trim_end();
        // A space only keeps values in line, and need not shorten a label.
        let arrow = arrow.filter(|&arrow| arrow != ' ' || !value.is_empty());
        let room = self.size.cols.saturating_sub(1 + usize::from(arrow.is_some()));

        let mut right = String::new();
        if !value.is_empty() {
            let kept_for_label = self.width_up_to(label, room / 2) + 1;
            right += &self.cut(&value, room.saturating_sub(kept_for_label));
        }
        let gap = usize::from(!right.is_empty() || (arrow.is_some() && !self.has_pixels));
        let label_room = room.saturating_sub(self.ruler.width(&right) + gap);
        right.extend(arrow);

        let start = self.cut(label, label_room);
        if is_chosen && start != label {
            // It scrolls, and the marker and the value stay.
            return format!("{}{label}\t{right}", if self.has_pixels { "" } else { ">\t" });
        }
        let marker = if is_chosen && !self.has_pixels { '>' } else { ' ' };
        if right.is_empty() { format!("{marker}{start}") } else { format!("{marker}{start}\t{right}") }
    }

    pub fn yes_or_no(&mut self, title: &str, is_yes: bool) -> View {
        let answers = match (self.size.rows, is_yes) {
            (1, true) => ">Yes",
            (1, false) => ">No",
            (_, true) => " No >Yes",
            (_, false) => ">No  Yes",
        };
        self.answer(title, answers)
    }

    /// The cursor is under the last character of the current part.
    pub fn field(&mut self, title: &str, field: &Field) -> View {
        let title = plain(title);
        let is_beside_title = self.has_room_beside(&title, NARROWEST_FIELD);
        let cols = if is_beside_title { NARROWEST_FIELD } else { self.size.cols };
        let Field { before, current, after } = self.in_view(field, cols);
        let last_start = current.grapheme_indices(true).next_back().map_or(0, |(start, _)| start);
        let col = self.ruler.width(&format!("{before}{}", &current[..last_start])).min(cols.saturating_sub(1));
        let text = format!("{before}{current}{after}");
        if is_beside_title {
            // Spaces at either end would not hold the field in its place.
            let padding = " ".repeat(cols.saturating_sub(self.ruler.width(&text)));
            let row = format!("{title}\t{}", (text + &padding).replace(' ', &String::from(KEEP_SHOWING)));
            let cursor = Position { row: 0, col: self.size.cols - cols + col };
            return View { rows: vec![row], cursor: Some(cursor), ..View::default() };
        }
        let mut rows = self.title_rows(&title);
        let cursor = Position { row: rows.len(), col };
        // The wheel may be on a space, with nothing else on the screen.
        rows.push(if text.trim().is_empty() { KEEP_SHOWING.into() } else { text });
        View { rows, cursor: Some(cursor), ..View::default() }
    }

    /// Below the field, if there is room, are the characters that `up` and `down` would bring.
    pub fn text(&mut self, title: &str, field: &Field, wheel: &Field) -> View {
        let mut view = self.field(title, field);
        if self.size.rows >= FEWEST_ROWS_WITH_WHEEL && view.rows.len() < self.size.rows {
            let Field { before, current, after } = wheel.centred(self.size.cols, self.ruler);
            view.rows.push(format!("{before}{current}{after}"));
        }
        view
    }

    /// As much of `field` as fits in `cols` cells. The text before the current part makes way for it.
    pub fn in_view(&mut self, field: &Field, cols: usize) -> Field {
        let current = self.ruler.end_within(&field.current, cols);
        let room = cols.saturating_sub(self.ruler.width(current).max(1));
        let before = self.ruler.end_within(&field.before, room);
        let room_after = room.saturating_sub(self.ruler.width(before));
        let after = self.ruler.start_within(&field.after, room_after);
        Field { before: before.into(), current: current.into(), after: after.into() }
    }

    /// Its bar gets a row of its own if one is left, or else the end of the number's row.
    pub fn number(&mut self, title: &str, number: &Number, style: &NumberStyle) -> View {
        let unit = plain(&style.unit);
        let spell = |value: i64| format!(">{}{unit}", Number { value, ..*number });
        let mut view = self.answer(title, &spell(number.value));
        let shares_row_with_title = self.size.rows == 1 && !title.is_empty();
        if !style.has_bar || shares_row_with_title {
            return view;
        }
        let bar = |cols: usize| text::bar(number.fraction(), cols).replace(' ', TRACK);
        if view.rows.len() < self.size.rows {
            view.rows.push(bar(self.size.cols));
            return view;
        }
        let widest = self.ruler.width(&spell(number.min)).max(self.ruler.width(&spell(number.max)));
        let bar_cols = self.size.cols.saturating_sub(widest + 1);
        if let Some(row) = view.rows.last_mut().filter(|_| bar_cols >= NARROWEST_BAR) {
            *row = format!("{row}\t{}", bar(bar_cols));
        }
        view
    }

    pub fn slider(&mut self, label: &str, slider: &Slider) -> View {
        let cols = self.size.cols;
        let heading = format!("{}\t{}", plain(label), slider.number);
        let (min_label, max_label) = (plain(&slider.min_label), plain(&slider.max_label));
        let min_label = self.cut(&min_label, cols / 4);
        let max_label = self.cut(&max_label, cols / 4);
        let bar_cols = cols.saturating_sub(self.ruler.width(&min_label) + self.ruler.width(&max_label));
        let bar = text::bar(slider.number.fraction(), bar_cols);
        let mut rows = vec![heading, format!("{min_label}{bar}{max_label}")];
        rows.truncate(self.size.rows);
        View { rows, ..View::default() }
    }

    fn answer(&mut self, title: &str, answer: &str) -> View {
        let (title, cols) = (plain(title), self.ruler.width(answer));
        if self.has_room_beside(&title, cols) {
            return View { rows: vec![format!("{title}\t{answer}")], ..View::default() };
        }
        let mut rows = self.title_rows(&title);
        rows.push(answer.to_owned());
        View { rows, ..View::default() }
    }

    /// Whether a title can share the only row with `cols` cells.
    fn has_room_beside(&self, title: &str, cols: usize) -> bool {
        self.size.rows == 1 && !title.is_empty() && self.size.cols > cols + NARROWEST_TITLE
    }

    /// The title is the question, so it is shown whole: wrapped above the answer if it fits there, and else scrolling.
    fn title_rows(&mut self, title: &str) -> Vec<String> {
        if self.size.rows == 1 {
            return Vec::new();
        }
        let wrapped = wrap(title, self.size.cols, self.size.rows - 1, &mut WithRoomToRomanise(&mut *self.ruler));
        let mut rows: Vec<String> = wrapped.unwrap_or_else(|| vec![title]).into_iter().map(String::from).collect();
        // A gap still leaves a row for the answer, and one for its bar or wheel.
        if !rows.is_empty() && rows.len() + 3 <= self.size.rows {
            rows.push(String::new());
        }
        rows
    }

    /// A character display has no cell or glyph slot to spare for an ellipsis.
    fn cut(&mut self, text: &str, cols: usize) -> String {
        if !self.has_pixels {
            return WithRoomToRomanise(&mut *self.ruler).start_within(text, cols).to_owned();
        }
        if self.ruler.start_within(text, cols) == text {
            return text.to_owned();
        }
        let room = cols.checked_sub(self.ruler.width(ELLIPSIS));
        room.map_or_else(String::new, |room| self.ruler.start_within(text, room).trim_end().to_owned() + ELLIPSIS)
    }

    fn width_up_to(&mut self, text: &str, cols: usize) -> usize {
        let start = self.ruler.start_within(text, cols);
        if start == text { self.ruler.width(text) } else { cols }
    }
}
