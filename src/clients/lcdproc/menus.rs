//! The clients' menus, as one tree under the server's main menu.

use std::collections::BTreeMap;
use std::mem;
use std::time::Instant;

use super::ids::ClientId;
use super::menu_options::{self, Alphabet};
use super::reply::{Limit, Refusal};
use super::{limits, words};
use crate::base::key::Key;
use crate::clients::common::Ruler;
use crate::clients::menu::{Check, Event, Item, ItemId, Kind, Menu, Surface, Target, View};

/// What events call a client's entry in the main menu. Commands may also call it `""`.
const CLIENT_MENU: &str = "_client_menu_";

/// The options that were refused, of a command that went through.
type Complaints = Vec<Refusal>;

/// What the protocol knows of an item and the menu does not.
struct Entry {
    item: ItemId,
    alphabet: Alphabet,
    text_bytes: usize,
}

/// One client's items, by the ids that it gave them. Unless it is empty, [`CLIENT_MENU`] is among them.
type Entries = BTreeMap<String, Entry>;

pub struct Menus {
    menu: Menu,
    main: ItemId,
    clients: BTreeMap<ClientId, Entries>,
    events: Vec<(ClientId, String)>,
}

impl Menus {
    pub fn new() -> Self {
        let mut menu = Menu::default();
        let main = menu.add(None, Item::new("LCDproc Menu", Kind::List));
        Self { menu, main, clients: BTreeMap::new(), events: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.clients.is_empty()
    }

    pub fn view(&mut self, surface: Surface, ruler: &mut dyn Ruler) -> Option<View> {
        self.menu.view(surface, ruler)
    }

    pub fn press(&mut self, key: &Key, now: Instant) {
        self.menu.press(key, now);
    }

    pub fn open_main(&mut self) {
        if !self.is_empty() && !self.menu.is_open() {
            self.menu.open(self.menu.top().unwrap_or(self.main));
        }
    }

    /// The `menuevent` lines since the last call, each with its client.
    pub fn take_events(&mut self) -> Vec<(ClientId, String)> {
        self.format_events();
        mem::take(&mut self.events)
    }

    pub fn add_item(
        &mut self,
        client: ClientId,
        client_name: Option<&str>,
        [parent, id, kind]: [&str; 3],
        rest: &[&str],
    ) -> Result<Complaints, Refusal> {
        let client_name = client_name.ok_or(Refusal::Nameless)?;
        let parent = match parent {
            "" | CLIENT_MENU => None,
            _ => Some(self.find(client, parent).filter(|&item| self.is_list(item)).ok_or(Refusal::UnknownMenu)?),
        };
        if matches!(id, "" | CLIENT_MENU) || self.find(client, id).is_some() {
            return Err(Refusal::ItemExists);
        }
        let kind = menu_options::new_kind(kind)?;
        let (label, options) = match rest {
            [label, options @ ..] if !label.starts_with('-') => (*label, options),
            options => ("", options),
        };
        let name = words::id(id)?;
        let item = Item::new(label, kind);
        self.check_room(client, parent, &item)?;

        let parent = parent.unwrap_or_else(|| self.client_menu(client, client_name));
        self.insert(client, name, parent, item);
        Ok(self.set_options(client, id, options))
    }

    pub fn set_item(
        &mut self,
        client: ClientId,
        parent: &str,
        id: &str,
        options: &[&str],
    ) -> Result<Complaints, Refusal> {
        self.find(client, parent).ok_or(Refusal::UnknownMenu)?;
        self.find(client, id).ok_or(Refusal::UnknownItem)?;
        Ok(self.set_options(client, id, options))
    }

    pub fn delete_item(&mut self, client: ClientId, parent: &str, id: &str) -> Result<(), Refusal> {
        self.find(client, CLIENT_MENU).ok_or(Refusal::NoMenu)?;
        self.find(client, parent).ok_or(Refusal::UnknownMenu)?;
        let item = self.find(client, id).ok_or(Refusal::UnknownItem)?;
        self.remove(client, item);
        if self.clients.get(&client).is_some_and(|entries| entries.len() <= 1) {
            self.remove_client(client);
        }
        Ok(())
    }

    pub fn go_to(&mut self, client: ClientId, id: &str, previous: Option<&str>) -> Result<Complaints, Refusal> {
        let item = self.find(client, id).ok_or(Refusal::UnknownMenu)?;
        let complaints = previous.map(|previous| self.set_options(client, id, &["-prev", previous]));
        self.menu.open(item);
        Ok(complaints.unwrap_or_default())
    }

    pub fn set_main(&mut self, client: ClientId, id: &str) -> Result<(), Refusal> {
        let top = match id {
            "_main_" => None,
            "" => self.find(client, id),
            _ => Some(self.find(client, id).ok_or(Refusal::UnknownMenu)?),
        };
        self.menu.set_top(top);
        Ok(())
    }

    pub fn rename_client(&mut self, client: ClientId, name: &str) {
        if let Some(item) = self.find(client, CLIENT_MENU).and_then(|item| self.menu.item_mut(item)) {
            name.clone_into(&mut item.label);
        }
    }

    pub fn remove_client(&mut self, client: ClientId) {
        if let Some(item) = self.find(client, CLIENT_MENU) {
            self.remove(client, item);
        }
        self.clients.remove(&client);
        if self.is_empty() {
            self.menu.close();
        }
    }

    /// The client's entry in the main menu, which is made for its first item.
    fn client_menu(&mut self, client: ClientId, name: &str) -> ItemId {
        let existing = self.find(client, CLIENT_MENU);
        existing.unwrap_or_else(|| self.insert(client, CLIENT_MENU.into(), self.main, Item::new(name, Kind::List)))
    }

    fn insert(&mut self, client: ClientId, id: String, parent: ItemId, item: Item) -> ItemId {
        let text_bytes = menu_options::text_bytes(&item);
        let item = self.menu.add(Some(parent), item);
        self.clients.entry(client).or_default().insert(id, Entry { item, alphabet: Alphabet::default(), text_bytes });
        item
    }

    fn remove(&mut self, client: ClientId, item: ItemId) {
        let removed = self.menu.remove(item);
        self.format_events();
        if let Some(entries) = self.clients.get_mut(&client) {
            entries.retain(|_, entry| removed.binary_search(&entry.item).is_err());
        }
    }

    fn check_room(&self, client: ClientId, parent: Option<ItemId>, item: &Item) -> Result<(), Limit> {
        // Neither the client's own entry nor the main menu counts.
        if self.clients.get(&client).is_some_and(|entries| entries.len() > limits::MENU_ITEMS) {
            return Err(Limit::MenuItems);
        }
        if parent.is_some_and(|parent| self.menu.path(parent).count() - 1 > limits::MENU_DEPTH) {
            return Err(Limit::MenuDepth);
        }
        if self.text_bytes(client) + menu_options::text_bytes(item) > limits::MENU_TEXT {
            return Err(Limit::MenuText);
        }
        Ok(())
    }

    fn text_bytes(&self, client: ClientId) -> usize {
        self.clients.get(&client).into_iter().flat_map(Entries::values).map(|entry| entry.text_bytes).sum()
    }

    /// A word that is no option of the item gets its complaint, and the next word is tried.
    fn set_options(&mut self, client: ClientId, id: &str, words: &[&str]) -> Complaints {
        let mut complaints = Vec::new();
        let mut words = words.iter();
        while let Some(option) = words.next() {
            let Some(item) = self.find(client, id).and_then(|item| self.menu.item(item)) else { break };
            let value = menu_options::check_option(option, &item.kind)
                .and_then(|()| words.next().ok_or_else(|| Refusal::NoItemValue((*option).into())));
            complaints.extend(value.and_then(|value| self.set_option(client, id, option, value)).err());
        }
        complaints
    }

    fn set_option(&mut self, client: ClientId, id: &str, option: &str, value: &str) -> Result<(), Refusal> {
        let target = self.target(client, value);
        let all_text = self.text_bytes(client);
        let entry = self.clients.get_mut(&client).and_then(|entries| entries.get_mut(canonical(id)));
        let entry = entry.ok_or(Refusal::UnknownItem)?;
        let mut item = self.menu.item(entry.item).ok_or(Refusal::UnknownItem)?.clone();
        let mut alphabet = entry.alphabet.clone();
        let bad_value = || Refusal::BadItemValue(option.into());
        match (option, target) {
            ("-is_hidden", _) => self.menu.set_hidden(entry.item, value.parse().map_err(|_| bad_value())?),
            ("-prev", None) => return Err(Refusal::UnknownPredecessor { target: value.into(), item: id.into() }),
            ("-next", None) => return Err(Refusal::UnknownSuccessor { target: value.into(), item: id.into() }),
            ("-next", _) if matches!(item.kind, Kind::List) => return Err(Refusal::SuccessorOfMenu(id.into())),
            ("-prev", _) => item.after_back = target,
            ("-next", _) => item.after_enter = target,
            _ => menu_options::set(&mut item, &mut alphabet, option, value).ok_or_else(bad_value)?,
        }
        let text_bytes = menu_options::text_bytes(&item);
        if text_bytes > entry.text_bytes && all_text - entry.text_bytes + text_bytes > limits::MENU_TEXT {
            return Err(Limit::MenuText.into());
        }
        entry.alphabet = alphabet;
        entry.text_bytes = text_bytes;
        if let Some(stored) = self.menu.item_mut(entry.item) {
            *stored = item;
        }
        Ok(())
    }

    fn target(&self, client: ClientId, word: &str) -> Option<Target> {
        match word {
            "_close_" => Some(Target::Close),
            "_quit_" => Some(Target::Quit),
            "_none_" => Some(Target::Stay),
            id => self.find(client, id).map(Target::Item),
        }
    }

    fn find(&self, client: ClientId, id: &str) -> Option<ItemId> {
        Some(self.clients.get(&client)?.get(canonical(id))?.item)
    }

    fn is_list(&self, item: ItemId) -> bool {
        self.menu.item(item).is_some_and(|item| matches!(item.kind, Kind::List))
    }

    /// Puts the menu's events into words, while the ids and values are still those that they had.
    fn format_events(&mut self) {
        for (item, event) in self.menu.take_events() {
            let owned_by = |(&client, entries): (&ClientId, &Entries)| {
                entries.iter().find(|(_, entry)| entry.item == item).map(|(id, _)| (client, id.clone()))
            };
            let Some((client, id)) = self.clients.iter().find_map(owned_by) else { continue };
            let value = self.menu.item(item).map(|item| value(&item.kind)).unwrap_or_default();
            let words = match event {
                Event::Entered => format!("enter {id}"),
                Event::Left => format!("leave {id}"),
                Event::Selected => format!("select {id}"),
                Event::Updated => format!("update {id} {value}"),
                Event::Raised => format!("plus {id} {value}"),
                Event::Lowered => format!("minus {id} {value}"),
            };
            self.events.push((client, format!("menuevent {words}")));
        }
    }
}

fn canonical(id: &str) -> &str {
    if id.is_empty() { CLIENT_MENU } else { id }
}

/// As an event gives it.
fn value(kind: &Kind) -> String {
    match kind {
        Kind::Checkbox { check: Check::Off, .. } => "off".into(),
        Kind::Checkbox { check: Check::On, .. } => "on".into(),
        Kind::Checkbox { check: Check::Gray, .. } => "gray".into(),
        Kind::Ring { index, .. } => index.to_string(),
        Kind::Slider(slider) => slider.number.to_string(),
        Kind::Number(number) => number.to_string(),
        Kind::Text(field) => field.value.clone(),
        Kind::Ip(address) => address.to_string(),
        Kind::List | Kind::Action | Kind::YesNo(_) => String::new(),
    }
}
