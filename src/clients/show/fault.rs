//! What is wrong with a template, in words that say what to write instead.

use minijinja::{Error, ErrorKind};

use crate::text::printable;

/// The engine quotes whole values in some of its messages.
const LONGEST_DETAIL: usize = 240;

#[derive(Debug, thiserror::Error)]
#[error("{template}:{line}: {fault}")]
pub struct TemplateError {
    pub template: String,
    pub line: usize,
    pub fault: Fault,
}

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("{}", describe(.0))]
    Jinja(#[source] Error),
    #[error("there is no {kind} {name:?}; {advice}")]
    Unknown { kind: &'static str, name: String, advice: String },
    #[error(
        "give {0} its whole command in quotes, so that no text from outside can become part of it; \
         values follow as arguments, as in {0}('ping -c 1 \"$1\"', host)"
    )]
    ComputedCommand(String),
    #[error("% does not format text here; write \"%d\" | format(VALUE) for \"%d\" % VALUE")]
    PercentOperator,
    #[error("a tag may have 1000 words and signs, and a template 100 of elif; look values up in a file instead")]
    TooLong,
    #[error("{name} cannot be {value:.40}; give {expected}")]
    Setting { name: &'static str, value: String, expected: &'static str },
}

fn describe(error: &Error) -> String {
    let detail = match (error.kind(), error.detail()) {
        (ErrorKind::OutOfFuel, _) => "the template does too much, and was cut off; look for a loop without end",
        (ErrorKind::UndefinedError, _) => "a value that it uses is not there; check its name, or use | default",
        (_, Some(detail)) => detail,
        (kind, None) => return kind.to_string(),
    };
    let is_about_text = detail.contains("unsupported types") && detail.contains("string");
    let cure = if detail == "unexpected character" {
        "; use straight quotes and plain spaces in a tag"
    } else if detail.contains("% operator on unsupported types string") {
        "; format text with | format(VALUE), or make a number of it with | int"
    } else if is_about_text || detail.contains("'string' cannot be formatted") {
        "; make a number of text with | int or | float, and join texts with ~"
    } else {
        ""
    };
    let first_line = detail.lines().next().unwrap_or_default();
    format!("{}{cure}", printable(&first_line.chars().take(LONGEST_DETAIL).collect::<String>()))
}

/// An error of ours that no change in a source can cure. The engine gives this kind only while it compiles.
pub fn mistake(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::SyntaxError, why.into())
}

/// An error of ours that a source's value may have caused.
pub fn bad_value(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOperation, why.into())
}

/// Whether `error` is a mistake in the template's text, whatever its sources have given.
pub fn is_mistake(error: &Error) -> bool {
    use ErrorKind::{MissingArgument, SyntaxError, TooManyArguments, UnknownFilter, UnknownFunction, UnknownTest};
    matches!(
        error.kind(),
        SyntaxError | TooManyArguments | MissingArgument | UnknownFilter | UnknownTest | UnknownFunction
    )
}
