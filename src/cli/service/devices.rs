//! Opens to the service's user the device files that a configuration names, and no others.
//!
//! udev asks for this whenever a device comes, so a node that returns under another number is opened too. A new kind of
//! device needs a row in [`KINDS`], its subsystem in the udev rule and, if it has a node, a `DeviceAllow=` in the unit.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use nix::unistd::{Uid, chown};

use super::account::Account;
use super::acl;
use crate::config::Module;
use crate::hardware::bus::kernel::{Machine, dimmer_files, export_dimmer};
use crate::hardware::bus::{BusKind, BusName};
use crate::hardware::keys::Source;
use crate::hardware::light::Control;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Grant {
    /// By an entry in the node's access control list, so that its owner and group keep what they have.
    Node(u16),
    /// sysfs has no such lists, so the file is given to the service's user. Its group keeps what it has.
    SysfsFile,
}

/// Lists those of a display's files that are there now.
type Finder = fn(&Machine, &Module) -> Vec<PathBuf>;

const KINDS: &[(Finder, Grant)] = &[
    (buses, Grant::Node(acl::READ_WRITE)),
    (gpio_chips, Grant::Node(acl::READ_WRITE)),
    // Reading is enough to grab one, and writing could fake its keys.
    (input_devices, Grant::Node(acl::READ)),
    (kernel_dimmers, Grant::SysfsFile),
];

fn controls(module: &Module) -> impl Iterator<Item = &Control> {
    let controls = &module.hardware.controls;
    controls.contrast.iter().chain(&controls.backlight)
}

/// The display's own, which any expander for keys shares, and those of chips that dim it.
fn buses(machine: &Machine, module: &Module) -> Vec<PathBuf> {
    let mut buses = vec![(module.hardware.bus_kind, &module.hardware.bus)];
    for control in controls(module) {
        if let Control::Mcp4725(bus, ..) | Control::LedDriver(bus, ..) = control {
            buses.push((BusKind::I2c, bus));
        }
    }
    buses.into_iter().filter_map(|(kind, bus)| machine.locate(kind, bus).ok()).collect()
}

/// All of them if any line is used, since a chip is found by its label, and tells that only to those who may open it.
fn gpio_chips(machine: &Machine, module: &Module) -> Vec<PathBuf> {
    let uses_lines = module.hardware.bus_kind == BusKind::Gpio
        || module.hardware.gpiochip.is_some()
        || module.keys.gpiochip().is_some()
        || controls(module).any(|control| matches!(control, Control::Lines { .. }));
    if !uses_lines || module.hardware.bus == BusName::Sim {
        return Vec::new();
    }
    machine.nodes(BusKind::Gpio).into_iter().map(|chip| chip.path).collect()
}

fn input_devices(machine: &Machine, module: &Module) -> Vec<PathBuf> {
    let mut nodes = Vec::new();
    for named in &module.keys.sources {
        if let Source::Evdev(name) = &named.source {
            nodes.extend(machine.input_nodes(name).unwrap_or_default().into_iter().map(|node| node.path));
        }
    }
    nodes
}

/// PWM channels, LEDs and backlights.
fn kernel_dimmers(machine: &Machine, module: &Module) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for control in controls(module) {
        if let Control::Output(dimmer, _) = control {
            files.extend(dimmer_files(machine, dimmer));
        }
    }
    files
}

fn files_of(machine: &Machine, modules: &[Module]) -> BTreeMap<PathBuf, Grant> {
    let mut files = BTreeMap::new();
    for module in modules {
        for &(find, grant) in KINDS {
            files.extend(find(machine, module).into_iter().map(|path| (path, grant)));
        }
    }
    files
}

pub(super) fn grant(account: Account, modules: &[Module]) {
    let machine = Machine::default();
    // If the service exported a PWM channel itself, it would have to wait until a busy udev had granted the new files.
    for control in modules.iter().flat_map(controls) {
        if let Control::Output(dimmer, _) = control {
            export_dimmer(&machine.classes(), dimmer);
        }
    }
    for (path, grant) in files_of(&machine, modules) {
        let outcome = match grant {
            Grant::Node(rights) => acl::set_group_rights(&path, account.gid, Some(rights)),
            Grant::SysfsFile => set_owner(&path, account.uid),
        };
        warn_of_failure(&path, outcome);
    }
}

/// Takes back the files of `modules`, but for those that the `remaining` displays share.
pub(super) fn revoke(account: Account, modules: &[Module], remaining: &[Module]) {
    let machine = Machine::default();
    let shared = files_of(&machine, remaining);
    for (path, grant) in files_of(&machine, modules).into_iter().filter(|(path, _)| !shared.contains_key(path)) {
        let outcome = match grant {
            Grant::Node(_) => acl::set_group_rights(&path, account.gid, None),
            Grant::SysfsFile => set_owner(&path, Uid::from_raw(0)),
        };
        warn_of_failure(&path, outcome);
    }
}

fn set_owner(path: &Path, owner: Uid) -> io::Result<()> {
    Ok(chown(path, Some(owner), None)?)
}

/// A file is missing while its device is unplugged.
fn warn_of_failure(path: &Path, outcome: io::Result<()>) {
    if let Err(error) = outcome
        && error.kind() != ErrorKind::NotFound
    {
        log::warn!("cannot change whether the service may use {}: {error}", path.display());
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::config::{Config, Options};

    #[test]
    fn a_display_gets_the_files_that_it_names_and_no_others() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("dev/i2c-1", ""),
            ("dev/i2c-2", ""),
            ("dev/i2c-3", ""),
            ("dev/gpiochip0", ""),
            ("sys/class/input/event0/device/name", "Keyboard"),
            ("sys/class/input/event1/device/name", "Knob"),
        ] {
            crate::base::disk::replace(&root.path().join(file), text.as_bytes(), 0o644).unwrap();
        }
        let machine = Machine { root: fs::canonicalize(root.path()).unwrap(), gpio_label: |_| None };
        let files = |toml: &str| {
            let toml = format!("module = 'pcf8574'\nbus = '/dev/i2c-1'\n{toml}");
            let module = Config::resolve(&Options::parse(&toml, Path::new("/lcd.toml")).unwrap()).unwrap().module;
            let short = |path: PathBuf| path.strip_prefix(machine.classes()).unwrap_or(&path).display().to_string();
            files_of(&machine, &[module]).into_keys().map(short).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(files(""), "/dev/i2c-1");
        assert_eq!(files("contrast-control = 'mcp4725:/dev/i2c-3:0x60'"), "/dev/i2c-1 /dev/i2c-3");
        assert_eq!(files("keys = ['evdev:knob', 'gpio:up=5']"), "/dev/gpiochip0 /dev/i2c-1 /dev/input/event1");
        assert_eq!(files("backlight-control = 'led:panel'"), "/dev/i2c-1 leds/panel/brightness");
    }
}
