//! Finds the tags that draw and print nothing, since they make no row and never show as missing.

use std::collections::BTreeSet;

use minijinja::machinery::Token;

use crate::clients::show::builtins::DRAWING_NAMES;
use crate::clients::show::tags::{self, Word};

/// The `{{ … }}` tags that only call a drawing function, or a macro that only draws.
pub struct Drawings {
    /// The offset of each one's `{{`.
    starts: BTreeSet<usize>,
    pub lines: BTreeSet<usize>,
}

struct OpenMacro<'a> {
    name: &'a str,
    draws: bool,
    prints: bool,
}

impl Drawings {
    pub fn find(words: &[Word<'_>]) -> Self {
        let mut found = Self { starts: BTreeSet::new(), lines: BTreeSet::new() };
        let mut names = BTreeSet::from(DRAWING_NAMES);
        let mut macros: Vec<OpenMacro<'_>> = Vec::new();
        for piece in tags::pieces(words) {
            let (draws, prints) = match (&piece[0].token, piece) {
                (Token::TemplateData(text), _) => (false, !text.trim().is_empty()),
                (Token::VariableStart, [start, expression @ .., _]) if only_calls(expression, &names) => {
                    found.starts.insert(start.bytes().start);
                    found.lines.insert(start.line());
                    (true, false)
                }
                (Token::VariableStart, _) => (false, true),
                (_, [_, keyword, name, ..]) if keyword.is("macro") => {
                    macros.push(OpenMacro { name: name.name().unwrap_or_default(), draws: false, prints: false });
                    continue;
                }
                (_, [_, keyword, ..]) if keyword.is("endmacro") => {
                    match macros.pop() {
                        Some(OpenMacro { name, draws: true, prints: false }) => names.insert(name),
                        other => names.remove(other.map_or("", |other| other.name)),
                    };
                    continue;
                }
                _ => continue,
            };
            if let Some(open) = macros.last_mut() {
                open.draws |= draws;
                open.prints |= prints;
            }
        }
        found
    }

    /// Whether `start`, which is a `{{`, opens one.
    pub fn contains(&self, start: &Word<'_>) -> bool {
        self.starts.contains(&start.bytes().start)
    }
}

/// Whether `expression` is a call of one of `names`, or a choice between such calls.
fn only_calls(expression: &[Word<'_>], names: &BTreeSet<&str>) -> bool {
    expression.split(|word| word.depth == 0 && word.is("else")).all(|choice| {
        let [name, open, ..] = choice else { return false };
        let is_call = matches!(open.token, Token::ParenOpen) && name.name().is_some_and(|name| names.contains(name));
        let after_call = choice[2..].iter().find(|word| word.depth == 0);
        is_call && after_call.is_none_or(|word| word.is("if"))
    })
}
