//! Which client gets which key.

use super::ids::{ClientId, PageId};
use super::limits;
use super::reply::{Limit, Refusal};
use super::words;
use crate::base::key::Key;

/// Which screens must show for a claim to apply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Exclusive,
    /// While any screen of its client shows.
    Shared,
    Screen(PageId),
}

pub struct Claim {
    pub client: ClientId,
    pub reach: Reach,
    /// As the client spelt it, which is how it hears of a press.
    pub name: String,
    /// `None` for a name that no key can have.
    key: Option<Key>,
}

#[derive(Default)]
pub struct Claims(Vec<Claim>);

impl Claims {
    pub fn add(&mut self, client: ClientId, name: &str, reach: Reach) -> Result<(), Refusal> {
        let claim = Claim { client, reach, name: words::id(name)?, key: key_named(name) };
        let is_exclusive = reach == Reach::Exclusive;
        let is_kept_for_menu = match claim.key {
            Some(Key::Back) => true,
            Some(Key::Other(_)) | None => false,
            Some(_) => is_exclusive,
        };
        let mut rivals = self.0.iter().filter(|other| other.name.eq_ignore_ascii_case(name));
        if is_kept_for_menu || rivals.any(|other| is_exclusive || other.reach == Reach::Exclusive) {
            return Err(Refusal::KeyTaken(claim.name));
        }
        if self.of(client).any(|own| own.name == name && own.reach == reach) {
            return Ok(());
        }
        if self.of(client).count() >= limits::KEYS {
            return Err(Limit::Keys.into());
        }
        self.0.push(claim);
        Ok(())
    }

    /// Returns whether there was such a claim.
    pub fn remove(&mut self, is_meant: impl Fn(&Claim) -> bool) -> bool {
        let before = self.0.len();
        self.0.retain(|claim| !is_meant(claim));
        self.0.len() < before
    }

    /// The claim that gets `key`: the narrowest that holds.
    pub fn find(&self, key: &Key, showing: Option<PageId>) -> Option<&Claim> {
        let holds = |claim: &&Claim| claim.reach == Reach::Exclusive || showing.is_some_and(|page| claim.covers(page));
        let claims = self.0.iter().filter(|claim| claim.key.as_ref() == Some(key)).filter(holds);
        claims.min_by_key(|claim| claim.reach == Reach::Shared)
    }

    pub fn any_covers(&self, page: PageId) -> bool {
        self.0.iter().any(|claim| claim.covers(page))
    }

    pub fn any_is_exclusive(&self) -> bool {
        self.0.iter().any(|claim| claim.reach == Reach::Exclusive)
    }

    fn of(&self, client: ClientId) -> impl Iterator<Item = &Claim> {
        self.0.iter().filter(move |claim| claim.client == client)
    }
}

impl Claim {
    fn covers(&self, page: PageId) -> bool {
        match self.reach {
            Reach::Screen(own) => own == page,
            Reach::Exclusive | Reach::Shared => page.client() == Some(self.client),
        }
    }
}

/// LCDproc's `Up` is `up` here, its `A` is `a`, and its `Escape` is `back`.
fn key_named(name: &str) -> Option<Key> {
    if name.eq_ignore_ascii_case("escape") { Some(Key::Back) } else { name.parse().ok() }
}
