//! What the clients share: finding the mount, owning a page, measuring text, and reading `keys` and `showing`.

mod error;
pub mod meter;
mod mount;
mod page;
mod ruler;
mod streams;
mod value;

pub use self::error::ClientError;
pub use self::mount::{Mount, MountArgs};
pub use self::page::{KEEP_SHOWING, Page, Piece, keep_cursor_still};
#[cfg(any(test, fuzzing))]
pub use self::ruler::A00Ruler;
pub use self::ruler::{MountRuler, Ruler};
pub use self::streams::{Keys, Showing, wait_for_input};
