//! What an editor hands to the view.

/// The value on an editor's screen, as plain text.
pub(super) enum Field {
    Whole(String),
    /// The cursor is under the first cell of `rest`.
    WithCursor {
        before: String,
        rest: String,
    },
}
