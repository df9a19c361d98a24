//! One row of a page or a notice.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::quota::User;
use crate::text::{Charset, Text, Wrapped};

#[derive(Clone, Debug)]
pub struct Row {
    /// Unless its page is showing, it may need [`Text::fitted`].
    pub text: Text,
    /// Whether its writer left it without a line end, so that `>>` continues it.
    pub unfinished: bool,
    /// Whose quota it counts against.
    pub author: User,
    pub(super) written: Instant,
    /// When its scrolling began, counting the wait at its start.
    pub(super) since: Instant,
    /// Where `text` breaks, once that has been asked. Copies share it, since a hidden page is read through a copy.
    wrapped: Arc<OnceLock<Wrapped>>,
}

impl Row {
    pub(super) fn new(text: Text, now: Instant) -> Self {
        Self { text, unfinished: false, author: User::UNKNOWN, written: now, since: now, wrapped: Arc::default() }
    }

    /// Returns whether that changed the text.
    pub(super) fn set_text(&mut self, text: Text) -> bool {
        let changed = text != self.text;
        if changed || text.is_romanised() != self.text.is_romanised() {
            self.forget_breaks();
        }
        self.text = text;
        changed
    }

    pub(super) fn fit(&mut self, charset: &Charset) {
        self.set_text(self.text.fitted(charset));
    }

    /// For when its width has changed.
    pub(super) fn forget_breaks(&mut self) {
        self.wrapped = Arc::default();
    }

    pub(super) fn wrapped(&self, cols: usize) -> Wrapped {
        self.wrapped.get_or_init(|| self.text.wrapped(cols)).clone()
    }
}
