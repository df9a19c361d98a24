//! Puts one list or one question on the display, and waits for the answer.

use std::ops::ControlFlow;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use super::common::{ClientError, Mount, MountArgs, MountRuler, Page, wait_for_input};
use super::menu::{Event, Item, ItemId, Kind, Menu, Number, NumberStyle, Surface, View};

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
    pub fn choose(&self, labels: &[String], start: usize) -> Result<Option<usize>, ClientError> {
        let (mut menu, list) = self.open_menu(Kind::List, NumberStyle::default());
        let ids: Vec<ItemId> =
            labels.iter().map(|label| menu.add(Some(list), Item::new(label, Kind::Action))).collect();
        if let Some(&id) = ids.get(start) {
            menu.open(id);
        }
        let chosen = self.run(&mut menu, "menu", |_| ControlFlow::Continue(()))?;
        Ok(chosen.and_then(|id| ids.binary_search(&id).ok()))
    }

    /// `question` with the value that was confirmed, or `None` after `back` or the time-out.
    /// `on_change` gets each new value of a number, and may end the question.
    pub fn ask(
        &self,
        question: Kind,
        number_style: NumberStyle,
        on_change: impl FnMut(Number) -> ControlFlow<()>,
    ) -> Result<Option<Kind>, ClientError> {
        let (mut menu, _) = self.open_menu(question, number_style);
        let answered = self.run(&mut menu, "ask", on_change)?;
        Ok(answered.and_then(|id| menu.item(id)).map(|item| item.kind.clone()))
    }

    fn open_menu(&self, kind: Kind, number_style: NumberStyle) -> (Menu, ItemId) {
        let mut menu = Menu::default();
        let title = self.title.as_deref().unwrap_or_default();
        let root = menu.add(None, Item { number_style, ..Item::new(title, kind) });
        menu.open(root);
        (menu, root)
    }

    /// Returns the item that was selected or confirmed.
    fn run(
        &self,
        menu: &mut Menu,
        label: &str,
        mut on_change: impl FnMut(Number) -> ControlFlow<()>,
    ) -> Result<Option<ItemId>, ClientError> {
        let mount = Mount::open(&self.mount.path())?;
        let surface = Surface::of(&mount)?;
        let mut ruler = MountRuler::new(mount.clone());
        let mut page = mount.new_page(label)?;
        let mut keys = page.keys()?;
        page.set("priority", self.priority)?;
        page.make_modal()?;
        draw(&mut page, menu.view(surface, ruler.for_one_drawing()))?;

        let mut last_press = Instant::now();
        while menu.is_open() {
            let deadline = (!self.timeout.is_zero()).then(|| last_press + self.timeout);
            if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                break;
            }
            wait_for_input(&[keys.as_fd()], deadline)?;
            for key in keys.read()? {
                last_press = Instant::now();
                let before = menu.edited_number();
                menu.press(&key, last_press);
                let changed = menu.edited_number().filter(|&number| Some(number) != before);
                if changed.is_some_and(|number| on_change(number).is_break()) {
                    return Ok(None);
                }
                let is_answer = |(_, event): &(ItemId, Event)| matches!(event, Event::Selected | Event::Updated);
                if let Some((id, _)) = menu.take_events().into_iter().find(is_answer) {
                    return Ok(Some(id));
                }
            }
            draw(&mut page, menu.view(surface, ruler.for_one_drawing()))?;
        }
        Ok(None)
    }
}

/// Draws a menu that is open.
fn draw(page: &mut Page, view: Option<View>) -> Result<(), ClientError> {
    let Some(view) = view else { return Ok(()) };
    page.set_font(&view.font_names())?;
    page.draw(&view.rows)?;
    page.set_cursor(view.cursor_with_style())
}
