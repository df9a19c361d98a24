//! Menus as a pure state machine: presses go in, and events and rows come out. `lcdfs menu`, `lcdfs ask` and the
//! LCDproc server all use it. Up, down and enter reach everything.

mod editor;
mod event;
mod field;
mod ip;
mod item;
mod list;
mod number;
mod pixel_view;
mod plain;
mod romanised;
mod spin;
mod surface;
#[cfg(test)]
mod tests;
mod text;
mod view;
mod wrap;

use std::collections::BTreeMap;
use std::mem;
use std::time::Instant;

use self::editor::Editor;
pub use self::event::Event;
use self::event::Progress;
pub use self::item::{Check, Item, ItemId, Kind, NumberStyle, Slider, Target};
use self::list::{List, Window};
pub use self::number::{Decimal, Number};
use self::pixel_view::{LABELS_MEASURED, PixelLayout};
use self::spin::{Press, Spin};
pub use self::surface::Surface;
pub use self::text::TextField;
use self::view::Layout;
pub use self::view::View;
use crate::base::key::Key;
use crate::clients::common::Ruler;

struct PlacedItem {
    item: Item,
    parent: Option<ItemId>,
    /// Empty unless the item is a [`Kind::List`].
    list: List,
}

/// Trees of items, of which one may be on the screen.
#[derive(Default)]
pub struct Menu {
    nodes: BTreeMap<ItemId, PlacedItem>,
    items_added: u64,
    open: Option<ItemId>,
    /// Going up from here closes the menu, as from a root.
    top: Option<ItemId>,
    /// The value that is being entered, which the open item takes only when it is confirmed.
    editor: Option<Editor>,
    spin: Spin,
    events: Vec<(ItemId, Event)>,
}

impl Menu {
    /// Adds `item` at the end of the list `parent`, or else as the root of a tree.
    pub fn add(&mut self, parent: Option<ItemId>, item: Item) -> ItemId {
        let id = ItemId(self.items_added);
        self.items_added += 1;
        self.nodes.insert(id, PlacedItem { item, parent, list: List::default() });
        self.set_hidden(id, false);
        id
    }

    /// Removes an item with all below it, and returns their ids in order. If one was open, the list above opens.
    pub fn remove(&mut self, id: ItemId) -> Vec<ItemId> {
        let removed: Vec<ItemId> = match self.item(id).map(|item| &item.kind) {
            Some(Kind::List) => {
                self.nodes.range(id..).map(|(&other, _)| other).filter(|&other| self.is_within(other, id)).collect()
            }
            _ => vec![id],
        };
        self.top = self.top.filter(|top| !removed.contains(top));
        if self.open.is_some_and(|open| removed.contains(&open)) {
            self.go_to(self.parent(id));
        }
        self.set_hidden(id, true);
        for id in &removed {
            self.nodes.remove(id);
        }
        removed
    }

    pub fn set_hidden(&mut self, id: ItemId, is_hidden: bool) {
        let Some(parent) = self.parent(id).and_then(|parent| self.nodes.get_mut(&parent)) else { return };
        if is_hidden { parent.list.remove(id) } else { parent.list.insert(id) }
    }

    pub fn item(&self, id: ItemId) -> Option<&Item> {
        self.nodes.get(&id).map(|node| &node.item)
    }

    pub fn item_mut(&mut self, id: ItemId) -> Option<&mut Item> {
        self.nodes.get_mut(&id).map(|node| &mut node.item)
    }

