//! Which item of a list is chosen, and which are in view. A press costs the same however long the list is.

use super::item::ItemId;
use super::spin::Press;
use crate::base::key::Key;

#[derive(Default)]
pub(super) struct List {
    /// Those that are not hidden, in the order of their ids.
    items: Vec<ItemId>,
    chosen: usize,
    /// The first in view.
    top: usize,
}

pub(super) struct Window {
    pub has_title: bool,
    pub items: Vec<ItemId>,
    pub chosen: Option<ItemId>,
    has_more_above: bool,
    has_more_below: bool,
}

impl Window {
    /// What ends the row of the item at `index`: an arrow towards items that are out of view, or a space in its place.
    pub fn arrow(&self, index: usize) -> Option<char> {
        if self.has_more_below && index + 1 == self.items.len() {
            Some('↓')
        } else if self.has_more_above && index == 0 {
            Some('↑')
        } else {
            (self.has_more_above || self.has_more_below).then_some(' ')
        }
    }
}

impl List {
    pub fn chosen(&self) -> Option<ItemId> {
        self.items.get(self.chosen).copied()
    }

    pub fn items(&self) -> &[ItemId] {
        &self.items
    }

    pub fn choose(&mut self, id: ItemId) {
        self.chosen = self.items.binary_search(&id).unwrap_or(self.chosen);
    }

    /// The same item stays chosen, here and in [`Self::remove`], so that a change under a finger selects no other.
    pub fn insert(&mut self, id: ItemId) {
        let Err(index) = self.items.binary_search(&id) else { return };
        if index <= self.chosen && !self.items.is_empty() {
            self.chosen += 1;
        }
        self.items.insert(index, id);
    }

    pub fn remove(&mut self, id: ItemId) {
        let Ok(index) = self.items.binary_search(&id) else { return };
        self.items.remove(index);
        if index < self.chosen || self.chosen == self.items.len() {
            self.chosen = self.chosen.saturating_sub(1);
        }
    }

    /// A single step goes round the ends, and a larger one stops there.
    pub fn step(&mut self, press: Press<'_>) {
        let Some(last) = self.items.len().checked_sub(1) else { return };
        let stride = press.stride(last as u64) as usize;
        self.chosen = match press.key {
            Key::Down if stride == 1 && self.chosen == last => 0,
            Key::Down => self.chosen.saturating_add(stride).min(last),
            _ if stride == 1 && self.chosen == 0 => last,
            _ => self.chosen.saturating_sub(stride),
        };
    }

    /// Scrolls as little as keeps the chosen item in view. On two rows the title makes way once the first item is
    /// left, and one row has no room for it.
    pub fn window(&mut self, rows: usize, is_titled: bool) -> Window {
        let has_title = is_titled && (rows > 2 || (rows == 2 && self.chosen == 0));
        let room = rows.saturating_sub(usize::from(has_title)).max(1);
        let last_top = self.items.len().saturating_sub(room);
        self.top = self.top.min(last_top).clamp((self.chosen + 1).saturating_sub(room), self.chosen);
        let items = self.items.iter().skip(self.top).take(room).copied().collect();
        let (has_more_above, has_more_below) = (self.top > 0, self.top < last_top);
        Window { has_title, items, chosen: self.chosen(), has_more_above, has_more_below }
    }
}
