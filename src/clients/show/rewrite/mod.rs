//! Turns a user's template into the one that the engine runs. Every line keeps its number.

mod edits;
mod expressions;
mod lines;
mod statements;

use self::edits::Edits;
use super::tags::Word;

/// `words` are those of `template`, which the engine has parsed without a fault.
pub fn rewrite(template: &str, words: &[Word<'_>]) -> String {
    let mut edits = Edits::default();
    let lines_with_a_row = lines::edit(template, words, &mut edits);
    // From the inside out.
    expressions::edit(template, words, &mut edits);
    statements::edit(template, words, &lines_with_a_row, &mut edits);
    edits.apply(template)
}