    /// The item itself, and then each list above it.
    pub fn path(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    fn is_within(&self, id: ItemId, ancestor: ItemId) -> bool {
        self.path(id).any(|step| step == ancestor)
    }

    pub fn top(&self) -> Option<ItemId> {
        self.top
    }

    pub fn set_top(&mut self, top: Option<ItemId>) {
        self.top = top;
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Puts an item on the screen. One that has no screen of its own is chosen in its list.
    pub fn open(&mut self, id: ItemId) {
        let Some(node) = self.nodes.get(&id) else { return };
        let (has_screen, parent) = (node.item.kind.has_screen(), node.parent);
        if let Some(parent) = parent.and_then(|parent| self.nodes.get_mut(&parent)) {
            parent.list.choose(id);
        }
        self.go_to(if has_screen { Some(id) } else { parent });
    }

    pub fn close(&mut self) {
        self.go_to(None);
    }

    /// What has happened since the last call, in order.
    pub fn take_events(&mut self) -> Vec<(ItemId, Event)> {
        mem::take(&mut self.events)
    }

    pub fn press(&mut self, key: &Key, now: Instant) {
        let Some(open) = self.open else { return };
        let Some(node) = self.nodes.get_mut(&open) else { return };
        let press = self.spin.press(key, now);
        let progress = match (&mut self.editor, &mut node.item.kind) {
            (Some(editor), _) => editor.press(press),
            (None, Kind::Slider(slider)) => slider.press(key),
            (None, _) => return self.press_in_list(open, press),
        };
        match progress {
            Progress::Editing => {}
            Progress::Moved(event) => self.events.push((open, event)),
            Progress::Confirmed => {
                if let Some(editor) = &self.editor {
                    editor.store(&mut node.item.kind);
                    self.events.push((open, Event::Updated));
                }
                let target = node.item.after_enter.unwrap_or(Target::Close);
                self.follow(target);
            }
            Progress::Cancelled => {
                let target = node.item.after_back.unwrap_or(Target::Close);
                self.follow(target);
            }
        }
    }

    /// The number that is being entered, and is not confirmed yet.
    pub fn edited_number(&self) -> Option<Number> {
        if let Some(Editor::Number(number)) = self.editor { Some(number) } else { None }
    }

    /// `None` while it is closed.
    pub fn view(&mut self, surface: Surface, ruler: &mut dyn Ruler) -> Option<View> {
        let glass = match surface {
            Surface::Characters(size) => return self.character_view(&mut Layout { size, has_pixels: false, ruler }),
            Surface::Pixels(glass) => glass,
        };
        self.pixel_view(&mut PixelLayout { glass, ruler: &mut *ruler }).or_else(|| {
            let font = glass.usual_font();
            ruler.set_font(Some(font));
            let view = self.character_view(&mut Layout { size: glass.size(font), has_pixels: false, ruler })?;
            Some(View { fonts: vec![font], ..view })
        })
    }

    fn character_view(&mut self, layout: &mut Layout<'_>) -> Option<View> {
        let item = self.item(self.open?)?;
        match (&self.editor, &item.kind) {
            (Some(editor), _) => Some(editor.view(item, layout)),
            (None, Kind::Slider(slider)) => Some(layout.slider(&item.label, slider)),
            (None, _) => {
                let window = self.window(layout.size.rows)?;
                Some(layout.list(&self.item(self.open?)?.label, &self.items(&window.items), &window))
            }
        }
    }

    fn pixel_view(&mut self, layout: &mut PixelLayout<'_>) -> Option<View> {
        let PlacedItem { item, list, .. } = self.nodes.get(&self.open?)?;
        match (&self.editor, &item.kind) {
            (Some(editor), _) => editor.pixel_view(item, layout),
            (None, Kind::Slider(slider)) => layout.slider(&item.label, slider),
            (None, _) => {
                let count = list.items().len();
                let first_items = self.items(&list.items()[..count.min(LABELS_MEASURED)]);
                let fonts = layout.list_fonts(&item.label, &first_items, count);
                let window = self.window(fonts.rows)?;
                Some(layout.list(&self.item(self.open?)?.label, &self.items(&window.items), &window, fonts))
            }
        }
    }

    /// What is in view of the open list.
    fn window(&mut self, rows: usize) -> Option<Window> {
        let node = self.nodes.get_mut(&self.open?)?;
        Some(node.list.window(rows, !node.item.label.is_empty()))
    }

    fn items(&self, ids: &[ItemId]) -> Vec<&Item> {
        ids.iter().filter_map(|&id| self.item(id)).collect()
    }

    fn press_in_list(&mut self, open: ItemId, press: Press<'_>) {
        let Some(node) = self.nodes.get_mut(&open) else { return };
        if matches!(press.key, Key::Up | Key::Down) {
            return node.list.step(press);
        }
        let list_back = node.item.after_back.unwrap_or(Target::Close);
        let chosen = node.list.chosen();
        let Some((id, item)) = chosen.and_then(|id| Some((id, &mut self.nodes.get_mut(&id)?.item))) else {
            if matches!(press.key, Key::Left | Key::Back) {
                self.follow(list_back);
            }
            return;
        };
        let (after_enter, after_back) = (item.after_enter.unwrap_or(Target::Stay), item.after_back);
        match (press.key, &mut item.kind) {
            (Key::Enter | Key::Right | Key::Left, kind @ (Kind::Checkbox { .. } | Kind::Ring { .. })) => {
                kind.cycle(press.key != &Key::Left);
                self.events.push((id, Event::Updated));
                if press.key == &Key::Enter {
                    self.follow(after_enter);
                }
            }
            (Key::Enter, Kind::Action) => {
                self.events.push((id, Event::Selected));
                self.follow(after_enter);
            }
            (Key::Enter | Key::Right, kind) if kind.has_screen() => self.open(id),
            (Key::Left | Key::Back, kind) => {
                // For an item with a screen of its own, `after_back` applies on that screen, and not in the list.
                let target = after_back.filter(|_| !kind.has_screen()).unwrap_or(list_back);
                self.follow(target);
            }
            _ => {}
        }
    }

    fn follow(&mut self, target: Target) {
        match target {
            Target::Stay => {}
            Target::Quit => self.close(),
            Target::Item(id) if self.nodes.contains_key(&id) => self.open(id),
            Target::Close | Target::Item(_) if self.open == self.top => self.close(),
            Target::Close | Target::Item(_) => self.go_to(self.open.and_then(|open| self.parent(open))),
        }
    }

    fn go_to(&mut self, id: Option<ItemId>) {
        self.events.extend(self.open.map(|old| (old, Event::Left)));
        self.events.extend(id.map(|new| (new, Event::Entered)));
        self.open = id;
        self.editor = id.and_then(|id| Editor::of(&self.item(id)?.kind));
    }

    fn parent(&self, id: ItemId) -> Option<ItemId> {
        self.nodes.get(&id)?.parent
    }
}
