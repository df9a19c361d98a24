//! Finds the device nodes of a machine, and what sysfs says about them.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::raspberry_pi::RaspberryPi;
use super::{framebuffer, serial};
use crate::hardware::bus::name::CHIP_SELECT;
use crate::hardware::bus::{BusError, BusKind, BusName, DeviceNode, LineName, Mismatch, Purpose, Result};

/// Where `/dev` and `/sys` are. Paths that go in and come out are as seen from `root`.
#[derive(Clone, Debug)]
pub struct Machine {
    pub root: PathBuf,
    /// Asks a GPIO chip for its label, which sysfs does not have.
    pub gpio_label: fn(&Path) -> Option<String>,
}

impl Default for Machine {
    fn default() -> Self {
        let gpio_label = |path: &Path| Some(gpiocdev::Chip::from_path(path).ok()?.info().ok()?.label);
        Self { root: "/".into(), gpio_label }
    }
}

impl Machine {
    /// Every node of `kind`, in order of number.
    pub fn nodes(&self, kind: BusKind) -> Vec<DeviceNode> {
        // A Raspberry Pi 5 keeps its GPIO chip's old number as a link.
        let paths = entries(&self.root.join("dev")).filter(|path| !path.is_symlink());
        let names = paths.filter_map(|path| file_name(&path));
        let mut names: Vec<String> = names.filter(|name| BusKind::of(name) == Some(kind)).collect();
        names.retain(|name| !serial::is_placeholder(&self.classes().join("tty").join(name)));
        names.sort_by_key(|name| (name.len(), name.clone()));
        names.iter().map(|name| self.describe(kind, name)).collect()
    }

    /// The node that `bus` names now. Everything that opens a device gets its path here.
    pub fn locate(&self, kind: BusKind, bus: &BusName) -> Result<PathBuf> {
        let path = match bus {
            BusName::Path(path) => self.follow(kind, path)?,
            BusName::MainGpio if self.is_raspberry_pi() => self.choose(kind, &BusName::header())?,
            BusName::MainGpio => self.follow(kind, Path::new(BusName::FIRST_GPIO_CHIP))?,
            BusName::Sim | BusName::Stable { .. } => self.choose(kind, bus)?,
        };
        let may_be_reserved = matches!(kind, BusKind::Spi | BusKind::Serial);
        match file_name(&path).filter(|_| may_be_reserved).map(|name| self.describe(kind, &name).purpose) {
            Some(Purpose::BootFlash) => Err(BusError::BootFlash { path }),
            Some(Purpose::Console) => Err(BusError::Console { path }),
            Some(Purpose::Bluetooth) => Err(BusError::Bluetooth { path }),
            _ => Ok(path),
        }
    }

    pub fn is_raspberry_pi(&self) -> bool {
        RaspberryPi::detect(&self.root).is_some()
    }

    /// Refuses a line that carries a bus which is on. A Raspberry Pi's kernel would give it away, and the bus would be
    /// dead until a reboot. `option` is the one that names the `line`, which is at `offset`.
    pub fn check_line(&self, chip: &Path, line: &LineName, offset: u32, option: &'static str) -> Result<()> {
        match self.bus_on_line(chip, offset) {
            None => Ok(()),
            Some(_) if *line == LineName::Miso(RaspberryPi::MISO) => Ok(()),
            Some(bus) => Err(Mismatch::LineCarriesBus { option, path: chip.into(), offset, bus }.into()),
        }
    }

    fn bus_on_line(&self, chip: &Path, offset: u32) -> Option<BusKind> {
        let bus = RaspberryPi::bus_of_header_line(offset)?;
        let on_header = |kind: BusKind| self.nodes(kind).into_iter().filter(|node| node.purpose == Purpose::Header);
        let is_header_chip = on_header(BusKind::Gpio).any(|node| node.path == chip);
        let is_bus_on = on_header(bus).next().is_some();
        (is_header_chip && is_bus_on).then_some(bus)
    }

    /// The folder of the kernel's device classes.
    pub fn classes(&self) -> PathBuf {
        self.root.join("sys/class")
    }

    fn choose(&self, kind: BusKind, bus: &BusName) -> Result<PathBuf> {
        let nodes = self.nodes(kind);
        let unlabelled = nodes.iter().find(|node| kind == BusKind::Gpio && node.name.is_empty());
        match (bus.choose(kind, &nodes), unlabelled) {
            // A chip tells its label only to those who may open it.
            (Err(BusError::Missing { .. }), Some(chip)) if fs::File::open(self.rooted(&chip.path)).is_err() => {
                Err(BusError::Denied { path: chip.path.clone() })
            }
            (chosen, _) => Ok(chosen?.path.clone()),
        }
    }

    /// The node at the end of any links from `path`.
    fn follow(&self, kind: BusKind, path: &Path) -> Result<PathBuf> {
        let node = self.rooted(path).canonicalize().map_err(|error| match error.kind() {
            ErrorKind::NotFound => BusError::Missing { name: path.display().to_string(), kind },
            _ => BusError::io(path, error),
        })?;
        // An ioctl means something else to another driver, so nothing else is ever opened.
        let kind_by_name = file_name(&node).and_then(|name| BusKind::of(&name));
        // That is how socat and its like offer a port of another machine.
        let is_pseudo_terminal = node.parent() == Some(&self.root.join("dev/pts")) && !node.ends_with("ptmx");
        if kind_by_name.or(is_pseudo_terminal.then_some(BusKind::Serial)) != Some(kind) {
            return Err(Mismatch::WrongKind { path: path.into(), kind }.into());
        }
        Ok(Path::new("/").join(node.strip_prefix(&self.root).unwrap_or(&node)))
    }

