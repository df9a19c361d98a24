//! Python's methods, and the filters of Jinja and Home Assistant that the engine lacks.

use minijinja::value::{Kwargs, Rest, Tuple, ValueKind, ValueOrKwargs, from_args};
use minijinja::{Environment, Error, ErrorKind, State, Value};
use minijinja_contrib::pycompat;

use super::format::{self, check_width};
use super::numbers::{defined, quoted};
use crate::clients::show::fault::bad_value;

/// Those of text, lists and maps, of `now()` and of `loop`.
pub const METHOD_NAMES: &[&str] = &[
    "capitalize",
    "center",
    "changed",
    "count",
    "cycle",
    "date",
    "endswith",
    "find",
    "format",
    "get",
    "index",
    "isalnum",
    "isalpha",
    "isascii",
    "isdigit",
    "islower",
    "isnumeric",
    "isoformat",
    "isoweekday",
    "isspace",
    "isupper",
    "items",
    "join",
    "keys",
    "ljust",
    "lower",
    "lstrip",
    "partition",
    "removeprefix",
    "removesuffix",
    "replace",
    "rfind",
    "rjust",
    "rpartition",
    "rsplit",
    "rstrip",
    "split",
    "splitlines",
    "startswith",
    "strftime",
    "strip",
    "timestamp",
    "title",
    "upper",
    "values",
    "weekday",
    "zfill",
];

pub fn add(environment: &mut Environment<'_>) {
    environment.set_unknown_method_callback(call_method);
    environment.add_filter("format", |pattern: &str, arguments: Rest<ValueOrKwargs>| {
        format::printf(pattern, &arguments.into_values())
    });
    environment.add_filter("center", center);
    environment.add_filter("truncate", truncate);
    environment.add_filter("wordwrap", wordwrap);
    environment.add_filter("filesizeformat", minijinja_contrib::filters::filesizeformat);
    environment.add_filter("iif", iif);
    environment.add_function("iif", iif);
}

fn call_method(state: &mut State<'_, '_>, value: &Value, method: &str, arguments: &[Value]) -> Result<Value, Error> {
    defined(value)?;
    if method == "_defined" {
        return Ok(value.clone());
    }
    for argument in arguments {
        defined(argument)?;
    }
    let outcome = match value.as_str() {
        Some(text) => text_method(text, method, arguments),
        None => list_method(value, method, arguments),
    };
    match outcome {
        Err(error) if error.kind() == ErrorKind::UnknownMethod => {
            pycompat::unknown_method_callback(state, value, method, arguments)
        }
        outcome => outcome,
    }
}

fn text_method(text: &str, method: &str, arguments: &[Value]) -> Result<Value, Error> {
    let one_text = || from_args::<(&str,)>(arguments).map(|(text,)| text);
    let tuple = |parts: [&str; 3]| Value::from(Tuple::from(parts.map(Value::from).to_vec()));
    Ok(match method {
        "format" => format::braces(text, arguments)?.into(),
        "center" | "ljust" | "rjust" => {
            let (width, fill): (i64, Option<char>) = from_args(arguments)?;
            pad(text, method, width, fill.unwrap_or(' '))?.into()
        }
        "zfill" => {
            let (width,): (i64,) = from_args(arguments)?;
            let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
            format!("{sign}{}", pad(digits, "rjust", width.saturating_sub(sign.len() as i64), '0')?).into()
        }
        "removeprefix" => text.strip_prefix(one_text()?).unwrap_or(text).into(),
        "removesuffix" => text.strip_suffix(one_text()?).unwrap_or(text).into(),
        "partition" => {
            let separator = one_text()?;
            tuple(text.split_once(separator).map_or([text, "", ""], |(before, after)| [before, separator, after]))
        }
        "rpartition" => {
            let separator = one_text()?;
            tuple(text.rsplit_once(separator).map_or(["", "", text], |(before, after)| [before, separator, after]))
        }
        "rsplit" => {
            let (separator, most_splits) = from_args(arguments)?;
            rsplit(text, separator, most_splits)
        }
        "index" => {
            let at = text.find(one_text()?).ok_or_else(|| not_found(&arguments[0]))?;
            text[..at].chars().count().into()
        }
        _ => return Err(ErrorKind::UnknownMethod.into()),
    })
}

