//! The rows of a menu. What is to move is left too long, for the daemon to scroll, and all else is cut to fit.

use unicode_segmentation::UnicodeSegmentation;

use super::field::Field;
use super::item::{Item, Slider};
use crate::base::grid::{CursorStyle, Position, Size};
use crate::clients::KEEP_SHOWING;
use crate::clients::cells::{cut, greatest_width, plain, width};
use crate::text;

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

pub(super) fn title(label: &str, cols: usize) -> String {
    cut(&plain(label), cols).to_owned()
}

pub(super) fn list_row(item: &Item, is_chosen: bool, cols: usize) -> String {
    let (label, value) = (plain(&item.label), plain(&item.kind.summary()));
    let label = label.trim_end();
    let room = cols.saturating_sub(1);
    let kept_for_label = width(label).min(room / 2) + 1;
    let value = cut(&value, room.saturating_sub(kept_for_label));
    let label_room = if value.is_empty() { room } else { room.saturating_sub(width(value) + 1) };
    if is_chosen && greatest_width(label) > label_room {
        // Between two tabs it scrolls, and the marker and the value stay.
        return format!(">\t{label}\t{value}");
    }
    let marker = if is_chosen { '>' } else { ' ' };
    let label = cut(label, label_room);
    if value.is_empty() { format!("{marker}{label}") } else { format!("{marker}{label}\t{value}") }
}

/// The title is the question, so it is shown whole: wrapped above the value if it fits there, and else scrolling.
pub(super) fn editor(title: &str, field: &Field, size: Size) -> View {
    let title = plain(title);
    if size.rows == 1 && !title.is_empty() {
        let needed = match field {
            Field::Whole(text) => width(text),
            Field::WithCursor { .. } => NARROWEST_FIELD,
        };
        if size.cols > needed + NARROWEST_TITLE {
            return beside_title(&title, field, needed, size.cols);
        }
    }
    let mut rows = title_rows(&title, size);
    let (text, col) = fit(field, size.cols);
    let cursor = col.map(|col| Position { row: rows.len(), col });
    // The wheel may be on a space, with nothing else on the screen.
    rows.push(if text.trim().is_empty() { KEEP_SHOWING.into() } else { text });
    View { rows, cursor }
}

pub(super) fn slider(label: &str, slider: &Slider, size: Size) -> View {
    let value = slider.number.to_string();
    let heading = format!("{}\t{value}", plain(label));
    let (min_label, max_label) = (plain(&slider.min_label), plain(&slider.max_label));
    let (min_label, max_label) = (cut(&min_label, size.cols / 4), cut(&max_label, size.cols / 4));
    let bar = text::bar(slider.number.fraction(), size.cols - width(min_label) - width(max_label));
    let mut rows = vec![heading, format!("{min_label}{bar}{max_label}")];
    rows.truncate(size.rows);
    View { rows, cursor: None }
}

fn beside_title(title: &str, field: &Field, field_cols: usize, cols: usize) -> View {
    let (text, col) = fit(field, field_cols);
    // Trailing spaces would not hold the field in its place.
    let padding = String::from(KEEP_SHOWING).repeat(field_cols - width(&text));
    let text = if col.is_some() { text.replace(' ', &String::from(KEEP_SHOWING)) } else { text };
    let cursor = col.map(|col| Position { row: 0, col: cols - field_cols + col });
    View { rows: vec![format!("{title}\t{text}{padding}")], cursor }
}

fn title_rows(title: &str, size: Size) -> Vec<String> {
    if title.is_empty() || size.rows == 1 {
        return Vec::new();
    }
    let wrapped = textwrap::wrap(title, size.cols);
    if wrapped.len() < size.rows { wrapped.into_iter().map(String::from).collect() } else { vec![title.to_owned()] }
}

/// The text for `cols` cells, and the cursor's column. Text before the cursor makes way for it.
fn fit(field: &Field, cols: usize) -> (String, Option<usize>) {
    match field {
        Field::Whole(text) => (text.clone(), None),
        Field::WithCursor { before, rest } => {
            let starts = before.grapheme_indices(true).rev().take(cols).map(|(start, _)| &before[start..]);
            let before = starts.take_while(|tail| width(tail) < cols).last().unwrap_or_default();
            let col = width(before);
            (format!("{before}{}", cut(rest, cols - col)), Some(col))
        }
    }
}
