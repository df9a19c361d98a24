//! What the buses of a Raspberry Pi lead to, as its device trees say.

use std::fs;
use std::path::{Path, PathBuf};

use crate::hardware::bus::{BusKind, DeviceNode, Purpose};

/// The labels of the header's GPIO chip: up to the Pi 3, on the Pi 4, and on the Pi 5.
const HEADER_CHIPS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];
/// The Pi 5's `spi10`, whose only device is the bootloader's flash (`bcm2712-rpi-5-b.dts`).
const BOOT_FLASH: &str = "device:107d004000.spi";
/// The buses of the Pi 5's two camera and panel connectors.
const CAMERAS: [&str; 2] = ["device:1f00080000.i2c", "device:1f00088000.i2c"];
/// The HDMI ports' controllers on the Pi 4 and 5. They have nodes even where no DRM driver claims them.
const HDMI_CONTROLLERS: [&str; 2] = ["brcm,bcm2711-hdmi-i2c", "brcm,brcmstb-i2c"];

pub(super) struct RaspberryPi {
    device_tree: PathBuf,
}

impl RaspberryPi {
    /// SPI0's input, which a display that is only written does not need.
    pub const MISO: u32 = 9;

    pub fn detect(root: &Path) -> Option<Self> {
        let device_tree = root.join("sys/firmware/devicetree/base");
        let model = fs::read(device_tree.join("model")).ok()?;
        model.starts_with(b"Raspberry Pi").then_some(Self { device_tree })
    }

    /// The bus that has this line of the header's GPIO chip when that bus is on: I2C1 or SPI0.
    pub fn bus_of_header_line(offset: u32) -> Option<BusKind> {
        match offset {
            2 | 3 => Some(BusKind::I2c),
            9..=11 => Some(BusKind::Spi),
            _ => None,
        }
    }

    pub fn has_boot_flash_at(node: &DeviceNode) -> bool {
        node.kind == BusKind::Spi && node.is_at(BOOT_FLASH)
    }

    /// `sysfs` is the node's folder, with links resolved.
    pub fn purpose(&self, node: &DeviceNode, sysfs: &Path) -> Purpose {
        let is_on_spi_bus = |number: u32| node.path.to_string_lossy().starts_with(&format!("/dev/spidev{number}."));
        let is_pi_5 = || is_compatible(&self.device_tree, "brcm,bcm2712");
        let is_hdmi = || HDMI_CONTROLLERS.iter().any(|name| is_compatible(&sysfs.join("device/of_node"), name));
        // The alias reserves the number on every model. A mux's channels are below their parent in sysfs.
        let is_on_i2c1 = || self.device_tree.join("aliases/i2c1").exists() && sysfs.iter().any(|part| part == "i2c-1");
        match node.kind {
            _ if node.is_on_usb() => Purpose::General,
            BusKind::Spi if Self::has_boot_flash_at(node) || is_on_spi_bus(10) && is_pi_5() => Purpose::BootFlash,
            BusKind::Spi if is_on_spi_bus(0) => Purpose::Header,
            BusKind::Gpio if HEADER_CHIPS.contains(&node.name.as_str()) => Purpose::Header,
            BusKind::I2c if is_hdmi() => Purpose::Monitor,
            BusKind::I2c if CAMERAS.iter().any(|place| node.is_at(place)) => Purpose::Camera,
            BusKind::I2c if is_on_i2c1() => Purpose::Header,
            _ => Purpose::General,
        }
    }
}

fn is_compatible(device_tree_node: &Path, name: &str) -> bool {
    let names = fs::read_to_string(device_tree_node.join("compatible")).unwrap_or_default();
    names.split('\0').any(|listed| listed == name)
}
