//! The rows of a menu. What is to move is left too long, for the daemon to scroll, and all else is cut to fit.

use super::field::Field;
use super::item::{Item, NumberStyle, Slider};
use super::number::Number;
use super::plain::plain;
use super::romanised::WithRoomToRomanise;
use crate::base::grid::{CursorStyle, Position, Size};
use crate::clients::common::meter::TRACK;
use crate::clients::common::{KEEP_SHOWING, Ruler};
use crate::text;

/// A bar that shares its row is not worth showing in fewer cells.
const NARROWEST_BAR: usize = 4;
/// A title that shares its row is not worth showing in fewer cells.
const NARROWEST_TITLE: usize = 3;
/// The cells that a value with a cursor needs, to be read while it is entered.
const NARROWEST_FIELD: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct View {
    pub rows: Vec<String>,
    pub cursor: Option<Position>,
}

impl View {
    /// An underline leaves the character readable.
    pub fn cursor_with_style(&self) -> Option<(Position, CursorStyle)> {
        self.cursor.map(|position| (position, CursorStyle { underline: true, blink: false }))
    }
}

/// Makes the rows for one display.
pub(super) struct Layout<'a> {
    pub size: Size,
    pub ruler: &'a mut dyn Ruler,
}

impl Layout<'_> {
    pub fn title(&mut self, label: &str) -> String {
        self.cut(&plain(label), self.size.cols).to_owned()
    }

    /// `arrow` goes into the last column.
    pub fn list_row(&mut self, item: &Item, is_chosen: bool, arrow: Option<char>) -> String {
        let (label, value) = item.label_and_value();
        let (label, value) = (plain(label), plain(&value));
        let label = label.trim_end();
        // A space only keeps values in line, and need not shorten a label.
        let arrow = arrow.filter(|&arrow| arrow != ' ' || !value.is_empty());
        let room = self.size.cols.saturating_sub(1 + usize::from(arrow.is_some()));

        let mut right = String::new();
        if !value.is_empty() {
            let kept_for_label = self.width_up_to(label, room / 2) + 1;
            right += self.cut(&value, room.saturating_sub(kept_for_label));
        }
        let gap = usize::from(!right.is_empty() || arrow.is_some());
        let label_room = room.saturating_sub(self.ruler.width(&right) + gap);
        right.extend(arrow);

        let start = self.cut(label, label_room);
        if is_chosen && start != label {
            // Between two tabs it scrolls, and the marker and the value stay.
            return format!(">\t{label}\t{right}");
        }
        let marker = if is_chosen { '>' } else { ' ' };
        if right.is_empty() { format!("{marker}{start}") } else { format!("{marker}{start}\t{right}") }
    }

    /// The title is the question, so it is shown whole: wrapped above the value if it fits there, and else scrolling.
    pub fn editor(&mut self, title: &str, field: &Field) -> View {
        let title = plain(title);
        if self.size.rows == 1 && !title.is_empty() {
            let needed = match field {
                Field::Whole(text) => self.ruler.width(text),
                Field::WithCursor { .. } => NARROWEST_FIELD,
            };
            if self.size.cols > needed + NARROWEST_TITLE {
                return self.beside_title(&title, field, needed);
            }
        }
        let mut rows = title_rows(&title, self.size);
        let (text, col) = self.fit(field, self.size.cols);
        let cursor = col.map(|col| Position { row: rows.len(), col });
        // The wheel may be on a space, with nothing else on the screen.
        rows.push(if text.trim().is_empty() { KEEP_SHOWING.into() } else { text });
        View { rows, cursor }
    }

    /// Its bar gets a row of its own if one is left, or else the end of the number's row.
    pub fn number(&mut self, title: &str, number: &Number, style: &NumberStyle) -> View {
        let unit = plain(&style.unit);
        let spell = |value: i64| format!(">{}{unit}", Number { value, ..*number });
        let mut view = self.editor(title, &Field::Whole(spell(number.value)));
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
        let bar_cols = cols.saturating_sub(self.ruler.width(min_label) + self.ruler.width(max_label));
        let bar = text::bar(slider.number.fraction(), bar_cols);
        let mut rows = vec![heading, format!("{min_label}{bar}{max_label}")];
        rows.truncate(self.size.rows);
        View { rows, cursor: None }
    }

    fn cut<'t>(&mut self, text: &'t str, cols: usize) -> &'t str {
        WithRoomToRomanise(&mut *self.ruler).start_within(text, cols)
    }

    fn width_up_to(&mut self, text: &str, cols: usize) -> usize {
        let start = self.ruler.start_within(text, cols);
        if start == text { self.ruler.width(text) } else { cols }
    }

    fn beside_title(&mut self, title: &str, field: &Field, field_cols: usize) -> View {
        let (text, col) = self.fit(field, field_cols);
        // Trailing spaces would not hold the field in its place.
        let padding = String::from(KEEP_SHOWING).repeat(field_cols.saturating_sub(self.ruler.width(&text)));
        let text = if col.is_some() { text.replace(' ', &String::from(KEEP_SHOWING)) } else { text };
        let cursor = col.map(|col| Position { row: 0, col: self.size.cols - field_cols + col });
        View { rows: vec![format!("{title}\t{text}{padding}")], cursor }
    }

    /// The text for `cols` cells, and the cursor's column. Text before the cursor makes way for it.
    fn fit(&mut self, field: &Field, cols: usize) -> (String, Option<usize>) {
        match field {
            Field::Whole(text) => (text.clone(), None),
            Field::WithCursor { before, rest } => {
                let last_col = cols.saturating_sub(1);
                let before = self.ruler.end_within(before, last_col);
                let col = self.ruler.width(before).min(last_col);
                (format!("{before}{}", self.ruler.start_within(rest, cols - col)), Some(col))
            }
        }
    }
}

fn title_rows(title: &str, size: Size) -> Vec<String> {
    if title.is_empty() || size.rows == 1 {
        return Vec::new();
    }
    let wrapped = textwrap::wrap(title, size.cols);
    if wrapped.len() < size.rows { wrapped.into_iter().map(String::from).collect() } else { vec![title.to_owned()] }
}
