//! The phase of a blinking cursor, which lcdfs has to draw itself on a pixel display.

use std::time::{Duration, Instant};

use crate::base::grid::Position;

/// How long the cursor is a block, and then is not. An HD44780U takes 409.6 ms at 250 kHz.
const PHASE: Duration = Duration::from_millis(410);

#[derive(Clone, Copy)]
pub(super) struct Blink {
    at: Position,
    pub is_block: bool,
    pub until: Instant,
}

impl Blink {
    /// A cursor that has just appeared or moved starts as a block, so that it is seen at once.
    pub fn after(last: Option<Self>, at: Position, now: Instant) -> Self {
        let is_block = match last.filter(|last| last.at == at) {
            Some(last) if now < last.until => return last,
            Some(last) => !last.is_block,
            None => true,
        };
        Self { at, is_block, until: now + PHASE }
    }
}