    pub(super) fn rooted(&self, path: &Path) -> PathBuf {
        path.strip_prefix("/").map_or_else(|_| path.into(), |below| self.root.join(below))
    }

    fn describe(&self, kind: BusKind, name_in_dev: &str) -> DeviceNode {
        let path = Path::new("/dev").join(name_in_dev);
        let class = match kind {
            BusKind::I2c => "sys/class/i2c-dev",
            BusKind::Spi => "sys/class/spidev",
            BusKind::Gpio => "sys/bus/gpio/devices",
            BusKind::Serial => "sys/class/tty",
            BusKind::Framebuffer => "sys/class/graphics",
        };
        let sysfs = self.root.join(class).join(name_in_dev);
        let sysfs = sysfs.canonicalize().unwrap_or(sysfs);
        let name = match kind {
            BusKind::I2c => BusName::without_numbers(&fs::read_to_string(sysfs.join("name")).unwrap_or_default()),
            BusKind::Spi => format!("{CHIP_SELECT} {}", name_in_dev.rsplit('.').next().unwrap_or_default()),
            BusKind::Gpio => (self.gpio_label)(&self.rooted(&path)).unwrap_or_default(),
            BusKind::Serial => serial::name(&sysfs),
            BusKind::Framebuffer => framebuffer::name(&sysfs),
        };
        let name = name.replace(char::is_control, "");
        let mux_channel = mux_channel(&name, &sysfs);
        let is_small_panel = kind == BusKind::Framebuffer && framebuffer::place_on_bus(&sysfs).is_some();
        // Above `graphics/fbN` is the panel's own device, whose name has the number of its bus.
        let device = sysfs.ancestors().nth(if is_small_panel { 3 } else { 0 }).unwrap_or(&sysfs);
        let place = device.strip_prefix(&self.root).ok().filter(|_| sysfs.exists()).and_then(place);
        let in_device_tree = sysfs.join("device/of_node").exists();
        let mut node = DeviceNode { kind, path, name, mux_channel, place, in_device_tree, purpose: Purpose::General };
        if kind == BusKind::Serial {
            node.purpose = serial::purpose(&self.root, name_in_dev, self.is_raspberry_pi());
        } else if is_small_panel {
            node.purpose = Purpose::SmallPanel;
        } else if kind == BusKind::I2c && self.leads_to_a_monitor(name_in_dev) {
            node.purpose = Purpose::Monitor;
        } else if let Some(board) = RaspberryPi::detect(&self.root) {
            node.purpose = board.purpose(&node, &sysfs);
        } else if RaspberryPi::has_boot_flash_at(&node) {
            // A container hides the device tree, but not this.
            node.purpose = Purpose::BootFlash;
        }
        node
    }

    /// A DRM connector links to its bus as `ddc`, or holds it if that is DisplayPort's AUX channel.
    fn leads_to_a_monitor(&self, adapter: &str) -> bool {
        entries(&self.classes().join("drm")).any(|connector| {
            let ddc = fs::read_link(connector.join("ddc"));
            ddc.is_ok_and(|bus| bus.ends_with(adapter)) || connector.join(adapter).exists()
        })
    }
}

pub(super) fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

pub(super) fn file_name(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_str()?.into())
}

/// The kernel calls a mux's channel `i2c-N-mux (chan_id M)`, where N is its parent's number, which can change.
/// This names it by the mux's address instead, if that has one.
fn mux_channel(name: &str, sysfs: &Path) -> Option<String> {
    let (_, channel) = name.strip_prefix("i2c-")?.split_once("-mux ")?;
    let mux = fs::read_link(sysfs.join("device/mux_device")).ok().and_then(|mux| file_name(&mux));
    let address = mux.and_then(|mux| u8::from_str_radix(mux.split_once("-00")?.1, 16).ok());
    Some(match address {
        Some(address) => format!("mux {address:#04x} {channel}"),
        None => format!("mux {channel}"),
    })
}

/// The USB port in a device's sysfs path, or else its nearest ancestor whose name is not counted up at boot.
fn place(device: &Path) -> Option<String> {
    let ancestors = || device.iter().rev().filter_map(|part| part.to_str());
    let digits = |text: &str| text.split('.').all(|number| number.parse::<u8>().is_ok());
    let port = ancestors().find(|part| part.split_once('-').is_some_and(|(bus, ports)| digits(bus) && digits(ports)));
    let counted = |part: &str| {
        let stem = part.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        matches!(stem, "i2c-" | "i2c-dev" | "spi" | "spidev" | "spi_master" | "gpiochip" | "fb" | "graphics")
    };
    let is_below_usb = ancestors().any(|part| part.strip_prefix("usb").is_some_and(digits));
    if let Some(port) = port.filter(|_| is_below_usb) {
        return Some(format!("usb:{port}"));
    }
    let parent = ancestors().find(|part| !counted(part))?;
    (parent != "devices").then(|| format!("device:{parent}"))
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
            ("platform/gpu/graphics/fb0", Some("device:gpu")),
            ("i2c-3/i2c-dev/i2c-3", None),
        ] {
            assert_eq!(place(&Path::new("/sys/devices").join(path)).as_deref(), expected, "{path}");
        }
    }

    #[test]
    fn only_a_node_of_the_right_kind_is_opened() {
        let error = Machine::default().locate(BusKind::I2c, &BusName::Path("/dev/null".into())).unwrap_err();
        assert_eq!(error.to_string(), "/dev/null is not the I2C device this module needs; run \"lcdfs probe\"");
    }
}
