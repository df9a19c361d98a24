//! The families of displays, one module each, behind the traits of [`device`].

mod device;
pub mod hd44780;
mod keypad;
pub mod pins;
pub mod pixel;
pub mod serial;
mod slot_preview;

use self::device::light_level;
pub use self::device::{Connection, Device, DeviceStatus, HeldBack, Preview, Start};
pub use self::keypad::{KeyEvent, KeyLine, Keypad};
