//! Pages and their rows. The top level of the mount is a page like any other.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::lifetime::{Holder, Lifetime};
use super::presses::Presses;
use super::setting::Settings;
use crate::screen::quota::User;
use crate::text::{Charset, Text, Wrapped};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PageId(pub u64);

impl PageId {
    pub const TOP: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Row {
    /// Unless its page is showing, it may need [`Text::fitted`].
    pub text: Text,
    /// Whether its writer left it without a line end, so that `>>` continues it.
    pub unfinished: bool,
    /// Whose quota it counts against.
    pub(super) author: User,
    pub(super) written: Instant,
    /// When it began the rest that comes before it scrolls.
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
            self.wrapped = Arc::default();
        }
        self.text = text;
        changed
    }

    pub(super) fn fit(&mut self, charset: &Charset) {
        self.set_text(self.text.fitted(charset));
    }

    pub(super) fn wrapped(&self, cols: usize) -> Wrapped {
        self.wrapped.get_or_init(|| self.text.wrapped(cols)).clone()
    }
}

#[derive(Clone, Debug)]
pub struct Page {
    pub name: String,
    /// Its maker, until `chown`.
    pub owner: User,
    /// These two are the mount's until `chown` and `chmod`.
    pub group: Option<u32>,
    pub folder_mode: Option<u16>,
    pub rows: Vec<Row>,
    pub(super) settings: Settings,
    pub(super) written: Instant,
    pub(super) presses: Presses,
    pub(super) lifetime: Lifetime,
}

impl Page {
    pub(super) fn new(name: String, owner: User, rows: usize, now: Instant) -> Self {
        let rows = vec![Row::new(Text::default(), now); rows];
        Self {
            name,
            owner,
            group: None,
            folder_mode: None,
            rows,
            settings: Settings::default(),
            written: now,
            presses: Presses::default(),
            lifetime: Lifetime::Kept,
        }
    }

    pub fn is_held(&self) -> bool {
        !self.lifetime.is_kept()
    }

    pub fn is_held_by(&self, holder: Holder) -> bool {
        self.lifetime.is_held_by(holder)
    }

    pub(super) fn is_modal(&self) -> bool {
        self.lifetime.modal_order().is_some()
    }

    pub(super) fn wants_turn(&self) -> bool {
        !self.is_blank() && self.lifetime.deadline().is_none()
    }

    pub(super) fn is_blank(&self) -> bool {
        self.rows.iter().all(|row| row.text.is_blank())
    }

    pub(super) fn clear(&mut self, now: Instant) {
        self.rows.fill(Row::new(Text::default(), now));
    }

    /// When it goes blank for want of writes.
    pub(super) fn expiry(&self) -> Option<Instant> {
        let ttl = self.settings.ttl.unless_zero()?;
        (!self.is_blank()).then(|| self.written + ttl)
    }
}
