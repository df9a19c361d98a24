//! What the HD44780 family understands, and which instructions get it from one picture to the next.
//! Nothing here does I/O or sleeps.

mod controller;
mod geometry;
mod instruction;
mod planner;
mod protocol;
mod shadow;
mod target;
mod timing;

pub use controller::{CONTROLLERS, Controller};
pub use geometry::{Geometry, GeometryError, Half, OneRowKind};
pub use instruction::{Instruction, Register};
pub use planner::RunCosts;
pub use protocol::{Interface, Protocol};
pub use shadow::Shadow;
pub use target::{Hd44780Contents, Span, Target};
pub use timing::Timing;
