//! What comes of a press.

/// What happened to an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// Its list or editor has come onto the screen.
    Entered,
    Left,
    /// An action.
    Selected,
    /// It has a new value.
    Updated,
    /// A slider.
    Raised,
    Lowered,
}

/// What a press has done to an editor or a slider.
pub(super) enum Progress {
    Editing,
    Moved(Event),
    Confirmed,
    Cancelled,
}
