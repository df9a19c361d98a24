//! Faults that the engine would find only when it reaches them, which for an alarm's branch may be months from now.

use minijinja::machinery::Token;
use minijinja::{Environment, ErrorKind, Template};

use super::builtins::{FILTER_NAMES, METHOD_NAMES};
use super::fault::Fault;
use super::scope::{DISPLAY_NAMES, SOURCE_NAMES};
use super::tags::{self, Word};

const MOST_WORDS_IN_A_TAG: usize = 1000;
const MOST_ELIFS: usize = 100;

/// What to write for the names that Python and Home Assistant have, and templates here do not.
const ALTERNATIVES: [(&[&str], &str); 6] = [
    (
        &["states", "state_attr", "is_state", "is_state_attr", "has_value", "value_json"],
        "read a value with file(…), run(…) or follow(…)",
    ),
    (
        &["regex_replace", "regex_findall", "regex_findall_index", "regex_search", "regex_match", "match", "search"],
        "use split, replace, startswith or in, or else grep or sed in a command",
    ),
    (
        &["timedelta", "strptime", "as_datetime", "as_local", "today_at", "relative_time", "total_seconds"],
        "count in seconds with as_timestamp, and print them with timestamp_custom or duration",
    ),
    (
        &["append", "extend", "insert", "pop", "remove", "update"],
        "lists and maps do not change; write {% set ns.list = ns.list + [item] %} with a namespace",
    ),
    (&["len"], "write VALUE | length"),
    (&["str"], "write VALUE | string"),
];

pub struct Finding {
    pub line: usize,
    pub fault: Fault,
}

/// The compiler goes one level deeper for each operator of a chain and each `elif`, and could run out of stack.
pub fn check_length(words: &[Word<'_>]) -> Result<(), Finding> {
    let in_a_long_tag = tags::pieces(words).find_map(|tag| tag.get(MOST_WORDS_IN_A_TAG));
    let one_elif_too_many = words.iter().filter(|word| word.is("elif")).nth(MOST_ELIFS);
    match in_a_long_tag.or(one_elif_too_many) {
        Some(word) => Err(Finding { line: word.line(), fault: Fault::TooLong }),
        None => Ok(()),
    }
}

/// The first fault in `template`, whose words are `words`.
pub fn check(environment: &Environment<'_>, template: &Template<'_, '_>, words: &[Word<'_>]) -> Result<(), Finding> {
    let mut state = environment.empty_state();
    for filter in tags::filters(words) {
        let outcome = state.apply_filter(filter.name().unwrap_or_default(), &[]);
        if outcome.is_err_and(|error| error.kind() == ErrorKind::UnknownFilter) {
            return Err(unknown("filter", filter, FILTER_NAMES));
        }
    }
    for test in tags::tests(words) {
        let outcome = state.perform_test(test.name().unwrap_or_default(), &[]);
        if outcome.is_err_and(|error| error.kind() == ErrorKind::UnknownTest) {
            return Err(unknown("test", test, &["defined", "number", "string"]));
        }
    }

    let mut undeclared = template.undeclared_variables(false);
    let mut known: Vec<&str> = environment.globals().map(|(name, _)| name).collect();
    known.extend(SOURCE_NAMES.map(|(name, _)| name));
    known.extend(DISPLAY_NAMES.map(|(name, _)| name));
    undeclared.retain(|name| !known.contains(&name.as_str()));
    // The engine counts a name that is set in only one branch as undeclared.
    for name in tags::assigned(words).filter_map(Word::name) {
        undeclared.remove(name);
    }
    if let Some(word) = words.iter().find(|word| word.name().is_some_and(|name| undeclared.contains(name))) {
        return Err(unknown("name", word, &known));
    }

    if let Some(method) = unknown_method(words) {
        return Err(unknown("method", method, METHOD_NAMES));
    }
    if let Some([text, _]) = words.windows(2).find(|pair| pair[0].is_string() && matches!(pair[1].token, Token::Mod)) {
        return Err(Finding { line: text.line(), fault: Fault::PercentOperator });
    }
    match tags::commands(words).find(|[_, _, script, next]| !(script.is_string() && next.ends_operand())) {
        Some([function, ..]) => {
            let fault = Fault::ComputedCommand(function.name().unwrap_or_default().into());
            Err(Finding { line: function.line(), fault })
        }
        None => Ok(()),
    }
}

/// A name that the template has assigned to is let through, since a namespace can hold a macro.
fn unknown_method<'w, 'a>(words: &'w [Word<'a>]) -> Option<&'w Word<'a>> {
    let is_assigned = |method: &Word<'_>| {
        words.windows(2).any(|pair| pair[0].name() == method.name() && matches!(pair[1].token, Token::Assign))
    };
    let calls = words.windows(3).filter(|it| matches!((&it[0].token, &it[2].token), (Token::Dot, Token::ParenOpen)));
    calls.map(|call| &call[1]).find(|method| !method.is_any(METHOD_NAMES) && !is_assigned(method))
}

fn unknown(kind: &'static str, word: &Word<'_>, known: &[&str]) -> Finding {
    let name = word.name().unwrap_or_default();
    let alternative = ALTERNATIVES.iter().find(|(names, _)| names.contains(&name));
    let similarity = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), other);
    let nearest = known.iter().copied().max_by(|a, b| similarity(a).total_cmp(&similarity(b)));
    let advice = match (alternative, nearest) {
        (Some(&(_, alternative)), _) => alternative.into(),
        _ if kind == "method" && ["sort", "reverse", "round"].contains(&name) => format!("write VALUE | {name}"),
        _ if kind == "filter" && METHOD_NAMES.contains(&name) => format!("write VALUE.{name}(…)"),
        (None, Some(nearest)) if similarity(nearest) > 0.8 => format!("did you mean {nearest}?"),
        _ => "\"lcdfs show --help\" lists them".into(),
    };
    Finding { line: word.line(), fault: Fault::Unknown { kind, name: name.into(), advice } }
}
