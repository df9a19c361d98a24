//! Finds the SGR escapes in a line, which style its text on a pixel display.

const INTRODUCER: &str = "\x1b[";

/// Some text, and the SGR escape that follows it.
pub struct Run<'a> {
    pub text: &'a str,
    /// Empty at the end of the line.
    pub escape: &'a str,
}

impl Run<'_> {
    /// Those of its escape.
    pub fn parameters(&self) -> Option<&str> {
        self.escape.strip_prefix(INTRODUCER)?.strip_suffix('m')
    }
}

/// Other escapes stay in the text.
pub fn runs(mut line: &str) -> impl Iterator<Item = Run<'_>> {
    std::iter::from_fn(move || {
        if line.is_empty() {
            return None;
        }
        let (start, end) = first_sgr(line).unwrap_or((line.len(), line.len()));
        let run = Run { text: &line[..start], escape: &line[start..end] };
        line = &line[end..];
        Some(run)
    })
}

pub fn without_styles(line: &str) -> String {
    runs(line).map(|run| run.text).collect()
}

pub fn has_sgr(line: &str) -> bool {
    first_sgr(line).is_some()
}

/// Where it starts and ends.
fn first_sgr(line: &str) -> Option<(usize, usize)> {
    line.match_indices(INTRODUCER).find_map(|(start, _)| {
        let after_parameters = line[start + INTRODUCER.len()..].trim_start_matches(|c| matches!(c, '0'..=';'));
        Some((start, line.len() - after_parameters.strip_prefix('m')?.len()))
    })
}
