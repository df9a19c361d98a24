//! Addresses and traffic of network interfaces. Nothing is sent to find them.

use std::fs;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use nix::ifaddrs::{InterfaceAddress, getifaddrs};
use nix::net::if_::InterfaceFlags;
use nix::sys::socket::{SockaddrIn6, SockaddrStorage};
use procfs_core::FromRead;
use procfs_core::net::{InterfaceDeviceStatus, RouteEntries, RouteEntry};

use super::link_kind::LinkKind;
use super::machine::Counters;
use super::record::record;
use super::source::{Read, Reading, SourceError};

struct Address {
    interface: String,
    kind: LinkKind,
    has_carrier: bool,
    ip: IpAddr,
    netmask: Option<Ipv4Addr>,
    /// An IPv6 address that is temporary, or on its way in or out.
    is_transient: bool,
}

impl Address {
    /// What a port gives itself when DHCP does not answer.
    fn is_self_assigned(&self) -> bool {
        matches!(self.ip, IpAddr::V4(ip) if ip.is_link_local())
    }

    fn is_on_network_of(&self, gateway: Ipv4Addr) -> bool {
        matches!((self.ip, self.netmask), (IpAddr::V4(ip), Some(mask)) if ip & mask == gateway & mask)
    }

    /// Among the addresses of one link, lower is better.
    fn rank_on_link(&self, route: Option<&DefaultRoute>) -> impl Ord + use<> {
        let reaches_gateway = route.and_then(|route| route.gateway).is_some_and(|it| self.is_on_network_of(it));
        (self.is_self_assigned(), self.ip.is_ipv6(), !reaches_gateway, self.is_transient)
    }
}

struct DefaultRoute {
    interface: String,
    /// Only of IPv4.
    gateway: Option<Ipv4Addr>,
}

/// The address to reach this machine by on its own network, or an empty text.
pub fn own_address() -> Reading {
    Ok(as_text(choose(&addresses()?, &default_routes())).into())
}

/// `routes` has the best first.
fn choose<'a>(addresses: &'a [Address], routes: &[DefaultRoute]) -> Option<&'a Address> {
    let rank = |address: &Address| {
        let route = routes.iter().position(|route| route.interface == address.interface);
        let is_local = matches!(address.kind, LinkKind::Port | LinkKind::Other);
        // A modem is the machine's network if it has no other.
        let is_uplink = address.kind == LinkKind::Isolated && route.is_some();
        let on_link = address.rank_on_link(route.map(|index| &routes[index]));
        let rank = (address.is_self_assigned(), !is_local, route.unwrap_or(usize::MAX), address.kind, on_link);
        (address.has_carrier && (is_local || is_uplink)).then_some(rank)
    };
    let ranked = addresses.iter().filter_map(|address| Some((rank(address)?, address)));
    ranked.min_by(|a, b| a.0.cmp(&b.0)).map(|(_, address)| address)
}

fn as_text(address: Option<&Address>) -> String {
    address.map(|address| address.ip.to_string()).unwrap_or_default()
}

/// All but IPv6's link-local ones, which cannot be typed without naming an interface.
fn addresses() -> Result<Vec<Address>, SourceError> {
    let entries: Vec<InterfaceAddress> = getifaddrs()?.collect();
    let transient = transient_addresses(&fs::read_to_string("/proc/net/if_inet6").unwrap_or_default());
    let ipv4 = |socket: SockaddrStorage| Some(socket.as_sockaddr_in()?.ip());
    let address = |entry: &InterfaceAddress| {
        let socket = entry.address?;
        let v6 = socket.as_sockaddr_in6().map(SockaddrIn6::ip).filter(|ip| !ip.is_unicast_link_local());
        // An IPv4 address may have a label, such as `eth0:1`.
        let interface = entry.interface_name.split(':').next()?;
        let no_neighbours = InterfaceFlags::IFF_POINTOPOINT | InterfaceFlags::IFF_NOARP | InterfaceFlags::IFF_LOOPBACK;
        Some(Address {
            ip: ipv4(socket).map(IpAddr::V4).or(v6.map(IpAddr::V6))?,
            interface: interface.into(),
            kind: LinkKind::of(interface, !entry.flags.intersects(no_neighbours)),
            has_carrier: entry.flags.contains(InterfaceFlags::IFF_RUNNING),
            netmask: entry.netmask.and_then(ipv4),
            is_transient: v6.is_some_and(|ip| transient.contains(&ip)),
        })
    };
    Ok(entries.iter().filter_map(address).collect())
}

