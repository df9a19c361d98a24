//! The files of a mount: the tree, what each file reads and accepts, and what each descriptor has collected.
//!
//! [`Fs`] answers requests, with the help of parts that know nothing of it, each in a file of its own. Only `fuse`
//! and `decoder` know the kernel. The others know no bus either, and take the time as an argument.

mod access;
mod collect;
mod content;
mod error;
mod fs;
pub mod fuse;
mod handle;
mod key_stream;
mod mirrors;
mod node;
mod opening;
mod order;
mod picture_queue;
mod room;
mod scratch;
mod snapshot;
mod status;
mod sync;
mod tree;
mod writing;

pub use self::access::Access;
pub use self::error::{Error, Result};
pub use self::fs::{About, Attributes, Fs, Place};
pub use self::handle::HandleId;
pub use self::mirrors::PngJob;
pub use self::node::Node;
pub use self::opening::{Opening, WRITE_PIECE};
pub use self::picture_queue::JobId;
pub use self::scratch::Creation;
pub use self::sync::Ticket;
