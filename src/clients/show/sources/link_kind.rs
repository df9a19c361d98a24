//! Where a network link leads, by its name and by what the kernel says it is.

use std::path::Path;

use super::sysfs::{entries, file_name};

const LINKS: &str = "/sys/class/net";

/// How the names of links start that lead to a VPN, or to this machine's containers and virtual machines.
const PRIVATE_NAMES: [&str; 19] = [
    "tun",
    "tap",
    "wg",
    "tailscale",
    "zt",
    "nebula",
    "nordlynx",
    "ham",
    "docker",
    "podman",
    "veth",
    "virbr",
    "lxcbr",
    "lxdbr",
    "incusbr",
    "cni",
    "flannel",
    "cali",
    "hassio",
];
/// The same for Ethernet and Wi-Fi ports, and for what a server usually builds of them.
const PORT_NAMES: [&str; 7] = ["eth", "en", "wl", "lan", "bond", "br", "vmbr"];

/// The likeliest to be on the machine's own network comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LinkKind {
    /// Ethernet or Wi-Fi, by its name too.
    Port,
    /// Like Ethernet, with another name: a USB gadget, a hotspot's `ap0`, or a bridge that someone has named.
    Other,
    /// It has no neighbours outside this machine: a modem, a tunnel, a dummy or a bridge of containers.
    Isolated,
    /// By [`PRIVATE_NAMES`].
    Private,
}

impl LinkKind {
    /// `has_neighbours` is what its flags say.
    pub fn of(name: &str, has_neighbours: bool) -> Self {
        let folder = Path::new(LINKS).join(name);
        match Self::by_name(name, has_neighbours) {
            Self::Port | Self::Other if is_tap(&folder) => Self::Isolated,
            Self::Port if is_inner_bridge(&folder) => Self::Other,
            Self::Other if is_inner_bridge(&folder) => Self::Isolated,
            kind => kind,
        }
    }

    pub fn by_name(name: &str, has_neighbours: bool) -> Self {
        let starts_with_any = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
        // OpenWrt's is `br-lan`, and Docker's are `br-` and twelve hex digits.
        let is_dockers =
            name.strip_prefix("br-").is_some_and(|id| id.len() == 12 && u64::from_str_radix(id, 16).is_ok());
        if is_dockers || starts_with_any(&PRIVATE_NAMES) {
            Self::Private
        } else if !has_neighbours || name.starts_with("ww") {
            Self::Isolated
        } else if starts_with_any(&PORT_NAMES) {
            Self::Port
        } else {
            Self::Other
        }
    }
}

fn is_tap(link: &Path) -> bool {
    link.join("tun_flags").exists()
}

fn is_inner_bridge(link: &Path) -> bool {
    link.join("bridge").exists() && !entries(&link.join("brif")).any(|port| leads_out(&file_name(&port)))
}

/// Whether a bridge's port is hardware, is built on another link as a VLAN or a bond is, or is named as if it were.
fn leads_out(port: &str) -> bool {
    let is_sign_of_a_cable = |entry: &str| entry == "device" || entry.starts_with("lower_");
    LinkKind::by_name(port, true) == LinkKind::Port
        || entries(&Path::new(LINKS).join(port)).any(|entry| is_sign_of_a_cable(&file_name(&entry)))
}
