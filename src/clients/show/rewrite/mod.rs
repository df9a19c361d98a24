//! Turns a user's template into the one that the engine runs. Every line keeps its number.

mod drawings;
mod edits;
mod expressions;
mod lines;
mod statements;

pub use self::drawings::Drawings;
use self::edits::Edits;
use super::tags::Word;

/// `words` are those of `template`, which the engine has parsed without a fault.
pub fn rewrite(template: &str, words: &[Word<'_>], drawings: &Drawings) -> String {
    let mut edits = Edits::default();
    let lines_with_a_row = lines::edit(template, words, drawings, &mut edits);
    // From the inside out.
    expressions::edit(template, words, &mut edits);
    statements::edit(template, words, drawings, &lines_with_a_row, &mut edits);
    edits.apply(template)
}