/// `table` is `/proc/net/if_inet6`.
fn transient_addresses(table: &str) -> Vec<Ipv6Addr> {
    const TRANSIENT: u32 = libc::IFA_F_TEMPORARY | libc::IFA_F_DEPRECATED | libc::IFA_F_TENTATIVE;
    let if_transient = |line: &str| {
        let [address, _, _, _, flags, _] = line.split_whitespace().collect::<Vec<_>>()[..] else { return None };
        let address = Ipv6Addr::from_bits(u128::from_str_radix(address, 16).ok()?);
        (hex(flags)? & TRANSIENT != 0).then_some(address)
    };
    table.lines().filter_map(if_transient).collect()
}

/// Those of IPv4 and then those of IPv6, each by metric. A kernel without one of the two has no file for it.
fn default_routes() -> Vec<DefaultRoute> {
    let mut routes = default_routes_v4(RouteEntries::from_file("/proc/net/route").map(|it| it.0).unwrap_or_default());
    routes.extend(default_routes_v6(&fs::read_to_string("/proc/net/ipv6_route").unwrap_or_default()));
    routes
}

fn default_routes_v4(mut routes: Vec<RouteEntry>) -> Vec<DefaultRoute> {
    routes.retain(|route| route.mask == Ipv4Addr::UNSPECIFIED && is_usable(route.flags.into()));
    routes.sort_by_key(|route| route.metrics);
    routes.into_iter().map(|route| DefaultRoute { interface: route.iface, gateway: Some(route.gateway) }).collect()
}

fn default_routes_v6(table: &str) -> Vec<DefaultRoute> {
    let defaults = table.lines().filter_map(|route| match route.split_whitespace().collect::<Vec<_>>()[..] {
        [_destination, "00", _, _, _gateway, metric, _, _, flags, interface] => {
            is_usable(hex(flags)?).then_some((hex(metric)?, interface))
        }
        _ => None,
    });
    let mut defaults: Vec<_> = defaults.collect();
    defaults.sort_unstable();
    defaults.into_iter().map(|(_, interface)| DefaultRoute { interface: interface.into(), gateway: None }).collect()
}

fn is_usable(flags: u32) -> bool {
    flags & u32::from(libc::RTF_UP | libc::RTF_REJECT) == u32::from(libc::RTF_UP)
}

fn hex(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok()
}

