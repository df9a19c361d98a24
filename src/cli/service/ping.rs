//! Lets a template's commands use `ping`, with no capability.
//!
//! A raw socket could forge and read any packet. An ICMP echo socket can only ping, and is open to one range of groups
//! (icmp(7)). Debian 12 leaves that range empty.

use std::fs;

use nix::unistd::Gid;

const GROUP_RANGE: &str = "/proc/sys/net/ipv4/ping_group_range";

/// Opens echo sockets to `group` until the next boot. A range that somebody has chosen is left alone.
pub(super) fn allow(group: Gid) {
    let range = fs::read_to_string(GROUP_RANGE).unwrap_or_default();
    let ends: Vec<u32> = range.split_whitespace().filter_map(|end| end.parse().ok()).collect();
    let [first, last] = ends[..] else { return };
    if first > last {
        if let Err(error) = fs::write(GROUP_RANGE, format!("{group} {group}")) {
            log::info!("templates cannot run ping: {GROUP_RANGE}: {error}");
        }
    } else if !(first..=last).contains(&group.as_raw()) {
        log::info!("templates cannot run ping until the sysctl net.ipv4.ping_group_range includes group {group}");
    }
}