fn list_method(list: &Value, method: &str, arguments: &[Value]) -> Result<Value, Error> {
    if method != "index" || !matches!(list.kind(), ValueKind::Seq | ValueKind::Iterable) {
        return Err(ErrorKind::UnknownMethod.into());
    }
    let (wanted,): (&Value,) = from_args(arguments)?;
    Ok(list.try_iter()?.position(|item| item == *wanted).ok_or_else(|| not_found(wanted))?.into())
}

fn not_found(wanted: &Value) -> Error {
    bad_value(format!("index does not find {}", quoted(wanted)))
}

/// `method` is `ljust`, `rjust` or `center`.
fn pad(text: &str, method: &str, width: i64, fill: char) -> Result<String, Error> {
    let width = check_width(width.try_into().unwrap_or(0))?;
    let spare = width.saturating_sub(text.chars().count());
    let left = match method {
        "ljust" => 0,
        "rjust" => spare,
        // Python puts an odd cell on the left only if the width is odd too.
        _ => spare / 2 + (spare & width & 1),
    };
    let fill = fill.to_string();
    Ok(format!("{}{text}{}", fill.repeat(left), fill.repeat(spare - left)))
}

fn rsplit(text: &str, separator: Option<&str>, most_splits: Option<i64>) -> Value {
    let most_splits = most_splits.and_then(|most| usize::try_from(most).ok()).unwrap_or(usize::MAX);
    let mut parts = Vec::new();
    if let Some(separator) = separator {
        parts.extend(text.rsplitn(most_splits.saturating_add(1), separator));
    } else {
        let mut rest = text.trim_end();
        while !rest.is_empty() {
            let split = rest.rsplit_once(char::is_whitespace).filter(|_| parts.len() < most_splits);
            let (before, last) = split.unwrap_or(("", rest));
            parts.push(last);
            rest = before.trim_end();
        }
    }
    parts.into_iter().rev().collect()
}

/// The arguments of a filter, each of which may be given in its place or by its name.
fn by_name<const N: usize>(arguments: Rest<ValueOrKwargs>, names: [&str; N]) -> Result<[Option<Value>; N], Error> {
    let arguments = arguments.into_values();
    let (in_place, keywords): (&[Value], Kwargs) = from_args(&arguments)?;
    if in_place.len() > N {
        return Err(ErrorKind::TooManyArguments.into());
    }
    let mut values = [const { None }; N];
    for (index, name) in names.into_iter().enumerate() {
        values[index] = in_place.get(index).cloned().or(keywords.get(name)?);
    }
    keywords.assert_all_used()?;
    Ok(values)
}

fn whole(value: Option<Value>, default: i64) -> Result<i64, Error> {
    value.map_or(Ok(default), i64::try_from)
}

fn center(value: &Value, arguments: Rest<ValueOrKwargs>) -> Result<String, Error> {
    let [width] = by_name(arguments, ["width"])?;
    pad(&defined(value)?.to_string(), "center", whole(width, 80)?, ' ')
}

/// The crate's takes its arguments only by name.
fn truncate(state: &mut State<'_, '_>, value: &Value, arguments: Rest<ValueOrKwargs>) -> Result<Value, Error> {
    let names = ["length", "killwords", "end", "leeway"];
    let given = names.into_iter().zip(by_name(arguments, names)?).filter_map(|(name, value)| Some((name, value?)));
    minijinja_contrib::filters::truncate(state, &defined(value)?.to_string().into(), given.collect())
}

fn wordwrap(text: &str, arguments: Rest<ValueOrKwargs>) -> Result<String, Error> {
    let [width, break_long_words] = by_name(arguments, ["width", "break_long_words"])?;
    let options = textwrap::Options::new(whole(width, 79)?.max(1) as usize);
    Ok(textwrap::fill(text, options.break_words(break_long_words.is_none_or(|it| it.is_true()))))
}

fn iif(condition: &Value, arguments: Rest<ValueOrKwargs>) -> Result<Value, Error> {
    let [if_true, if_false, if_none] = by_name(arguments, ["if_true", "if_false", "if_none"])?;
    let holds = condition.is_true();
    let chosen = if holds { if_true } else { if_none.filter(|_| condition.is_none()).or(if_false) };
    Ok(chosen.unwrap_or(holds.into()))
}
