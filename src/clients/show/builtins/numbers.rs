//! Numbers, which files and commands give as text, and Home Assistant's functions for them.

use minijinja::value::{Kwargs, Rest, ValueKind, ValueOrKwargs};
use minijinja::{Environment, Error, ErrorKind, State, Value, filters};

use crate::clients::show::fault::bad_value;
use crate::clients::show::sources::quote;

/// So many characters of a value go into a message.
const LONGEST_QUOTE: usize = 40;

pub fn add(environment: &mut Environment<'_>) {
    for (name, engines) in
        [("int", Value::from_function(filters::int)), ("float", Value::from_function(filters::float))]
    {
        let convert = move |state: &mut State<'_, '_>, arguments: Rest<ValueOrKwargs>| {
            convert(state, &engines, arguments.into_values())
        };
        environment.add_filter(name, convert.clone());
        environment.add_function(name, convert);
    }
    for (name, engines) in [("sum", Value::from_function(filters::sum)), ("max", Value::from_function(filters::max))] {
        environment.add_filter(name, move |state: &mut State<'_, '_>, arguments: Rest<ValueOrKwargs>| {
            of_whole_list(state, &engines, arguments.into_values())
        });
    }
    environment.add_filter("round", round);
    environment.add_filter("abs", |value: &Value| filters::abs(number(value)?));
    environment.add_filter("multiply", |value: &Value, factor: &Value| Ok(as_float(value)? * as_float(factor)?));
    environment.add_filter("average", average);
    let is_number = |value: &Value| parse(value).is_some();
    environment.add_function("is_number", is_number);
    environment.add_filter("is_number", is_number);
    environment.add_test("is_number", is_number);
    for name in ["min", "max"] {
        environment.add_function(name, move |state: &mut State<'_, '_>, values: Rest<Value>| {
            let list = if let [list] = &values[..] { list.clone() } else { values.0.into() };
            state.apply_filter(name, &[list])
        });
    }
}

pub fn defined(value: &Value) -> Result<&Value, Error> {
    if value.is_undefined() { Err(ErrorKind::UndefinedError.into()) } else { Ok(value) }
}

/// The number that `value` is, or spells.
pub fn parse(value: &Value) -> Option<Value> {
    let Some(text) = value.as_str().map(str::trim) else {
        return matches!(value.kind(), ValueKind::Number | ValueKind::Bool).then(|| value.clone());
    };
    let float = || text.parse::<f64>().ok().filter(|float| float.is_finite()).map(Value::from);
    text.parse::<i64>().ok().map(Value::from).or_else(float)
}

pub fn number(value: &Value) -> Result<Value, Error> {
    parse(defined(value)?).ok_or_else(|| not_a_number(value))
}

pub fn as_float(value: &Value) -> Result<f64, Error> {
    let number = number(value)?;
    if number.kind() == ValueKind::Bool { Ok(number.is_true().into()) } else { number.try_into() }
}

pub fn not_a_number(value: &Value) -> Error {
    bad_value(format!("{} is not a number", quoted(value)))
}

/// The start of `value`, for a message.
pub fn quoted(value: &Value) -> String {
    match value.kind() {
        ValueKind::Number | ValueKind::Bool | ValueKind::None => value.to_string(),
        _ => quote(&value.to_string(), LONGEST_QUOTE),
    }
}

/// The engine's `int` or `float`, except that its default also stands in for a source that fails, spaces around a
/// number do no harm, and JSON's `null` is not 0.
fn convert(state: &mut State<'_, '_>, engines: &Value, mut arguments: Vec<Value>) -> Result<Value, Error> {
    let value = arguments.first().ok_or(ErrorKind::MissingArgument)?.clone();
    arguments[0] = match value.as_str() {
        Some(text) => text.trim().into(),
        None if value.is_undefined() || value.is_none() => "".into(),
        None => value.clone(),
    };
    engines.call(state, &arguments).map_err(|error| match error.kind() {
        ErrorKind::InvalidOperation if value.is_undefined() => ErrorKind::UndefinedError.into(),
        ErrorKind::InvalidOperation => not_a_number(&value),
        _ => error,
    })
}

/// Calls a filter of the engine's that would pass over a failed source in a list, and fails instead.
fn of_whole_list(state: &mut State<'_, '_>, engines: &Value, mut arguments: Vec<Value>) -> Result<Value, Error> {
    let values = arguments.first().ok_or(ErrorKind::MissingArgument)?.clone();
    arguments[0] = state.apply_filter("list", &[values])?;
    for item in arguments[0].try_iter()? {
        defined(&item)?;
    }
    engines.call(state, &arguments)
}

/// The engine's, with Home Assistant's `default`.
fn round(value: &Value, precision: Option<i32>, method: Option<&str>, options: Kwargs) -> Result<Value, Error> {
    match (number(value), options.get::<Option<Value>>("default")?) {
        (Err(_), Some(default)) => Ok(default),
        (number, _) => filters::round(number?, precision, method, options),
    }
}

fn average(state: &mut State<'_, '_>, values: Value) -> Result<f64, Error> {
    let list = state.apply_filter("list", &[values])?;
    let numbers = list.try_iter()?.map(|value| as_float(&value)).collect::<Result<Vec<_>, _>>()?;
    if numbers.is_empty() {
        return Err(bad_value("an empty list has no average"));
    }
    Ok(numbers.iter().sum::<f64>() / numbers.len() as f64)
}
