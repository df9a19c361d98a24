//! The screens on which a value is entered, and then confirmed or given up.

use super::event::Progress;
use super::ip::IpEditor;
use super::item::{Item, Kind};
use super::number::Number;
use super::pixel_view::PixelLayout;
use super::spin::Press;
use super::text::TextEditor;
use super::view::{Layout, View};
use crate::base::key::Key;

pub(super) enum Editor {
    Number(Number),
    Text(TextEditor),
    Ip(IpEditor),
    YesNo(bool),
}

impl Editor {
    pub fn of(kind: &Kind) -> Option<Self> {
        match kind {
            Kind::Number(number) => Some(Self::Number(number.within_limits())),
            Kind::Text(field) => Some(Self::Text(TextEditor::new(field))),
            Kind::Ip(address) => Some(Self::Ip(IpEditor::new(*address))),
            Kind::YesNo(is_yes) => Some(Self::YesNo(*is_yes)),
            _ => None,
        }
    }

    pub fn press(&mut self, press: Press<'_>) -> Progress {
        match (self, press.key) {
            (_, Key::Back) | (Self::Number(_) | Self::YesNo(false), Key::Left) => return Progress::Cancelled,
            (Self::Text(editor), key) => return editor.press(key),
            (Self::Ip(editor), _) => return editor.press(press),
            (_, Key::Enter) => return Progress::Confirmed,
            (Self::Number(number), Key::Up) => number.add_steps(press.stride(number.steps()).into()),
            (Self::Number(number), Key::Down) => number.add_steps(-i128::from(press.stride(number.steps()))),
            (Self::Number(_), Key::Right) | (_, Key::Other(_)) => {}
            (Self::YesNo(is_yes), Key::Right) => *is_yes = true,
            (Self::YesNo(is_yes), _) => *is_yes = !*is_yes,
        }
        Progress::Editing
    }

    /// Gives the value to the item that it came from.
    pub fn store(&self, kind: &mut Kind) {
        match (self, kind) {
            (Self::Number(new), Kind::Number(number)) => number.value = new.value,
            (Self::Text(editor), Kind::Text(field)) => field.value = editor.value(),
            (Self::Ip(editor), Kind::Ip(address)) => *address = editor.address(),
            (Self::YesNo(new), Kind::YesNo(is_yes)) => *is_yes = *new,
            _ => {}
        }
    }

    pub fn view(&self, item: &Item, layout: &mut Layout<'_>) -> View {
        let title = &item.label;
        match self {
            Self::Number(number) => layout.number(title, number, &item.number_style),
            Self::Text(editor) => layout.text(title, &editor.field(), &editor.wheel()),
            Self::Ip(editor) => layout.field(title, &editor.field()),
            Self::YesNo(is_yes) => layout.yes_or_no(title, *is_yes),
        }
    }

    /// `None` if the glass is too small for more than what a character display shows.
    pub fn pixel_view(&self, item: &Item, layout: &mut PixelLayout<'_>) -> Option<View> {
        let title = &item.label;
        match self {
            Self::Number(number) => {
                let start = if let Kind::Number(start) = item.kind { start.value } else { number.value };
                layout.number(title, number, start, &item.number_style)
            }
            Self::Text(editor) => layout.text(title, &editor.field(), &editor.wheel()),
            Self::Ip(editor) => layout.address(title, &editor.field()),
            Self::YesNo(is_yes) => layout.yes_or_no(title, *is_yes),
        }
    }
}
