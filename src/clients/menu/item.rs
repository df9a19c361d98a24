//! What a menu is made of.

use std::net::IpAddr;

use super::event::{Event, Progress};
use super::number::Number;
use super::text::TextField;
use crate::base::key::Key;

/// Ids rise in the order in which items are added, and are never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ItemId(pub(super) u64);

#[derive(Clone, Debug)]
pub struct Item {
    /// Any text. It is also the title of the item's own screen.
    pub label: String,
    pub kind: Kind,
    /// By default an editor closes, and a list stays.
    pub after_enter: Option<Target>,
    pub after_back: Option<Target>,
    pub number_style: NumberStyle,
}

/// How a [`Kind::Number`] shows while it is entered.
#[derive(Clone, Debug, Default)]
pub struct NumberStyle {
    pub unit: String,
    pub has_bar: bool,
}

impl Item {
    pub fn new(label: impl Into<String>, kind: Kind) -> Self {
        Self { label: label.into(), kind, after_enter: None, after_back: None, number_style: NumberStyle::default() }
    }

    /// The left and right parts of its row in a list. An action has no value, but a tab in its label begins one.
    pub(super) fn label_and_value(&self) -> (&str, String) {
        match (&self.kind, self.label.split_once('\t')) {
            (Kind::Action, Some((label, value))) => (label, value.trim().to_owned()),
            _ => (&self.label, self.kind.summary()),
        }
    }
}

/// Where a press leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Stay,
    /// Up one level.
    Close,
    /// Out of the whole menu.
    Quit,
    Item(ItemId),
}

#[derive(Clone, Debug)]
pub enum Kind {
    List,
    Action,
    Checkbox { check: Check, allows_gray: bool },
    Ring { choices: Vec<String>, index: usize },
    Slider(Slider),
    Number(Number),
    Text(TextField),
    Ip(IpAddr),
    YesNo(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Off,
    On,
    Gray,
}

impl Kind {
    pub(super) fn has_screen(&self) -> bool {
        !matches!(self, Self::Action | Self::Checkbox { .. } | Self::Ring { .. })
    }

    /// Gives a checkbox or a ring its next value, or the one before.
    pub(super) fn cycle(&mut self, is_forwards: bool) {
        let step = |index: usize, count: usize| (index % count + if is_forwards { 1 } else { count - 1 }) % count;
        match self {
            Self::Checkbox { check, allows_gray } => {
                let count = if *allows_gray { 3 } else { 2 };
                *check = [Check::Off, Check::On, Check::Gray][step(*check as usize, count)];
            }
            Self::Ring { choices, index } => *index = step(*index, choices.len().max(1)),
            _ => {}
        }
    }

    /// What a list shows at the right of the label.
    pub(super) fn summary(&self) -> String {
        match self {
            Self::List => ">".into(),
            Self::Action => String::new(),
            Self::Checkbox { check: Check::Off, .. } | Self::YesNo(false) => "[ ]".into(),
            Self::Checkbox { check: Check::On, .. } | Self::YesNo(true) => "[x]".into(),
            Self::Checkbox { check: Check::Gray, .. } => "[-]".into(),
            Self::Ring { choices, index } => choices.get(*index).cloned().unwrap_or_default(),
            Self::Slider(Slider { number, .. }) | Self::Number(number) => number.to_string(),
            Self::Text(field) => field.shown(),
            Self::Ip(address) => address.to_string(),
        }
    }
}

/// A number that takes effect at each step, as a volume does.
#[derive(Clone, Debug)]
pub struct Slider {
    pub number: Number,
    pub min_label: String,
    pub max_label: String,
}

impl Slider {
    /// Fast presses take no larger steps, since an LCDproc client may count the events.
    pub(super) fn press(&mut self, key: &Key) -> Progress {
        let (steps, event) = match key {
            Key::Up | Key::Right => (1, Event::Raised),
            Key::Down | Key::Left => (-1, Event::Lowered),
            Key::Enter => return Progress::Confirmed,
            Key::Back => return Progress::Cancelled,
            Key::Other(_) => return Progress::Editing,
        };
        self.number.add_steps(steps);
        Progress::Moved(event)
    }
}
