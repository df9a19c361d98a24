//! How far on its page a writer may write.

use crate::base::grid::Size;
use crate::files::opening::Opening;
use crate::screen::{PageId, Screen};

#[derive(Clone, Copy)]
pub struct Reach {
    pub(super) page: PageId,
    /// Whether it may be restoring a copy of the page, whose `font` is yet to come.
    has_any_font: bool,
}

impl Reach {
    pub(super) fn new(page: PageId, opening: Opening) -> Self {
        Self { page, has_any_font: opening.no_follow }
    }

    /// It changes with the page's fonts.
    pub(super) fn size(self, screen: &Screen) -> Size {
        if self.has_any_font { screen.features().largest_size() } else { screen.grid(self.page).size() }
    }
}
