//! The text between tags. `\t` and `\n` become a tab and a new row, and a line of nothing but statements, comments
//! and drawings gives no row. Jinja's `trim_blocks` would also join a row that ends in `{% endif %}` to the next.

use std::collections::BTreeSet;

use minijinja::machinery::Token;

use super::drawings::Drawings;
use super::edits::Edits;
use crate::clients::show::rows::{NEW_ROW, TAB};
use crate::clients::show::tags::Word;

/// One line's part of a text between tags.
struct Stretch<'a> {
    line: usize,
    start: usize,
    text: &'a str,
    /// Whether drawings, and nothing that prints, lie between the last `\n` or line end and this.
    follows_only_drawings: bool,
}

/// What a row has had so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RowContent {
    Nothing,
    Drawings,
    Text,
}

impl RowContent {
    fn after(self, text: &str) -> Self {
        let in_last_row = text.rsplit_once('\n').or_else(|| text.rsplit_once("\\n")).map(|(_, after)| after);
        match in_last_row {
            _ if !in_last_row.unwrap_or(text).trim().is_empty() => Self::Text,
            Some(_) => Self::Nothing,
            None => self,
        }
    }
}

/// Returns the numbers of the lines that give a row.
pub fn edit(template: &str, words: &[Word<'_>], drawings: &Drawings, edits: &mut Edits) -> BTreeSet<usize> {
    let mut stretches = Vec::new();
    let mut lines_with_a_row = BTreeSet::new();
    let mut previous_end = 0;
    let mut row = RowContent::Nothing;
    let mut is_in_drawing = false;
    for word in words {
        // `{% raw %}` is no token, and so lies in the gap before its text.
        let is_raw = template[previous_end..word.bytes().start].trim_end().ends_with("%}");
        previous_end = word.bytes().end;
        match word.token {
            Token::TemplateData(text) if is_raw => {
                lines_with_a_row.extend(word.line()..=word.line() + text.matches('\n').count());
                row = RowContent::Text;
            }
            Token::TemplateData(text) => {
                let mut start = word.bytes().start;
                for (line, text) in (word.line()..).zip(text.split_inclusive('\n')) {
                    stretches.push(Stretch { line, start, text, follows_only_drawings: row == RowContent::Drawings });
                    row = row.after(text);
                    start += text.len();
                }
            }
            Token::VariableStart if drawings.contains(word) => {
                is_in_drawing = true;
                row = row.max(RowContent::Drawings);
            }
            Token::VariableEnd if is_in_drawing => is_in_drawing = false,
            Token::VariableStart | Token::VariableEnd => {
                lines_with_a_row.insert(word.line());
                row = RowContent::Text;
            }
            _ => {}
        }
    }
    lines_with_a_row.extend(stretches.iter().filter(|it| !it.text.trim().is_empty()).map(|it| it.line));
    let empty_lines = (1..).zip(template.lines()).filter(|(_, text)| text.trim().is_empty());
    lines_with_a_row.extend(empty_lines.map(|(line, _)| line));

    for Stretch { line, start, text, follows_only_drawings } in stretches {
        let ends_drawings = follows_only_drawings && text.trim().is_empty() && text.ends_with('\n');
        let replacement = if lines_with_a_row.contains(&line) && !ends_drawings {
            let next_row = text.trim_start().strip_prefix("\\n").filter(|_| follows_only_drawings);
            next_row.unwrap_or(text).replace("\\t", TAB).replace("\\n", NEW_ROW)
        } else if text.ends_with('\n') {
            "{#\n#}".into()
        } else {
            String::new()
        };
        edits.replace(start..start + text.len(), replacement);
    }
    lines_with_a_row
}
