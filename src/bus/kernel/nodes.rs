//! Finds the device nodes of this machine, and what sysfs says about them.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::bus::{BusError, BusKind, BusName, Node, Result};

/// Every node of `kind`, in order of number.
pub fn nodes(kind: BusKind) -> Vec<Node> {
    let names = fs::read_dir("/dev").into_iter().flatten().flatten().flat_map(|entry| entry.file_name().into_string());
    let mut names: Vec<String> = names.filter(|name| BusKind::of(name) == Some(kind)).collect();
    names.sort_by_key(|name| (name.len(), name.clone()));
    // A Raspberry Pi 5 keeps its GPIO chip's old number as a link.
    names.iter().filter(|name| !Path::new("/dev").join(name).is_symlink()).map(|name| describe(kind, name)).collect()
}

/// The node that `bus` names now.
pub fn locate(kind: BusKind, bus: &BusName) -> Result<PathBuf> {
    let BusName::Path(path) = bus else {
        let nodes = nodes(kind);
        return match (bus.choose(kind, &nodes), nodes.iter().find(|node| kind == BusKind::Gpio && node.name.is_empty()))
        {
            // A chip tells its label only to those who may open it.
            (Err(BusError::Missing { .. }), Some(shut)) if fs::File::open(&shut.path).is_err() => {
                Err(BusError::Denied { path: shut.path.clone() })
            }
            (chosen, _) => Ok(chosen?.path.clone()),
        };
    };
    let node = path.canonicalize().map_err(|error| match error.kind() {
        ErrorKind::NotFound => BusError::Missing { name: path.display().to_string(), kind },
        _ => BusError::io(path, error),
    })?;
    // An ioctl means something else to another driver, so nothing else is ever opened.
    if node.file_name().and_then(|name| BusKind::of(name.to_str()?)) != Some(kind) {
        let path = path.display();
        return Err(BusError::Mismatch(format!(
            "{path} is not the {kind} device this module needs; run \"lcdfs probe\""
        )));
    }
    Ok(node)
}

fn describe(kind: BusKind, node: &str) -> Node {
    let path = Path::new("/dev").join(node);
    let class = ["/sys/class/i2c-dev", "/sys/class/spidev", "/sys/bus/gpio/devices"][kind as usize];
    let sysfs = Path::new(class).join(node);
    let name = match kind {
        BusKind::I2c => BusName::without_numbers(&fs::read_to_string(sysfs.join("name")).unwrap_or_default()),
        BusKind::Spi => format!("chip select {}", node.rsplit('.').next().unwrap_or_default()),
        BusKind::Gpio => gpiocdev::Chip::from_path(&path).and_then(|chip| chip.info()).map_or("".into(), |it| it.label),
    };
    let name = name.replace(char::is_control, "");
    Node { kind, path, name, place: sysfs.canonicalize().ok().as_deref().and_then(place) }
}

/// The USB port in a device's sysfs path, or else its nearest ancestor whose name is not counted up at boot.
fn place(device: &Path) -> Option<String> {
    let ancestors = || device.iter().rev().filter_map(|part| part.to_str());
    let digits = |text: &str| text.split('.').all(|number| number.parse::<u8>().is_ok());
    let port = ancestors().find(|part| part.split_once('-').is_some_and(|(bus, ports)| digits(bus) && digits(ports)));
    let counted = |part: &str| {
        let stem = part.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        matches!(stem, "i2c-" | "i2c-dev" | "spi" | "spidev" | "spi_master" | "gpiochip")
    };
    match port.filter(|_| ancestors().any(|part| part.strip_prefix("usb").is_some_and(digits))) {
        Some(port) => Some(format!("usb:{port}")),
        None => {
            ancestors().find(|part| !counted(part)).filter(|part| *part != "devices").map(|it| format!("device:{it}"))
        }
    }
}

/// The clock that the device tree gives an I²C adapter.
pub(super) fn clock_frequency(node: &Path) -> Option<u32> {
    let adapter = Path::new("/sys/class/i2c-dev").join(node.file_name()?).join("device");
    let cell = fs::read(adapter.join("of_node/clock-frequency")).ok()?;
    Some(u32::from_be_bytes(cell.try_into().ok()?)).filter(|&hz| hz >= 1000)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_survives_renumbering() {
        for (path, expected) in [
            ("pci0000:00/usb1/1-1/1-1.2/1-1.2:1.0/0003:10C4:EA90.0004/i2c-7/i2c-dev/i2c-7", Some("usb:1-1.2")),
            ("platform/axi/1f00074000.i2c/i2c-1/i2c-dev/i2c-1", Some("device:1f00074000.i2c")),
            ("platform/soc/fe204000.spi/spi_master/spi0/spi0.1/spidev/spidev0.1", Some("device:fe204000.spi")),
            ("platform/soc/fe804000.i2c/i2c-1/1-0020/gpiochip2", Some("device:1-0020")),
            ("i2c-3/i2c-dev/i2c-3", None),
        ] {
            assert_eq!(place(&Path::new("/sys/devices").join(path)).as_deref(), expected, "{path}");
        }
    }

    #[test]
    fn only_a_node_of_the_right_kind_is_opened() {
        let error = locate(BusKind::I2c, &BusName::Path("/dev/null".into())).unwrap_err();
        assert_eq!(error.to_string(), "/dev/null is not the I2C device this module needs; run \"lcdfs probe\"");
    }
}
