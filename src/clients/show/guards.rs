//! The functions that a rewritten template calls around its own expressions. Jinja has no `try`, so an expression that
//! fails is left out of the next attempt at rendering.

use minijinja::value::{DynObject, Rest};
use minijinja::{Environment, Error, ErrorKind, State, Value};

use super::fault::{bad_value, mistake};
use super::scope::{OpenExpression, Scope};

/// More than `from_json` gives, which stops at 128.
const DEEPEST: usize = 200;
/// In one rendering. A list that has another twice, which has a third twice, and so on, is soon endless.
const MOST_VALUES_CHECKED: usize = 1_000_000;
/// As many items as a source can give. `+` and `*` make a longer list at no cost, but to walk it is slow.
pub const LONGEST_LIST: usize = 128 << 10;

pub fn add(environment: &mut Environment<'_>) {
    environment.add_function("_enter", enter);
    environment.add_function("_leave", leave);
    environment.add_function("_fail_names", fail_names);
    environment.add_function("_unless_failed", unless_failed);
    environment.add_function("_check_size", check_size);
    environment.add_filter("_unpack", unpack);
}

/// Whether the next expression is to be evaluated.
fn enter(state: &State<'_, '_>) -> Result<bool, Error> {
    let scope = Scope::of(state)?;
    let mut attempt = scope.attempt();
    let number = attempt.expressions_reached;
    attempt.expressions_reached += 1;
    let is_wanted = !attempt.progress.skipped.contains(&number);
    if is_wanted {
        let first_source = attempt.progress.sources_used.len();
        attempt.open.push(OpenExpression { number, first_source });
    }
    Ok(is_wanted)
}

fn leave(state: &State<'_, '_>, value: Value) -> Result<Value, Error> {
    Scope::of(state)?.attempt().open.pop();
    Ok(value)
}

/// What a `set` that is skipped gives to its `names`: undefined for each.
fn fail_names(state: &State<'_, '_>, names: Rest<String>) -> Result<Value, Error> {
    let count = names.len();
    Scope::of(state)?.attempt().failed_names.extend(names.0);
    Ok(if count > 1 { vec![Value::UNDEFINED; count].into() } else { Value::UNDEFINED })
}

/// A name that is used as a condition must not pass for false because it could not be worked out.
fn unless_failed(state: &State<'_, '_>, name: &str, value: Value) -> Result<Value, Error> {
    if value.is_undefined() && Scope::of(state)?.attempt().failed_names.contains(name) {
        return Err(ErrorKind::UndefinedError.into());
    }
    Ok(value)
}

/// Fails as `set a, b = …` would, but inside the guard.
fn unpack(state: &mut State<'_, '_>, value: Value, count: usize) -> Result<Value, Error> {
    let list = state.apply_filter("list", &[value])?;
    match list.len().unwrap_or(0) {
        length if length == count => Ok(list),
        length => Err(bad_value(format!("there are {length} values for {count} names"))),
    }
}

/// Refuses a value that the engine could not print or compare. It follows lists and maps down without a limit and
/// without using fuel, so a namespace that contains itself would overflow the stack.
fn check_size(state: &State<'_, '_>, value: Value) -> Result<Value, Error> {
    if value.as_object().is_some() {
        let scope = Scope::of(state)?;
        let mut checked = scope.attempt().values_checked;
        descend(&value, 0, &mut checked)?;
        scope.attempt().values_checked = checked;
    }
    Ok(value)
}

fn descend(value: &Value, depth: usize, checked: &mut usize) -> Result<(), Error> {
    if depth > DEEPEST {
        return Err(mistake(format!(
            "this sets a value that contains itself, or is over {DEEPEST} levels deep; keep a namespace out of its \
             own fields"
        )));
    }
    *checked += 1;
    let length = value.as_object().and_then(DynObject::enumerator_len).unwrap_or(0);
    if *checked > MOST_VALUES_CHECKED || length > LONGEST_LIST {
        return Err(ErrorKind::OutOfFuel.into());
    }
    let Some(pairs) = value.as_object().and_then(DynObject::try_iter_pairs) else { return Ok(()) };
    for (key, item) in pairs {
        if key.as_object().is_some() {
            descend(&key, depth + 1, checked)?;
        }
        descend(&item, depth + 1, checked)?;
    }
    Ok(())
}
