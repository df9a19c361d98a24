//! The text between tags. `\t` and `\n` become a tab and a new row, and a line of nothing but statements and comments
//! gives no row. Jinja's `trim_blocks` would also join a row that ends in `{% endif %}` to the next.

use std::collections::BTreeSet;

use minijinja::machinery::Token;

use super::edits::Edits;
use crate::clients::show::rows::{NEW_ROW, TAB};
use crate::clients::show::tags::Word;

/// One line's part of a text between tags.
struct Stretch<'a> {
    line: usize,
    start: usize,
    text: &'a str,
}

/// Returns the numbers of the lines that give a row.
pub fn edit(template: &str, words: &[Word<'_>], edits: &mut Edits) -> BTreeSet<usize> {
    let mut stretches = Vec::new();
    let mut lines_with_a_row = BTreeSet::new();
    let mut previous_end = 0;
    for word in words {
        // `{% raw %}` is no token, and so lies in the gap before its text.
        let is_raw = template[previous_end..word.bytes().start].trim_end().ends_with("%}");
        previous_end = word.bytes().end;
        match word.token {
            Token::TemplateData(text) if is_raw => {
                lines_with_a_row.extend(word.line()..=word.line() + text.matches('\n').count());
            }
            Token::TemplateData(text) => {
                let mut start = word.bytes().start;
                for (line, text) in (word.line()..).zip(text.split_inclusive('\n')) {
                    stretches.push(Stretch { line, start, text });
                    start += text.len();
                }
            }
            Token::VariableStart | Token::VariableEnd => _ = lines_with_a_row.insert(word.line()),
            _ => {}
        }
    }
    lines_with_a_row.extend(stretches.iter().filter(|it| !it.text.trim().is_empty()).map(|it| it.line));
    let empty_lines = (1..).zip(template.lines()).filter(|(_, text)| text.trim().is_empty());
    lines_with_a_row.extend(empty_lines.map(|(line, _)| line));

    for Stretch { line, start, text } in stretches {
        let replacement = if lines_with_a_row.contains(&line) {
            text.replace("\\t", TAB).replace("\\n", NEW_ROW)
        } else if text.ends_with('\n') {
            "{#\n#}".into()
        } else {
            String::new()
        };
        edits.replace(start..start + text.len(), replacement);
    }
    lines_with_a_row
}