/// `ip`, and `rx` and `tx` in bytes a second.
pub fn interface(name: String) -> Read {
    let mut counters = Counters::default();
    Box::new(move || {
        let growth = counters.growth(|| {
            let interfaces = InterfaceDeviceStatus::from_file("/proc/net/dev")?.0;
            let status = interfaces.get(&name).ok_or(SourceError::NoInterface)?;
            Ok([status.recv_bytes, status.sent_bytes])
        })?;
        let [rx, tx] = growth.by.map(|bytes| (bytes as f64 / growth.over.as_secs_f64()).round() as u64);
        let route = default_routes().into_iter().find(|route| route.interface == name);
        let addresses = addresses()?;
        let on_link = addresses.iter().filter(|address| address.interface == name);
        let ip = as_text(on_link.min_by_key(|address| address.rank_on_link(route.as_ref())));
        Ok(record([("ip", ip.into()), ("rx", rx.into()), ("tx", tx.into())]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each of `links` is a name, an address in a /24, and any of `unplugged`, `p2p` and `temporary`.
    fn chosen(links: &str, default_routes: &str) -> String {
        let address = |link: &str| {
            let words: Vec<&str> = link.split(' ').collect();
            Address {
                interface: words[0].into(),
                kind: LinkKind::by_name(words[0], !words.contains(&"p2p")),
                has_carrier: !words.contains(&"unplugged"),
                ip: words[1].parse().unwrap(),
                netmask: Some(Ipv4Addr::new(255, 255, 255, 0)),
                is_transient: words.contains(&"temporary"),
            }
        };
        let route = |name: &str| DefaultRoute { interface: name.into(), gateway: Some(Ipv4Addr::new(10, 0, 0, 1)) };
        let addresses: Vec<Address> = links.split(", ").map(address).collect();
        as_text(choose(&addresses, &default_routes.split_whitespace().map(route).collect::<Vec<_>>()))
    }

    #[test]
    fn the_address_is_the_one_on_the_machines_own_network() {
        for (links, default_routes) in [
            ("lo 127.0.0.1 p2p, docker0 172.17.0.1, br-0123456789ab 172.18.0.1, eth0 10.0.0.7", ""),
            ("eth0 169.254.7.9, eth0 fd00::7, eth0 10.9.9.9, eth0 10.0.0.7", "eth0"),
            ("eth0 169.254.7.9, wlan0 10.0.0.7", "eth0"),
            ("eth0 10.1.1.1 unplugged, wlan0 10.0.0.7", "eth0 wlan0"),
            ("wlan0 10.42.0.1, eth0 10.0.0.7", "eth0"),
            ("tun0 10.8.0.2 p2p, work 10.9.0.2 p2p, ztabcdef 10.7.0.2, end0 10.0.0.7", "tun0 work ztabcdef"),
            ("wwan0 100.64.0.9, ppp0 100.64.0.8 p2p, ap0 10.0.0.7", "wwan0 ppp0"),
            ("ppp0 10.0.0.7 p2p, tailscale0 100.64.0.9 p2p", "ppp0"),
            ("guests 10.5.0.1, br-lan 10.0.0.7", ""),
        ] {
            assert_eq!(chosen(links, default_routes), "10.0.0.7", "{links}");
        }
        assert_eq!(chosen("usb0 169.254.7.9", ""), "169.254.7.9");
        assert_eq!(chosen("eth0 169.254.7.9, eth0 fd00::bad temporary, eth0 fd00::7", "eth0"), "fd00::7");
        assert_eq!(chosen("eth0 10.0.0.7 unplugged, wg0 10.8.0.2 p2p, virbr0 192.168.122.1", "eth0 wg0"), "");
    }

    #[test]
    fn the_kernels_tables_give_the_usable_default_routes_and_the_transient_addresses() {
        let names = |routes: Vec<DefaultRoute>| routes.into_iter().map(|route| route.interface).collect::<Vec<_>>();
        let table = "Iface\tDestination\tGateway\tFlags\tRefCnt\tUse\tMetric\tMask\tMTU\tWindow\tIRTT\n\
                     docker0\t000011AC\t00000000\t0001\t0\t0\t0\t0000FFFF\t0\t0\t0\n\
                     wlan0\t00000000\t0101A8C0\t0003\t0\t0\t600\t00000000\t0\t0\t0\n\
                     *\t00000000\t00000000\t0201\t0\t0\t1\t00000000\t0\t0\t0\n\
                     eth0\t00000000\t0101A8C0\t0003\t0\t0\t100\t00000000\t0\t0\t0\n";
        assert_eq!(names(default_routes_v4(RouteEntries::from_read(table.as_bytes()).unwrap().0)), ["eth0", "wlan0"]);

        let any = "0".repeat(32);
        let route =
            |metric, flags, name| format!("{any} 00 {any} 00 {any} {metric} 00000001 00000000 {flags} {name}\n");
        let table = route("ffffffff", "00200200", "lo") + &route("00000400", "00450003", "eth1");
        assert_eq!(names(default_routes_v6(&table)), ["eth1"]);

        let table = "fd000000000000000000000000000bad 02 40 00 01     eth0\n\
                     fd000000000000000000000000000007 02 40 00 80     eth0\n";
        assert_eq!(transient_addresses(table), ["fd00::bad".parse::<Ipv6Addr>().unwrap()]);
    }
}
