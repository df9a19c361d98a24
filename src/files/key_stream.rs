//! An open `keys` file, which reads like a pipe.

use crate::screen::KeyReader;
use crate::screen::shared::State;

pub(super) struct KeyStream {
    pub reader: KeyReader,
    /// Of a line that was read in part.
    rest: Vec<u8>,
}

impl KeyStream {
    pub fn new(reader: KeyReader) -> Self {
        Self { reader, rest: Vec::new() }
    }

    /// Whether it has nothing to read yet, but may have later.
    pub fn awaits_press(&self, state: &State) -> bool {
        self.rest.is_empty() && self.has_page(state) && !state.keys.has_press_for(&self.reader)
    }

    /// It gives a line at a time. Shells and `head` take a regular file for one that they can seek back in, and would
    /// lose what they had read beyond their line.
    pub fn read(&mut self, size: usize, state: &State) -> Vec<u8> {
        if self.rest.is_empty()
            && self.has_page(state)
            && let Some(key) = state.keys.take(&mut self.reader)
        {
            self.rest = format!("{key}\n").into_bytes();
        }
        self.rest.drain(..size.min(self.rest.len())).collect()
    }

    fn has_page(&self, state: &State) -> bool {
        state.screen.page(self.reader.page).is_some()
    }
}
