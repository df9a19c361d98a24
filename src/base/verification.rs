//! How far a link can tell that what was sent has arrived. Drivers find it out, and `status` shows it.

use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verification {
    Readback,
    Ack,
    #[default]
    None,
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Readback => "readback",
            Self::Ack => "ack",
            Self::None => "none",
        })
    }
}
