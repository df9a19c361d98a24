//! Puts a configured display together: its host, its wanted state, its worker, and what the files tell of it.

use std::sync::Arc;
use std::time::Instant;

use crate::config::Module;
use crate::daemon::worker::{Pace, Worker};
use crate::files::About;
use crate::hardware::bus::kernel::Kernel;
use crate::hardware::bus::{BusName, HookedHost, Host, KnownLimits};
use crate::hardware::light::Control;
use crate::screen::Screen;
use crate::screen::shared::Shared;
use crate::sim::printing;

/// The kernel's devices, or a simulator that draws its glass on standard output.
pub fn host(module: &Module) -> Box<dyn Host> {
    let host =
        if module.hardware.bus == BusName::Sim { printing::simulator(module) } else { Box::new(Kernel::default()) };
    Box::new(HookedHost { host, hook: KnownLimits::new(module.short_messages) })
}

pub fn blank_screen(module: &Module, now: Instant) -> Screen {
    let mut screen = Screen::new(module.features, module.hardware.family.charset(), now);
    for &value in &module.starting_values {
        screen.start_with(value);
    }
    screen
}

/// A worker that has sent nothing yet, and what the files tell of its display.
pub fn worker(module: &Module, shared: Arc<Shared>, host: Box<dyn Host>, pace: Pace) -> (Worker, About) {
    let device = module.hardware.family.device(module.tint, module.features.contrast);
    let about = About { facts: facts(module), preview: device.preview() };
    let worker = Worker::new(shared, host, device, module.hardware.controls.clone(), pace);
    (worker, about)
}

/// The lines of `status` that never change.
fn facts(module: &Module) -> Vec<(&'static str, String)> {
    let hardware = &module.hardware;
    let name_of = |control: Option<&Control>| control.map_or("none".into(), Control::to_string);
    let mut facts = vec![("module", module.name.clone()), ("bus", hardware.bus.to_string())];
    if let Some(address) = hardware.address {
        facts.push(("address", address.to_string()));
    }
    if let Some(glass) = module.features.pixels {
        facts.push(("colour", if glass.has_colour { "yes" } else { "no" }.into()));
    }
    facts.extend([
        ("size", module.features.size.to_string()),
        ("rom", hardware.family.rom_name().into()),
        ("contrast_control", name_of(hardware.controls.contrast.as_ref())),
        ("backlight_control", name_of(hardware.controls.backlight.as_ref())),
    ]);
    facts
}
