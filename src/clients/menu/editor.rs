//! The screens on which a value is entered, and then confirmed or given up.

use super::event::Progress;
use super::field::Field;
use super::ip::IpEditor;
use super::item::{Item, Kind};
use super::number::Number;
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
        let field = match self {
            Self::Number(number) => return layout.number(&item.label, number, &item.number_style),
            Self::Text(editor) => editor.field(),
            Self::Ip(editor) => editor.field(),
            Self::YesNo(is_yes) if layout.size.rows == 1 => Field::Whole(if *is_yes { ">Yes" } else { ">No" }.into()),
            Self::YesNo(is_yes) => Field::Whole(if *is_yes { " No >Yes" } else { ">No  Yes" }.into()),
        };
        layout.editor(&item.label, &field)
    }
}
