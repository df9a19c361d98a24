//! Carries out the commands of a client. The menus have theirs in [`super::menus`].

use std::time::Instant;

use super::claims::Reach;
use super::draw::{CELL_HEIGHT, CELL_WIDTH};
use super::ids::{ClientId, PageId};
use super::limits;
use super::model::{Client, Model};
use super::reply::{Limit, Outbox, Refusal};
use super::screen::Screen;
use super::widget::{Shape, WidgetType};
use super::words::{self, undashed, whole_number};
use crate::base::grid::Size;

/// Every command, with what a wrong number of words is told.
const USAGES: [&str; 24] = [
    "hello",
    "bye",
    "noop",
    "info",
    "test_func",
    "sleep <secs>",
    "output {on|off|<num>}",
    "backlight {on|off|toggle|blink|flash}",
    "client_set -name <name>",
    "client_add_key [-exclusively|-shared] {<key>}+",
    "client_del_key {<key>}+",
    "key_add <screenid> {<key>}+",
    "key_del <screenid> {<key>}+",
    "screen_add <screenid>",
    "screen_del <screenid>",
    "screen_set <id> [-name <name>] [-wid <width>] [-hgt <height>] [-priority <prio>] [-duration <int>] \
     [-timeout <int>] [-heartbeat <type>] [-backlight <type>] [-cursor <type>] [-cursor_x <xpos>] [-cursor_y <ypos>]",
    "widget_add <screenid> <widgetid> <widgettype> [-in <id>]",
    "widget_del <screenid> <widgetid>",
    "widget_set <screenid> <widgetid> <widget-SPECIFIC-data>",
    "menu_add_item <menuid> <newitemid> <type> [<text>] [<option>]+",
    "menu_set_item <menuid> <itemid> {<option>}+",
    "menu_del_item <menuid> <itemid>",
    "menu_goto <menuid> [<predecessor_id>]",
    "menu_set_main <menuid>",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Session {
    Open,
    Closed,
}

/// What is left to say after a command that was not refused whole.
enum Reply {
    Success,
    /// For the parts that were refused. `success` follows them.
    Complaints(Vec<Refusal>),
    AlreadySent,
}

type Handled = Result<Reply, Refusal>;

impl Model {
    pub fn run_line(&mut self, id: ClientId, line: Result<Vec<u8>, Refusal>, now: Instant) -> Session {
        let Some(client) = self.clients.get_mut(&id) else { return Session::Closed };
        let encoding = &mut client.outbox.encoding;
        if let Ok(line) = &line {
            encoding.learn_from(line);
        }
        let handled = match line.and_then(|line| words::split(&line, encoding)) {
            Ok(words) if words.first().is_some_and(|word| word == "bye") => return Session::Closed,
            Ok(words) => self.run_command(id, &words.iter().map(String::as_str).collect::<Vec<_>>(), now),
            Err(refusal) => Err(refusal),
        };
        self.send_menu_events();
        let outbox = &mut self.client(id).outbox;
        match handled {
            Ok(Reply::Success) => outbox.succeed(),
            Ok(Reply::Complaints(refusals)) => {
                for refusal in &refusals {
                    outbox.refuse(refusal);
                }
                outbox.succeed();
            }
            Ok(Reply::AlreadySent) => {}
            Err(refusal) => outbox.refuse(&refusal),
        }
        Session::Open
    }

    fn run_command(&mut self, id: ClientId, words: &[&str], now: Instant) -> Handled {
        // LCDd's word for a line of blanks.
        let (&name, arguments) = words.split_first().unwrap_or((&"(null)", &[]));
        let usage = USAGES.iter().find(|usage| usage.split(' ').next() == Some(name));
        let usage = usage.ok_or_else(|| Refusal::UnknownCommand(name.into()))?;
        let size = self.size;
        let client = self.client(id);
        match (name, arguments) {
            ("hello", _) => Ok(hello(client, arguments, size)),
            ("test_func", _) => Ok(echo(&mut client.outbox, words)),
            _ if !client.has_greeted => Err(Refusal::BeforeHello(name.into())),
            ("noop", _) => Ok(say(&mut client.outbox, "noop complete")),
            ("info", _) => Ok(info(&mut client.outbox, arguments)),
            ("sleep", [seconds]) => sleep(&mut client.outbox, seconds),
            ("output", [state]) => output(state),
            ("backlight", [mode]) => Ok(self.set_backlight(id, mode, now)),
            ("client_set", [option, value]) => self.set_client(id, option, value, now),
            ("client_add_key", [_, ..]) => Ok(self.add_client_keys(id, arguments)),
            ("client_del_key", [_, ..]) => Ok(self.remove_client_keys(id, arguments)),
            ("key_add" | "key_del", [screen, keys @ ..]) if !keys.is_empty() => {
                self.change_screen_keys(id, screen, keys, name == "key_add")
            }
            ("screen_add", [screen]) => self.add_screen(id, screen, now),
            ("screen_del", [screen]) => self.delete_screen(id, screen, now),
            ("screen_set", [_]) => Err(Refusal::NothingToSet),
            ("screen_set", [screen, options @ ..]) => self.set_screen(id, screen, options, now),
            ("widget_add", [screen, widget, kind, place @ ..]) if place.len() <= 2 => {
                self.add_widget(id, [screen, widget, kind], place, now)
            }
            ("widget_del", [screen, widget]) => {
                let screen = self.changed_screen(id, screen, now).ok_or(Refusal::InvalidScreen)?;
                screen.widgets.remove(widget).then_some(Reply::Success).ok_or(Refusal::InvalidWidget)
            }
            ("widget_set", [screen, widget, values @ ..]) if !values.is_empty() => {
                self.set_widget(id, [screen, widget], values, now)
            }
            _ => self.run_menu_command(id, name, arguments, now).unwrap_or(Err(Refusal::Usage(usage))),
        }
    }

    /// `None` if these words are no command of the menus.
    fn run_menu_command(&mut self, id: ClientId, name: &str, arguments: &[&str], now: Instant) -> Option<Handled> {
        let client_name = self.clients.get(&id)?.name.as_deref();
        let complaints = match (name, arguments) {
            ("menu_add_item", [parent, item, kind, rest @ ..]) => {
                self.menus.add_item(id, client_name, [parent, item, kind], rest)
            }
            ("menu_set_item", [parent, item, options @ ..]) if !options.is_empty() => {
                self.menus.set_item(id, parent, item, options)
            }
            ("menu_del_item", [parent, item]) => self.menus.delete_item(id, parent, item).map(|()| Vec::new()),
            ("menu_goto", [item]) => self.menus.go_to(id, item, None),
            ("menu_goto", [item, previous]) => self.menus.go_to(id, item, Some(previous)),
            ("menu_set_main", [item]) => self.menus.set_main(id, item).map(|()| Vec::new()),
            _ => return None,
        };
        self.changes.add_to_burst(id, PageId::Menu, now);
        Some(complaints.map(Reply::Complaints))
    }

    fn set_backlight(&mut self, id: ClientId, mode: &str, now: Instant) -> Reply {
        let client = self.clients.entry(id).or_default();
        client.backlight = client.backlight.changed_by(mode).unwrap_or(client.backlight);
        for screen in &client.screens {
            self.changes.add_to_burst(id, screen.page, now);
        }
        Reply::Success
    }

    fn set_client(&mut self, id: ClientId, option: &str, value: &str, now: Instant) -> Handled {
        let client = self.client(id);
        if undashed(option) != "name" {
            client.outbox.refuse(&Refusal::BadClientOption(option.into()));
            return Err(Refusal::BadClientOption(value.into()));
        }
        client.name = Some(words::id(value)?);
        self.menus.rename_client(id, value);
        self.changes.add_to_burst(id, PageId::Menu, now);
        Ok(Reply::Success)
    }

    fn add_client_keys(&mut self, id: ClientId, words: &[&str]) -> Reply {
        let mut complaints = Vec::new();
        let (reach, keys) = match words {
            ["-exclusively", keys @ ..] => (Reach::Exclusive, keys),
            ["-shared", keys @ ..] => (Reach::Shared, keys),
            [option, keys @ ..] if option.starts_with('-') => {
                complaints.push(Refusal::BadKeyOption((*option).into()));
                (Reach::Shared, keys)
            }
            keys => (Reach::Shared, keys),
        };
        for key in keys {
            complaints.extend(self.claims.add(id, key, reach).err());
        }
        Reply::Complaints(complaints)
    }

    fn remove_client_keys(&mut self, id: ClientId, keys: &[&str]) -> Reply {
        self.claims.remove(|claim| {
            claim.client == id && !matches!(claim.reach, Reach::Screen(_)) && keys.contains(&claim.name.as_str())
        });
        Reply::Success
    }

    /// Each key gets a reply of its own.
    fn change_screen_keys(&mut self, id: ClientId, screen: &str, keys: &[&str], is_adding: bool) -> Handled {
        let reach = Reach::Screen(self.page_of(id, screen).ok_or(Refusal::UnknownScreen)?);
        for key in keys {
            let result = if is_adding {
                self.claims.add(id, key, reach)
            } else {
                let was_claimed = self.claims.remove(|claim| claim.reach == reach && claim.name == *key);
                was_claimed.then_some(()).ok_or(Refusal::KeyNotClaimed)
            };
            self.client(id).outbox.answer(result);
        }
        Ok(Reply::AlreadySent)
    }

    fn add_screen(&mut self, id: ClientId, name: &str, now: Instant) -> Handled {
        if self.page_of(id, name).is_some() {
            return Err(Refusal::ScreenExists);
        }
        let all_screens: usize = self.clients.values().map(|client| client.screens.len()).sum();
        if all_screens >= limits::SCREENS || self.client(id).screens.len() >= limits::CLIENT_SCREENS {
            return Err(Limit::Screens.into());
        }
        let page = PageId::Screen(id, self.new_id());
        let screen = Screen::new(page, words::id(name)?, self.options.wait_time);
        self.client(id).screens.push(screen);
        self.changes.add_to_burst(id, page, now);
        Ok(Reply::Success)
    }

    fn delete_screen(&mut self, id: ClientId, name: &str, now: Instant) -> Handled {
        let page = self.changed_screen(id, name, now).ok_or(Refusal::UnknownScreen)?.page;
        self.remove_screen(page, now);
        Ok(Reply::Success)
    }

    fn set_screen(&mut self, id: ClientId, name: &str, options: &[&str], now: Instant) -> Handled {
        let client = self.clients.entry(id).or_default();
        let screen = client.screens.iter_mut().find(|screen| screen.id == name).ok_or(Refusal::UnknownScreen)?;
        screen.set_options(options, self.size, &mut client.outbox, now);
        self.changes.add_to_burst(id, screen.page, now);
        Ok(Reply::AlreadySent)
    }

    fn add_widget(&mut self, id: ClientId, [screen, widget, kind]: [&str; 3], place: &[&str], now: Instant) -> Handled {
        let count: usize = self.client(id).screens.iter().map(|screen| screen.widgets.count()).sum();
        let widgets = &mut self.changed_screen(id, screen, now).ok_or(Refusal::InvalidScreen)?.widgets;
        let kind = WidgetType::parse(kind)?;
        let frame = match *place {
            [option] if undashed(option) == "in" => return Err(Refusal::NoFrameNamed),
            [option, frame] if undashed(option) == "in" => Some(frame),
            _ => None,
        };
        if count >= limits::WIDGETS && widgets.find(widget).is_none() {
            return Err(Limit::Widgets.into());
        }
        widgets.add(widget, kind, frame)?;
        Ok(Reply::Success)
    }

    fn set_widget(&mut self, id: ClientId, [screen, widget]: [&str; 2], values: &[&str], now: Instant) -> Handled {
        let text: usize = self.client(id).screens.iter().map(|screen| screen.widgets.text_length()).sum();
        let screen = self.changed_screen(id, screen, now).ok_or(Refusal::UnknownScreen)?;
        let widget = screen.widgets.find(widget).ok_or(Refusal::UnknownWidget)?;
        // For these LCDd follows the error with `success`, and clients count their replies.
        let succeeds_anyway = matches!(widget.kind, WidgetType::Hbar | WidgetType::Vbar | WidgetType::Num);
        let shape = match widget.kind.shape(values) {
            Err(refusal) if succeeds_anyway && refusal != Refusal::WrongCount => {
                return Ok(Reply::Complaints(vec![refusal]));
            }
            other => other?,
        };
        let other_text = text - widget.shape.as_ref().map_or(0, Shape::text_length);
        if other_text + shape.text_length() > limits::WIDGET_TEXT {
            return Err(Limit::WidgetText.into());
        }
        widget.shape = Some(shape);
        Ok(Reply::Success)
    }

    /// [`Self::run_line`] has checked that the client exists, so the default is never used.
    fn client(&mut self, id: ClientId) -> &mut Client {
        self.clients.entry(id).or_default()
    }

    fn page_of(&self, id: ClientId, name: &str) -> Option<PageId> {
        self.clients.get(&id)?.screens.iter().find(|screen| screen.id == name).map(|screen| screen.page)
    }

    /// A screen that is about to change, and so will be drawn again.
    fn changed_screen(&mut self, id: ClientId, name: &str, now: Instant) -> Option<&mut Screen> {
        let screen = self.clients.get_mut(&id)?.screens.iter_mut().find(|screen| screen.id == name)?;
        self.changes.add_to_burst(id, screen.page, now);
        Some(screen)
    }
}

fn say(outbox: &mut Outbox, line: &str) -> Reply {
    outbox.say(line);
    Reply::AlreadySent
}

/// Only this exact greeting suits all clients: some want a version of three single digits that begins 0.5, and Kodi
/// wants nothing after `cellhgt`.
fn hello(client: &mut Client, arguments: &[&str], Size { cols, rows }: Size) -> Reply {
    if !arguments.is_empty() {
        client.outbox.refuse(&Refusal::ExtraAfterHello);
    }
    client.has_greeted = true;
    let display = format!("lcd wid {cols} hgt {rows} cellwid {CELL_WIDTH} cellhgt {CELL_HEIGHT}");
    say(&mut client.outbox, &format!("connect LCDproc 0.5.9 protocol 0.3 {display}"))
}

fn echo(outbox: &mut Outbox, words: &[&str]) -> Reply {
    for (index, word) in words.iter().enumerate() {
        outbox.say(format_args!("test_func_func:  {index} -> {word}"));
    }
    Reply::AlreadySent
}

fn info(outbox: &mut Outbox, arguments: &[&str]) -> Reply {
    if !arguments.is_empty() {
        outbox.refuse(&Refusal::ExtraAfterInfo);
    }
    say(outbox, concat!("lcdfs ", env!("CARGO_PKG_VERSION")))
}

/// LCDd does not sleep either.
fn sleep(outbox: &mut Outbox, seconds: &str) -> Handled {
    let seconds = whole_number(seconds).ok_or(Refusal::BadParameter)?;
    outbox.say(format_args!("sleeping {} seconds", seconds.clamp(1, 60)));
    Err(Refusal::NoSleep)
}

/// There are no spare outputs, and without any it succeeds.
fn output(state: &str) -> Handled {
    let is_state = matches!(state, "on" | "off") || whole_number(state).is_some();
    is_state.then_some(Reply::Success).ok_or(Refusal::BadParameter)
}
