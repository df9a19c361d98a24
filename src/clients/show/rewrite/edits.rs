//! Changes to a template's text, by byte offset.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::clients::show::tags::Word;

#[derive(Default)]
pub struct Edits(BTreeMap<usize, Edit>);

/// What goes at one offset, in this order.
#[derive(Default)]
struct Edit {
    closing: String,
    opening: String,
    replacement: String,
    bytes_replaced: usize,
}

impl Edits {
    pub fn replace(&mut self, bytes: Range<usize>, text: String) {
        let edit = self.0.entry(bytes.start).or_default();
        edit.replacement = text;
        edit.bytes_replaced = bytes.len();
    }

    pub fn insert_before(&mut self, word: &Word<'_>, text: &str) {
        self.0.entry(word.bytes().start).or_default().opening.insert_str(0, text);
    }

    /// Goes around all that has been put around the same words before.
    pub fn wrap(&mut self, words: &[Word<'_>], opening: &str, closing: &str) {
        if let (Some(first), Some(last)) = (words.first(), words.last()) {
            self.insert_before(first, opening);
            self.0.entry(last.bytes().end).or_default().closing += closing;
        }
    }

    pub fn apply(self, template: &str) -> String {
        let mut edited = String::new();
        let mut done = 0;
        for (at, edit) in self.0 {
            edited.extend([&template[done..at], &edit.closing, &edit.opening, &edit.replacement]);
            done = at + edit.bytes_replaced;
        }
        edited + &template[done..]
    }
}
