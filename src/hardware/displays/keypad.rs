//! The keys that are part of a display, and are reported over its connection.

use std::sync::Arc;

use crate::base::events::Waker;
use crate::base::key::Key;
use crate::hardware::bus::SerialPort;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum KeyEvent {
    Down(Key),
    Up(Key),
    /// A press whose release may never be reported.
    Tap(Key),
    /// The line was closed, so no key counts as held.
    Closed,
}

/// The line that key reports come on. It stays valid while the display comes and goes.
pub trait KeyLine: Send + Sync {
    /// From now on keys are kept, and `waker` is woken when there are some or [`Self::port`] has changed.
    fn listen(&self, waker: Waker);

    /// The port to watch for keys. Whoever holds it keeps it open.
    fn port(&self) -> Option<Arc<dyn SerialPort>>;

    /// What the keys have done since the last call. It blocks only while the worker waits for an answer.
    fn take_events(&self) -> Vec<KeyEvent>;
}

#[derive(Clone)]
pub struct Keypad {
    pub line: Arc<dyn KeyLine>,
    pub has_back_button: bool,
}

impl std::fmt::Debug for Keypad {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Keypad").finish_non_exhaustive()
    }
}

impl PartialEq for Keypad {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.line, &other.line)
    }
}

impl Eq for Keypad {}
