//! Breaks a title into rows.

use crate::clients::common::Ruler;

/// The rows of `text`, broken at spaces or beside wide characters. `None` if it takes more than `most_rows`, or if a
/// word is longer than a row.
pub(super) fn wrap<'t>(text: &'t str, cols: usize, most_rows: usize, ruler: &mut dyn Ruler) -> Option<Vec<&'t str>> {
    let mut rows = Vec::new();
    let mut rest = text.trim_matches(' ');
    while !rest.is_empty() {
        if rows.len() == most_rows {
            return None;
        }
        let fitting = ruler.start_within(rest, cols).len();
        let end = (1..=fitting).rev().find(|&end| rest.split_at_checked(end).is_some_and(may_break))?;
        rows.push(rest[..end].trim_end_matches(' '));
        rest = rest[end..].trim_start_matches(' ');
    }
    Some(rows)
}

fn may_break((before, after): (&str, &str)) -> bool {
    let is_wide = |c: char| unicode_width::UnicodeWidthChar::width(c) == Some(2);
    let begins_word = |c: char| c.is_alphanumeric();
    after.is_empty()
        || after.starts_with(' ')
        || (before.ends_with(|c| c == '-' || c == '/' || is_wide(c)) && after.starts_with(begins_word))
}
