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
    /// Whether the row has had [`RowContent::Unprinted`] since the last `\n` or line end.
    follows_unprinted: bool,
}

/// What a row has had so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RowContent {
    Nothing,
    /// Drawings, or the end of a macro or of a `set` block.
    Unprinted,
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

/// Whether a statement opens a block whose text is kept for later.
fn starts_definition(statement: &[Word<'_>]) -> bool {
    match statement {
        [set, _name, next, ..] if set.is("set") => matches!(next.token, Token::BlockEnd | Token::Pipe),
        [first, ..] => first.is("macro"),
        [] => false,
    }
}

/// Returns the numbers of the lines that give a row.
pub fn edit(template: &str, words: &[Word<'_>], drawings: &Drawings, edits: &mut Edits) -> BTreeSet<usize> {
    let mut stretches = Vec::new();
    let mut lines_with_a_row = BTreeSet::new();
    let mut previous_end = 0;
    let mut row = RowContent::Nothing;
    let mut is_in_drawing = false;
    let mut rows_before_definitions = Vec::new();
    for (index, word) in words.iter().enumerate() {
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
                    stretches.push(Stretch { line, start, text, follows_unprinted: row == RowContent::Unprinted });
                    row = row.after(text);
                    start += text.len();
                }
            }
            Token::VariableStart if drawings.contains(word) => {
                is_in_drawing = true;
                row = row.max(RowContent::Unprinted);
            }
            Token::VariableEnd if is_in_drawing => is_in_drawing = false,
            Token::VariableStart | Token::VariableEnd => {
                lines_with_a_row.insert(word.line());
                row = RowContent::Text;
            }
            Token::BlockStart if starts_definition(&words[index + 1..]) => rows_before_definitions.push(row),
            Token::BlockStart if words.get(index + 1).is_some_and(|word| word.is_any(&["endmacro", "endset"])) => {
                row = rows_before_definitions.pop().unwrap_or(row).max(RowContent::Unprinted);
            }
            _ => {}
        }
    }
    lines_with_a_row.extend(stretches.iter().filter(|it| !it.text.trim().is_empty()).map(|it| it.line));
    let empty_lines = (1..).zip(template.lines()).filter(|(_, text)| text.trim().is_empty());
    lines_with_a_row.extend(empty_lines.map(|(line, _)| line));

    for Stretch { line, start, text, follows_unprinted } in stretches {
        let ends_no_row = follows_unprinted && text.trim().is_empty() && text.ends_with('\n');
        let replacement = if lines_with_a_row.contains(&line) && !ends_no_row {
            let next_row = text.trim_start().strip_prefix("\\n").filter(|_| follows_unprinted);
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
