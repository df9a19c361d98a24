//! "Did you mean ...?" for a name that is not known.

use std::fmt;

/// The known names that a wrong one may stand for. It prints as "did you mean ...? ", or as nothing.
#[derive(Debug)]
pub struct NearestName(Vec<String>);

impl NearestName {
    /// No name is longer, and the comparison's cost grows with the length.
    const MAX_LENGTH: usize = 64;

    pub fn to<'a>(text: &str, names: impl Iterator<Item = &'a str>) -> Self {
        let text: String = text.to_lowercase().chars().take(Self::MAX_LENGTH).collect();
        Self(names.filter(|name| is_typo_of(&text, name)).map(String::from).collect())
    }

    pub fn names(&self) -> &[String] {
        &self.0
    }
}

/// Whether `text` is `name` cut short or mistyped. Other digits make another chip, however alike the names are.
fn is_typo_of(text: &str, name: &str) -> bool {
    let digits = |word: &str| {
        let mut digits: Vec<char> = word.chars().filter(char::is_ascii_digit).collect();
        digits.sort_unstable();
        digits
    };
    let is_cut_short = text.len() >= 3 && name.starts_with(text);
    let typos_allowed = if text.len() < 5 { 1 } else { 2 };
    let starts_alike = text.chars().next() == name.chars().next();
    let is_mistyped = starts_alike && strsim::osa_distance(text, name) <= typos_allowed && digits(text) == digits(name);
    is_cut_short || is_mistyped
}

impl fmt::Display for NearestName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return Ok(());
        }
        write!(f, "did you mean {}? ", self.0.join(" or "))?;
        // The settings for 3.3 V overdrive these chips on 5 V.
        for chip in ["st7032", "st7036"] {
            if self.0.iter().any(|name| name.starts_with(chip)) {
                write!(f, "{chip} is only for 3.3 V, and {chip}-5v for 5 V; ")?;
            }
        }
        Ok(())
    }
}
