//! The reasons why a change is refused.

/// The longest line or other value, and so the largest scratch file, in bytes.
pub const MAX_VALUE: usize = 64 * 1024;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("{0}")]
    Invalid(String),
    #[error("this display has no {0} control; {1}")]
    Unsupported(&'static str, &'static str),
    #[error("a line or value is over 64 KiB; write less, or end lines sooner")]
    TooLong,
    #[error("{0}")]
    Full(&'static str),
    #[error("it has been removed")]
    Gone,
    #[error("it exists already")]
    Exists,
}

impl Refusal {
    /// Quotes the start of what was written.
    pub fn invalid(text: &str, cure: &str) -> Self {
        let start: String = text.chars().take(40).collect();
        Self::Invalid(format!("{start:?}{} is not valid; {cure}", if start.len() < text.len() { "..." } else { "" }))
    }
}
