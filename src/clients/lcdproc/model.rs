//! The clients and their screens, what shows, and where a press goes.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::backlight::Backlight;
use super::changes::Changes;
use super::claims::{Claims, Reach};
use super::encoding::Encoding;
use super::ids::{ClientId, PageId};
use super::menus::Menus;
use super::options::ServerOptions;
use super::reply::Outbox;
use super::screen::{Class, Screen, Turns};
use super::time::Clock;
use crate::base::grid::{CursorStyle, Position, Size};
use crate::base::key::Key;
use crate::clients::common::{Piece, Ruler};
use crate::clients::menu::{Surface, View};

/// How long `enter` pauses the turns, as it does on the mount's other pages.
const PAUSE: Duration = Duration::from_secs(60);
/// For this long after a screen has come from under a menu, `enter` is taken for a second press meant for the menu.
const DOUBLE_PRESS: Duration = Duration::from_millis(500);

#[derive(Debug, PartialEq, Eq)]
pub enum Content {
    /// Whole rows, which the daemon aligns and scrolls.
    Rows(View),
    Pieces(Vec<Piece>),
}

/// What a page should show, and how it should take turns.
#[derive(Debug, PartialEq, Eq)]
pub struct WantedPage {
    pub label: String,
    pub turns: Turns,
    pub content: Content,
    /// `None` leaves the light to the display's owner.
    pub is_lit: Option<bool>,
    pub cursor: Option<(Position, CursorStyle)>,
}

/// What a press that nobody has claimed asks of the pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageStep {
    Next,
    Previous,
}

#[derive(Default)]
pub struct Client {
    pub outbox: Outbox,
    pub has_greeted: bool,
    pub name: Option<String>,
    pub screens: Vec<Screen>,
    pub backlight: Backlight,
}

/// The page that is on the glass.
struct Shown {
    page: PageId,
    ignores_enter_until: Instant,
    paused_until: Option<Instant>,
    next_motion: Option<Instant>,
}

pub struct Model {
    pub(super) size: Size,
    menu_surface: Surface,
    pub(super) clients: BTreeMap<ClientId, Client>,
    pub(super) claims: Claims,
    pub(super) menus: Menus,
    pub(super) changes: Changes,
    pub(super) options: ServerOptions,
    ids_given: u64,
    shown: Option<Shown>,
}

impl Model {
    pub fn new(size: Size, options: ServerOptions) -> Self {
        Self {
            size,
            menu_surface: Surface::Characters(size),
            clients: BTreeMap::new(),
            claims: Claims::default(),
            menus: Menus::new(),
            changes: Changes::default(),
            options,
            ids_given: 0,
            shown: None,
        }
    }

    pub fn connect(&mut self) -> ClientId {
        let id = ClientId(self.new_id());
        let mut client = Client::default();
        if let Some(code_page) = &self.options.charset {
            client.outbox.encoding = Encoding::Given(code_page.clone());
        }
        self.clients.insert(id, client);
        id
    }

    /// Returns what the client has yet to be told.
    pub fn disconnect(&mut self, id: ClientId) -> Vec<u8> {
        let Some(mut client) = self.clients.remove(&id) else { return Vec::new() };
        for screen in &client.screens {
            self.changes.add(screen.page);
        }
        self.claims.remove(|claim| claim.client == id);
        self.menus.remove_client(id);
        self.changes.add(PageId::Menu);
        self.send_menu_events();
        client.outbox.take()
    }

    pub fn take_output(&mut self, id: ClientId) -> Vec<u8> {
        self.clients.get_mut(&id).map(|client| client.outbox.take()).unwrap_or_default()
    }

    /// Marks every page as changed, for a mount that has just been opened.
    pub fn redraw_all(&mut self, size: Size, menu_surface: Surface) {
        self.size = size;
        self.menu_surface = menu_surface;
        self.changes.add(PageId::Menu);
        for screen in self.clients.values().flat_map(|client| &client.screens) {
            self.changes.add(screen.page);
        }
    }

    /// Sends `ignore` and `listen` to the clients. `page` is `None` while the glass shows no page of this server.
    pub fn set_showing(&mut self, page: Option<PageId>, now: Instant) {
        if page == self.showing() {
            return;
        }
        let follows_a_screen = self.showing().is_some_and(|old| old != PageId::Menu);
        let ignores_enter_until = if follows_a_screen { now } else { now + DOUBLE_PRESS };
        if let Some(old) = self.shown.take() {
            self.report_turn(old.page, false, now);
        }
        if let Some(page) = page {
            self.shown = Some(Shown { page, ignores_enter_until, paused_until: None, next_motion: None });
            self.report_turn(page, true, now);
        }
    }

    pub fn press(&mut self, key: &Key, now: Instant) -> Option<PageStep> {
        if let Some(claim) = self.claims.find(key, self.showing()) {
            let client = self.clients.get_mut(&claim.client)?;
            match client.screens.iter().find(|screen| claim.reach == Reach::Screen(screen.page)) {
                Some(screen) => client.outbox.say(format_args!("key {} {}", claim.name, screen.id)),
                None => client.outbox.say(format_args!("key {}", claim.name)),
            }
            return None;
        }
        match key {
            _ if self.showing() == Some(PageId::Menu) => self.menus.press(key, now),
            Key::Back => self.menus.open_main(),
            Key::Down | Key::Right => return Some(PageStep::Next),
            Key::Up | Key::Left => return Some(PageStep::Previous),
            Key::Enter => self.toggle_pause(now),
            Key::Other(_) => {}
        }
        self.changes.add(PageId::Menu);
        self.send_menu_events();
        None
    }

