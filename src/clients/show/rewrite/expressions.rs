//! Changes within expressions, where the engine would give a wrong answer or a call must know its site.

use std::collections::BTreeSet;

use minijinja::machinery::Token;

use super::edits::Edits;
use crate::clients::show::builtins::{graph_name, spark_name, strict_test};
use crate::clients::show::tags::{self, Word};

pub fn edit(template: &str, words: &[Word<'_>], edits: &mut Edits) {
    number_sites(words, edits);
    make_tests_strict(words, edits);
    let assigned: BTreeSet<&str> = tags::assigned(words).filter_map(Word::name).collect();
    for tag in tags::pieces(words) {
        allow_fields_of_failed_sources(tag, edits);
        refuse_slices_of_nothing(tag, edits);
        check_names_used_as_conditions(tag, &assigned, edits);
        replace_comparisons(template, tag, edits);
    }
}

/// So that each `spark`, `graph`, `run` and `follow` finds what it has kept, whichever branches are taken.
fn number_sites(words: &[Word<'_>], edits: &mut Edits) {
    for spark in tags::sparks(words) {
        edits.replace(spark.bytes(), spark_name(spark.bytes().start));
    }
    for graph in tags::graphs(words) {
        edits.replace(graph.bytes(), graph_name(graph.bytes().start));
    }
    for [_, _, script, _] in tags::commands(words) {
        edits.wrap(std::slice::from_ref(script), &format!("_script({}, ", script.bytes().start), ")");
    }
}

/// `SOURCE is eq 1` must fail with its source, as `SOURCE == 1` does.
fn make_tests_strict(words: &[Word<'_>], edits: &mut Edits) {
    for test in tags::tests(words) {
        if let Some(strict) = test.name().and_then(strict_test) {
            edits.replace(test.bytes(), strict.into());
        }
    }
}

/// `net("eth0").ip` is undefined while its source fails, like the value of any other source, and no error.
fn allow_fields_of_failed_sources(tag: &[Word<'_>], edits: &mut Edits) {
    for start in (1..tag.len()).filter(|&index| !tags::is_member(tag, index)) {
        let end = match &tag[start..] {
            [name, ..] if name.is("memory_info") => start,
            [name, open, ..] if (name.is("net") || name.is("disk_info")) && matches!(open.token, Token::ParenOpen) => {
                start + 2 + tags::in_brackets(&tag[start + 1..]).len()
            }
            _ => continue,
        };
        if tag.get(end + 1).is_some_and(|next| matches!(next.token, Token::Dot | Token::BracketOpen)) {
            edits.wrap(&tag[start..=end], " (", " or {})");
        }
    }
}

/// The engine takes a slice of an undefined value to be an empty list.
fn refuse_slices_of_nothing(tag: &[Word<'_>], edits: &mut Edits) {
    for (index, open) in tag.iter().enumerate().filter(|(_, word)| matches!(word.token, Token::BracketOpen)) {
        let is_own_colon = |word: &Word<'_>| matches!(word.token, Token::Colon) && word.depth == open.depth + 1;
        if tags::in_brackets(&tag[index..]).iter().any(is_own_colon) {
            edits.insert_before(open, "._defined()");
        }
    }
}

fn check_names_used_as_conditions(tag: &[Word<'_>], assigned: &BTreeSet<&str>, edits: &mut Edits) {
    for window in tag.windows(4) {
        let [earlier, before, word, after] = window else { continue };
        let starts_condition = before.is_any(&["if", "elif", "not", "and", "or"]) && !earlier.is("is");
        let ends_condition = after.is_any(&["and", "or", "else"]) || after.ends_operand();
        if let Some(name) = word.name().filter(|name| starts_condition && ends_condition && assigned.contains(name)) {
            edits.wrap(&window[2..3], &format!("_unless_failed('{name}', "), ")");
        }
    }
}

/// `a < b <= c` becomes `_compare(a, '<', b, '<=', c)`. To the engine, any text is greater than any number.
fn replace_comparisons(template: &str, tag: &[Word<'_>], edits: &mut Edits) {
    let first = if matches!(tag[0].token, Token::BlockStart) { 2 } else { 1 };
    // Of the expression at hand, and of those in the brackets around it: where it starts, and whether it compares.
    let (mut start, mut compares) = (first, false);
    let mut outer = Vec::new();
    for (index, word) in tag.iter().enumerate().skip(first) {
        if matches!(word.token, Token::Eq | Token::Ne | Token::Lt | Token::Lte | Token::Gt | Token::Gte) {
            edits.replace(word.bytes(), format!(", '{}', ", &template[word.bytes()]));
            compares = true;
        } else if word.opens_bracket() {
            outer.push((start, compares));
            (start, compares) = (index + 1, false);
        } else if word.ends_operand() || binds_looser_than_a_comparison(tag, index) {
            if compares {
                edits.wrap(&tag[start..index], " _compare(", ")");
            }
            let around = if word.closes_bracket() { outer.pop() } else { None };
            (start, compares) = around.unwrap_or((index + 1, false));
        }
    }
}

fn binds_looser_than_a_comparison(tag: &[Word<'_>], index: usize) -> bool {
    let is_part_of_a_test = match &tag[..index] {
        [.., is, not] if is.is("is") && not.is("not") => true,
        [.., is] => is.is("is"),
        [] => false,
    };
    let is_keyword = tag[index].is_any(&["and", "or", "not", "if", "else", "in", "recursive"]);
    (is_keyword && !is_part_of_a_test && !tags::is_member(tag, index)) || matches!(tag[index].token, Token::Assign)
}
