//! Turns options that work now into a file that works after every boot.

use std::path::Path;

use super::{Result, mountpoint};
use crate::base::grid::Size;
use crate::config::{Config, Module, OptionKey, Options, Origin};
use crate::hardware::bus::kernel::{InputName, Machine, stable_pwm_chip};
use crate::hardware::bus::{BusKind, BusName, HostDimmer};
use crate::hardware::displays::pixel::framebuffer;
use crate::hardware::displays::serial::Maker;
use crate::hardware::displays::serial::crystalfontz::Model;
use crate::hardware::keys::{NamedSource, Source};
use crate::hardware::light::Control;

/// The text of `file` for these options.
pub fn record(machine: &Machine, mut options: Options, file: &Path) -> Result<String> {
    let Config { module, clients, state, .. } = Config::resolve(&options)?;
    let mut fixed = stable_buses(machine, &module)?;
    let hardware = &module.hardware;
    let is_crystalfontz = hardware.family.serial().is_some_and(|setup| setup.maker == Maker::Crystalfontz);
    if is_crystalfontz && options.raw(OptionKey::SIZE).is_none() {
        fixed.extend(crystalfontz_size(machine, &hardware.bus).map(|size| (OptionKey::SIZE, size.to_string())));
    }
    // The files are made for this if the service starts while the framebuffer is away.
    if let Some(setup) = hardware.family.framebuffer()
        && let Ok(found) = machine.open_framebuffer(&setup.bus).and_then(|device| framebuffer::identify(&*device))
    {
        fixed.push((OptionKey::RESOLUTION, found.resolution.to_string()));
        fixed.extend(setup.oled.or(found.oled).map(|chip| (OptionKey::CONTROLLER, chip.name.into())));
    }
    let controls = &hardware.controls;
    for (key, control) in
        [(OptionKey::CONTRAST_CONTROL, &controls.contrast), (OptionKey::BACKLIGHT_CONTROL, &controls.backlight)]
    {
        let stable = stable_control(machine, options.raw(key), control.as_ref())?;
        fixed.extend(stable.map(|text| (key, text)));
    }
    for (key, path) in [(OptionKey::MOUNTPOINT, options.path(OptionKey::MOUNTPOINT)?), (OptionKey::STATE, state)] {
        fixed.extend(path.map(|path| (key, path.display().to_string())));
    }
    if !clients.show.is_empty() {
        let templates = clients.show.iter().map(|template| template.to_string_lossy());
        options.set_list(OptionKey::SHOW, templates, Origin::CommandLine);
    }
    // As with "sudo lcdfs mount", whoever asked can write at once, without joining a group and logging in again.
    if let Ok(caller) = std::env::var("SUDO_USER")
        && caller != "root"
        && options.raw(OptionKey::OWNER).is_none()
    {
        fixed.push((OptionKey::OWNER, caller));
    }
    for (key, value) in fixed {
        options.set(key, &value, Origin::CommandLine);
    }

    if module.keys.need_input_devices() {
        let mut items = Vec::new();
        for typed in options.list(OptionKey::KEYS) {
            let source = module.keys.sources.iter().find(|source| source.name == typed);
            items.push(source.map_or(Ok(typed.into()), |source| stable_source(machine, source))?);
        }
        options.set_list(OptionKey::KEYS, items, Origin::CommandLine);
    }

    let text = options.to_toml();
    let read_back = Config::resolve(&Options::parse(&text, file)?)?;
    mountpoint::check(&read_back.mountpoint)?;
    Ok(text)
}

/// The values of `--bus`, and of `--gpiochip` if any line beside the bus is used.
fn stable_buses(machine: &Machine, module: &Module) -> Result<Vec<(OptionKey, String)>> {
    let Module { hardware, keys, .. } = module;
    let mut buses = vec![(OptionKey::BUS, stable_bus(machine, hardware.bus_kind, &hardware.bus)?.to_string())];
    let keys_chip = keys.gpiochip().filter(|_| hardware.bus_kind != BusKind::Gpio);
    if let Some(chip) = hardware.gpiochip.as_ref().or(keys_chip)
        && hardware.bus != BusName::Sim
    {
        buses.push((OptionKey::GPIOCHIP, stable_bus(machine, BusKind::Gpio, chip)?.to_string()));
    }
    Ok(buses)
}

