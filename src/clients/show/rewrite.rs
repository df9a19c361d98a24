//! Turns a user's template into the one that the engine runs. Every line keeps its number.
//!
//! - A line of nothing but statements and comments gives no row. Jinja's `trim_blocks` would also join a row that ends
//!   in `{% endif %}` to the next.
//! - `\t` and `\n` in the text become a tab and a new row.
//! - Each expression gets a guard, so that one that fails can be left out of the next attempt: Jinja has no `try`.
//! - Each `set` is followed by a check of what it has set, for [`super::nesting`].
//! - Each `spark` is told which one it is, so that it finds its history whichever branches are taken.

use std::collections::BTreeSet;
use std::ops::Range;

use minijinja::machinery::Token;

use super::tags::{self, Word};

/// What a value that is not to be had shows as.
pub const MISSING: &str = "--";

/// Unicode keeps these two for a program's own use. Unlike a tab and a line feed, they survive `{%-` and add no line.
const TAB: &str = "\u{fdd0}";
const NEW_ROW: &str = "\u{fdd1}";

struct Edit {
    replaces: Range<usize>,
    text: String,
}

pub fn rewrite(source: &str, words: &[Word<'_>]) -> String {
    let mut edits = text_edits(source, words);
    edits.extend(tags::pieces(words).filter_map(guard).flatten());
    edits.extend(nesting_checks(source, words));
    for (site, spark) in sparks(words).enumerate() {
        edits.push(Edit { replaces: spark.bytes(), text: spark_name(site) });
    }
    edits.sort_by_key(|edit| (edit.replaces.start, edit.replaces.end));

    let mut rewritten = String::new();
    let mut done = 0;
    for edit in edits {
        rewritten += &source[done..edit.replaces.start];
        rewritten += &edit.text;
        done = edit.replaces.end;
    }
    rewritten + &source[done..]
}

/// The rows in what a rewritten template has printed.
pub fn rows(output: &str) -> Vec<String> {
    output.replace(TAB, "\t").replace(NEW_ROW, "\n").lines().map(String::from).collect()
}

pub fn sparks<'w, 'a>(words: &'w [Word<'a>]) -> impl Iterator<Item = &'w Word<'a>> {
    tags::filters(words).filter(|filter| filter.is("spark"))
}

pub fn spark_name(site: usize) -> String {
    format!("_spark_{site}")
}

/// One line's part of a text between tags.
struct Stretch<'a> {
    line: usize,
    start: usize,
    text: &'a str,
}

fn text_edits(source: &str, words: &[Word<'_>]) -> Vec<Edit> {
    let mut stretches = Vec::new();
    let mut lines_with_a_row = BTreeSet::new();
    let mut previous_end = 0;
    for word in words {
        // `{% raw %}` is no token, and so lies in the gap before its text.
        let is_raw = source[previous_end..word.bytes().start].trim_end().ends_with("%}");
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
    lines_with_a_row.extend((1..).zip(source.lines()).filter(|(_, text)| text.trim().is_empty()).map(|(line, _)| line));

    let edit = |Stretch { line, start, text }| {
        let replacement = if lines_with_a_row.contains(&line) {
            text.replace("\\t", TAB).replace("\\n", NEW_ROW)
        } else if text.ends_with('\n') {
            "{#\n#}".into()
        } else {
            String::new()
        };
        Edit { replaces: start..start + text.len(), text: replacement }
    };
    stretches.into_iter().map(edit).collect()
}

/// The text to put before and after the expression in `tag`, if it has one. [`super::scope`] has the two functions.
fn guard(tag: &[Word<'_>]) -> Option<[Edit; 2]> {
    let [start, inside @ .., _end] = tag else { return None };
    let missing = format!("'{MISSING}'");
    // The conversions are those that the tag would make, which must fail inside the guard if they are to fail.
    let (expression, conversion, fallback) = match (&start.token, inside.first()?.name()) {
        (Token::VariableStart, _) => (inside, " ~ ''", missing.as_str()),
        (_, Some("if" | "elif")) => (&inside[1..], "", "false"),
        (_, Some("set")) => (after(inside, |word| matches!(word.token, Token::Assign))?, "", "_undefined"),
        (_, Some("for")) => {
            let rest = after(inside, |word| word.is("in"))?;
            let ends_list = |word: &Word<'_>| word.depth == 0 && (word.is("if") || word.is("recursive"));
            (rest.split(ends_list).next()?, " | list", "[]")
        }
        _ => return None,
    };
    let insert = |at: usize, text: String| Edit { replaces: at..at, text };
    Some([
        insert(expression.first()?.bytes().start, " (_leave((".into()),
        insert(expression.last()?.bytes().end, format!("){conversion}) if _enter() else {fallback}) ")),
    ])
}

/// A check after each `set`, or after the `endset` of one that takes a block.
fn nesting_checks(source: &str, words: &[Word<'_>]) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut open_blocks = Vec::new();
    for tag in tags::pieces(words) {
        let [start, keyword, inside @ .., end] = tag else { continue };
        let targets = match (&start.token, keyword.name()) {
            (Token::BlockStart, Some("set")) => {
                let is_target = |word: &&Word<'_>| !matches!(word.token, Token::Assign | Token::Pipe);
                let targets: Vec<&str> =
                    inside.iter().take_while(is_target).map(|word| &source[word.bytes()]).collect();
                let has_value = inside.get(targets.len()).is_some_and(|word| matches!(word.token, Token::Assign));
                if !has_value {
                    open_blocks.push(targets);
                    continue;
                }
                targets
            }
            (Token::BlockStart, Some("endset")) => open_blocks.pop().unwrap_or_default(),
            _ => continue,
        };
        // The tag's own end comes to close the check, so that a `-%}` still trims what follows.
        let at = end.bytes().start;
        edits.push(Edit { replaces: at..at, text: format!(" %}}{{% do _check_nesting([{}]) ", targets.concat()) });
    }
    edits
}

/// What follows the first such word outside brackets.
fn after<'w, 'a>(words: &'w [Word<'a>], is_it: impl Fn(&Word<'a>) -> bool) -> Option<&'w [Word<'a>]> {
    let index = words.iter().position(|word| word.depth == 0 && is_it(word))?;
    Some(&words[index + 1..])
}
