//! The simulator of `--bus sim`, which prints its glass whenever that changes.

use std::sync::Arc;

use super::emulator::Glass;
use crate::base::log::{self, Snapshot};
use crate::config::Module;
use crate::hardware::bus::{Host, SystemClock};
use crate::pixels::render::{Picture, Tint};

pub fn simulator(module: &Module) -> Box<dyn Host> {
    let sim = super::build(module, Arc::new(SystemClock));
    let tint = module.tint;
    let mut shown = None;
    sim.watch(move |glass| {
        if shown.as_ref() != Some(&glass) {
            shown = Some(glass.clone());
            log::show(TintedGlass { glass, tint });
        }
    });
    Box::new(sim)
}

struct TintedGlass {
    glass: Glass,
    tint: Tint,
}

impl Snapshot for TintedGlass {
    fn plain(&self) -> String {
        self.glass.plain()
    }

    fn picture(&self) -> Picture {
        self.glass.picture(self.tint)
    }
}