/// What to record for a control that was `typed`, if it has a bus or a PWM chip whose number may change.
fn stable_control(machine: &Machine, typed: Option<&str>, control: Option<&Control>) -> Result<Option<String>> {
    match (typed, control) {
        (Some(typed), Some(Control::Mcp4725(bus, address, _) | Control::LedDriver(bus, address, _))) => {
            let chip = typed.split(':').next().unwrap_or(typed);
            let bus = stable_bus(machine, BusKind::I2c, bus)?;
            Ok(Some(format!("{chip}:{bus}:{address}")))
        }
        (_, Some(Control::Output(HostDimmer::Pwm { chip, channel, .. }, _))) => {
            let chip = stable_pwm_chip(&machine.classes(), chip);
            Ok(Some(format!("pwm:{chip}:{channel}")))
        }
        _ => Ok(None),
    }
}

/// After the next boot, `/dev/input/event3` may be the keyboard, so a numbered node is recorded by its name.
fn stable_source(machine: &Machine, source: &NamedSource) -> Result<String> {
    match &source.source {
        Source::Evdev(node @ InputName::Path(path)) if path.to_string_lossy().starts_with("/dev/input/event") => {
            let name = machine.input_nodes(node)?.remove(0).name;
            Ok(format!("evdev:{name}"))
        }
        _ => Ok(source.name.clone()),
    }
}

/// The size to mount with while the display is unplugged. It comes from the USB id, since the port may be in use.
fn crystalfontz_size(machine: &Machine, bus: &BusName) -> Option<Size> {
    let path = machine.locate(BusKind::Serial, bus).ok()?;
    let node = machine.nodes(BusKind::Serial).into_iter().find(|node| node.path == path)?;
    Some(Model::with_usb_id(node.usb_id()?)?.size)
}

/// The name that `bus` keeps when its number changes. A link, or a name that is stable already, is kept as it is.
fn stable_bus(machine: &Machine, kind: BusKind, bus: &BusName) -> Result<BusName> {
    let path = match (bus, machine.locate(kind, bus)) {
        (_, Err(error)) if error.is_reserved() => return Err(error.into()),
        (BusName::Sim | BusName::Stable { .. }, _) => return Ok(bus.clone()),
        (BusName::MainGpio, found) => &found?,
        (BusName::Path(path), found) => found.map(|_| path)?,
    };
    let nodes = machine.nodes(kind);
    let node = nodes.iter().find(|node| node.path == *path);
    let link = || BusName::Path(std::path::absolute(path).unwrap_or_else(|_| path.clone()));
    Ok(node.map_or_else(link, |node| node.stable_name(&nodes)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::options;

    #[test]
    fn options_read_back_as_they_were_given_with_whole_paths() {
        let mut given = options("module=pcf8574 wait=true state=kept owner=0");
        given.set(OptionKey::START_TEXT, " \"Hi\"\\n'°'\n", Origin::CommandLine);
        let file = Path::new("/etc/lcdfs/front.toml");
        let read = Config::resolve(&Options::parse(&record(&Machine::default(), given, file).unwrap(), file).unwrap())
            .unwrap();
        assert_eq!((read.start_text.as_deref(), read.wait), (Some(" \"Hi\"\n'°'\n"), true));
        assert_eq!((read.mountpoint, read.state), ("/mnt/front".into(), std::path::absolute("kept").ok()));
    }

    #[test]
    fn turning_state_off_is_not_recorded_as_a_file() {
        let text = record(&Machine::default(), options("state=none"), Path::new("/etc/lcdfs/lcd.toml")).unwrap();
        assert!(text.contains("state = \"none\"\n"), "{text}");
    }

    #[test]
    fn a_numbered_bus_must_be_there_to_be_named() {
        let error =
            record(&Machine::default(), options("module=pcf8574 bus=/dev/i2c-999"), Path::new("x.toml")).unwrap_err();
        assert!(error.to_string().starts_with("/dev/i2c-999 is not there"), "{error}");
    }
}
