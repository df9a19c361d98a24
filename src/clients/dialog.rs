//! Puts one list or one question on the display, and waits for the answer.

use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use super::menu::{Event, Item, ItemId, Kind, Menu, View};
use super::{ClientError, Mount, MountArgs, Page, wait_for_input};

#[derive(Debug, clap::Args)]
pub struct Dialog {
    /// The heading or the question
    #[arg(long, global = true, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// Give up after this long without a press; 0 never does
    #[arg(long, global = true, value_name = "TIME", default_value = "30s", value_parser = crate::base::units::period)]
    timeout: Duration,
    /// The priority of its page
    #[arg(long, global = true, value_name = "N", default_value_t = 1000, allow_negative_numbers = true)]
    priority: i32,
    #[command(flatten)]
    mount: MountArgs,
}

impl Dialog {
    /// The index of the chosen label, or `None` after `back` or the time-out.
    pub fn choose(&self, labels: &[String]) -> Result<Option<usize>, ClientError> {
        let (mut menu, list) = self.open_menu(Kind::List);
        let ids: Vec<ItemId> =
            labels.iter().map(|label| menu.add(Some(list), Item::new(label, Kind::Action))).collect();
        let chosen = self.run(&mut menu, "menu")?;
        Ok(chosen.and_then(|id| ids.binary_search(&id).ok()))
    }

    /// `question` with the value that was confirmed, or `None` after `back` or the time-out.
    pub fn ask(&self, question: Kind) -> Result<Option<Kind>, ClientError> {
        let (mut menu, _) = self.open_menu(question);
        let answered = self.run(&mut menu, "ask")?;
        Ok(answered.and_then(|id| menu.item(id)).map(|item| item.kind.clone()))
    }

    fn open_menu(&self, kind: Kind) -> (Menu, ItemId) {
        let mut menu = Menu::default();
        let root = menu.add(None, Item::new(self.title.as_deref().unwrap_or_default(), kind));
        menu.open(root);
        (menu, root)
    }

    /// Returns the item that was selected or confirmed.
    fn run(&self, menu: &mut Menu, label: &str) -> Result<Option<ItemId>, ClientError> {
        let mount = Mount::open(&self.mount.path())?;
        let mut page = mount.new_page(label)?;
        let mut keys = page.keys()?;
        page.set("priority", self.priority)?;
        page.make_modal()?;
        draw(&mut page, menu.view(mount.size()))?;

        let mut last_press = Instant::now();
        while menu.is_open() {
            let deadline = (!self.timeout.is_zero()).then(|| last_press + self.timeout);
            if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                break;
            }
            wait_for_input(&[keys.as_fd()], deadline)?;
            for key in keys.read()? {
                last_press = Instant::now();
                menu.press(&key, last_press);
                let is_answer = |(_, event): &(ItemId, Event)| matches!(event, Event::Selected | Event::Updated);
                if let Some((id, _)) = menu.take_events().into_iter().find(is_answer) {
                    return Ok(Some(id));
                }
            }
            draw(&mut page, menu.view(mount.size()))?;
        }
        Ok(None)
    }
}

/// Draws a menu that is open.
fn draw(page: &mut Page, view: Option<View>) -> Result<(), ClientError> {
    let Some(view) = view else { return Ok(()) };
    page.draw(&view.rows)?;
    page.set_cursor(view.cursor_with_style())
}