    /// Whether it needs the presses that come while `page` shows, or with `None` while no page of its own does. Those
    /// that it leaves go where they would without it.
    pub fn wants_keys(&self, page: Option<PageId>) -> bool {
        match page {
            None => self.claims.any_is_exclusive() || !self.menus.is_empty(),
            Some(page) => page == PageId::Menu || self.claims.any_covers(page),
        }
    }

    /// When [`Self::take_changed`] will next have something. Never, while nothing moves.
    pub fn next_change(&self, now: Instant) -> Option<Instant> {
        let motion = self.shown.as_ref().and_then(|shown| shown.next_motion);
        let pause_end = self.shown.as_ref().and_then(|shown| shown.paused_until);
        [self.changes.next_due(now), motion, pause_end, self.expiry()].into_iter().flatten().min()
    }

    /// Lets time pass, and returns the pages for which [`Self::draw`] may give something new.
    pub fn take_changed(&mut self, now: Instant) -> BTreeSet<PageId> {
        if let Some(page) = self.showing()
            && self.expiry().is_some_and(|expiry| expiry <= now)
        {
            self.remove_screen(page, now);
            self.changes.add(page);
        }
        if let Some(shown) = &mut self.shown {
            for deadline in [&mut shown.next_motion, &mut shown.paused_until] {
                if deadline.take_if(|time| *time <= now).is_some() {
                    self.changes.add(shown.page);
                }
            }
        }
        self.changes.take_due(now)
    }

    /// `None` if there is to be no such page.
    pub fn draw(&mut self, page: PageId, now: Instant, ruler: &mut dyn Ruler) -> Option<WantedPage> {
        let forced_light = self.options.backlight.is_on();
        let Some(client) = page.client() else {
            let view = self.menus.view(self.menu_surface, ruler)?;
            return Some(WantedPage {
                label: "lcdproc-menu".into(),
                turns: Turns::endless(Class::Input),
                cursor: view.cursor_with_style(),
                content: Content::Rows(view),
                is_lit: forced_light,
            });
        };
        let client = self.clients.get(&client)?;
        let screen = client.screens.iter().find(|screen| screen.page == page)?;
        let shown = self.shown.as_mut().filter(|shown| shown.page == page);
        let turns = screen.turns(shown.as_ref().is_some_and(|shown| shown.paused_until.is_some()))?;
        let mut clock = Clock::at(screen.shown.elapsed(now));
        let pieces = screen.draw(self.size, self.options.heartbeat, &mut clock, ruler);
        let is_lit = forced_light
            .or_else(|| client.backlight.is_lit(&mut clock))
            .or_else(|| screen.backlight.is_lit(&mut clock));
        if let Some(shown) = shown {
            shown.next_motion = clock.next_change().and_then(|elapsed| screen.shown.time_of(elapsed));
        }
        let label = format!("lcdproc-{}", screen.id);
        Some(WantedPage { label, turns, content: Content::Pieces(pieces), is_lit, cursor: screen.cursor(self.size) })
    }

    pub(super) fn new_id(&mut self) -> u64 {
        self.ids_given += 1;
        self.ids_given
    }

    pub(super) fn remove_screen(&mut self, page: PageId, now: Instant) {
        if self.showing() == Some(page) {
            self.set_showing(None, now);
        }
        self.claims.remove(|claim| claim.reach == Reach::Screen(page));
        if let Some(client) = page.client().and_then(|client| self.clients.get_mut(&client)) {
            client.screens.retain(|screen| screen.page != page);
        }
    }

    pub(super) fn send_menu_events(&mut self) {
        for (client, event) in self.menus.take_events() {
            if let Some(client) = self.clients.get_mut(&client) {
                client.outbox.say(event);
            }
        }
    }

    pub fn showing(&self) -> Option<PageId> {
        self.shown.as_ref().map(|shown| shown.page)
    }

    fn expiry(&self) -> Option<Instant> {
        let page = self.showing()?;
        self.clients.get(&page.client()?)?.screens.iter().find(|screen| screen.page == page)?.expiry()
    }

    fn toggle_pause(&mut self, now: Instant) {
        if let Some(shown) = self.shown.as_mut().filter(|shown| shown.ignores_enter_until <= now) {
            shown.paused_until = shown.paused_until.is_none().then_some(now + PAUSE);
            self.changes.add(shown.page);
        }
    }

    fn report_turn(&mut self, page: PageId, is_showing: bool, now: Instant) {
        let Some(client) = page.client().and_then(|client| self.clients.get_mut(&client)) else { return };
        let Some(screen) = client.screens.iter_mut().find(|screen| screen.page == page) else { return };
        screen.shown.run(is_showing, now);
        client.outbox.say(format_args!("{} {}", if is_showing { "listen" } else { "ignore" }, screen.id));
        // Drawing it again starts its scrolling, or ends its pause.
        self.changes.add(page);
    }
}
