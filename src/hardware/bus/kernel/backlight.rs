//! The kernel's backlight devices, through sysfs (its sysfs-class-backlight).

use std::fs;
use std::path::{Path, PathBuf};

use super::dimmer::{must_exist, read, write};
use super::nodes::{Machine, entries};
use crate::hardware::bus::{BacklightName, BusKind, Result};

/// The values of `bl_power`.
const POWER_ON: u64 = 0;
const POWER_OFF: u64 = 4;

/// A framebuffer that has no backlight needs none: it is drawn black when its light is off.
pub(super) fn set(machine: &Machine, name: &BacklightName, level: f64) -> Result<()> {
    let Some(folder) = find(machine, name)? else { return Ok(()) };
    must_exist(&folder, "choose one of the names in /sys/class/backlight")?;
    let is_on = level > 0.0;
    // It is 0 for fbtft, which has only `bl_power`.
    let max_brightness = read(&folder.join("max_brightness"))?;
    let scaled = (max_brightness as f64 * level).round() as u64;
    change(&folder.join("brightness"), scaled.max(is_on.into()).min(max_brightness))?;
    // A brightness of 0 is still a glow on some.
    change(&folder.join("bl_power"), if is_on { POWER_ON } else { POWER_OFF })
}

/// The files that [`set`] writes.
pub(super) fn files(machine: &Machine, name: &BacklightName) -> Vec<PathBuf> {
    let Ok(Some(folder)) = find(machine, name) else { return Vec::new() };
    vec![folder.join("brightness"), folder.join("bl_power")]
}

/// A user who may draw, but may not dim, gets no error while the light is as wanted.
fn change(file: &Path, value: u64) -> Result<()> {
    if read(file)? == value { Ok(()) } else { write(file, value) }
}

fn find(machine: &Machine, name: &BacklightName) -> Result<Option<PathBuf>> {
    let class = machine.classes().join("backlight");
    let bus = match name {
        BacklightName::Named(name) => return Ok(Some(class.join(name))),
        BacklightName::OfFramebuffer(bus) => bus,
    };
    let node = machine.locate(BusKind::Framebuffer, bus)?;
    let panel = machine.classes().join("graphics").join(node.file_name().unwrap_or_default()).join("device");
    Ok(entries(&class).filter(|backlight| lights(&backlight.join("device"), &panel)).min())
}

/// fbtft and the OLED drivers make the backlight on the panel's own device. A DRM panel names another device in the
/// device tree, by its phandle.
fn lights(device: &Path, panel: &Path) -> bool {
    let is_own = device.canonicalize().is_ok_and(|device| panel.canonicalize().is_ok_and(|panel| panel == device));
    let named = fs::read(panel.join("of_node/backlight")).ok();
    is_own || named.is_some() && named == fs::read(device.join("of_node/phandle")).ok()
}
