//! What an editor hands to the view, as plain text.

use crate::clients::common::Ruler;

/// A value of which the keys change one part, or the choices around the current one.
pub(super) struct Field {
    pub before: String,
    pub current: String,
    pub after: String,
}

impl Field {
    /// For choices: the current one in brackets, in the middle of `cols` cells, between as many others as fit.
    pub fn centred(&self, cols: usize, ruler: &mut dyn Ruler) -> Self {
        let current = format!("[{}]", self.current);
        let side = cols.saturating_sub(ruler.width(&current)) / 2;
        let before = ruler.end_within(&self.before, side);
        let padding = " ".repeat(side.saturating_sub(ruler.width(before)));
        Self { before: padding + before, current, after: ruler.start_within(&self.after, side).to_owned() }
    }
}
