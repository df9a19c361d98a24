//! All pages: their names, and which of them may have a turn.

use std::collections::BTreeMap;
use std::time::Instant;

use super::features::Features;
use super::page::{Page, PageId};
use super::quota::User;
use super::refusal::Refusal;

/// `NAME_MAX` of Linux.
const LONGEST_NAME: usize = 255;

#[derive(Clone, Debug)]
pub(super) struct Pages {
    pub top: Page,
    /// Those in `pages/`.
    named: BTreeMap<PageId, Page>,
    last_id: u64,
}

impl Pages {
    pub fn new(features: &Features, now: Instant) -> Self {
        Self { top: Page::new(String::new(), User::ROOT, features, now), named: BTreeMap::new(), last_id: 0 }
    }

    pub fn get(&self, id: PageId) -> Option<&Page> {
        if id == PageId::TOP { Some(&self.top) } else { self.named.get(&id) }
    }

    pub fn get_mut(&mut self, id: PageId) -> Option<&mut Page> {
        if id == PageId::TOP { Some(&mut self.top) } else { self.named.get_mut(&id) }
    }

    /// `None` for the top level.
    pub fn named_mut(&mut self, id: PageId) -> Option<&mut Page> {
        self.named.get_mut(&id)
    }

    /// Oldest first.
    pub fn named(&self) -> impl Iterator<Item = (PageId, &Page)> {
        self.named.iter().map(|(&id, page)| (id, page))
    }

    /// The top level first.
    pub fn all(&self) -> impl Iterator<Item = (PageId, &Page)> {
        std::iter::once((PageId::TOP, &self.top)).chain(self.named())
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut Page> {
        std::iter::once(&mut self.top).chain(self.named.values_mut())
    }

    pub fn find(&self, name: &str) -> Option<PageId> {
        self.named().find(|(_, page)| page.name == name).map(|(id, _)| id)
    }

    pub fn add(&mut self, page: Page) -> Result<PageId, Refusal> {
        self.check_name(&page.name)?;
        self.last_id += 1;
        let id = PageId(self.last_id);
        self.named.insert(id, page);
        Ok(id)
    }

    pub fn rename(&mut self, id: PageId, name: &str) -> Result<(), Refusal> {
        self.check_name(name)?;
        self.named_mut(id).ok_or(Refusal::Gone)?.name = name.into();
        Ok(())
    }

    pub fn remove(&mut self, id: PageId) -> Option<Page> {
        self.named.remove(&id)
    }

    /// How many have been removed so far.
    pub fn removed(&self) -> u64 {
        self.last_id - self.named.len() as u64
    }

    /// The pages that take turns: those with the highest priority, or only the newest modal one of them.
    pub fn rivals(&self) -> Vec<PageId> {
        let rank = |page: &Page| (page.settings.priority, page.lifetime.modal_order());
        let waiting = || self.all().filter(|(_, page)| page.wants_turn());
        let highest = waiting().map(|(_, page)| rank(page)).max();
        waiting().filter(|(_, page)| Some(rank(page)) == highest).map(|(id, _)| id).collect()
    }

    /// The times at which a page goes blank or is removed by itself.
    pub fn deadlines(&self) -> impl Iterator<Item = Instant> {
        self.all().flat_map(|(_, page)| [page.expiry(), page.lifetime.deadline()]).flatten()
    }

    fn check_name(&self, name: &str) -> Result<(), Refusal> {
        let is_reserved = matches!(name.trim(), "" | "." | "..");
        let is_printable = !name.contains(|c: char| c.is_control() || c == '/');
        if name.len() > LONGEST_NAME || is_reserved || !is_printable {
            return Err(Refusal::invalid(name, "name a page with up to 255 bytes of printable text"));
        }
        if self.find(name).is_some() { Err(Refusal::Exists) } else { Ok(()) }
    }
}
