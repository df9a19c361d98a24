//! One page. The top level of the mount is a page like any other.

use std::sync::Arc;
use std::time::Instant;

use super::features::Features;
use super::grid::Grid;
use super::lifetime::{Holder, Lifetime, LifetimeRequest};
use super::ownership::Ownership;
use super::quota::User;
use super::row::Row;
use super::scrolling;
use super::setting::{Scope, Setting, Settings, Value};
use super::value::Overflow;
use crate::base::grid::FontList;
use crate::pixels::fitted::FittedPicture;
use crate::text::{Charset, Text};

/// Never reused, so that a descriptor cannot outlive its page and land on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PageId(pub u64);

impl PageId {
    pub const TOP: Self = Self(0);

    /// Whether this page has a file for `setting`.
    pub fn has(self, setting: Setting) -> bool {
        match setting.scope() {
            Scope::EachPage => true,
            Scope::Top => self == Self::TOP,
            Scope::NamedPage => self != Self::TOP,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Page {
    pub name: String,
    pub ownership: Ownership,
    /// All that any fonts have room for. Those below its grid are only kept.
    pub rows: Vec<Row>,
    pub grid: Grid,
    /// If `font` has been written.
    pub(super) fonts: Option<Arc<FontList>>,
    pub picture: Option<Arc<FittedPicture>>,
    pub(super) settings: Settings,
    pub(super) lifetime: Lifetime,
    /// `ttl_ms` counts from this.
    pub(super) written: Instant,
}

impl Page {
    pub(super) fn new(name: String, owner: User, features: &Features, now: Instant) -> Self {
        Self {
            name,
            ownership: Ownership::new(owner),
            rows: vec![Row::new(Text::default(), now); features.largest_size().rows],
            grid: features.starting_grid(),
            fonts: None,
            picture: None,
            settings: Settings::default(),
            lifetime: Lifetime::Kept,
            written: now,
        }
    }

    pub fn rows_in_grid(&self) -> &[Row] {
        &self.rows[..self.grid.size().rows]
    }

    /// The character set that a row's cells are counted in. Text that wraps may come to stand in any row, so it is
    /// counted for the narrowest.
    pub(super) fn charset_of(&self, row: usize, charset: &Charset) -> Charset {
        self.grid
            .charset(if self.settings.overflow == Overflow::Wrap { self.grid.narrowest_row() } else { row }, charset)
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
        let shows_something = self.picture.is_some() || self.rows_in_grid().iter().any(|row| !row.text.is_blank());
        shows_something && self.lifetime.deadline().is_none()
    }

    fn is_blank(&self) -> bool {
        self.picture.is_none() && self.rows.iter().all(|row| row.text.is_blank())
    }

    pub(super) fn clear(&mut self, now: Instant) {
        self.picture = None;
        self.rows.fill(Row::new(Text::default(), now));
    }

    /// When it goes blank for want of writes.
    pub(super) fn expiry(&self) -> Option<Instant> {
        let ttl = self.settings.ttl.unless_zero()?;
        (!self.is_blank()).then(|| self.written + ttl)
    }

    /// The row scrolls as if it had begun at `scrolls_since`. Returns whether its text has changed.
    pub(super) fn write_row(
        &mut self,
        index: usize,
        text: Text,
        scrolls_since: Instant,
        author: User,
        now: Instant,
    ) -> bool {
        self.written = now;
        let row = &mut self.rows[index];
        let has_changed = row.set_text(text);
        row.unfinished = false;
        row.author = author;
        row.written = now;
        row.since = scrolls_since;
        scrolling::align(&mut self.rows, index, now);
        has_changed
    }

    /// Returns whether it has changed.
    pub(super) fn write_picture(&mut self, picture: Option<Arc<FittedPicture>>, now: Instant) -> bool {
        self.written = now;
        let has_changed = self.picture != picture;
        if has_changed {
            self.picture = picture;
        }
        has_changed
    }

    /// `grid` is the one that `fonts` give.
    pub(super) fn set_fonts(&mut self, fonts: Arc<FontList>, grid: Grid, now: Instant) {
        self.fonts = Some(fonts);
        if grid != self.grid {
            self.grid = grid;
            self.rows.iter_mut().for_each(Row::forget_breaks);
            scrolling::restart(&mut self.rows, now);
        }
    }

    /// Returns which setting that was.
    pub(super) fn set(&mut self, value: Value, now: Instant) -> Setting {
        let old_overflow = self.settings.overflow;
        let setting = self.settings.update(value);
        self.settings.written.insert(setting);
        if matches!(setting, Setting::Priority | Setting::Duration | Setting::Ttl) {
            self.written = now;
        }
        if self.settings.overflow != old_overflow {
            scrolling::restart(&mut self.rows, now);
        }
        setting
    }

    /// `order` is higher at each call.
    pub(super) fn change_lifetime(&mut self, request: LifetimeRequest, order: u64, now: Instant) {
        self.lifetime.change(request, order, now);
        if let LifetimeRequest::Modal(_) = request {
            self.ownership.folder_mode = Some(0o700);
        }
    }
}
