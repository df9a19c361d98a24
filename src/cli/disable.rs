//! `lcdfs disable`.

use clap::Args;

use super::options::NameArgument;
use super::{Outcome, print};

/// Unmount an enabled display, and stop mounting it at boot
#[derive(Args)]
pub struct Disable {
    #[command(flatten)]
    display: NameArgument,
}

impl Disable {
    pub fn run(self) -> Outcome {
        let name = self.display.name;
        let kept = name.disable()?;
        print(&format!("Its options are kept in {}; \"lcdfs enable {name}\" brings it back.\n", kept.display()))
    }
}
