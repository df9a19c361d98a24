//! Puts the functions of [`crate::clients::show::guards`] around the expression of each tag, and after each tag that
//! gives a name to a value.

use std::collections::BTreeSet;

use minijinja::machinery::Token;

use super::drawings::Drawings;
use super::edits::Edits;
use crate::clients::show::rows::{MISSING, NEW_ROW};
use crate::clients::show::settings::FONT;
use crate::clients::show::tags::{self, Word};

pub fn edit(
    template: &str,
    words: &[Word<'_>],
    drawings: &Drawings,
    lines_with_a_row: &BTreeSet<usize>,
    edits: &mut Edits,
) {
    let mut open_ifs: Vec<OpenIf<'_, '_>> = Vec::new();
    let mut open_sets = Vec::new();
    let mut pieces_printed = 0;
    for piece in tags::pieces(words) {
        let [start, keyword, inside @ .., end] = piece else {
            let is_text = matches!(piece[0].token, Token::TemplateData(text) if !text.trim().is_empty());
            pieces_printed += usize::from(is_text);
            continue;
        };
        if matches!(start.token, Token::VariableStart) {
            let stand_in = if drawings.contains(start) { "" } else { MISSING };
            pieces_printed += usize::from(!drawings.contains(start));
            guard(&piece[1..piece.len() - 1], "~ ''", &format!("'{stand_in}'"), edits);
            continue;
        }
        match keyword.name().unwrap_or_default() {
            "if" => open_ifs.push(OpenIf { conditions: vec![inside], pieces_printed }),
            "elif" => open_ifs.last_mut().into_iter().for_each(|open| open.conditions.push(inside)),
            "endif" => {
                let Some(open) = open_ifs.pop() else { continue };
                // Its branches end in a line feed if this tag has a line of its own, and does not trim.
                let ends_a_row = !lines_with_a_row.contains(&end.line()) && !template[start.bytes()].ends_with('-');
                let stand_in = match (pieces_printed > open.pieces_printed, ends_a_row) {
                    (false, _) => String::new(),
                    (true, false) => MISSING.into(),
                    (true, true) => format!("{MISSING}{NEW_ROW}"),
                };
                for condition in open.conditions {
                    edits.wrap(condition, &format!(" not _enter() %}}{stand_in}{{% elif _leave(("), ")) ");
                }
            }
            "for" => {
                let Some((targets, rest)) = split(inside, |word| word.is("in")) else { continue };
                let recursive = split(rest, |word| word.is("recursive"));
                let rest = recursive.map_or(rest, |(before, _)| before);
                let (list, condition) = split(rest, |word| word.is("if")).unwrap_or((rest, &[]));
                guard(list, "| list", "[]", edits);
                guard(condition, "", "false", edits);
                if recursive.is_some() {
                    check_sizes(&text_of(template, targets), end, edits);
                }
            }
            "set" => match split_assignment(inside) {
                Some((targets, value)) => {
                    guard_assignment(template, targets, value, edits);
                    follow_fonts(targets, words, end, edits);
                    check_sizes(&text_of(template, targets), end, edits);
                }
                None => {
                    open_sets.push(split(inside, |word| matches!(word.token, Token::Pipe)).map_or(inside, |it| it.0));
                }
            },
            "endset" => {
                let targets = open_sets.pop().unwrap_or_default();
                follow_fonts(targets, words, end, edits);
                check_sizes(&text_of(template, targets), end, edits);
            }
            "macro" => check_sizes(&parameters(inside.get(1..).unwrap_or_default()), end, edits),
            "call" => check_sizes(&parameters(inside), end, edits),
            "with" => {
                let assignments = inside.split(|word| word.depth == 0 && matches!(word.token, Token::Comma));
                for (targets, value) in assignments.filter_map(split_assignment) {
                    guard_assignment(template, targets, value, edits);
                    check_sizes(&text_of(template, targets), end, edits);
                }
            }
            _ => {}
        }
    }
}

struct OpenIf<'w, 'a> {
    /// Its own, and those of each `elif`.
    conditions: Vec<&'w [Word<'a>]>,
    /// How many pieces that print came before it.
    pieces_printed: usize,
}

/// The `conversion` is what the tag would do to the value, which must fail inside the guard if it is to fail.
fn guard(expression: &[Word<'_>], conversion: &str, stand_in: &str, edits: &mut Edits) {
    edits.wrap(expression, " (_leave(_check_size((", &format!(")) {conversion}) if _enter() else {stand_in}) "));
}

fn guard_assignment(template: &str, targets: &[Word<'_>], value: &[Word<'_>], edits: &mut Edits) {
    let is_comma = |word: &Word<'_>| matches!(word.token, Token::Comma);
    let comma_depth = targets.iter().filter(|word| is_comma(word)).map(|word| word.depth).min();
    let names = targets.split(|word| is_comma(word) && Some(word.depth) == comma_depth).filter(|it| !it.is_empty());
    let names: Vec<String> =
        names.map(|name| format!("'{}'", text_of(template, name).trim_matches(['(', ')']))).collect();
    let conversion = if names.len() > 1 { format!("| _unpack({})", names.len()) } else { String::new() };
    let closing = format!(") {conversion}) if _enter() else _fail_names({})) ", names.join(","));
    edits.wrap(value, " (_leave((", &closing);
}

/// Adds a tag after the one that `end` closes. That end comes to close the new tag, so a `-%}` still trims what follows.
fn check_sizes(names: &str, end: &Word<'_>, edits: &mut Edits) {
    edits.insert_before(end, &format!(" %}}{{% do _check_size([{names}]) "));
}

/// After a `set font`, sets `cols` and `rows` too, unless the template uses those names for values of its own. To set
/// them reaches the macros above, which have captured the old ones.
fn follow_fonts(targets: &[Word<'_>], words: &[Word<'_>], end: &Word<'_>, edits: &mut Edits) {
    if (0..targets.len()).any(|index| targets[index].is(FONT) && !tags::is_member(targets, index)) {
        let unless_own = |name| if tags::assigned(words).any(|word| word.is(name)) { "_unused" } else { name };
        let (cols, rows) = (unless_own("cols"), unless_own("rows"));
        edits.insert_before(end, &format!(" %}}{{% set {cols}, {rows} = _use_fonts({FONT}) "));
    }
}

/// The names in the list that `words` start with, if they start with one.
fn parameters(words: &[Word<'_>]) -> String {
    let list = tags::in_brackets(words).split(|word| word.depth == 1 && matches!(word.token, Token::Comma));
    list.filter_map(|parameter| parameter.first()?.name()).collect::<Vec<_>>().join(",")
}

fn text_of(template: &str, words: &[Word<'_>]) -> String {
    words.iter().map(|word| &template[word.bytes()]).collect()
}

/// The targets and the value.
fn split_assignment<'w, 'a>(words: &'w [Word<'a>]) -> Option<(&'w [Word<'a>], &'w [Word<'a>])> {
    split(words, |word| matches!(word.token, Token::Assign))
}

/// What comes before and after the first such word outside brackets.
fn split<'w, 'a>(words: &'w [Word<'a>], is_it: impl Fn(&Word<'a>) -> bool) -> Option<(&'w [Word<'a>], &'w [Word<'a>])> {
    let index = words.iter().position(|word| word.depth == 0 && is_it(word))?;
    Some((&words[..index], &words[index + 1..]))
}
