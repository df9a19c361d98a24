//! The `format` filter and method. The engine writes each field, but it pads by bytes, ignores the precision of a whole
//! number, and refuses `%d` of a float.

use minijinja::formatting::{FormatStyle, format};
use minijinja::{Error, Value};

use super::numbers::{as_float, defined, number};
use crate::clients::show::fault::bad_value;

/// More than any row shows. The engine would allocate whatever it is asked for.
const WIDEST: usize = 4096;

pub fn check_width(width: usize) -> Result<usize, Error> {
    if width <= WIDEST { Ok(width) } else { Err(bad_value(format!("a width or a precision may be at most {WIDEST}"))) }
}

/// Python's `%` operator.
pub fn printf(pattern: &str, arguments: &[Value]) -> Result<String, Error> {
    let mut unused = arguments.iter();
    let mut next_argument =
        || unused.next().cloned().ok_or_else(|| bad_value("format has too few values for its fields"));
    let mut text = String::new();
    let mut rest = pattern;
    while let Some((before, after)) = rest.split_once('%') {
        text += before;
        rest = after;
        if let Some(after) = rest.strip_prefix('%') {
            text.push('%');
            rest = after;
            continue;
        }
        let key = rest.strip_prefix('(').and_then(|after| after.split_once(')'));
        rest = key.map_or(rest, |(_, after)| after);
        let field = Field::parse(&mut rest, &mut next_argument)?;
        let value = match (key, arguments.first()) {
            (Some((key, _)), Some(map)) => map.get_attr(key)?,
            _ => next_argument()?,
        };
        text += &field.write(defined(&value)?)?;
    }
    Ok(text + rest)
}

struct Field<'a> {
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

impl<'a> Field<'a> {
    /// Takes it from the start of `rest`.
    fn parse(rest: &mut &'a str, next_argument: &mut impl FnMut() -> Result<Value, Error>) -> Result<Self, Error> {
        let mut count = |rest: &mut &str| match take_while(rest, |c| c.is_ascii_digit() || c == '*') {
            "" => Ok(0),
            "*" => check_width(as_float(&next_argument()?)? as usize),
            digits => check_width(digits.parse().unwrap_or(usize::MAX)),
        };
        let flags = take_while(rest, |c| "#0- +".contains(c));
        let width = count(rest)?;
        let precision = if take_while(rest, |c| c == '.').is_empty() { None } else { Some(count(rest)?) };
        take_while(rest, |c| "hlL".contains(c));
        let conversion = rest.chars().next().filter(|&c| "diuoxXeEfFgGcs".contains(c));
        let conversion =
            conversion.ok_or_else(|| bad_value("format has a % that starts no field; write %% for a percent sign"))?;
        *rest = &rest[1..];
        Ok(Self { flags, width, precision, conversion })
    }

    fn write(&self, value: &Value) -> Result<String, Error> {
        let is_left_aligned = self.flags.contains('-');
        let signs = self.flags.replace(['0', '-'], "");
        let zeros = if self.flags.contains('0') && !is_left_aligned { self.width } else { 0 };
        let precision = self.precision.map(|precision| format!(".{precision}")).unwrap_or_default();
        let (pattern, value) = match self.conversion {
            's' => (format!("%{precision}s"), value.to_string().into()),
            'c' => ("%c".into(), value.clone()),
            'd' | 'i' | 'u' | 'o' | 'x' | 'X' => {
                let number = number(value)?;
                let whole = if number.is_integer() { number.try_into()? } else { as_float(&number)? as i128 };
                let has_sign = whole < 0 || signs.contains(['+', ' ']);
                let is_decimal = "diu".contains(self.conversion);
                let prefix = usize::from(has_sign) + if signs.contains('#') && !is_decimal { "0x".len() } else { 0 };
                let zeros = zeros.max(prefix + self.precision.unwrap_or(0));
                (format!("%{signs}0{zeros}{}", if is_decimal { 'd' } else { self.conversion }), whole.into())
            }
            conversion => (format!("%{signs}0{zeros}{precision}{conversion}"), as_float(value)?.into()),
        };
        let text = format(FormatStyle::Printf, &pattern, &[value])?;
        let width = self.width;
        Ok(if is_left_aligned { format!("{text:<width$}") } else { format!("{text:>width$}") })
    }
}

/// Python's `str.format`.
pub fn braces(pattern: &str, arguments: &[Value]) -> Result<String, Error> {
    let mut text = String::new();
    let mut unnamed_fields = 0;
    let mut rest = pattern;
    while let Some((before, after)) = rest.split_once('{') {
        text += &before.replace("}}", "}");
        if let Some(after) = after.strip_prefix('{') {
            text.push('{');
            rest = after;
            continue;
        }
        let closed = after.split_once('}').filter(|(field, _)| !field.contains('{'));
        let (field, after) = closed
            .ok_or_else(|| bad_value("format needs a } after each {; for a width that varies, use ljust or rjust"))?;
        rest = after;
        let (name, spec) = field.split_once(':').unwrap_or((field, ""));
        if name.is_empty() || name.starts_with(['.', '[']) {
            text += &brace_field(&format!("{unnamed_fields}{name}"), spec, arguments)?;
            unnamed_fields += 1;
        } else {
            text += &brace_field(name, spec, arguments)?;
        }
    }
    Ok(text + &rest.replace("}}", "}"))
}

fn brace_field(name: &str, spec: &str, arguments: &[Value]) -> Result<String, Error> {
    let mut rest =
        spec.find(['<', '>', '^']).map_or(spec, |align| &spec[spec.rfind(['<', '>', '^']).unwrap_or(align) + 1..]);
    take_while(&mut rest, |c| "+- #0".contains(c));
    let before_width = &spec[..spec.len() - rest.len()];
    for digits in rest.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()) {
        check_width(digits.parse().unwrap_or(usize::MAX))?;
    }
    let width = take_while(&mut rest, |c| c.is_ascii_digit());
    let write =
        |width: &str| format(FormatStyle::StrFormat, &format!("{{{name}:{before_width}{width}{rest}}}"), arguments);
    let unpadded = write("")?;
    match width.parse::<usize>() {
        Ok(width) => write(&(width + unpadded.len() - unpadded.chars().count()).to_string()),
        Err(_) => Ok(unpadded),
    }
}

fn take_while<'a>(rest: &mut &'a str, is_wanted: impl Fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(rest.len() - rest.trim_start_matches(is_wanted).len());
    taken
}
