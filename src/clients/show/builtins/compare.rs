//! Comparisons that take text which spells a number for that number, since files and commands give only text.

use std::cmp::Ordering;

use minijinja::value::{Rest, ValueKind};
use minijinja::{Environment, Error, Value};

use super::numbers::{defined, parse, quoted};
use crate::clients::show::fault::bad_value;

/// Each operator, with its other names as a test.
const OPERATORS: [&[&str]; 6] = [
    &["==", "eq", "equalto"],
    &["!=", "ne"],
    &["<", "lt", "lessthan"],
    &["<=", "le"],
    &[">", "gt", "greaterthan"],
    &[">=", "ge"],
];

pub fn add(environment: &mut Environment<'_>) {
    for names in OPERATORS {
        for &name in names {
            // `selectattr` tests items that lack the attribute too.
            let test = move |left: &Value, right: &Value| match names[0] {
                operator @ ("==" | "!=") => Ok(are_equal(left, right) == (operator == "==")),
                operator => holds(left, operator, right),
            };
            environment.add_test(name, test);
        }
    }
}

/// The tests that pass over a missing value for the sake of `selectattr` have a twin that fails, for use after `is`.
pub fn strict_test(name: &str) -> Option<&'static str> {
    match name {
        "eq" | "equalto" => Some("_eq"),
        "ne" => Some("_ne"),
        _ => None,
    }
}

pub fn add_strict_tests(environment: &mut Environment<'_>) {
    environment.add_test("_eq", |left: &Value, right: &Value| holds(left, "==", right));
    environment.add_test("_ne", |left: &Value, right: &Value| holds(left, "!=", right));
}

/// `terms` are values with an operator between each two.
#[expect(clippy::needless_pass_by_value, reason = "the engine passes it so")]
pub fn chain(terms: Rest<Value>) -> Result<bool, Error> {
    for link in terms.windows(3).step_by(2) {
        if !holds(&link[0], link[1].as_str().unwrap_or_default(), &link[2])? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn holds(left: &Value, operator: &str, right: &Value) -> Result<bool, Error> {
    let (left, right) = (defined(left)?, defined(right)?);
    Ok(match operator {
        "==" => are_equal(left, right),
        "!=" => !are_equal(left, right),
        "<" => order(left, right)?.is_lt(),
        "<=" => order(left, right)?.is_le(),
        ">" => order(left, right)?.is_gt(),
        _ => order(left, right)?.is_ge(),
    })
}

/// Two texts are equal only if they are the same, so `"01"` is not `"1"`.
fn are_equal(left: &Value, right: &Value) -> bool {
    let has_a_number = left.is_number() || right.is_number();
    left == right || (has_a_number && parse(left) == parse(right))
}

fn order(left: &Value, right: &Value) -> Result<Ordering, Error> {
    if let (Some(left), Some(right)) = (parse(left), parse(right)) {
        return Ok(left.cmp(&right));
    }
    let is_list = |value: &Value| matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable);
    if left.kind() == right.kind() || (is_list(left) && is_list(right)) {
        return Ok(left.cmp(right));
    }
    Err(bad_value(format!(
        "cannot compare {} with {}; make both numbers with | int or | float",
        quoted(left),
        quoted(right)
    )))
}
