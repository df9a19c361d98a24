//! Keeps the mount's pages as the model wants them, and tells the model what shows and what is pressed.

use std::collections::{BTreeMap, BTreeSet};
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, Instant};

use nix::sys::epoll::{Epoll, EpollEvent, EpollFlags};

use super::ids::PageId;
use super::light::Light;
use super::model::{Model, PageStep, WantedPage};
use super::screen::Turns;
use super::token::Token;
use crate::clients::{ClientError, Keys, Mount, Page, Showing};

/// How long after a refusal, such as for want of room, a page is tried again.
const RETRY: Duration = Duration::from_secs(1);

struct OwnPage {
    page: Page,
    turns: Turns,
    keys: Option<Keys>,
}

/// One run of the daemon. Any error of its methods means that it must be dropped.
pub struct Pages {
    mount: Mount,
    showing: Showing,
    light: Light,
    own: BTreeMap<PageId, OwnPage>,
    has_keys: bool,
    top_keys: Option<Keys>,
    refused: BTreeSet<PageId>,
    retry_at: Option<Instant>,
}

impl Pages {
    pub fn open(path: &Path, model: &mut Model, epoll: &Epoll) -> Result<Self, ClientError> {
        let mount = Mount::open(path)?;
        let showing = mount.showing()?;
        watch(epoll, &showing, Token::Showing)?;
        model.redraw_all(mount.size());
        Ok(Self {
            showing,
            light: Light::new(mount.clone()),
            own: BTreeMap::new(),
            has_keys: mount.path().join("keys").exists(),
            top_keys: None,
            refused: BTreeSet::new(),
            retry_at: None,
            mount,
        })
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.retry_at
    }

    pub fn update(&mut self, model: &mut Model, epoll: &Epoll, now: Instant) -> Result<(), ClientError> {
        let mut changed = model.take_changed(now);
        if self.retry_at.take_if(|time| *time <= now).is_some() {
            changed.extend(&self.refused);
        }
        // Pages are removed last, so that the glass passes straight to one that takes their place.
        let mut unwanted = Vec::new();
        for id in changed {
            match model.draw(id, now) {
                Some(wanted) => self.write_or_retry(id, &wanted, now)?,
                None => unwanted.push(id),
            }
        }
        for id in unwanted {
            self.own.remove(&id);
            self.refused.remove(&id);
        }
        self.update_readers(model, epoll)?;
        self.light.set(model.is_lit())
    }

    pub fn read_showing(&self, model: &mut Model, now: Instant) -> Result<(), ClientError> {
        let name = self.showing.read()?;
        let own = self.own.iter().find(|(_, own)| own.page.name() == name);
        model.set_showing(own.map(|(&id, _)| id), now);
        Ok(())
    }

    pub fn read_keys(&mut self, model: &mut Model, epoll: &Epoll, now: Instant) -> Result<(), ClientError> {
        let mut presses = Vec::new();
        // The top level's are the older ones when both wait: a press there is what opens the menu's page.
        let of_pages = self.own.values_mut().filter_map(|own| own.keys.as_mut());
        for keys in self.top_keys.iter_mut().chain(of_pages) {
            presses.extend(keys.read()?);
        }
        for key in presses {
            // The press before may have opened or closed the menu.
            model.changes.end_bursts();
            self.update(model, epoll, now)?;
            self.read_showing(model, now)?;
            match model.press(&key, now) {
                Some(PageStep::Next) => self.mount.set("showing", "next")?,
                Some(PageStep::Previous) => self.mount.set("showing", "previous")?,
                None => {}
            }
        }
        Ok(())
    }

    /// A page that the mount refuses is tried again later, and the others go on. Its client gets no `listen` meanwhile.
    fn write_or_retry(&mut self, id: PageId, wanted: &WantedPage, now: Instant) -> Result<(), ClientError> {
        match self.write(id, wanted) {
            Err(error) if error.is_gone() => return Err(error),
            Err(error) => {
                if self.refused.is_empty() {
                    log::warn!("{error}. A screen is left out until that passes");
                }
                self.refused.insert(id);
                self.retry_at = self.retry_at.or(Some(now + RETRY));
            }
            Ok(()) => _ = self.refused.remove(&id),
        }
        Ok(())
    }

    fn write(&mut self, id: PageId, wanted: &WantedPage) -> Result<(), ClientError> {
        let is_new = !self.own.contains_key(&id);
        if is_new {
            let page = self.mount.new_page(&wanted.label)?;
            set_turns(&page, wanted.turns)?;
            if id != PageId::Menu {
                // A stand-in of several cells must not set a full row scrolling.
                page.set("overflow", "clip")?;
            }
            self.own.insert(id, OwnPage { page, turns: wanted.turns, keys: None });
        }
        let Some(own) = self.own.get_mut(&id) else { return Ok(()) };
        own.page.draw(&wanted.rows)?;
        own.page.set_cursor(wanted.cursor)?;
        if own.turns != wanted.turns {
            set_turns(&own.page, wanted.turns)?;
            own.turns = wanted.turns;
        }
        if is_new && id == PageId::Menu {
            // A screen of its class would keep its turn for ever.
            own.page.show(&self.mount)?;
        }
        Ok(())
    }

    /// A reader takes presses away from others, so each is open only while some client has a use for it.
    fn update_readers(&mut self, model: &Model, epoll: &Epoll) -> Result<(), ClientError> {
        if !self.has_keys {
            return Ok(());
        }
        for (&id, own) in &mut self.own {
            update_reader(&mut own.keys, model.wants_keys(Some(id)), epoll, || own.page.keys())?;
        }
        update_reader(&mut self.top_keys, model.wants_keys(None), epoll, || self.mount.keys())
    }
}

fn update_reader(
    reader: &mut Option<Keys>,
    is_wanted: bool,
    epoll: &Epoll,
    open: impl FnOnce() -> Result<Keys, ClientError>,
) -> Result<(), ClientError> {
    if !is_wanted {
        *reader = None;
    } else if reader.is_none() {
        let keys = open()?;
        watch(epoll, &keys, Token::Keys)?;
        *reader = Some(keys);
    }
    Ok(())
}

/// Has `epoll` report input on `file`, until the file is closed.
fn watch(epoll: &Epoll, file: impl AsFd, token: Token) -> Result<(), ClientError> {
    epoll.add(file, EpollEvent::new(EpollFlags::EPOLLIN, token.into())).map_err(ClientError::Wait)
}

fn set_turns(page: &Page, turns: Turns) -> Result<(), ClientError> {
    page.set("duration_ms", turns.duration_ms)?;
    page.set("priority", turns.priority)
}
