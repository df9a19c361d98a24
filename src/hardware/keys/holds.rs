//! What holding a key does: an arrow repeats, and a long `enter` is `back` where no button is.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use super::Event;
use crate::base::key::Key;

const REPEAT_DELAY: Duration = Duration::from_millis(500);
/// A liquid crystal cannot show much more than ten changes a second.
const REPEAT_PERIOD: Duration = Duration::from_millis(100);
const LONG_PRESS: Duration = Duration::from_millis(800);

/// Which sources have a `back` button just now, a bit for each.
#[derive(Default)]
pub(super) struct BackButtons(AtomicU32);

impl BackButtons {
    pub fn set(&self, source: usize, has_one: bool) {
        if has_one {
            self.0.fetch_or(1 << source, Ordering::Relaxed);
        } else {
            self.0.fetch_and(!(1 << source), Ordering::Relaxed);
        }
    }

    pub fn any(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }
}

#[derive(Default)]
pub(super) struct Holds {
    /// The arrow that went down last, while it is held.
    repeat: Option<Repeat>,
    /// When the `enter` that is being held becomes `back`.
    long_press_at: Option<Instant>,
}

struct Repeat {
    key: Key,
    due: Instant,
}

impl Holds {
    /// The press that `event` makes at once, if any.
    pub fn apply(&mut self, event: Event, has_back_button: bool) -> Option<Key> {
        match event {
            Event::Down(Key::Enter, at) if !has_back_button => {
                self.repeat = None;
                self.long_press_at = Some(at + LONG_PRESS);
                None
            }
            Event::Down(key, at) => {
                let is_arrow = matches!(key, Key::Up | Key::Down | Key::Left | Key::Right);
                self.repeat = is_arrow.then(|| Repeat { key: key.clone(), due: at + REPEAT_DELAY });
                Some(key)
            }
            Event::Up(Key::Enter, at) => {
                let long_press_at = self.long_press_at.take()?;
                Some(if at < long_press_at { Key::Enter } else { Key::Back })
            }
            Event::Abandoned(Key::Enter) => {
                self.long_press_at = None;
                None
            }
            Event::Up(key, _) | Event::Abandoned(key) => {
                self.repeat.take_if(|repeat| repeat.key == key);
                None
            }
            Event::Tap(key) => Some(key),
        }
    }

    /// The press that holding has made by `now`, if any. Repeats that were missed are not made up for.
    pub fn take_due(&mut self, now: Instant) -> Option<Key> {
        if self.long_press_at.take_if(|at| *at <= now).is_some() {
            return Some(Key::Back);
        }
        let repeat = self.repeat.as_mut().filter(|repeat| repeat.due <= now)?;
        repeat.due = now + REPEAT_PERIOD;
        Some(repeat.key.clone())
    }

    pub fn deadline(&self) -> Option<Instant> {
        let repeat_due = self.repeat.as_ref().map(|repeat| repeat.due);
        repeat_due.into_iter().chain(self.long_press_at).min()
    }
}
