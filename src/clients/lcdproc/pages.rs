//! Keeps the mount's pages as the model wants them, and tells the model what shows and what is pressed.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, Instant};

use nix::sys::epoll::{Epoll, EpollEvent, EpollFlags};

use super::ids::PageId;
use super::model::{Content, Model, PageStep, WantedPage};
use super::screen::Turns;
use super::token::Token;
use crate::base::grid::{Font, Size};
use crate::clients::common::{ClientError, Keys, Mount, MountRuler, Page, Ruler, Showing};
use crate::clients::menu::Surface;

/// How long after a refusal, such as for want of room, a page is tried again.
const RETRY: Duration = Duration::from_secs(1);
const INHERIT: &str = "inherit";

struct OwnPage {
    page: Page,
    turns: Turns,
    keys: Option<Keys>,
    is_lit: Option<bool>,
    /// What its `backlight` holds.
    backlight: &'static str,
}

impl OwnPage {
    /// A client knows only on and off. To keep the owner's level and colour, a light that is on already is inherited.
    fn update_backlight(&mut self, mount: &Mount) -> Result<(), ClientError> {
        let backlight = match self.is_lit {
            None => INHERIT,
            Some(is_lit) => match (mount.get("backlight")?.as_str(), is_lit) {
                ("0" | "#000000", true) => "on",
                ("none", _) | (_, true) => INHERIT,
                (_, false) => "off",
            },
        };
        if backlight != self.backlight {
            self.page.set("backlight", backlight)?;
            self.backlight = backlight;
        }
        Ok(())
    }
}

/// One run of the daemon. Any error of its methods means that it must be dropped.
pub struct Pages {
    mount: Mount,
    showing: Showing,
    ruler: MountRuler,
    /// That of the clients' screens, on a pixel display.
    font: Option<Font>,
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
        let (size, font) = grid(&mount)?;
        model.redraw_all(size, Surface::of(&mount)?.in_one_font());
        Ok(Self {
            showing,
            font,
            ruler: MountRuler::new(mount.clone()),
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
            self.ruler.set_font(self.font);
            match model.draw(id, now, self.ruler.for_one_drawing()) {
                Some(wanted) => self.write_or_retry(id, &wanted, now)?,
                None => unwanted.push(id),
            }
        }
        for id in unwanted {
            self.own.remove(&id);
            self.refused.remove(&id);
        }
        self.update_readers(model, epoll)
    }

    pub fn read_showing(&mut self, model: &mut Model, now: Instant) -> Result<(), ClientError> {
        let name = self.showing.read()?;
        let own = self.own.iter_mut().find(|(_, own)| own.page.name() == name);
        let id = own.as_ref().map(|&(&id, _)| id);
        if let Some((_, own)) = own.filter(|_| id != model.showing()) {
            // The owner may have set the light since this page's last turn.
            own.update_backlight(&self.mount)?;
        }
        model.set_showing(id, now);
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
        let own = match self.own.entry(id) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let mut page = self.mount.new_page(&wanted.label)?;
                page.use_one_font()?;
                set_turns(&page, wanted.turns)?;
                if id == PageId::Menu {
                    // It may hold a password, and must open over a screen of its own priority.
                    page.make_modal()?;
                }
                entry.insert(OwnPage { page, turns: wanted.turns, keys: None, is_lit: None, backlight: INHERIT })
            }
        };
        if own.is_lit != wanted.is_lit {
            own.is_lit = wanted.is_lit;
            own.update_backlight(&self.mount)?;
        }
        match &wanted.content {
            Content::Rows(view) => {
                own.page.set_font(&view.font_names())?;
                own.page.draw(&view.rows)?;
            }
            Content::Pieces(pieces) => own.page.place(pieces)?,
        }
        own.page.set_cursor(wanted.cursor)?;
        if own.turns != wanted.turns {
            set_turns(&own.page, wanted.turns)?;
            own.turns = wanted.turns;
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

/// The size and the font of a screen. Clients take all rows to be alike, which `--font` need not make them.
pub fn grid(mount: &Mount) -> Result<(Size, Option<Font>), ClientError> {
    if !mount.has_pixels() {
        return Ok((mount.size(), None));
    }
    let mut page = mount.new_page("lcdproc")?;
    page.use_one_font()?;
    Ok((page.size(), page.fonts().first().copied()))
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
