//! What the clients share: finding the mount, owning a page, and reading `keys` and `showing`.

pub mod cells;
mod error;
pub mod meter;
mod mount;
mod page;
mod streams;

pub use self::error::ClientError;
pub use self::mount::{Mount, MountArgs};
pub use self::page::{KEEP_SHOWING, Page};
pub use self::streams::{Keys, Showing, wait_for_input};
