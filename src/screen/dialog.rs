//! The moments after a modal page has gone. A script often follows one menu with another, and a finger often bounces.

use std::time::{Duration, Instant};

use super::page::Page;

/// How long the glass waits for another modal page, before it shows what lies below.
const GLASS_WAIT: Duration = Duration::from_millis(250);
/// How long `enter` is taken for a second press that was meant for the dialog.
const DOUBLE_PRESS: Duration = Duration::from_millis(500);

/// A modal page that went while it was showing.
#[derive(Clone, Debug)]
pub(super) struct ClosedDialog {
    closed_at: Instant,
    /// While it is still on the glass: the page, and when its turn began.
    on_glass: Option<(Page, Instant)>,
}

impl ClosedDialog {
    pub fn new(page: Page, turn_began: Instant, now: Instant) -> Self {
        Self { closed_at: now, on_glass: Some((page, turn_began)) }
    }

    pub fn on_glass(&self) -> Option<&(Page, Instant)> {
        self.on_glass.as_ref()
    }

    pub fn leaves_glass_at(&self) -> Option<Instant> {
        self.on_glass.as_ref().map(|_| self.closed_at + GLASS_WAIT)
    }

    pub fn leave_glass(&mut self) {
        self.on_glass = None;
    }

    pub fn is_double_press(&self, now: Instant) -> bool {
        now < self.closed_at + DOUBLE_PRESS
    }
}
